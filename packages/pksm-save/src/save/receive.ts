import { viewOf } from "@ctrkit/core";
import { isAvailable, type ValueKind } from "../data/available.ts";
import { formCount } from "../data/forms.ts";
import { speciesInfo } from "../data/species.ts";
import { updateChecksum } from "../pokemon/cipher.ts";
import { LATER, MOVE_PLACES } from "../pokemon/fields.ts";
import { isDsFormat, POKEMON_FORMATS } from "../pokemon/formats.ts";
import { genderOf } from "../pokemon/pid.ts";
import { POKE_BALL, Pokemon } from "../pokemon/pokemon.ts";
import { withPartyStats } from "../pokemon/stats.ts";
import { decodeGameText, encodeGameText } from "../text.ts";
import type { Game } from "./games.ts";
import type { Save } from "./save.ts";
import { checkFormat, emptyPokemon } from "./slots.ts";
import type { Trainer } from "./trainer.ts";

/** A day of the calendar. */
export interface CalendarDate {
  /** 2000 to 2255. */
  readonly year: number;
  /** From 1. */
  readonly month: number;
  /** From 1. */
  readonly day: number;
}

/** Options of `generatePokemon`. */
export interface GenerateOptions {
  /** Gives numbers from 0 up to 1, like `Math.random`. */
  random: () => number;
  /** The day on which it was met. */
  date: CalendarDate;
  /** The default is 1. */
  level?: number;
  /** Its original trainer, where that is not the save's player. */
  trainer?: Partial<Pick<Trainer, "name" | "tid" | "sid" | "gender">>;
}

// prettier-ignore
const FIRST_ROUTE: Readonly<Record<Game, number>> = {
  DP: 16, PT: 16, HGSS: 149, BW: 14, B2W2: 14, XY: 8, ORAS: 204, SM: 6, USUM: 6, LGPE: 3,
};
const LINK_TRADE = { 4: 2002, 5: 30003, 6: 30002, 7: 30002 };
const ENGLISH = 2;
const HANDLER_NAME_LENGTH = 13;
/** Intensity, memory, feeling, padding and subject: it remembers having met in a link trade, somewhere. */
const TRADE_MEMORY = [1, 4, 0, 0, 9, 0];
/** These carry a form for the sake of their evolution or their past, in games that list only one for them. */
const HIDDEN_FORMS: Readonly<Record<number, number>> = { 414: 3, 664: 20, 665: 20 };

function setMetDate(pokemon: Pokemon, { year, month, day }: CalendarDate): void {
  pokemon.set("metYear", year).set("metMonth", month).set("metDay", day);
}

/**
 * A new English Pokémon of box size, met on the game's first route: `pkx_generate`. It has its first ability, a gender
 * that its species allows, a Poké Ball, and no moves. It is not stored, and is not meant to pass for a legal one.
 */
export function generatePokemon(save: Save, species: number, options: GenerateOptions): Pokemon {
  const { format, game } = save;
  const { random, date, level = 1 } = options;
  const { name, genderThreshold, friendship } = speciesInfo(format, species);
  const trainer = { ...save.trainer, ...options.trainer };
  const pokemon = emptyPokemon(format, POKEMON_FORMATS[format].boxSize);
  if (format === "pk6" || format === "pk7") {
    pokemon.bytes.set([trainer.country ?? 0, trainer.subregion ?? 0, trainer.consoleRegion ?? 0], LATER.country);
  }
  setMetDate(pokemon, date);
  pokemon
    .set("species", species)
    .set("language", ENGLISH)
    .set("nickname", format === "pk4" ? name.toUpperCase() : format === "pk5" ? name.replace("’", "'") : name)
    .set("level", level)
    .set("friendship", friendship)
    .set("otName", trainer.name)
    .set("otGender", trainer.gender & 1)
    .set("tid", trainer.tid)
    .set("sid", trainer.sid)
    .set("originGame", save.version)
    .set("ball", POKE_BALL)
    .set("metLocation", FIRST_ROUTE[game])
    .set("metLevel", level)
    .set("encryptionConstant", (random() * 2 ** 32) >>> 0)
    .set("gender", genderOf(random() * 256, genderThreshold))
    .set("abilitySlot", 0)
    .set("shiny", false, { random });
  return format === "pb7" ? withPartyStats(pokemon) : pokemon;
}

