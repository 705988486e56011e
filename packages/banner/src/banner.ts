import { alignUp, array, checkRange, CtrkitError, formatSize, layout, magic, u32le, type Bytes } from "@ctrkit/core";
import { compressLz11, decompressLz11, lz11Size, type Lz11Options } from "./lz11.ts";

/** Whom a banner's models are for, in the order in which they are stored. `common` serves every language. */
// prettier-ignore
export const BANNER_SLOTS = [
  "common", "eur-en", "eur-fr", "eur-de", "eur-it", "eur-es", "eur-nl", "eur-pt", "eur-ru", "jpn-ja",
  "usa-en", "usa-fr", "usa-es", "usa-pt", "chn-zh", "kor-ko", "twn-zh",
] as const;

/** A region and language that can have a model of its own. */
export type BannerSlot = (typeof BANNER_SLOTS)[number];

/** A CBMD: the `banner` file of an ExeFS, which the HOME Menu shows on the top screen. */
export interface Banner {
  /** The CGFX files, unpacked. */
  readonly models: Partial<Record<BannerSlot, Bytes>>;
  /** The CWAV, if there is one. */
  readonly sound?: Bytes;
}

/** The most that the HOME Menu unpacks. */
export const LARGEST_MODEL = 0x80000;
/** The most bytes to load as a banner. Seventeen of the largest models and minutes of sound are less. */
export const LARGEST_BANNER = 64 * 2 ** 20;
const SOUND_ALIGNMENT = 16;
const SOUND_ALIGNMENT_OF_3DSTOOL = 32;

// prettier-ignore
const Header = layout("banner header", 0x88, {
  magic:        [0x00, magic("CBMD")],
  modelOffsets: [0x08, array(u32le, BANNER_SLOTS.length)],
  soundOffset:  [0x84, u32le],
});

/** The models, still packed, and the sound. Each runs on to the end of the file. */
export function packedParts(data: Uint8Array): { models: [BannerSlot, Uint8Array][]; sound: Uint8Array | undefined } {
  const { modelOffsets, soundOffset } = Header.decode(data);
  const partAt = (offset: number, what: string): Uint8Array => {
    checkRange({ size: data.length }, offset, 4, what);
    return data.subarray(offset);
  };
  return {
    models: BANNER_SLOTS.flatMap((slot, i) =>
      modelOffsets[i] ? [[slot, partAt(modelOffsets[i], "The banner's model")]] : [],
    ),
    sound: soundOffset ? partAt(soundOffset, "The banner's sound") : undefined,
  };
}

export function decodeBanner(data: Uint8Array): Banner {
  const { models, sound } = packedParts(data);
  const size = models.reduce((sum, [, packed]) => sum + lz11Size(packed), 0);
  if (size > LARGEST_BANNER) {
    throw new CtrkitError("limit", `The banner claims ${formatSize(size)} of models. It is damaged: make it again.`);
  }
  return {
    models: Object.fromEntries(models.map(([slot, packed]) => [slot, decompressLz11(packed)])),
    sound: sound && new Uint8Array(sound),
  };
}

/** Puts a banner together. The parts are stored as they are; `bannerWarnings` says whether a console will take them. */
export function encodeBanner({ models, sound }: Banner, options: Lz11Options = {}): Bytes {
  const packed = BANNER_SLOTS.map((slot) => models[slot] && compressLz11(models[slot], options));
  let end = Header.size;
  const modelOffsets = packed.map((model) => (model ? (end += model.length) - model.length : 0));
  const soundOffset = alignUp(end, options.like3dstool ? SOUND_ALIGNMENT_OF_3DSTOOL : SOUND_ALIGNMENT);
  const data = new Uint8Array(soundOffset + (sound?.length ?? 0));
  Header.patch(data, { modelOffsets, soundOffset: sound && soundOffset });
  packed.forEach((model, i) => model && data.set(model, modelOffsets[i]));
  if (sound) data.set(sound, soundOffset);
  return data;
}
