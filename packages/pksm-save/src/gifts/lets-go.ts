import { CtrkitError, viewOf } from "@ctrkit/core";
import { isAvailable, isInRanges } from "../data/available.ts";
import { maxPp } from "../data/moves.ts";
import { registerInPokedex } from "../pokedex/register.ts";
import { updateChecksum } from "../pokemon/cipher.ts";
import { MOVE_PLACES, STATS } from "../pokemon/fields.ts";
import { LANGUAGES } from "../pokemon/names.ts";
import { LATER } from "../pokemon/places.ts";
import type { Pokemon } from "../pokemon/pokemon.ts";
import { pouchOf, readPouch } from "../save/bag.ts";
import { BOX_SIZE } from "../save/boxes.ts";
import { bytesFrom } from "../save/file.ts";
import type { Pouch } from "../data/games.ts";
import { drawIvs, generatePokemon } from "../save/generate.ts";
import { LIST_CAPACITY, listLength } from "../save/lets-go-list.ts";
import { tradePokemon, type CalendarDate } from "../save/receive.ts";
import type { Save } from "../save/save.ts";
import { decodeGameText } from "../text.ts";

export interface WonderCardOptions {
  /** Gives numbers from 0 up to 1, like `Math.random`, for what a card of Let's Go leaves to chance. */
  random: () => number;
  /** The day on which Let's Go gets a Pokémon whose card has no date. */
  date: CalendarDate;
}

// prettier-ignore
const CARD = {
  date: 0x4c, kind: 0x51, items: 0x68, tid: 0x68, sid: 0x6a, originGame: 0x6c, encryptionConstant: 0x70, ball: 0x76,
  moves: 0x7a, species: 0x82, form: 0x84, nature: 0xa0, gender: 0xa1, ability: 0xa2, pidRule: 0xa3, eggLocation: 0xa4,
  metLocation: 0xa6, metLevel: 0xa8, ivs: 0xaf, otGender: 0xb5, level: 0xd0, pid: 0xd4, relearnMoves: 0xd8,
  awakeningValues: 0xe5,
} as const;
/** The long form has a name for each language before the card. */
const NAMES = { nickname: 0x4, otName: 0xee, size: 26, languages: [1, 2, 3, 4, 5, 7, 8, 9, 10] };
const POKEMON = 0;
const ITEMS = 1;
const FIXED_PID = 0;
const ANY_PID = 1;
const SHINY_PID = 2;
const OWN_TRAINER = 3;
/** In place of an IV, 0xfc to 0xfe ask for one to three perfect ones. */
const PERFECT_IVS = 0xfb;
const HEIGHT_AND_WEIGHT = 0x3a;

const POUCH_ITEMS: readonly (readonly [Pouch, string])[] = [
  ["medicine", "17-41 709 903"],
  ["machines", "328-387"],
  ["candy", "50 960-1057"],
  ["zCrystals", "51 53 81-85 849"],
  ["balls", "1-12 164-168 861-866"],
  ["battleItems", "55-62 656-679 760-773"],
];
const ITEM_BITS = 15;
const NEW_ITEM = 1 << 30;
const MAX_COUNT = 999;

function addItem(save: Save, item: number, count: number): void {
  if (item === 0 || !isAvailable(save.game, "item", item)) return;
  const [pouch = "items"] = POUCH_ITEMS.find(([, items]) => isInRanges(items, item)) ?? [];
  const slots = readPouch(save, pouch);
  const held = slots.findIndex((slot) => slot.item === item);
  const slot = held >= 0 ? held : slots.findIndex((each) => each.item === 0);
  if (slot < 0) throw new CtrkitError("limit", `The bag has no room for item ${item}.`, { fields: { item } });
  const total = Math.min(pouch === "machines" ? 1 : MAX_COUNT, count + (held >= 0 ? slots[slot]!.count : 0));
  viewOf(bytesFrom(save, pouchOf(save, pouch)[0])).setUint32(slot * 4, item | (total << ITEM_BITS) | NEW_ITEM, true);
}