function passToHandler(pokemon: Pokemon, trainer: Trainer): void {
  const { bytes, format } = pokemon;
  const name = bytes.subarray(LATER.handlerName, LATER.handlerName + HANDLER_NAME_LENGTH * 2);
  if (decodeGameText(name, format) !== trainer.name || bytes[LATER.handlerGender] !== trainer.gender) {
    // In Let's Go friendship feeds into the stats, so it carries over.
    const current = bytes[LATER.withHandler] ? bytes[LATER.handlerFriendship]! : pokemon.get("friendship");
    bytes[LATER.handlerFriendship] =
      format === "pb7" ? current : speciesInfo(format, pokemon.get("species")).friendship;
    bytes[LATER.handlerAffection] = 0;
    bytes[LATER.handlerGender] = trainer.gender;
    name.set(encodeGameText(trainer.name, format, HANDLER_NAME_LENGTH));
    if (format === "pk6") {
      bytes.copyWithin(LATER.pastCountries + 2, LATER.pastCountries, LATER.pastCountries + 8);
      bytes.set([trainer.subregion ?? 0, trainer.country ?? 0], LATER.pastCountries);
      bytes.set(TRADE_MEMORY, LATER.handlerMemory);
    }
  }
  bytes[LATER.withHandler] = 1;
}

/**
 * A copy as it is after a trade to the save's player. Another trainer's egg is marked as traded on `date`. From
 * Generation 6 on, a hatched Pokémon notes who has it now.
 */
export function tradePokemon(save: Save, pokemon: Pokemon, { date }: { date: CalendarDate }): Pokemon {
  checkFormat(pokemon, save.format);
  const { format, trainer } = save;
  const traded = new Pokemon(format, pokemon.bytes.slice());
  if (!traded.exists) return traded;
  const isOwn =
    traded.get("tid") === trainer.tid &&
    traded.get("sid") === trainer.sid &&
    traded.get("otGender") === trainer.gender &&
    traded.get("otName") === trainer.name;
  if (traded.get("egg")) {
    if (!isOwn) setMetDate(traded.set("metLocation", LINK_TRADE[save.generation]), date);
  } else if (!isDsFormat(format)) {
    if (isOwn) traded.bytes[LATER.withHandler] = 0;
    else passToHandler(traded, trainer);
  }
  updateChecksum(traded.bytes, format);
  return traded;
}

/**
 * What a Pokémon has that the save's game lacks, such as `["move 720", "form 2"]`. PKSM injects a Pokémon only if there
 * is nothing. An empty slot has nothing.
 */
export function unavailableValues(save: Save, pokemon: Pokemon): string[] {
  checkFormat(pokemon, save.format);
  const species = pokemon.get("species");
  if (species === 0) return [];
  const relearnAt = isDsFormat(save.format) ? [] : MOVE_PLACES.map((place) => LATER.relearnMoves + (place - 1) * 2);
  const moves = [
    ...MOVE_PLACES.map((place) => pokemon.get(`move${place}`)),
    ...relearnAt.map((at) => viewOf(pokemon.bytes).getUint16(at, true)),
  ];
  const values: (readonly [ValueKind, number])[] = [
    ...(["species", "ability", "item", "ball"] as const).map((kind) => [kind, pokemon.get(kind)] as const),
    ...[...new Set(moves)].map((move) => ["move", move] as const),
  ];
  const lacking = values.filter(([kind, value]) => !isAvailable(save.game, kind, value)).map((pair) => pair.join(" "));
  const form = pokemon.get("form");
  return form < (HIDDEN_FORMS[species] ?? formCount(save.game, species)) ? lacking : [...lacking, `form ${form}`];
}
