import { updateChecksum } from "./cipher.ts";
import type { PokemonFormat } from "../data/formats.ts";
import { readBits, writeBits, type Place, type PlainRecord } from "./places.ts";
import type { Pokemon } from "./pokemon.ts";

const words = (text: string): string[] => text.trim().split(/\s+/);

export const CONTESTS = ["Cool", "Beauty", "Cute", "Smart", "Tough"] as const;

/** The four ribbons of one contest, from the lowest rank. */
export function contestRibbons(generation: 3 | 4, contest: string): string[] {
  return ["", "Super", "Hyper", "Master"].map((rank) => `G${generation}${contest}${rank}`);
}

const HOENN = words(`ChampionG3Hoenn Winning Victory Artist Effort ChampionBattle ChampionRegional ChampionNational
  Country National Earth World`);
const SINNOH =
  words(`ChampionSinnoh Ability AbilityGreat AbilityDouble AbilityMulti AbilityPair AbilityWorld Alert Shock
  Downcast Careless Relax Snooze Smile Gorgeous Royal GorgeousRoyal Footprint Record Event Legend ChampionWorld Birthday
  Special Souvenir Wishing Classic Premier`);
const KALOS =
  words(`ChampionKalos ChampionG3Hoenn ChampionSinnoh BestFriends Training BattlerSkillful BattlerExpert Effort
  Alert Shock Downcast Careless Relax Snooze Smile Gorgeous Royal GorgeousRoyal Artist Footprint Record Legend Country
  National Earth World Classic Premier Event Birthday Special Souvenir Wishing ChampionBattle ChampionRegional
  ChampionNational ChampionWorld MemoryContest MemoryBattle ChampionG6Hoenn ContestStar MasterCoolness MasterBeauty
  MasterCuteness MasterCleverness MasterToughness`);
const ALOLA = [...KALOS, ...words("ChampionAlola BattleRoyale BattleTreeGreat BattleTreeMaster")];
const MARKS =
  words(`Lunchtime SleepyTime Dusk Dawn Cloudy Rainy Stormy Snowy Blizzard Dry Sandstorm Misty Destiny Fishing
  Curry Uncommon Rare Rowdy AbsentMinded Jittery Excited Charismatic Calmness Intense ZonedOut Joyful Angry Smiley Teary
  Upbeat Peeved Intellectual Ferocious Crafty Scowling Kindly Flustered PumpedUp ZeroEnergy Prideful Unsure Humble Thorny
  Vigor Slump`).map((mark) => `Mark${mark}`);
const GALAR = [...ALOLA, "ChampionGalar", "TowerMaster", "MasterRank", ...MARKS];

/** Runs of flags: the first one's byte and bit, and the ribbons in order. */
type Runs = readonly (readonly [offset: number, bit: number, ribbons: readonly string[]])[];

const allContests = (generation: 3 | 4): string[] => CONTESTS.flatMap((contest) => contestRibbons(generation, contest));

// prettier-ignore
const DS: Runs = [[0x24, 0, SINNOH], [0x3c, 0, [...allContests(3), ...HOENN]], [0x60, 0, allContests(4)]];
// prettier-ignore
const FLAGS: Readonly<Record<PokemonFormat, Runs>> = {
  pk3: [[0x4d, 7, HOENN]], pk4: DS, pk5: DS, pk6: [[0x30, 0, KALOS]], pk7: [[0x30, 0, ALOLA]], pb7: [],
  pk8: [[0x34, 0, GALAR.slice(0, 64)], [0x40, 0, GALAR.slice(64)]],
};

/** Every ribbon and mark, in the order of PKSM's `enum Ribbon`. */
export const RIBBONS: readonly string[] = [
  ...KALOS,
  ...allContests(3),
  ...allContests(4),
  ...HOENN.slice(1, 3),
  ...SINNOH.slice(1, 7),
  ...GALAR.slice(KALOS.length),
];

/** The ribbons for which a format has a flag. Generation 3 counts its contest ribbons instead, so they are left out. */
export function ribbonsOf(format: PokemonFormat): string[] {
  return FLAGS[format].flatMap(([, , ribbons]) => ribbons);
}

function flagOf({ format }: PlainRecord, ribbon: string): Place | undefined {
  const [offset = 0, bit = 0, ribbons] = FLAGS[format].find((run) => run[2].includes(ribbon)) ?? [];
  const index = ribbons && bit + ribbons.indexOf(ribbon);
  return index === undefined ? undefined : [offset + (index >> 3), 1, index & 7];
}

export function hasRibbon(pokemon: Pokemon, ribbon: string): boolean {
  const flag = flagOf(pokemon, ribbon);
  return flag !== undefined && readBits(pokemon, flag) === 1;
}

/** Gives or takes a ribbon. One that is not among `ribbonsOf` the format changes nothing. */
export function setRibbon(pokemon: Pokemon, ribbon: string, has: boolean): void {
  const flag = flagOf(pokemon, ribbon);
  if (!flag) return;
  writeBits(pokemon, flag, Number(has));
  updateChecksum(pokemon.bytes, pokemon.format);
}
