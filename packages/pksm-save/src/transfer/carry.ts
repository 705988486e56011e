import { MOVE_PLACES, STATS, type NumberField } from "../pokemon/fields.ts";
import { coreSize, type PokemonFormat } from "../data/formats.ts";
import { infoOf } from "../pokemon/pid.ts";
import { LATER, layoutOf, readBits, store, writeBits } from "../pokemon/places.ts";
import { emptyPokemon, Pokemon } from "../pokemon/pokemon.ts";
import { hasRibbon, ribbonsOf, setRibbon } from "../pokemon/ribbons.ts";
import type { CalendarDate } from "../save/receive.ts";
import type { Save } from "../save/save.ts";

// What the steps from one generation to the next have in common.

export interface TransferOptions {
  /** Gives numbers from 0 up to 1, like `Math.random`. */
  random: () => number;
  date: CalendarDate;
}

export interface Journey extends TransferOptions {
  /** Where it ends. */
  readonly save: Save;
}

export type Step = (old: Pokemon, journey: Journey) => Pokemon;

export const CUT = { cut: true } as const;
const POUND = 1;
export const ARCEUS = 493;
/** The moves that Poké Transfer does not let through. */
export const GENERATION_4_HMS = [15, 19, 57, 70, 127, 249, 250, 431];
/** The friendship with which a Pokémon arrives in a DS or GBA game. */
export const NEW_FRIENDSHIP = 70;

/** These have the same bits in every format, so copying them draws no new PID. */
const ALWAYS: readonly NumberField[] = [
  ...(["pid", "tid", "sid", "experience", "language", "originGame", "otGender", "fateful"] as const),
  ...(["pokerusStrain", "pokerusDays"] as const),
  ...STATS.flatMap((stat) => [`iv${stat}`, `ev${stat}`] as const),
  ...MOVE_PLACES.flatMap((place) => [`move${place}`, `pp${place}`, `ppUps${place}`] as const),
];

/** Six marks, as bits. Generation 7 has two bits for each, and Generation 3 another order. */
function readMarks(pokemon: Pokemon): boolean[] {
  const [offset, width, order] = marksOf(pokemon.format);
  return order.map((place) => readBits(pokemon, [offset, width, place * width]) !== 0);
}

function marksOf(format: PokemonFormat): [offset: number, width: number, order: number[]] {
  if (format === "pk3") return [0x1b, 1, [0, 2, 1, 3]];
  return [format === "pk6" ? 0x2a : 0x16, format === "pk7" ? 2 : 1, [0, 1, 2, 3, 4, 5]];
}

export function copyMarks(pokemon: Pokemon, old: Pokemon): void {
  const [offset, width, order] = marksOf(pokemon.format);
  const marks = readMarks(old);
  order.forEach((place, i) => writeBits(pokemon, [offset, width, place * width], Number(marks[i] ?? 0)));
}

/** A record of another layout with what every generation has, the ribbons that both have, and `more` fields. */
export function rebuilt(old: Pokemon, format: PokemonFormat, more: readonly NumberField[]): Pokemon {
  const pokemon = emptyPokemon(format).set("species", old.get("species"));
  for (const field of ALWAYS) store(pokemon, field, Number(old.get(field)));
  for (const field of more) {
    if (field === "gender" || field === "nature") store(pokemon, field, old.get(field));
    else pokemon.set(field, old.get(field), CUT);
  }
  const from = layoutOf(old.format).conditions;
  pokemon.bytes.set(old.bytes.subarray(from, from + 6), layoutOf(format).conditions);
  copyMarks(pokemon, old);
  for (const ribbon of ribbonsOf(format)) if (hasRibbon(old, ribbon)) setRibbon(pokemon, ribbon, true);
  return pokemon;
}

/** The same bytes as another format of the same layout. */
export function relabelled(old: Pokemon, format: PokemonFormat): Pokemon {
  return new Pokemon(format, old.bytes.slice(0, coreSize(format)));
}

export function copyNames(pokemon: Pokemon, old: Pokemon, nickname = old.get("nickname")): Pokemon {
  const options = { cut: true, keepPadding: pokemon.format === "pk4" };
  return pokemon.set("nickname", nickname, options).set("otName", old.get("otName"), options);
}

/** Drops the moves that are `forgotten` and closes the gaps. One that is left without any learns Pound. */
export function forgetMoves(pokemon: Pokemon, forgotten: (move: number) => boolean): Pokemon {
  const kept = MOVE_PLACES.map(
    (place) => [pokemon.get(`move${place}`), pokemon.get(`pp${place}`), pokemon.get(`ppUps${place}`)] as const,
  ).filter(([move]) => move !== 0 && !forgotten(move));
  MOVE_PLACES.forEach((place, i) => {
    const [move, pp, ppUps] = kept[i] ?? [i === 0 ? POUND : 0, 0, 0];
    pokemon.set(`move${place}`, move).set(`pp${place}`, pp).set(`ppUps${place}`, ppUps, CUT);
  });
  return pokemon;
}

/** What Generations 5 and 6 share beyond `ALWAYS`, in an order in which it can be set. */
// prettier-ignore
export const FROM_GENERATION_5_ON: readonly NumberField[] = [
  "form", "gender", "nature", "ability", "egg", "nicknamed", "ball", "metLevel", "metLocation", "eggLocation", "metYear",
  "metMonth", "metDay", "eggYear", "eggMonth", "eggDay",
];

/** Generation 3 keeps the highest rank of each contest, in three bits. */
export const CONTEST_RANKS_AT = 0x4c;
/** How Generation 4 met it, such as in tall grass. */
export const GENERATION_6_ENCOUNTER_KIND = 0xde;

/** Leaves the memory of a link trade with the Pokémon's handler, as Pokémon Bank does. */
export function rememberTrade({ bytes }: Pokemon, { save, random }: Journey): void {
  const { subregion = 0, country = 0 } = save.trainer;
  bytes.set([1, 4, Math.floor(random() * 10), 0, 0, 0], LATER.handlerMemory);
  bytes.set([subregion, country], LATER.pastCountries);
}

/** An ability that its species has in the old generation becomes the one in the same slot of the new. */
export function updateAbility(pokemon: Pokemon, old: Pokemon): void {
  const slot = old.get("abilitySlot");
  if (infoOf(old).abilities[slot] === old.get("ability")) pokemon.set("ability", infoOf(pokemon).abilities[slot]!);
}
