import type { Game } from "./games.ts";

/** A named run of bytes in a save. */
export interface SaveRange {
  /** What it holds, such as `general block` or `play time`. */
  readonly name: string;
  /** Where it starts in the file. */
  readonly offset: number;
  /** Where it starts as scripts count: within its half of the file in Generation 4, and otherwise `offset`. */
  readonly scriptOffset: number;
  /** Its length in bytes. */
  readonly size: number;
}

/** Bytes under one checksum. */
export interface Block extends SaveRange {
  /** Every place in the file that holds the checksum. */
  readonly checksumsAt: readonly number[];
  /** Whether the game leaves the block erased, without a checksum, until it has a use for it. */
  readonly optional?: boolean;
}

/** How a save is divided and protected. */
export interface Structure {
  readonly game: Game;
  /** Bytes of the save itself, without an emulator's footer. */
  readonly size: number;
  readonly generalOffset: number;
  readonly storageOffset: number;
  /** In the order of signing: a block that holds checksums follows the blocks that they belong to. */
  readonly blocks: readonly Block[];
  readonly crc: (data: Uint8Array) => number;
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
