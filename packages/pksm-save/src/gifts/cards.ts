import { CtrkitError, listChoices, viewOf } from "@ctrkit/core";
import { checkInteger } from "../check.ts";
import { setFlag } from "../pokedex/entry.ts";
import { formatInfo, type SaveFormat } from "../data/formats.ts";
import { LANGUAGES } from "../pokemon/names.ts";
import { POKE_BALL } from "../pokemon/numbers.ts";
import { decodePokemon, encodePokemon, type Pokemon } from "../pokemon/pokemon.ts";
import { bytesFrom } from "../save/file.ts";
import { GAMES } from "../data/games.ts";
import type { Save } from "../save/save.ts";
import { receiveLetsGoGift, type WonderCardOptions } from "./lets-go.ts";

/** The sizes of a wonder card's file for each format of save: the card alone, and then any longer form. */
export const WONDER_CARD_SIZES: Readonly<Record<SaveFormat, readonly number[]>> = {
  pk3: [],
  pk4: [260, 856],
  pk5: [204],
  pk6: [264, 784],
  pk7: [264, 784],
  pb7: [264, 784],
};
const SLOT_COUNTS = { pk3: 0, pk4: 8, pk5: 12, pk6: 24, pk7: 48, pb7: 0 };

/** A flag for each card that was ever received comes before the cards. */
const FLAG_COUNT = 2048;
/** Between the two, Diamond and Pearl have a word for each of 8 gifts and 3 cards, which marks it as taken. */
const DP_MARKS = { size: 11 * 4, taken: 0xedb88320 };
const GIFT_MENU_AT = 0x48;
const MANAPHY_EGG = 7;
const EON_TICKET = { card: 2048, item: 726, mark: 0x225d73c2, marksAt: [0x319b8, 0x319de] };

/** Runs `work` on the slots, decrypted, and leaves the album as open or closed as it was. */
function withSlots<T>(save: Save, work: (slots: Uint8Array[]) => T): T {
  const { encrypted } = save.album;
  const cards = bytesFrom(save, GAMES[save.game].wonderCards ?? 0);
  const size = WONDER_CARD_SIZES[save.format][0] ?? 0;
  save.album.decrypt();
  try {
    return work(Array.from({ length: SLOT_COUNTS[save.format] }, (_, i) => cards.subarray(i * size, (i + 1) * size)));
  } finally {
    if (encrypted) save.album.encrypt();
  }
}

/** Whether each slot for a wonder card (in Generation 4, for a gift) is taken. Generation 3 and Let's Go have none. */
export function wonderCardSlots(save: Save): boolean[] {
  return withSlots(save, (slots) => slots.map((slot) => slot.some((byte) => byte !== 0)));
}

/** The Pokémon Ranger mission sends no record, and PKSM fills one in. */
// prettier-ignore
function fillInManaphy(egg: Pokemon): void {
  egg.set("species", 490).set("form", 0).set("egg", true).set("gender", 2).set("shiny", false).set("level", 1)
    .set("abilitySlot", 0).set("move1", 294).set("move2", 145).set("move3", 346).set("move4", 0).set("item", 0)
    .set("fateful", true).set("ball", POKE_BALL).set("originGame", 10).set("language", LANGUAGES.english)
    .set("nickname", "MANAPHY").set("nicknamed", false).set("eggLocation", 1);
}

function finishGeneration4(save: Save, gift: Uint8Array, flags: Uint8Array, slot: number): void {
  const record = gift.subarray(8, 8 + formatInfo("pk4").partySize);
  const pokemon = decodePokemon(record, "pk4");
  if (gift[0] === MANAPHY_EGG) fillInManaphy(pokemon);
  record.set(encodePokemon(pokemon));
  setFlag(bytesFrom(save, GIFT_MENU_AT), 0, 0);
  setFlag(flags, 0, FLAG_COUNT - 1);
  if (save.game === "DP") viewOf(flags).setUint32(FLAG_COUNT / 8 + slot * 4, DP_MARKS.taken, true);
}

function finishLater(save: Save, card: Uint8Array, flags: Uint8Array): void {
  const view = viewOf(card);
  const id = view.getUint16(save.generation === 5 ? 0xb0 : 0, true);
  // Cards with higher numbers have no flag: theirs would fall on the first card.
  if (id < FLAG_COUNT) setFlag(flags, 0, id);
  // A card that comes from another save is marked as used, and the game would not hand its gift over.
  if (save.generation === 5) card[0xb4]! &= 1;
  else card[0x52]! &= ~2;
  if (save.game === "ORAS" && id === EON_TICKET.card && view.getUint16(0x68, true) === EON_TICKET.item) {
    for (const at of EON_TICKET.marksAt) viewOf(save.bytes).setUint32(at, EON_TICKET.mark, true);
  }
}

/**
 * Stores a wonder card of the save's generation, so that its gift waits in the game. `file` is a `.pgt`, `.wc4`, `.pgf`,
 * `.wc6`, `.wc7` or `.wb7`, or the `full` form of the last three. Let's Go keeps no cards: it gets the gift at once.
 */
export function addWonderCard(save: Save, file: Uint8Array, slot: number, options: WonderCardOptions): void {
  const sizes = WONDER_CARD_SIZES[save.format];
  if (sizes[0] === undefined) throw new CtrkitError("unsupported", `Wonder cards for ${save.title} are unsupported.`);
  if (!sizes.includes(file.length)) {
    const message = `A wonder card for ${save.title} has ${listChoices(sizes.map(String))} bytes, not ${file.length}.`;
    throw new CtrkitError("malformed", message, { fields: { size: file.length, sizes } });
  }
  // A .wc4 starts with its gift, and the later long forms end with their card.
  const card = save.generation === 4 ? file.subarray(0, sizes[0]) : file.subarray(-sizes[0]);
  if (save.game === "LGPE") return receiveLetsGoGift(save, card, file.subarray(0, -card.length), options);
  checkInteger("The slot of a wonder card", slot, 0, SLOT_COUNTS[save.format] - 1);
  const flagsAt = GAMES[save.game].wonderCards! - FLAG_COUNT / 8 - (save.game === "DP" ? DP_MARKS.size : 0);
  withSlots(save, (slots) => {
    slots[slot]!.set(card);
    if (save.generation === 4) finishGeneration4(save, slots[slot]!, bytesFrom(save, flagsAt), slot);
    else finishLater(save, slots[slot]!, bytesFrom(save, flagsAt));
  });
}
