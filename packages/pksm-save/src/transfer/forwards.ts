import { maxPp } from "../data/moves.ts";
import { NO_LATER_ITEM } from "../data/numberings.ts";
import { defaultNickname } from "../data/species.ts";
import { MOVE_PLACES, STATS } from "../pokemon/fields.ts";
import type { GameBoyPokemon } from "../pokemon/game-boy.ts";
import { LANGUAGES, nameBytes } from "../pokemon/names.ts";
import { POKE_BALL } from "../pokemon/numbers.ts";
import { infoOf } from "../pokemon/pid.ts";
import { LATER, readBits, store } from "../pokemon/places.ts";
import { emptyPokemon, type Pokemon } from "../pokemon/pokemon.ts";
import { contestRibbons, CONTESTS, hasRibbon, ribbonsOf, setRibbon } from "../pokemon/ribbons.ts";
import { drawIvs } from "../save/generate.ts";
import { DS_ENCOUNTER_KIND, PAL_PARK } from "../save/pal-park.ts";
import { passToHandler, setMetDate } from "../save/receive.ts";
import {
  ARCEUS,
  CONTEST_RANKS_AT,
  copyMarks,
  copyNames,
  CUT,
  forgetMoves,
  FROM_GENERATION_5_ON,
  GENERATION_4_HMS,
  GENERATION_6_ENCOUNTER_KIND,
  NEW_FRIENDSHIP,
  rebuilt,
  relabelled,
  rememberTrade,
  updateAbility,
  type Journey,
  type Step,
} from "./carry.ts";

const GENERATION_3_HMS = [15, 19, 57, 70, 127, 148, 249, 291];
/** Pal Park leaves bits of its own memory behind a name. Two addresses in them depend on the game's language. */
const LEFTOVER_ADDRESSES: Partial<Record<number, number>> = { 2: 0x18, 3: 0x74, 4: 0x54, 5: 0x74, 7: 0x74 };

function addLeftovers(pokemon: Pokemon): void {
  const low = LEFTOVER_ADDRESSES[pokemon.get("language")];
  const leftovers = low ? [low, 0x20, 0xd, 2, 0x42, 0, 0, 0, 0, 0, 0, 0, low + 0x30, 0xa1, 0xc, 2, 0xe0, 0xff] : [];
  nameBytes(pokemon, "nickname").set(leftovers, 4);
}

/** Pal Park. As in PKSM, an egg hatches on the way, and the moves arrive without PP. */
export const from3To4: Step = (old, { date }) => {
  const pokemon = rebuilt(old, "pk4", ["form", "gender", "ball"]);
  const hatches = old.get("egg");
  const nickname = hatches ? defaultNickname("pk4", old.get("species")) : old.get("nickname");
  addLeftovers(pokemon);
  pokemon.set("nickname", nickname, { cut: true, keepPadding: true });
  nameBytes(pokemon, "otName").set(nameBytes(pokemon, "nickname").subarray(0, 16));
  setMetDate(copyNames(pokemon, old, nickname), date);
  CONTESTS.forEach((contest, i) => {
    const ranks = readBits(old, [CONTEST_RANKS_AT, 3, i * 3]);
    for (const ribbon of contestRibbons(3, contest).slice(0, ranks)) setRibbon(pokemon, ribbon, true);
  });
  for (const place of MOVE_PLACES) pokemon.set(`pp${place}`, 0);
  return forgetMoves(pokemon, (move) => GENERATION_3_HMS.includes(move))
    .set("nicknamed", !hatches && old.get("nicknamed"))
    .set("ability", infoOf(pokemon).abilities[old.get("abilitySlot")]!)
    .set("item", old.get("item") === NO_LATER_ITEM ? 0 : old.get("item"))
    .set("friendship", NEW_FRIENDSHIP)
    .set("metLocation", PAL_PARK)
    .set("metLevel", old.get("level"));
};

const POKE_TRANSFER = 30001;
/** Celebi and the three beasts of the 2010 events unlock Zorua and Zoroark. */
const CROWN_PLACES: Partial<Record<number, number>> = { 251: 30010, 243: 30012, 244: 30012, 245: 30012 };
const GENERATION_4_GAMES = [7, 8, 10, 11, 12];

/** Poké Transfer. */
export const from4To5: Step = (old, { date }) => {
  const pokemon = relabelled(old, "pk5");
  const isEvent = old.get("fateful") && GENERATION_4_GAMES.includes(old.get("originGame"));
  // HeartGold's Shiny Leaves, and the places, ball and mood that Diamond does not know.
  pokemon.bytes.fill(0, 0x41, 0x48).fill(0, 0x86, 0x88);
  setMetDate(copyNames(pokemon, old), date);
  return forgetMoves(pokemon, (move) => GENERATION_4_HMS.includes(move))
    .set("form", old.get("species") === ARCEUS ? 0 : old.get("form"))
    .set("nature", old.get("nature"))
    .set("ball", old.get("ball"))
    .set("item", 0)
    .set("friendship", NEW_FRIENDSHIP)
    .set("metLocation", (isEvent && CROWN_PLACES[old.get("species")]) || POKE_TRANSFER)
    .set("metLevel", old.get("level"));
};

const MAX_EV = 252;
/** Generation 6 counts the old contest ribbons, and then the old battle ribbons, in these bytes. */
const RIBBON_COUNTS_AT = 0x38;
const COUNTED_RIBBONS = [/^G[34]/, /^(Winning|Victory|Ability)/];
/** Generation 5's symbols from ⑧ on, and where Generation 6 has them. */
const MOVED_SYMBOLS: Partial<Record<number, number>> = { 0x2467: 0xd7, 0x2468: 0xf7, 0x246c: 0x2026, 0x247d: 0xe09d };

