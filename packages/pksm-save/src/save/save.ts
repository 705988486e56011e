import type { Finding } from "@ctrkit/core";
import { POKEMON_FORMATS, type PokemonFormat } from "../pokemon/formats.ts";
import { BOX_SIZE, Boxes } from "./boxes.ts";
import { signFile, verifyFile } from "./checksums.ts";
import { detectStructure } from "./detect.ts";
import { GAMES, type Game } from "./games.ts";
import { Party } from "./party.ts";
import { bytesOf, range, type SaveRange, type Structure } from "./structure.ts";
import { readTrainer, readVersion, type Trainer } from "./trainer.ts";

/** An open save. Nothing is cached: edits to `bytes` show at once in everything that reads it. */
export class Save {
  /** The whole file, DeSmuME's footer included. Edit it freely, call `resign`, then write it out. */
  readonly bytes: Uint8Array;
  /** How many of `bytes` belong to the game: all but DeSmuME's footer. */
  readonly size: number;
  /** The family of games. */
  readonly game: Game;
  /** The family's name for people, such as `Black 2/White 2`. */
  readonly title: string;
  /** The generation. Let's Go belongs to Generation 7. */
  readonly generation: 4 | 5 | 6 | 7;
  /** The kind of Pokémon record and text that the save holds. */
  readonly format: PokemonFormat;
  /** The half of a Generation 4 file with the active general block, 0 or 0x40000: `sav_gbo()`. Otherwise 0. */
  readonly generalOffset: number;
  /** The same for the active storage block: `sav_sbo()`. */
  readonly storageOffset: number;
  /** The Pokémon in the party. */
  readonly party: Party;
  /** The Pokémon in the PC. */
  readonly boxes: Boxes;
  readonly #structure: Structure;

  /** The same as `openSave`. */
  constructor(file: Uint8Array) {
    this.#structure = detectStructure(file);
    this.bytes = new Uint8Array(file);
    this.size = this.#structure.size;
    this.game = this.#structure.game;
    this.generalOffset = this.#structure.generalOffset;
    this.storageOffset = this.#structure.storageOffset;
    this.title = GAMES[this.game].title;
    this.format = GAMES[this.game].format;
    this.generation = POKEMON_FORMATS[this.format].generation;
    this.party = new Party(this);
    this.boxes = new Boxes(this);
  }

  /** The game's number, as in a Pokémon's origin. Generation 4 does not store it: DP is 10, PT 12 and HGSS 7. */
  get version(): number {
    return readVersion(this.bytes.subarray(this.generalOffset), this.game);
  }

  /** The player's name, ids, money and play time, as they are now. */
  get trainer(): Trainer {
    return readTrainer(this.bytes.subarray(this.generalOffset), this.game);
  }

  /**
   * Where PKSM writes a patch record that starts at `scriptOffset`. In Generation 4 the boxes' slots go to the active
   * storage block. All else goes to the general block's half, even box names, which may then miss the active copy.
   */
  fileOffset(scriptOffset: number): number {
    const { boxes, boxCount, boxGap } = GAMES[this.game];
    const end = boxes + boxCount * (BOX_SIZE * POKEMON_FORMATS[this.format].boxSize + boxGap);
    return scriptOffset + (scriptOffset >= boxes && scriptOffset <= end ? this.storageOffset : this.generalOffset);
  }

  /** A copy in which indexes are script offsets, for comparing saves. In Generation 4 it holds the two active blocks. */
  activeBytes(): Uint8Array {
    if (this.generation !== 4) return this.bytes.slice(0, this.size);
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
   * play time and Generation 5's backup copy. A search for offsets leaves these out.
   */
  volatileRanges(): SaveRange[] {
    // After Generation 4, the date of the last save follows the play time.
    const playTime = range("play time", GAMES[this.game].playTime, this.generation === 4 ? 4 : 8, this.generalOffset);
    return [...this.#structure.bookkeeping, playTime].sort((a, b) => a.scriptOffset - b.scriptOffset);
  }

  /** Brings every checksum, and Generation 7's signature, up to date. An intact save stays exactly as it is. */
  resign(): void {
    this.boxes.encrypt();
    signFile(this.bytes, this.#structure);
  }
}

/** Recognises a save and opens a copy of it. Wrong checksums are no obstacle: `verifySave` reports those. */
export function openSave(file: Uint8Array): Save {
  return new Save(file);
}

/** Checks every checksum and the signature. No findings means that the save is intact. */
export function verifySave(save: Save): Finding[] {
  return verifyFile(save.bytes);
}
