import { concatBytes, type Finding, type Bytes } from "@ctrkit/core";
import { formatInfo, type SaveFormat } from "../data/formats.ts";
import { Album, cryptAlbum } from "./album.ts";
import { BOX_SIZE, Boxes } from "./boxes.ts";
import { damagedBlocks, signFile } from "./checksums.ts";
import { detectStructure } from "./detect.ts";
import { GAMES, type Game } from "../data/games.ts";

import { Party } from "./party.ts";
import { bytesOf, range, SECTION_SIZE, type SaveRange, type Structure } from "./structure.ts";
import { readTrainer, readVersion, type Trainer } from "./trainer.ts";
import { headerSizeOf } from "./wrapping.ts";

type Generation = 3 | 4 | 5 | 6 | 7;

/** An open save. Nothing is cached: edits to `bytes` show at once in everything that reads it. */
export class Save {
  /** The save, and all that follows it in the file. Edit it freely, call `resign`, then write `encodeSave` out. */
  readonly bytes: Bytes;
  /** What comes before the save in the file, as in a `.duc`. Usually nothing. */
  readonly header: Bytes;
  /** How many of `bytes` belong to the game: all but padding, and an emulator's footer or clock. */
  readonly size: number;
  readonly game: Game;
  /** The family's name for people, such as `Black 2/White 2`. */
  readonly title: string;
  /** The generation. Let's Go belongs to Generation 7. */
  readonly generation: Generation;
  readonly format: SaveFormat;
  /** The half of a Generation 4 file with the active general block, 0 or 0x40000: `sav_gbo()`. Otherwise 0. */
  readonly generalOffset: number;
  /** The same for the active storage block: `sav_sbo()`. */
  readonly storageOffset: number;
  /** Generation 3: where each of the active slot's 14 sections starts, by its number. Otherwise empty. */
  readonly sections: readonly number[];
  readonly party: Party;
  readonly boxes: Boxes;
  readonly album: Album;
  readonly #structure: Structure;
  #damage: readonly Finding[];

  constructor(file: Uint8Array) {
    this.header = new Uint8Array(file.subarray(0, headerSizeOf(file)));
    this.bytes = new Uint8Array(file.subarray(this.header.length));
    this.#structure = detectStructure(this.bytes);
    this.size = this.#structure.size;
    this.game = this.#structure.game;
    this.generalOffset = this.#structure.generalOffset;
    this.storageOffset = this.#structure.storageOffset;
    this.sections = this.#structure.sections ?? [];
    this.title = GAMES[this.game].title;
    this.format = GAMES[this.game].format;
    this.generation = formatInfo(this.format).generation as Generation;
    this.party = new Party(this);
    this.boxes = new Boxes(this);
    this.album = new Album(this);
    this.#damage = damagedBlocks(this.bytes, this.#structure);
  }

  /** The blocks whose checksums were wrong in the file, before any edit. `resign` hides that for good, and empties this. */
  get damage(): readonly Finding[] {
    return this.#damage;
  }

  /** The game's number, as in a Pokémon's origin. Up to Generation 4 it is the family's: RS 1, E 3, FRLG 4, DP 10, PT 12, HGSS 7. */
  get version(): number {
    return readVersion(this);
  }

  /** The player's name, ids, money and play time, as they are now. */
  get trainer(): Trainer {
    return readTrainer(this);
  }

  /**
   * Where PKSM writes a patch record that starts at `scriptOffset`. In Generation 4 the boxes' slots go to the active
   * storage block. All else goes to the general block's half, even box names, which may then miss the active copy.
   */
  fileOffset(scriptOffset: number): number {
    const { start, end } = this.storageRange;
    return scriptOffset + (scriptOffset >= start && scriptOffset <= end ? this.storageOffset : this.generalOffset);
  }

  /** Generation 4: the first and the last script offset that `fileOffset` puts into the storage block's half. */
  get storageRange(): { start: number; end: number } {
    const { boxes, boxCount, boxGap } = GAMES[this.game];
    return { start: boxes, end: boxes + boxCount * (BOX_SIZE * formatInfo(this.format).boxSize + boxGap) };
  }

  /**
   * A copy in which indexes are script offsets, for comparing saves. In Generation 4 it holds the two active blocks, and
   * in Generation 5 the album is decrypted. Generation 3 moves its sections with every save: they are put where they
   * are in `like`.
   */
  activeBytes(like: Save = this): Bytes {
    if (this.generation !== 4) {
      const active = new Uint8Array(this.generation === 3 ? like.size : this.size);
      active.set(like.bytes.subarray(0, active.length));
      active.set(this.bytes.subarray(0, Math.min(this.size, active.length)));
      this.sections.forEach((start, number) =>
        active.set(this.bytes.subarray(start, start + SECTION_SIZE), like.sections[number]),
      );
      if (this.album.encrypted) cryptAlbum(active);
      return active;
    }
    const parts = [...this.#structure.blocks, ...this.#structure.bookkeeping];
    const active = new Uint8Array(Math.max(...parts.map((part) => part.scriptOffset + part.size)));
    for (const part of parts) active.set(bytesOf(this.bytes, part), part.scriptOffset);
    return active;
  }

  /** The ranges that a checksum covers, in order of script offset. */
  checksummedRanges(): SaveRange[] {
    return this.#structure.blocks.map(({ name, offset, scriptOffset, size }) => ({ name, offset, scriptOffset, size }));
  }

  /**
   * What changes whenever the game saves, in order of script offset: checksums, counters, timestamps, the signature,
   * play time, Generation 3's older slot and Generation 5's backup copy. A search for offsets leaves these out.
   */
  volatileRanges(): SaveRange[] {
    // In Generation 3 the frames follow the seconds, and after Generation 4 the date of the last save.
    const size = this.generation === 3 ? 5 : this.generation === 4 ? 4 : 8;
    const playTime = range("play time", (this.sections[0] ?? 0) + GAMES[this.game].playTime, size, this.generalOffset);
    return [...this.#structure.bookkeeping, playTime].sort((a, b) => a.scriptOffset - b.scriptOffset);
  }

  /** Brings every checksum, and Generation 7's signature, up to date. An intact save stays exactly as it is. */
  resign(): void {
    this.boxes.encrypt();
    this.album.encrypt();
    signFile(this.bytes, this.#structure);
    this.#damage = [];
  }
}

/** Recognises a save and opens a copy of it. Wrong checksums are no obstacle: `verifySave` reports those. */
export function openAnySave(file: Uint8Array): Save {
  return new Save(file);
}

/** The file to write: the save between the bytes that were around it. It does not re-sign. */
export function encodeSave(save: Save): Bytes {
  return concatBytes([save.header, save.bytes]);
}
