import { defaultNickname, speciesInfo } from "../data/species.ts";
import { updateChecksum } from "../pokemon/cipher.ts";
import { STATS } from "../pokemon/fields.ts";
import { coreSize, type PokemonFormat } from "../data/formats.ts";
import { LANGUAGES } from "../pokemon/names.ts";
import { POKE_BALL } from "../pokemon/numbers.ts";
import { genderOf } from "../pokemon/pid.ts";
import { LATER } from "../pokemon/places.ts";
import { emptyPokemon, Pokemon } from "../pokemon/pokemon.ts";
import { withPartyStats } from "../pokemon/stats.ts";
import type { Game } from "../data/games.ts";
import { setMetDate, type CalendarDate } from "./receive.ts";
import type { Save } from "./save.ts";
import type { Trainer } from "./trainer.ts";

export interface GenerateOptions {
  /** Gives numbers from 0 up to 1, like `Math.random`. */
  random: () => number;
  date: CalendarDate;
  /** The default is 1. */
  level?: number;
  /** Its original trainer, where that is not the save's player. */
  trainer?: Partial<Pick<Trainer, "name" | "tid" | "sid" | "gender">>;
}

// prettier-ignore
const FIRST_ROUTE: Readonly<Record<Game, number>> = {
  RS: 16, E: 16, FRLG: 101, DP: 16, PT: 16, HGSS: 149, BW: 14, B2W2: 14, XY: 8, ORAS: 204, SM: 6, USUM: 6, LGPE: 3,
};
/** The game and place of the default Pokémon that PKSM makes for each format. */
// prettier-ignore
const DEFAULT_ORIGINS: Readonly<Record<PokemonFormat, readonly [game: number, place: number]>> = {
  pk3: [3, 16], pk4: [12, 16], pk5: [21, 14], pk6: [25, 8], pk7: [30, 6], pb7: [42, 3], pk8: [44, 12],
};
const BULBASAUR = 1;
const POUND = 1;
const TOKYO = [1, 2, 0];

const hasCountry = (format: PokemonFormat): boolean => format === "pk6" || format === "pk7";

function setTrainer(pokemon: Pokemon, trainer: Pick<Trainer, "name" | "tid" | "sid" | "gender">): Pokemon {
  return pokemon
    .set("otName", trainer.name)
    .set("otGender", trainer.gender & 1)
    .set("tid", trainer.tid)
    .set("sid", trainer.sid);
}

/** Draws every IV, and makes `perfect` of them 31. */
export function drawIvs(pokemon: Pokemon, perfect: number, random: () => number): void {
  STATS.forEach((stat, i) => {
    const isPerfect = random() * (STATS.length - i) < perfect;
    if (isPerfect) perfect--;
    pokemon.set(`iv${stat}`, isPerfect ? 31 : Math.floor(random() * 32));
  });
}

/**
 * A new English Pokémon of box size, met on the game's first route. It has its first ability, a gender that its species
 * allows, a Poké Ball, and no moves. It is not stored, and is not meant to pass for a legal one.
 */
export function generatePokemon(save: Save, species: number, options: GenerateOptions): Pokemon {
  const { format, game } = save;
  const { random, date, level = 1 } = options;
  const { genderThreshold, friendship } = speciesInfo(format, species);
  const trainer = { ...save.trainer, ...options.trainer };
  const pokemon = emptyPokemon(format);
  if (hasCountry(format)) {
    pokemon.bytes.set([trainer.country ?? 0, trainer.subregion ?? 0, trainer.consoleRegion ?? 0], LATER.country);
  }
  setMetDate(pokemon, date);
  // A Japanese name of Generation 3 has no codes in English text.
  const language = format === "pk3" ? trainer.language : LANGUAGES.english;
  setTrainer(pokemon.set("species", species).set("language", language), trainer)
    .set("nickname", defaultNickname(format, species))
    .set("level", level)
    .set("friendship", friendship)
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

export interface TemplateOptions {
  /** Gives numbers from 0 up to 1, like `Math.random`. */
  random: () => number;
  /** Makes the Pokémon this save's player's, from that game's first route. */
  owner?: Save;
}

/** The Bulbasaur that a fresh install of PKSM keeps as `default.pk7` and so on: level 1, with Pound and no date. */
export function defaultPokemon(format: PokemonFormat, options: TemplateOptions): Pokemon {
  const { random } = options;
  const [originGame, place] = DEFAULT_ORIGINS[format];
  const pokemon = emptyPokemon(format, coreSize(format));
  if (hasCountry(format)) pokemon.bytes.set(TOKYO, LATER.country);
  if (format === "pk6") pokemon.bytes.set([1, 1], LATER.otMemory);
  setTrainer(pokemon.set("language", LANGUAGES.english), { name: "PKSM", tid: 12345, sid: 54321, gender: 0 })
    .set("species", BULBASAUR)
    .set("originGame", originGame)
    .set("metLocation", place)
    .set("metLevel", 1)
    .set("ball", POKE_BALL)
    .set("move1", POUND)
    .set("encryptionConstant", (random() * 2 ** 32) >>> 0)
    .set("shiny", false);
  return pokemonLike(pokemon, BULBASAUR, options);
}

/**
 * A copy of `template` without party data, as `pkx_generate` makes it: another species with its English name, first form
 * and first ability, at the same level and with a new PID.
 */
export function pokemonLike(template: Pokemon, species: number, options: TemplateOptions): Pokemon {
  const { format, bytes } = template;
  const { random, owner } = options;
  const { genderThreshold } = speciesInfo(format, species);
  const pokemon = new Pokemon(format, bytes.slice(0, coreSize(format)));
  const country = pokemon.bytes.subarray(LATER.country, LATER.country + TOKYO.length);
  if (hasCountry(format) && country.every((byte) => byte === 0)) country.set(TOKYO);
  updateChecksum(pokemon.bytes, format);
  if (owner) {
    if (format === "pk3") pokemon.set("language", owner.trainer.language);
    setTrainer(pokemon, owner.trainer).set("originGame", owner.version).set("metLocation", FIRST_ROUTE[owner.game]);
  }
  const fixedGender = genderThreshold === 0 || genderThreshold >= 254;
  return pokemon
    .set("species", species)
    .set("form", 0)
    .set("nickname", defaultNickname(format, species), { cut: true, keepPadding: format === "pk4" })
    .set("level", template.get("level"))
    .set("gender", fixedGender ? genderOf(0, genderThreshold) : template.get("gender") % 2)
    .set("abilitySlot", 0)
    .set("shiny", template.get("shiny"), { random });
}
