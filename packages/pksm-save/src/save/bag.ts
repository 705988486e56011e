import { viewOf } from "@ctrkit/core";
import { checkInteger } from "../check.ts";
import { laterItem } from "../data/numberings.ts";
import { bytesFrom } from "./file.ts";
import { GAMES, type Pouch } from "../data/games.ts";
import type { Save } from "./save.ts";
import { keyOf } from "./trainer.ts";

export interface BagSlot {
  /** The item's number, or 0 in an empty slot. */
  readonly item: number;
  readonly count: number;
}

export function pouchOf(save: Save, pouch: Pouch): readonly [offset: number, slots: number] {
  const { pouches } = GAMES[save.game];
  return (Object.hasOwn(pouches, pouch) && pouches[pouch]) || [0, 0];
}

function storedSlot(save: Save, pouch: Pouch, slot: number): BagSlot {
  const slots = bytesFrom(save, pouchOf(save, pouch)[0]);
  checkInteger("The slot", slot, 0, Math.floor(slots.length / 4) - 1);
  // Generation 7 keeps flags in the bits that are left over.
  const bits = save.format === "pk7" ? 10 : save.format === "pb7" ? 15 : 16;
  const word = viewOf(slots).getUint32(slot * 4, true);
  return { item: word % 2 ** bits, count: ((word >>> bits) ^ keyOf(save)) & (2 ** bits - 1) };
}

/**
 * One slot, as PKSM reads it. Generation 3's items get the later games' numbers, and its key items 128 or 0. A slot
 * past the pouch's end is whatever follows it in the save.
 */
export function readBagSlot(save: Save, pouch: Pouch, slot: number): BagSlot {
  const { item, count } = storedSlot(save, pouch, slot);
  return { item: save.format === "pk3" ? laterItem(item) : item, count };
}

/** The same for all slots of a pouch, as many as PKSM shows. A pouch that the game lacks has none. */
export function readPouch(save: Save, pouch: Pouch): BagSlot[] {
  return Array.from({ length: pouchOf(save, pouch)[1] }, (_, slot) => readBagSlot(save, pouch, slot));
}

export function storedPouch(save: Save, pouch: Pouch): BagSlot[] {
  return Array.from({ length: pouchOf(save, pouch)[1] }, (_, slot) => storedSlot(save, pouch, slot));
}

/** The items in each of the game's pouches, by the game's own numbers. */
export function readBag(save: Save): Partial<Record<Pouch, BagSlot[]>> {
  const pouches = Object.keys(GAMES[save.game].pouches) as Pouch[];
  return Object.fromEntries(pouches.map((pouch) => [pouch, storedPouch(save, pouch).filter(({ item }) => item !== 0)]));
}