function makePokemon(save: Save, card: Uint8Array, names: Uint8Array, options: WonderCardOptions): Pokemon {
  const { random } = options;
  const view = viewOf(card);
  const byte = (at: number): number => card[at]!;
  const short = (at: number): number => view.getUint16(at, true);
  const below = (limit: number): number => Math.floor(random() * limit);
  const language = NAMES.languages.includes(save.trainer.language) ? save.trainer.language : LANGUAGES.english;
  const nameAt = (start: number): string =>
    decodeGameText(
      names.subarray(start + NAMES.languages.indexOf(language) * NAMES.size).subarray(0, NAMES.size),
      "pb7",
    );
  const digits = view.getUint32(CARD.date, true);
  const date =
    digits === 0
      ? options.date
      : {
          year: 2000 + (Math.floor(digits / 10000) % 100),
          month: Math.floor(digits / 100) % 100,
          day: digits % 100,
        };
  const level = byte(CARD.level) || 1 + below(100);
  const trainer =
    byte(CARD.otGender) === OWN_TRAINER
      ? {}
      : {
          name: nameAt(NAMES.otName) || save.trainer.name,
          tid: short(CARD.tid),
          sid: short(CARD.sid),
          gender: byte(CARD.otGender),
        };
  const pokemon = generatePokemon(save, short(CARD.species), { random, date, level, trainer })
    .set("form", byte(CARD.form))
    .set("language", language)
    .set("originGame", byte(CARD.originGame) || save.version)
    .set("ball", byte(CARD.ball))
    .set("metLocation", short(CARD.metLocation))
    .set("eggLocation", short(CARD.eggLocation))
    .set("metLevel", byte(CARD.metLevel) || level)
    .set("nature", byte(CARD.nature) < 25 ? byte(CARD.nature) : below(25))
    .set("abilitySlot", byte(CARD.ability) < 3 ? byte(CARD.ability) : below(byte(CARD.ability) === 3 ? 2 : 3))
    .set("fateful", true);
  if (byte(CARD.gender) < 3) pokemon.set("gender", byte(CARD.gender));
  if (nameAt(NAMES.nickname)) pokemon.set("nickname", nameAt(NAMES.nickname)).set("nicknamed", true);
  if (view.getUint32(CARD.encryptionConstant, true)) {
    pokemon.set("encryptionConstant", view.getUint32(CARD.encryptionConstant, true));
  }
  if (byte(CARD.pidRule) === FIXED_PID) pokemon.set("pid", view.getUint32(CARD.pid, true));
  else if (byte(CARD.pidRule) === ANY_PID) pokemon.set("pid", below(2 ** 32));
  else pokemon.set("shiny", byte(CARD.pidRule) === SHINY_PID, { random });
  MOVE_PLACES.forEach((place, i) => {
    const move = short(CARD.moves + i * 2);
    pokemon.set(`move${place}`, move).set(`pp${place}`, maxPp("pb7", move));
  });
  const ivs = card.subarray(CARD.ivs, CARD.ivs + STATS.length);
  drawIvs(pokemon, (ivs.find((iv) => iv > PERFECT_IVS && iv < 0xff) ?? PERFECT_IVS) - PERFECT_IVS, random);
  STATS.forEach((stat, i) => ivs[i]! <= 31 && pokemon.set(`iv${stat}`, ivs[i]!));
  pokemon.bytes.set(card.subarray(CARD.relearnMoves, CARD.relearnMoves + 8), LATER.relearnMoves);
  pokemon.bytes.set(card.subarray(CARD.awakeningValues, CARD.awakeningValues + STATS.length), LATER.awakeningValues);
  pokemon.bytes.set([below(256), below(256)], HEIGHT_AND_WEIGHT);
  updateChecksum(pokemon.bytes, "pb7");
  return tradePokemon(save, pokemon, { date });
}

/** Puts a card's Pokémon at the end of the list, or its items into the bag. `names` is what precedes it in a long form. */
export function receiveLetsGoGift(save: Save, card: Uint8Array, names: Uint8Array, options: WonderCardOptions): void {
  if (card[CARD.kind] === ITEMS) {
    const view = viewOf(card.subarray(CARD.items));
    for (let i = 0; i < 6; i++) addItem(save, view.getUint16(i * 4, true), view.getUint16(i * 4 + 2, true));
  } else if (card[CARD.kind] === POKEMON) {
    const index = listLength(save.bytes);
    if (index === LIST_CAPACITY)
      throw new CtrkitError("limit", `The save holds ${index} Pokémon, so the gift has no room.`);
    const pokemon = makePokemon(save, card, names, options);
    save.boxes.set(Math.floor(index / BOX_SIZE), index % BOX_SIZE, pokemon);
    registerInPokedex(save, pokemon);
  }
}
