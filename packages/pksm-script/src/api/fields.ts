import { CtrkitError } from "@ctrkit/core";
import { LANGUAGES, type PokemonField } from "@ctrkit/pksm-save";
import { checkIndex } from "../session/errors.ts";
import type { Session } from "../session/session.ts";
import type { Member } from "./enums.ts";
import type { Editable } from "./records.ts";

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

/** The wiki of 2019 counts years from here. */
const YEAR_ZERO = 2000;

export const isMoveField = (field: string): field is keyof typeof MOVE_FIELDS => Object.hasOwn(MOVE_FIELDS, field);
const formatOf = (pokemon: Editable): string => ("format" in pokemon ? String(pokemon.format) : "");
const isYear = (name: PokemonField): boolean => name === "metYear" || name === "eggYear";

function nameOf(field: Exclude<Field, "POKERUS">, index = 0): PokemonField {
  if (!isMoveField(field)) return PLAIN_FIELDS[field];
  checkIndex("move index", index, 4);
  return `${MOVE_FIELDS[field]}${(index + 1) as 1 | 2 | 3 | 4}`;
}

export function getField({ memory, options }: Session, pokemon: Editable, field: Field, extras: number[]): number {
  if (field === "POKERUS") return (pokemon.get("pokerusStrain") << 4) | pokemon.get("pokerusDays");
  const name = nameOf(field, extras[0]);
  const value = pokemon.get(name);
  if (typeof value === "string") return memory.allocateString(value);
  return Number(value) - (isYear(name) && options.api === "2019" ? YEAR_ZERO : 0);
}

/** What PKSM makes of an `int` for a field. */
function storedValue({ options }: Session, pokemon: Editable, name: PokemonField, value: number): number {
  if (name === "pid") return value >>> 0;
  // An id from sav_get_short is negative from 0x8000 up.
  if ((name === "tid" || name === "sid") && value < 0 && value >= -0x8000) return value & 0xffff;
  if (isYear(name) && options.api === "2019" && value < YEAR_ZERO) return value + YEAR_ZERO;
  if (name !== "language") return value;
  const format = formatOf(pokemon);
  const { spanish, korean, traditionalChinese, english } = LANGUAGES;
  const last = format === "pk3" ? spanish : ["pk7", "pb7", "pk8"].includes(format) ? traditionalChinese : korean;
  return value <= last && Object.values<number>(LANGUAGES).includes(value) ? value : english;
}

/** PKSM checks no range, so what does not fit is cut as it would be there, and reported. */
function store(
  session: Session,
  pokemon: Editable,
  field: Field,
  name: PokemonField,
  value: string | number | boolean,
): void {
  const options = { random: session.random, keepPadding: formatOf(pokemon) === "pk4" };
  try {
    pokemon.set(name, value, options);
  } catch (error) {
    if (!(error instanceof CtrkitError) || error.code !== "invalid-input") throw error;
    pokemon.set(name, value, { ...options, cut: true });
    const stored = pokemon.get(name);
    const [given, kept] = [value, stored].map((each) => JSON.stringify(each));
    const outcome = stored === value ? "is no valid value, but is stored" : `does not fit, and reads back as ${kept}`;
    session.warn("value-cut", `${field} ${given} ${outcome}.`, { fields: { field, value, stored } });
  }
}

export function setField(session: Session, pokemon: Editable, field: Field, extras: number[]): void {
  const value = extras.at(-1)!;
  if (field === "POKERUS") {
    store(session, pokemon, field, "pokerusStrain", extras[0]!);
    return store(session, pokemon, field, "pokerusDays", value);
  }
  const name = nameOf(field, extras[0]);
  const kind = typeof pokemon.get(name);
  if (kind === "string") store(session, pokemon, field, name, session.memory.readString(value));
  else
    store(session, pokemon, field, name, kind === "boolean" ? value !== 0 : storedValue(session, pokemon, name, value));
}
