// An unlit material that shows one texture, blended by its alpha.
import { bytes, floats, labelled, link, zeros, type Value } from "./assemble.ts";
import { head, IDENTITY, NAMES, NULL, OPAQUE_BLACK } from "./common.ts";

const BLACK = [0, 0, 0, 1];
const COLOURS = {
  emission: [0, 0, 0, 0],
  ambient: [1, 1, 1, 1],
  diffuse: [1, 1, 1, 1],
  specular: [1, 1, 1, 0, 0, 0, 0, 0],
  constants: [BLACK, BLACK, BLACK, BLACK, BLACK, BLACK].flat(),
};
/** As a GPU register holds it. */
const BLACK_WORD = 0xff000000;

/** The GPU's registers. */
const REGISTER = {
  culling: 0x40,
  textureBorder: 0x81,
  textureType: 0x8e,
  combiners: [0xc0, 0xc8, 0xd0, 0xd8, 0xf0, 0xf8],
  bufferInput: 0xe0,
  bufferColour: 0xfd,
  colourOperation: 0x100,
  alphaTest: 0x104,
  stencilTest: 0x105,
  stencilOperation: 0x106,
  depthTest: 0x107,
  depthTest2: 0x126,
  lighting: 0x1c3,
};

/** A GPU command that writes `values` to `register` and those after it. `mask` has a bit for each byte to write. */
function command(register: number, mask: number, ...values: number[]): Value {
  const [first = 0, ...others] = values;
  const header = (others.length > 0 ? 1 << 31 : 0) | (others.length << 20) | (mask << 16) | register;
  return [first, header, others];
}

function coordinator(scale: number, matrix: Value): Value {
  return {
    source: 0,
    projection: 0,
    camera: 0,
    matrixMode: 0,
    scale: floats(scale, scale),
    rotation: floats(0),
    translation: floats(0, 0),
    flags: 0,
    matrix,
  };
}

/** The first stage multiplies the texture by the vertex colour. The other five pass that on. */
function combiner(register: number, stage: number): Value {
  const [sources, mode] = stage === 0 ? [0x0e300e30, 0x10001] : [0x0e1f0e1f, 0];
  const operands = 0;
  const scale = 0;
  return { constant: 0, command: command(register, 0xf, sources, operands, mode, BLACK_WORD, scale) };
}

/** By these the engine sees that two materials share some state. Each is an MD5 of that state, folded by XOR. */
const DIGESTS = {
  flags: 0xda5de5cd,
  shaderParameters: 0x3b75655e,
  coordinators: 0xf43df7f4,
  samplers: 0x9ae75b22,
  mappers: 0,
  colours: 0x66f7700c,
  rasterizer: 0xc06ac8f4,
  lighting: 0xe0099c31,
  tables: 0,
  tableParameters: 0x3b75655e,
  combiners: 0x3582016c,
  alphaTest: 0x640102f8,
  operations: 0xcdf201a2,
};

function materialObject(): Value {
  const colourBytes = Object.values({ ...COLOURS, ambient: [1, 1, 1, 0] }).flat();
  const blendByAlpha = 0xe40100;
  const alphaOverRest = 0x76760000;
  const logicOperation = 0;
  return labelled("material", {
    head: head(0x08000000, "MTOB", 0x06000000, NAMES.material),
    flags: 0,
    coordinateSetup: 0,
    translucent: 1,
    colours: floats(...Object.values(COLOURS).flat()),
    colourBytes: bytes(...colourBytes.map((level) => level * 255)),
    commandCache: NULL,
    rasterizer: { usesOffset: 0, culling: 1, offset: floats(0), command: command(REGISTER.culling, 0x1, 2) },
    depth: { flags: 1, test: command(REGISTER.depthTest, 0x1, 0x41), more: command(REGISTER.depthTest2, 0x8, 3 << 24) },
    blending: {
      mode: 1,
      colour: OPAQUE_BLACK,
      command: command(REGISTER.colourOperation, 0xf, blendByAlpha, alphaOverRest, logicOperation, BLACK_WORD),
      padding: 0,
    },
    stencil: [command(REGISTER.stencilTest, 0xd, 0), command(REGISTER.stencilOperation, 0xf, 0)],
    coordinatorsInUse: 1,
    // The sine of no rotation, negated, is -0.
    coordinators: [
      coordinator(1, floats(1, -0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0)),
      coordinator(0, IDENTITY),
      coordinator(0, IDENTITY),
    ],
    mappers: [link("mapper"), NULL, NULL, NULL],
    shader: link("shader"),
    fragmentShader: link("fragment shader"),
    shaderSettings: zeros(5),
    digests: DIGESTS,
    id: 0,
  });
}

function textureMapper(): Value {
  // The engine fills in the size, and the level, address and format that follow the filter.
  const size = 0;
  const filterAndWrap = 0x2206;
  const rest = [0, 0, 0, 0, 0, 0, 0];
  return [
    labelled("mapper", {
      type: 0x80000000,
      allocator: NULL,
      texture: link("texture reference"),
      sampler: link("sampler"),
      typeCommand: command(REGISTER.textureType, 0x1, 0),
      command: command(REGISTER.textureBorder, 0xf, BLACK_WORD, size, filterAndWrap, ...rest),
      padding: 0,
      commandBytes: 0x38,
    }),
    labelled("texture reference", { head: head(0x20000004, "TXOB", 0x05000000, ""), to: NAMES.texture, found: NULL }),
    labelled("sampler", { type: 0x80000000, owner: link("mapper"), filter: 1, border: OPAQUE_BLACK, bias: floats(0) }),
  ];
}

function shaders(): Value {
  return [
    labelled("shader", { head: head(0x80000001, "SHDR", 0x05000000, ""), to: "DefaultShader", found: NULL }),
    labelled("fragment shader", {
      bufferColour: OPAQUE_BLACK,
      lighting: zeros(6),
      tables: link("lighting tables"),
      combiners: REGISTER.combiners.map(combiner),
      alphaTest: command(REGISTER.alphaTest, 0xf, 0x10),
      buffer: [
        command(REGISTER.bufferColour, 0xf, BLACK_WORD),
        command(REGISTER.bufferInput, 0x2, 0),
        command(REGISTER.lighting, 0x2, 0x400),
      ],
    }),
    labelled("lighting tables", zeros(6)),
  ];
}

export function material(): Value {
  return [materialObject(), textureMapper(), shaders()];
}
