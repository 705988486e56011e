import type { Pokemon, PokemonField } from "@ctrkit/pksm-save";
import type { Member } from "./enums.ts";
import type { Session } from "./session.ts";
import { checkExtras, checkIndex } from "./table.ts";

type Field = Member<"PKX_Field">;

/** These take the index of a move. */
const MOVE_FIELDS = { MOVE: "move", PP: "pp", PP_UPS: "ppUps" } as const;

// prettier-ignore
const PLAIN_FIELDS: Readonly<Record<Exclude<Field, keyof typeof MOVE_FIELDS | "POKERUS">, PokemonField>> = {
  OT_NAME: "otName", TID: "tid", SID: "sid", SHINY: "shiny", LANGUAGE: "language", MET_LOCATION: "metLocation",
  BALL: "ball", LEVEL: "level", GENDER: "gender", ABILITY: "ability", NICKNAME: "nickname", ITEM: "item", FORM: "form",
  IV_HP: "ivHp", IV_ATK: "ivAttack", IV_DEF: "ivDefense", IV_SPATK: "ivSpecialAttack", IV_SPDEF: "ivSpecialDefense",
  IV_SPEED: "ivSpeed",
  EV_HP: "evHp", EV_ATK: "evAttack", EV_DEF: "evDefense", EV_SPATK: "evSpecialAttack", EV_SPDEF: "evSpecialDefense",
  EV_SPEED: "evSpeed",
  EGG_DAY: "eggDay", EGG_MONTH: "eggMonth", EGG_YEAR: "eggYear", EGG_LOCATION: "eggLocation", EGG: "egg",
  MET_DAY: "metDay", MET_MONTH: "metMonth", MET_YEAR: "metYear", MET_LEVEL: "metLevel",
  SPECIES: "species", PID: "pid", NATURE: "nature", FATEFUL: "fateful", NICKNAMED: "nicknamed", OT_GENDER: "otGender",
  ORIGINAL_GAME: "originGame",
};

const YEAR_ZERO = 2000;
const ENGLISH = 2;
const LANGUAGES = [1, 2, 3, 4, 5, 7, 8];
const CHINESE = [9, 10];

const isMoveField = (field: Field): field is keyof typeof MOVE_FIELDS => Object.hasOwn(MOVE_FIELDS, field);
const isYear = (name: PokemonField): boolean => name === "metYear" || name === "eggYear";

function nameOf(field: Exclude<Field, "POKERUS">, index = 0): PokemonField {
  if (!isMoveField(field)) return PLAIN_FIELDS[field];
  checkIndex("move index", index, 4);
  return `${MOVE_FIELDS[field]}${(index + 1) as 1 | 2 | 3 | 4}`;
}

export function getField({ memory, options }: Session, pokemon: Pokemon, field: Field, extras: number[]): number {
  checkExtras(field, extras, isMoveField(field) ? 1 : 0);
  if (field === "POKERUS") return (pokemon.get("pokerusStrain") << 4) | pokemon.get("pokerusDays");
  const name = nameOf(field, extras[0]);
  const value = pokemon.get(name);
  if (typeof value === "string") return memory.allocateString(value);
  return Number(value) - (isYear(name) && options.api === "2019" ? YEAR_ZERO : 0);
}

/** What PKSM makes of an `int` for a field. */
function storedValue({ options }: Session, pokemon: Pokemon, name: PokemonField, value: number): number {
  if (name === "pid") return value >>> 0;
  // An id from sav_get_short is negative from 0x8000 up.
  if ((name === "tid" || name === "sid") && value < 0 && value >= -0x8000) return value & 0xffff;
  if (isYear(name) && options.api === "2019" && value < YEAR_ZERO) return value + YEAR_ZERO;
  if (name !== "language") return value;
  const hasChinese = pokemon.format === "pk7" || pokemon.format === "pb7";
  return LANGUAGES.includes(value) || (hasChinese && CHINESE.includes(value)) ? value : ENGLISH;
}

export function setField(session: Session, pokemon: Pokemon, field: Field, extras: number[]): void {
  checkExtras(field, extras, isMoveField(field) || field === "POKERUS" ? 2 : 1);
  const value = extras.at(-1)!;
  if (field === "POKERUS") return void pokemon.set("pokerusStrain", extras[0]!).set("pokerusDays", value);
  const name = nameOf(field, extras[0]);
  const kind = typeof pokemon.get(name);
  if (kind === "string") pokemon.set(name, session.memory.readString(value));
  else if (kind === "boolean") pokemon.set(name, value !== 0, session);
  else pokemon.set(name, storedValue(session, pokemon, name, value), session);
}
