// The CGFX that bannertool wraps around a picture. Consoles are known to show these very bytes, so a test pins them.
import { concatBytes, equalBytes, type Bytes } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { decodeTiles, encodeTiles, fitPicture, type Picture } from "@ctrkit/media";
import { animationGroups, GROUP_COUNT, groupDictionary } from "./animation.ts";
import {
  assemble,
  characters,
  distance,
  floats,
  halves,
  labelled,
  link,
  padding,
  stringTable,
  zeros,
  type Value,
} from "./assemble.ts";
import { dictionary, head, IDENTITY, many, NAMES, NONE, NULL } from "./common.ts";
import { indicesAndVertices, mesh, shape, skeleton } from "./geometry.ts";
import { material } from "./material.ts";

/** The size of a flat banner's picture. */
export const BANNER_PIXELS = { width: 256, height: 128 } as const;

const { width, height } = BANNER_PIXELS;
const TEXTURE_BYTES = width * height * 2;
const GPU_ALIGNMENT = 0x80;

function model(): Value {
  return [
    labelled("model", {
      head: head(0x40000092, "CMDL", 0x07000000, NAMES.model),
      flags: 1,
      branchVisible: 1,
      children: NONE,
      animationGroups: many(GROUP_COUNT, "groups"),
      scale: floats(1, 1, 1),
      rotation: floats(0, 0, 0),
      translation: floats(0, 0, 0),
      local: IDENTITY,
      world: IDENTITY,
      meshes: many(1, "meshes"),
      materials: many(1, "materials"),
      shapes: many(1, "shapes"),
      meshNodes: NONE,
      visible: 1,
      culling: 0,
      layer: 0,
      skeleton: link("skeleton"),
    }),
    labelled("meshes", link("mesh")),
    labelled("shapes", link("shape")),
    groupDictionary(),
    dictionary("materials", { [NAMES.material]: "material" }),
    animationGroups(),
    mesh(),
    material(),
    shape(),
    skeleton(),
  ];
}

function texture(): Value {
  const RGBA4444 = { glFormat: 0x6752, glType: 0x8033, levels: 1, filledWhenLoaded: zeros(2), gpuFormat: 4 };
  return [
    labelled("texture", {
      head: head(0x20000011, "TXOB", 0x05000000, NAMES.texture),
      height,
      width,
      ...RGBA4444,
      image: link("image"),
    }),
    labelled("image", {
      height,
      width,
      pixels: many(TEXTURE_BYTES, "pixels"),
      allocator: NULL,
      bitsPerPixel: 16,
      filledWhenLoaded: zeros(2),
    }),
  ];
}

/** All of the file before its pixels. */
function scene(): Uint8Array {
  return assemble([
    labelled("file", {
      magic: characters("CGFX"),
      byteOrder: halves(0xfeff),
      headerSize: halves(0x14),
      revision: 0x05000000,
      size: distance("file", "pixels", TEXTURE_BYTES),
      blocks: 2,
    }),
    labelled("data block", {
      magic: characters("DATA"),
      size: distance("data block", "image block"),
      models: many(1, "models"),
      textures: many(1, "textures"),
      lightsCamerasAndOthers: Array<Value>(13).fill(NONE),
    }),
    dictionary("models", { [NAMES.model]: "model" }),
    dictionary("textures", { [NAMES.texture]: "texture" }),
    model(),
    texture(),
    stringTable,
    padding(GPU_ALIGNMENT, 8),
    labelled("image block", { magic: characters("IMAG"), size: distance("image block", "pixels", TEXTURE_BYTES) }),
    indicesAndVertices(),
    padding(GPU_ALIGNMENT),
    labelled("pixels"),
  ]);
}

/** A CGFX that shows a picture, byte for byte as bannertool makes it. A picture of another size is fitted. */
export function encodeFlatModel(picture: Picture): Bytes {
  return concatBytes([scene(), encodeTiles(fitPicture(picture, width, height), "rgba4444")]);
}

/** The picture in such a CGFX. Any other model gives `undefined`. */
export function decodeFlatModel(model: Uint8Array): Picture | undefined {
  checkArgument(model, "bytes", "model");
  const start = scene();
  const isFlat = model.length >= start.length + TEXTURE_BYTES && equalBytes(model.subarray(0, start.length), start);
  return isFlat ? decodeTiles(model.subarray(start.length), width, height, "rgba4444") : undefined;
}
