import { viewOf } from "@ctrkit/core";
import { applyKeystream } from "../pokemon/cipher.ts";
import { GAMES, type Pouch } from "./games.ts";
import type { Save } from "./save.ts";

/** One slot of the bag. */
export interface BagSlot {
  /** The item's number, or 0 in an empty slot. */
  readonly item: number;
  /** How many of it there are. */
  readonly count: number;
}

/** The slots of a pouch, as many as PKSM shows, empty ones included. A pouch that the game lacks has none. */
export function readPouch(save: Save, pouch: Pouch): BagSlot[] {
  const { pouches } = GAMES[save.game];
  const [offset, length] = (Object.hasOwn(pouches, pouch) && pouches[pouch]) || [0, 0];
  // Generation 7 keeps flags in the bits that are left over.
  const [itemBits, countBits] = save.format === "pk7" ? [10, 10] : save.format === "pb7" ? [15, 15] : [16, 16];
  const view = viewOf(save.bytes);
  return Array.from({ length }, (_, slot) => {
    const word = view.getUint32(save.generalOffset + offset + slot * 4, true);
    return { item: word % 2 ** itemBits, count: (word >>> itemBits) % 2 ** countBits };
  });
}

const WONDER_CARDS = { 4: [8, 260], 5: [12, 204], 6: [24, 264], 7: [48, 264] } as const;
/** Generation 5 encrypts its cards together with the flags before them, and stores the seed after both. */
const ENCRYPTED_GIFTS = { start: 0x1c800, end: 0x1d290 };

/** Whether each slot for a wonder card (in Generation 4, for a gift) is taken. Let's Go has no such slots. */
export function wonderCardSlots(save: Save): boolean[] {
  const offset = GAMES[save.game].wonderCards;
  if (offset === undefined) return [];
  let cards = save.bytes.subarray(save.generalOffset + offset);
  if (save.generation === 5) {
    const { start, end } = ENCRYPTED_GIFTS;
    const gifts = save.bytes.slice(start, end);
    applyKeystream(gifts, viewOf(save.bytes).getUint32(end, true));
    cards = gifts.subarray(offset - start);
  }
  const [length, size] = WONDER_CARDS[save.generation];
  return Array.from({ length }, (_, slot) => cards.subarray(slot * size, (slot + 1) * size).some((byte) => byte !== 0));
}
