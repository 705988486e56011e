import { CtrkitError } from "@ctrkit/core";
import { checkInteger } from "../check.ts";
import { isLaterFormat, formatInfo } from "../data/formats.ts";
import { emptyPokemon, encodePokemon, type Pokemon } from "../pokemon/pokemon.ts";
import { boxAndSlot, type Boxes } from "./boxes.ts";
import { bytesFrom, spanAt, type SaveFile } from "./file.ts";
import { GAMES } from "../data/games.ts";
import { HEADER_SIZE, LIST_CAPACITY, PARTY_SIZE, partyIndexes, setPartyIndexes } from "./lets-go-list.ts";
import { checkFormat, readSlot, writeSlot } from "./slots.ts";
import type { Span } from "./structure.ts";

type SaveWithBoxes = SaveFile & { readonly boxes: Boxes };

/** The six slots, and the number of members before or after them. In Let's Go it is the header of the list. */
export function partySpan(save: SaveFile): Span {
  const { party } = GAMES[save.game];
  if (save.game === "LGPE") return spanAt(save, party, HEADER_SIZE);
  return spanAt(
    save,
    isLaterFormat(save.format) ? party : party - 4,
    PARTY_SIZE * formatInfo(save.format).partySize + 4,
  );
}

/** The party: slots 0 to 5, without gaps. In Let's Go its members are also in the boxes. */
export class Party {
  readonly #save: SaveWithBoxes;
  readonly #recordSize: number;

  constructor(save: SaveWithBoxes) {
    this.#save = save;
    this.#recordSize = formatInfo(save.format).partySize;
  }

  get count(): number {
    const { bytes, game } = this.#save;
    return game === "LGPE" ? partyIndexes(bytes).length : Math.min(PARTY_SIZE, this.#countByte()[0]!);
  }

  /** A copy of the Pokémon in a slot, of party size. That of an empty slot has species 0. */
  get(slot: number): Pokemon {
    const { bytes, game, format, boxes } = this.#save;
    checkInteger("The party slot", slot, 0, PARTY_SIZE - 1);
    if (slot >= this.count) return emptyPokemon(format, this.#recordSize);
    if (game === "LGPE") return boxes.get(...boxAndSlot(partyIndexes(bytes)[slot]!));
    return readSlot(this.#bytesAt(slot), format);
  }

  /**
   * Stores a Pokémon, or removes one. A new or changed one gets fresh stats and full HP. One that is put beyond the
   * last joins right after it, and those after a removed one move up.
   */
  set(slot: number, pokemon: Pokemon | undefined): void {
    const { game, format } = this.#save;
    checkInteger("The party slot", slot, 0, PARTY_SIZE - 1);
    if (pokemon) checkFormat(pokemon, format);
    const member = pokemon?.get("species") ? pokemon : undefined;
    const { count } = this;
    if (member === undefined && slot >= count) return;
    if (game === "LGPE") return this.#setInList(slot, member);
    if (member) {
      writeSlot(this.#bytesAt(Math.min(slot, count)), member);
      if (slot >= count) this.#countByte()[0] = count + 1;
    } else {
      for (let next = slot + 1; next < count; next++) this.#bytesAt(next - 1).set(this.#bytesAt(next));
      this.#bytesAt(count - 1).set(encodePokemon(emptyPokemon(format, this.#recordSize)));
      this.#countByte()[0] = count - 1;
    }
  }

  #setInList(slot: number, member: Pokemon | undefined): void {
    const { bytes, boxes } = this.#save;
    const indexes = partyIndexes(bytes);
    if (slot < indexes.length) return boxes.set(...boxAndSlot(indexes[slot]!), member);
    for (let index = 0; index < LIST_CAPACITY; index++) {
      if (boxes.get(...boxAndSlot(index)).exists) continue;
      boxes.set(...boxAndSlot(index), member);
      return setPartyIndexes(bytes, [...indexes, index]);
    }
    throw new CtrkitError("limit", `The save holds ${LIST_CAPACITY} Pokémon, so none can join the party. Remove one.`);
  }

  #offsetOf(slot: number): number {
    return GAMES[this.#save.game].party + slot * this.#recordSize;
  }

  #countByte(): Uint8Array {
    return bytesFrom(this.#save, isLaterFormat(this.#save.format) ? this.#offsetOf(PARTY_SIZE) : this.#offsetOf(0) - 4);
  }

  #bytesAt(slot: number): Uint8Array {
    return bytesFrom(this.#save, this.#offsetOf(slot)).subarray(0, this.#recordSize);
  }
}
