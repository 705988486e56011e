import type { SaveFormat } from "../data/formats.ts";
import type { Game } from "../data/games.ts";
import { SECTION_SIZE, type Span } from "./structure.ts";

/** What the parts of a save need to know of it. `Save` explains each member. */
export interface SaveFile {
  readonly bytes: Uint8Array;
  readonly game: Game;
  readonly format: SaveFormat;
  readonly generalOffset: number;
  readonly storageOffset: number;
  readonly sections: readonly number[];
}

/** Where something lies, given an offset of `GameLayout`. */
export function spanAt({ sections }: SaveFile, offset: number, size: number): Span {
  const section = sections[Math.floor(offset / SECTION_SIZE)];
  return { scriptOffset: section === undefined ? offset : section + (offset % SECTION_SIZE), size };
}

/** The file's bytes from an offset of `GameLayout` on, the boxes' aside. */
export function bytesFrom(save: SaveFile, offset: number): Uint8Array {
  return save.bytes.subarray(save.generalOffset + spanAt(save, offset, 0).scriptOffset);
}
