// One rectangle of two triangles, on one bone that keeps it facing the camera.
import { bytes, floats, halves, labelled, link, zeros, type Value } from "./assemble.ts";
import { dictionary, head, IDENTITY, many, NAMES, NONE, NULL } from "./common.ts";

const GL = { unsignedByte: 0x1401, float: 0x1406 };
const USAGE = { position: 0, textureCoordinate: 4, interleaved: 0x15 };
const WIDTH = 26;
const HEIGHT = 13;
/** The rectangle is centred this far below its bone, and the bone stands as far above the origin. */
const LIFT = 1;

const INDICES = [0, 1, 2, 1, 3, 2];
/** x, y, z, u and v of each corner. */
const VERTICES = [0, 1].flatMap((v) => [0, 1].map((u) => [WIDTH * (u - 0.5), HEIGHT * (v - 0.5) - LIFT, 0, u, v]));
const STRIDE = 5 * 4;

export function mesh(): Value {
  return labelled("mesh", {
    head: head(0x01000000, "SOBJ", 0, ""),
    shapeIndex: 0,
    materialIndex: 0,
    owner: link("model"),
    visible: bytes(1),
    priority: bytes(0),
    nodeIndex: halves(-1),
    filledWhenLoaded: zeros(18),
    nodeName: "",
    renderKey: zeros(3),
  });
}

function attribute(usage: number, count: number, offset: number): Value {
  return { type: 0x40000001, usage, ownBuffer: zeros(7), format: GL.float, count, scale: floats(1), offset };
}

export function shape(): Value {
  return [
    labelled("shape", {
      head: head(0x10000001, "SOBJ", 0, ""),
      flags: 0,
      box: link("box"),
      offset: floats(0, 0, 0),
      sets: many(1, "sets"),
      baseAddress: NULL,
      buffers: many(1, "buffers"),
      blendShape: NULL,
    }),
    labelled("sets", link("set")),
    labelled("buffers", link("buffer")),
    labelled("box", {
      type: 0x80000000,
      centre: floats(0, -LIFT, 0),
      orientation: floats(1, 0, 0, 0, 1, 0, 0, 0, 1),
      size: floats(WIDTH, HEIGHT, 0),
    }),
    labelled("set", { bones: many(1, "set's bones"), skinning: 0, primitives: many(1, "primitives") }),
    labelled("set's bones", 0),
    labelled("primitives", link("primitive")),
    labelled("primitive", { streams: many(1, "streams"), bufferObjects: many(1, "buffer objects") }),
    labelled("streams", link("stream")),
    labelled("buffer objects", NULL),
    labelled("stream", {
      format: GL.unsignedByte,
      mode: bytes(0),
      visible: bytes(1),
      padding: halves(0),
      indices: many(INDICES.length, "indices"),
      filledWhenLoaded: zeros(7),
    }),
    labelled("buffer", {
      type: 0x40000002,
      usage: USAGE.interleaved,
      flags: 2,
      bufferObject: NULL,
      location: 0,
      vertices: many(VERTICES.length * STRIDE, "vertices"),
      filledWhenLoaded: zeros(2),
      stride: STRIDE,
      attributes: many(2, "attributes"),
    }),
    labelled("attributes", [link("position"), link("texture coordinate")]),
    labelled("position", attribute(USAGE.position, 3, 0)),
    labelled("texture coordinate", attribute(USAGE.textureCoordinate, 2, 3 * 4)),
  ];
}

export function skeleton(): Value {
  return [
    labelled("skeleton", {
      head: head(0x02000000, "SOBJ", 0, ""),
      bones: many(1, "bones"),
      root: link("bone"),
      scalingRule: 0,
      flags: 2,
    }),
    dictionary("bones", { [NAMES.bone]: "bone" }),
    labelled("bone", {
      name: NAMES.bone,
      flags: 0x1dc,
      joint: 0,
      parentJoint: -1,
      relatives: { parent: NULL, child: NULL, previous: NULL, next: NULL },
      scale: floats(1, 1, 1),
      rotation: floats(0, 0, 0),
      translation: floats(0, LIFT, 0),
      local: floats(1, 0, 0, 0, 0, 1, 0, LIFT, 0, 0, 1, 0),
      world: IDENTITY,
      // Inverting a matrix leaves these zeros negative.
      inverse: floats(1, -0, 0, 0, -0, 1, -0, -LIFT, 0, -0, 1, 0),
      billboardMode: 5,
      userData: NONE,
    }),
  ];
}

export function indicesAndVertices(): Value {
  return [labelled("indices", bytes(...INDICES)), halves(0), labelled("vertices", floats(...VERTICES.flat()))];
}