function withGeneration6Symbols(name: string): string {
  return name.replace(/[\u2467\u2468\u246c\u246f-\u247b\u247d]/g, (symbol) => {
    const code = symbol.charCodeAt(0);
    return String.fromCharCode(MOVED_SYMBOLS[code] ?? code - 0x246f + 0xe090);
  });
}

/** Without a nickname it takes the species' name, which up to Generation 4 was in capitals. */
function generation6Name(old: Pokemon): string {
  const name = old.get("nickname");
  if (old.get("nicknamed")) return withGeneration6Symbols(name);
  if (old.get("language") === LANGUAGES.english) return defaultNickname("pk6", old.get("species"));
  return name.replace(/(?<=\p{Script=Latin})\p{Lu}+/gu, (rest) => rest.toLowerCase());
}

function arriveByBank(pokemon: Pokemon, journey: Journey): void {
  const { trainer } = journey.save;
  pokemon.bytes.set([trainer.country ?? 0, trainer.subregion ?? 0, trainer.consoleRegion ?? 0], LATER.country);
  passToHandler(pokemon.set("friendship", infoOf(pokemon).friendship), trainer);
  rememberTrade(pokemon, journey);
}

/** Poké Transporter. */
export const from5To6: Step = (old, journey) => {
  const pokemon = rebuilt(old, "pk6", ["encryptionConstant", ...FROM_GENERATION_5_ON]);
  const { abilities } = infoOf(old);
  const hidden = old.get("abilitySlot") === 2 && abilities[2] === old.get("ability");
  const slot = hidden ? 2 : abilities.indexOf(old.get("ability"));
  store(pokemon, "abilitySlot", 1 << (slot < 0 ? old.get("abilitySlot") : slot));
  for (const stat of STATS) pokemon.set(`ev${stat}`, Math.min(MAX_EV, old.get(`ev${stat}`)));
  const ribbons = ribbonsOf("pk5").filter((ribbon) => hasRibbon(old, ribbon));
  const counts = COUNTED_RIBBONS.map((kind) => ribbons.filter((ribbon) => kind.test(ribbon)).length);
  pokemon.bytes.set(counts, RIBBON_COUNTS_AT);
  pokemon.bytes[GENERATION_6_ENCOUNTER_KIND] = old.bytes[DS_ENCOUNTER_KIND]!;
  // Twice as many PIDs are shiny from Generation 6 on, and the transfer must not make one so.
  if (pokemon.get("shiny") && !old.get("shiny")) pokemon.set("pid", (old.get("pid") ^ 0x80000000) >>> 0);
  arriveByBank(pokemon, journey);
  return forgetMoves(pokemon, () => false)
    .set("nickname", generation6Name(old), CUT)
    .set("otName", withGeneration6Symbols(old.get("otName")), CUT);
};

/** Pokémon Bank. */
export const from6To7: Step = (old, journey) => {
  const pokemon = relabelled(old, "pk7");
  // What only Generation 6 has: its marks, countries, Pokémon-Amie, Super Training's secrets and the kind of encounter.
  pokemon.bytes.fill(0, 0x16, 0x18).fill(0, 0x2a, 0x2b).fill(0, 0x94, 0x9e);
  pokemon.bytes.fill(0, 0xaa, 0xb0).fill(0, 0xde, 0xdf).fill(0, 0xe4, 0xe8);
  pokemon.bytes[0x72]! &= ~3;
  copyMarks(pokemon, old);
  updateAbility(pokemon, old);
  rememberTrade(pokemon, journey);
  pokemon.bytes[LATER.withHandler] = 1;
  return pokemon;
};

const VIRTUAL_CONSOLE_PLACES = { 1: 30013, 2: 30017 };
// prettier-ignore
const FROM_GAME_BOY = ["species", "form", "tid", "otGender", "originGame", "level", "nature", "gender", "nicknamed"] as const;
const MYTHICAL = [151, 251];
const DIZZY_PUNCH = 146;

/** Poké Transporter, from the Virtual Console. The nature follows from the experience, and the IVs are new. */
export function fromGameBoyTo7(old: GameBoyPokemon, journey: Journey): Pokemon {
  const { random, date, save } = journey;
  const pokemon = emptyPokemon("pk7").set("encryptionConstant", (random() * 2 ** 32) >>> 0);
  for (const field of FROM_GAME_BOY) pokemon.set(field, old.get(field));
  for (const place of MOVE_PLACES) {
    const move = old.get(`move${place}`);
    const ppUps = old.get(`ppUps${place}`);
    pokemon
      .set(`move${place}`, move)
      .set(`ppUps${place}`, ppUps)
      .set(`pp${place}`, maxPp("pk7", move, ppUps));
  }
  const isMythical = MYTHICAL.includes(old.get("species"));
  const { abilities } = infoOf(pokemon);
  drawIvs(pokemon, isMythical ? 5 : 3, random);
  setMetDate(pokemon, date);
  arriveByBank(pokemon, journey);
  return forgetMoves(pokemon, (move) => move === DIZZY_PUNCH && old.generation === 2)
    .set("nickname", old.get("nicknamed") ? old.get("nickname") : defaultNickname("pk7", old.get("species")), CUT)
    .set("otName", old.get("otName"), CUT)
    .set("language", save.trainer.language)
    .set("ball", POKE_BALL)
    .set("metLevel", old.get("level"))
    .set("metLocation", VIRTUAL_CONSOLE_PLACES[old.generation])
    .set("fateful", isMythical)
    .set("abilitySlot", abilities[2] === abilities[0] ? 0 : 2)
    .set("shiny", old.get("shiny"), { random });
}
