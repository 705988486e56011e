import { equalBytes, viewOf } from "@ctrkit/core";
import { checkInteger } from "../check.ts";
import { plainRecord } from "../pokemon/cipher.ts";
import { POKEMON_FORMATS } from "../pokemon/formats.ts";
import { decodePokemon, encodePokemon, type Pokemon } from "../pokemon/pokemon.ts";
import { GAMES } from "./games.ts";
import { LIST_CAPACITY, listLength, redirect, setListLength } from "./lets-go-list.ts";
import type { Save } from "./save.ts";
import { checkFormat, emptyPokemon, writeSlot } from "./slots.ts";

export const BOX_SIZE = 30;
/** HeartGold and SoulSilver keep a bit for each box here, and write only the marked boxes to the file's other half. */
const CHANGED_BOXES = 0x21704;

/** The PC. Boxes and slots count from 0, and a box has 30 slots. Let's Go's one list is cut into such boxes. */
export class Boxes {
  /** The number of boxes. */
  readonly count: number;
  /** The number of slots in all. */
  readonly slotCount: number;
  readonly #save: Save;
  /** While the boxes are decrypted: what each slot held before. */
  #originals: Uint8Array[] | undefined;

  /** Use `save.boxes`. */
  constructor(save: Save) {
    this.#save = save;
    this.count = GAMES[save.game].boxCount;
    this.slotCount = save.game === "LGPE" ? LIST_CAPACITY : this.count * BOX_SIZE;
  }

  /** A copy of the Pokémon in a slot. That of an empty slot has species 0. */
  get(box: number, slot: number): Pokemon {
    return this.#at(this.#indexOf(box, slot));
  }

  /** Stores a Pokémon, or empties the slot. The Pokédex is left to `registerInPokedex`. */
  set(box: number, slot: number, pokemon: Pokemon | undefined): void {
    const { bytes, game, format } = this.#save;
    const index = this.#indexOf(box, slot);
    if (pokemon) checkFormat(pokemon, format);
    const target = this.#bytesAt(index);
    const before = target.slice();
    writeSlot(target, pokemon ?? emptyPokemon(format, target.length));
    if (equalBytes(before, target)) return;
    if (this.#originals) target.set(plainRecord(target, format));
    else this.#markChanged(index);
    if (game !== "LGPE") return;
    if (!pokemon?.exists) redirect(bytes, index);
    let length = Math.max(listLength(bytes), index + 1);
    while (length > 0 && !this.#at(length - 1).exists) length--;
    setListLength(bytes, length);
  }

  /** Decrypts every slot within `save.bytes`, for raw access: `sav_box_decrypt`. `get` and `set` work either way. */
  decrypt(): void {
    this.#originals ??= Array.from({ length: this.slotCount }, (_, index) => {
      const slot = this.#bytesAt(index);
      const original = slot.slice();
      slot.set(plainRecord(original, this.#save.format));
      return original;
    });
  }

  /** Undoes `decrypt`. Unchanged slots get their old bytes back exactly. `save.resign` does this too. */
  encrypt(): void {
    const { format } = this.#save;
    this.#originals?.forEach((original, index) => {
      const slot = this.#bytesAt(index);
      const unchanged = equalBytes(slot, plainRecord(original, format));
      slot.set(unchanged ? original : encodePokemon(decodePokemon(slot, format)));
      if (!unchanged) this.#markChanged(index);
    });
    this.#originals = undefined;
  }

  /** Let's Go expects its list to have no gaps. This closes them, and the party follows. Other games are left alone. */
  compact(): void {
    const { bytes, game } = this.#save;
    if (game !== "LGPE") return;
    let length = 0;
    for (let index = 0; index < this.slotCount; index++) {
      if (!this.#at(index).exists) continue;
      if (index !== length) {
        const empty = this.#bytesAt(length).slice();
        this.#bytesAt(length).set(this.#bytesAt(index));
        this.#bytesAt(index).set(empty);
        redirect(bytes, index, length);
      }
      length++;
    }
    setListLength(bytes, length);
  }

  #markChanged(index: number): void {
    const { bytes, game, storageOffset } = this.#save;
    if (game !== "HGSS") return;
    const flags = viewOf(bytes.subarray(storageOffset + CHANGED_BOXES));
    flags.setUint32(0, flags.getUint32(0, true) | (1 << Math.floor(index / BOX_SIZE)), true);
  }

  #indexOf(box: number, slot: number): number {
    checkInteger("The box", box, 0, this.count - 1);
    checkInteger(`A slot of box ${box}`, slot, 0, Math.min(BOX_SIZE, this.slotCount - box * BOX_SIZE) - 1);
    return box * BOX_SIZE + slot;
  }

  #at(index: number): Pokemon {
    return decodePokemon(this.#bytesAt(index), this.#save.format);
  }

  #bytesAt(index: number): Uint8Array {
    const { bytes, game, format, storageOffset } = this.#save;
    const { boxes, boxGap } = GAMES[game];
    const { boxSize } = POKEMON_FORMATS[format];
    const start = storageOffset + boxes + index * boxSize + Math.floor(index / BOX_SIZE) * boxGap;
    return bytes.subarray(start, start + boxSize);
  }
}
