import { RIBBONS, type PokemonFormat } from "@ctrkit/pksm-save";
import { scriptError } from "../session/errors.ts";
import type { ApiVersion } from "../session/options.ts";

/** Members in the order of their values. */
// prettier-ignore
export const ENUMS = {
  Generation: ["GEN_FOUR", "GEN_FIVE", "GEN_SIX", "GEN_SEVEN", "GEN_LGPE", "GEN_EIGHT", "GEN_THREE", "GEN_ONE", "GEN_TWO"],
  PKX_Field: [
    "OT_NAME", "TID", "SID", "SHINY", "LANGUAGE", "MET_LOCATION", "MOVE", "BALL", "LEVEL", "GENDER", "ABILITY", "IV_HP",
    "IV_ATK", "IV_DEF", "IV_SPATK", "IV_SPDEF", "IV_SPEED", "NICKNAME", "ITEM", "POKERUS", "EGG_DAY", "EGG_MONTH",
    "EGG_YEAR", "MET_DAY", "MET_MONTH", "MET_YEAR", "FORM", "EV_HP", "EV_ATK", "EV_DEF", "EV_SPATK", "EV_SPDEF",
    "EV_SPEED", "SPECIES", "PID", "NATURE", "FATEFUL", "PP", "PP_UPS", "EGG", "NICKNAMED", "EGG_LOCATION", "MET_LEVEL",
    "OT_GENDER", "ORIGINAL_GAME",
  ],
  SAV_Field: [
    "SAV_OT_NAME", "SAV_TID", "SAV_SID", "SAV_GENDER", "SAV_COUNTRY", "SAV_SUBREGION", "SAV_REGION", "SAV_LANGUAGE",
    "SAV_MONEY", "SAV_BP", "SAV_HOURS", "SAV_MINUTES", "SAV_SECONDS", "SAV_ITEM",
  ],
  SAV_MaxField: ["MAX_SLOTS", "MAX_BOXES", "MAX_WONDER_CARDS", "MAX_FORM", "MAX_IN_POUCH"],
  SAV_CheckValue: ["SAV_VALUE_SPECIES", "SAV_VALUE_MOVE", "SAV_VALUE_ITEM", "SAV_VALUE_ABILITY", "SAV_VALUE_BALL"],
  Pouch: ["NormalItem", "KeyItem", "TM", "Mail", "Medicine", "Berry", "Ball", "Battle", "Candy", "ZCrystals"],
} as const;

// prettier-ignore
const MAX_FIELDS_2019 = [
  "MAX_SLOTS", "MAX_BOXES", "MAX_WONDER_CARDS", "MAX_SPECIES", "MAX_MOVE", "MAX_ITEM", "MAX_ABILITY", "MAX_BALL",
  "MAX_FORM", "MAX_IN_POUCH",
] as const;

export function maxFieldsOf(api: ApiVersion | undefined): readonly (typeof MAX_FIELDS_2019)[number][] {
  return api === "2019" ? MAX_FIELDS_2019 : ENUMS.SAV_MaxField;
}

export type Member<Name extends keyof typeof ENUMS> = (typeof ENUMS)[Name][number];

/** Generation 4 has its own names for the two middle ranks. */
const RIBBON_ALIASES = RIBBONS.filter((ribbon) => /^G4.*(Super|Hyper)$/.test(ribbon)).map(
  (ribbon) => `${ribbon.replace("Super", "Great").replace("Hyper", "Ultra")} = RIB_${ribbon}`,
);

export const STRUCTS = [
  "struct pkx { int species; int form; };",
  "struct directory { int count; char** files; };",
  "struct JSON { void* dummy; };",
];

export function enumsOf(api: ApiVersion): Record<string, readonly string[]> {
  const ribbons = [...RIBBONS, ...RIBBON_ALIASES].map((ribbon) => `RIB_${ribbon}`);
  return { ...ENUMS, SAV_MaxField: maxFieldsOf(api), Ribbon: ribbons };
}

export function memberOf<Name extends string>(members: readonly Name[], value: number): Name {
  const member = members[value];
  if (member !== undefined) return member;
  throw scriptError(`${value} is not one of ${members[0]} to ${members.at(-1)}. Is the variable set?`);
}

/** A format, or the number of a Game Boy generation. */
export type RecordKind = PokemonFormat | 1 | 2;

/** By `enum Generation`. */
export const KINDS: readonly RecordKind[] = ["pk4", "pk5", "pk6", "pk7", "pb7", "pk8", "pk3", 1, 2];

export function kindOf(generation: number): RecordKind {
  memberOf(ENUMS.Generation, generation);
  return KINDS[generation]!;
}
