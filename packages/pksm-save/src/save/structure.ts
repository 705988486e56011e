import { concatBytes, type Bytes } from "@ctrkit/core";
import type { Game } from "../data/games.ts";

/** The size of each section of a Generation 3 save. */
export const SECTION_SIZE = 0x1000;
/** How much of that can hold data. */
export const SECTION_DATA_SIZE = 0xf80;

export interface Span {
  /** Where it starts as patch scripts count: within its half of the file in Generation 4, and otherwise in the file. */
  readonly scriptOffset: number;
  readonly size: number;
}

export interface SaveRange extends Span {
  /** What it holds, such as `general block` or `play time`. */
  readonly name: string;
  /** Where it starts in the file. */
  readonly offset: number;
}

export interface Block extends SaveRange {
  /** Every place in the file that holds the checksum. */
  readonly checksumsAt: readonly number[];
  /** For a block that has no checksum until the game has a use for it. */
  readonly inUse?: (file: Uint8Array) => boolean;
}

/** How a save is divided and protected. */
export interface Structure {
  readonly game: Game;
  /** Bytes of the save itself, without what a device or an emulator put around it. */
  readonly size: number;
  readonly generalOffset: number;
  readonly storageOffset: number;
  /** Generation 3: where each section of the active slot starts. */
  readonly sections?: readonly number[];
  /** In the order of signing: a block that holds checksums follows the blocks that they belong to. */
  readonly blocks: readonly Block[];
  readonly checksum: (data: Uint8Array) => number;
  /** Checksums, counters and copies. */
  readonly bookkeeping: readonly SaveRange[];
  readonly signature?: { readonly offset: number; readonly covers: SaveRange };
}

/** A range that is `scriptOffset` bytes into the half of the file at `half`. */
export function range(name: string, scriptOffset: number, size: number, half = 0): SaveRange {
  return { name, offset: half + scriptOffset, scriptOffset, size };
}

export function bytesOf(file: Uint8Array, { offset, size }: SaveRange): Uint8Array {
  return file.subarray(offset, offset + size);
}

/** A copy of these bytes of an image whose indexes are script offsets. */
export function bytesAt(image: Uint8Array, spans: readonly Span[]): Bytes {
  return concatBytes(spans.map(({ scriptOffset, size }) => image.subarray(scriptOffset, scriptOffset + size)));
}

/** Whether this is erased flash memory, or padding. */
export function isBlank(data: Uint8Array): boolean {
  return data.every((byte) => byte === 0xff) || data.every((byte) => byte === 0);
}
