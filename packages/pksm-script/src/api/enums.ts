import type { PokemonFormat } from "@ctrkit/pksm-save";
import { scriptError, unsupported, type ApiVersion } from "./table.ts";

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
export const MAX_FIELDS_2019 = [
  "MAX_SLOTS", "MAX_BOXES", "MAX_WONDER_CARDS", "MAX_SPECIES", "MAX_MOVE", "MAX_ITEM", "MAX_ABILITY", "MAX_BALL",
  "MAX_FORM", "MAX_IN_POUCH",
] as const;

export type Member<Name extends keyof typeof ENUMS> = (typeof ENUMS)[Name][number];

const words = (text: string): string[] => text.trim().split(/\s+/);
const CONTESTS = words("Cool Beauty Cute Smart Tough");
const contestRibbons = (generation: string): string[] =>
  CONTESTS.flatMap((contest) => ["", "Super", "Hyper", "Master"].map((rank) => generation + contest + rank));

/** No function here takes a ribbon, but `check` has to know their names. */
const RIBBONS = [
  ...words(`ChampionKalos ChampionG3Hoenn ChampionSinnoh BestFriends Training BattlerSkillful BattlerExpert Effort Alert
    Shock Downcast Careless Relax Snooze Smile Gorgeous Royal GorgeousRoyal Artist Footprint Record Legend Country
    National Earth World Classic Premier Event Birthday Special Souvenir Wishing ChampionBattle ChampionRegional
    ChampionNational ChampionWorld MemoryContest MemoryBattle ChampionG6Hoenn ContestStar MasterCoolness MasterBeauty
    MasterCuteness MasterCleverness MasterToughness`),
  ...contestRibbons("G3"),
  ...contestRibbons("G4"),
  ...words(`Winning Victory Ability AbilityGreat AbilityDouble AbilityMulti AbilityPair AbilityWorld ChampionAlola
    BattleRoyale BattleTreeGreat BattleTreeMaster ChampionGalar TowerMaster MasterRank`),
  ...words(`Lunchtime SleepyTime Dusk Dawn Cloudy Rainy Stormy Snowy Blizzard Dry Sandstorm Misty Destiny Fishing Curry
    Uncommon Rare Rowdy AbsentMinded Jittery Excited Charismatic Calmness Intense ZonedOut Joyful Angry Smiley Teary
    Upbeat Peeved Intellectual Ferocious Crafty Scowling Kindly Flustered PumpedUp ZeroEnergy Prideful Unsure Humble
    Thorny Vigor Slump`).map((mark) => `Mark${mark}`),
  ...CONTESTS.flatMap((contest) => [
    `G4${contest}Great = RIB_G4${contest}Super`,
    `G4${contest}Ultra = RIB_G4${contest}Hyper`,
  ]),
].map((ribbon) => `RIB_${ribbon}`);

export const STRUCTS = [
  "struct pkx { int species; int form; };",
  "struct directory { int count; char** files; };",
  "struct JSON { void* dummy; };",
];

export function enumsOf(api: ApiVersion): Record<string, readonly string[]> {
  return { ...ENUMS, ...(api === "2019" && { SAV_MaxField: MAX_FIELDS_2019 }), Ribbon: RIBBONS };
}

/** The name of an enum's value. */
export function memberOf<Name extends string>(members: readonly Name[], value: number): Name {
  const member = members[value];
  if (member !== undefined) return member;
  throw scriptError(`${value} is not one of ${members[0]} to ${members.at(-1)}. Is the variable set?`);
}

/** By `enum Generation`. The later members belong to games that are unsupported. */
export const FORMATS: readonly PokemonFormat[] = ["pk4", "pk5", "pk6", "pk7", "pb7"];

export function formatOf(generation: number): PokemonFormat {
  const [name, format] = [memberOf(ENUMS.Generation, generation), FORMATS[generation]];
  if (format) return format;
  throw unsupported(`Pokémon of ${name}`, "Only GEN_FOUR to GEN_SEVEN and GEN_LGPE work here.");
}
