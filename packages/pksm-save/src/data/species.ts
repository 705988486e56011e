import { checkInteger } from "../check.ts";
import { formatInfo, type PokemonFormat } from "./formats.ts";
import { SPECIES_1_TO_3 } from "./species-1-3.ts";
import { SPECIES_4_TO_5 } from "./species-4-5.ts";
import { SPECIES_6_TO_7 } from "./species-6-7.ts";
import { SPECIES_8 } from "./species-8.ts";
import { VARIANTS } from "./variants.ts";

export type GrowthRate = "erratic" | "fast" | "medium-fast" | "medium-slow" | "slow" | "fluctuating";

/** A row of the tables, in the order of their columns after the species' number. */
export interface SpeciesInfo {
  /** HP, Attack, Defense, Speed, Special Attack, Special Defense. */
  readonly baseStats: readonly number[];
  /** First, second and hidden. A species without a second or hidden one repeats its first. */
  readonly abilities: readonly number[];
  /** Female if the PID's low byte is below this. 254 is always female, and 255 genderless. */
  readonly genderThreshold: number;
  readonly friendship: number;
  readonly growth: GrowthRate;
  readonly name: string;
}

interface Variant extends Pick<SpeciesInfo, "baseStats" | "abilities"> {
  readonly form: number;
  readonly lastGeneration: number;
}

const LAST_SPECIES = 898;
const LAST_GENERATION_3_ABILITY = 76;

let speciesRows: SpeciesInfo[] | undefined;
let variantRows: Map<number, Variant[]> | undefined;

function rowsOf(table: string): string[][] {
  return table
    .trim()
    .split(/\n+/)
    .map((row) => row.split("|").map((cell) => cell.trim()));
}

function numbersOf(cell = ""): number[] {
  return cell.split(/ +/).map(Number);
}

function speciesRow(species: number): SpeciesInfo {
  checkInteger("The species", species, 1, LAST_SPECIES);
  speciesRows ??= rowsOf(SPECIES_1_TO_3 + SPECIES_4_TO_5 + SPECIES_6_TO_7 + SPECIES_8).map((cells) => {
    const [genderThreshold = 0, friendship = 0] = numbersOf(cells[3]);
    const baseStats = numbersOf(cells[1]);
    const abilities = numbersOf(cells[2]);
    return { baseStats, abilities, genderThreshold, friendship, growth: cells[4] as GrowthRate, name: cells[5]! };
  });
  return speciesRows[species - 1]!;
}

function variantsOf(species: number): Variant[] {
  if (variantRows === undefined) {
    variantRows = new Map();
    for (const [key, baseStats, abilities] of rowsOf(VARIANTS)) {
      const [number = 0, form = 0, lastGeneration = 0] = numbersOf(key);
      const variant = { form, lastGeneration, baseStats: numbersOf(baseStats), abilities: numbersOf(abilities) };
      variantRows.set(number, [...(variantRows.get(number) ?? []), variant]);
    }
  }
  return variantRows.get(species) ?? [];
}

export function speciesInfo(format: PokemonFormat, species: number, form = 0): SpeciesInfo {
  const row = speciesRow(species);
  const { generation } = formatInfo(format);
  // Generation 8's own changes are not listed, so it counts as 7.
  const variants = variantsOf(species).filter(({ lastGeneration }) => Math.min(generation, 7) <= lastGeneration);
  const variant = variants.find((each) => each.form === form) ?? variants.find((each) => each.form === 0);
  const info = variant ? { ...row, baseStats: variant.baseStats, abilities: variant.abilities } : row;
  if (generation > 3) return info;
  const [first = 0, second = 0] = info.abilities;
  return { ...info, abilities: [first, second > LAST_GENERATION_3_ABILITY ? first : second, first] };
}

export function isSpecies(species: number): boolean {
  return species >= 1 && species <= LAST_SPECIES;
}

/** The same as `speciesInfo`, with blank values for an empty slot or noise. */
export function speciesInfoOrBlank(format: PokemonFormat, species: number, form = 0): SpeciesInfo {
  if (isSpecies(species)) return speciesInfo(format, species, form);
  return {
    baseStats: [0, 0, 0, 0, 0, 0],
    abilities: [0, 0, 0],
    genderThreshold: 0,
    friendship: 0,
    growth: "medium-fast",
    name: "",
  };
}

/** The species' English name as the games of a format spell it. */
export function defaultNickname(format: PokemonFormat, species: number): string {
  const name = speciesName(species);
  if (formatInfo(format).generation > 5) return name;
  return (format === "pk5" ? name : name.toUpperCase()).replace("’", "'");
}

/** The English name of a National Pokédex number from 1 to 898. Number 0 is `Egg`, as in the games. */
export function speciesName(species: number): string {
  return species === 0 ? "Egg" : speciesRow(species).name;
}

export function experienceAt(growth: GrowthRate, level: number): number {
  if (level === 1) return 0;
  const cube = level ** 3;
  switch (growth) {
    case "fast":
      return Math.floor((cube * 4) / 5);
    case "medium-fast":
      return cube;
    case "medium-slow":
      return Math.floor((cube * 6) / 5) - 15 * level ** 2 + 100 * level - 140;
    case "slow":
      return Math.floor((cube * 5) / 4);
    case "erratic":
      if (level < 50) return Math.floor((cube * (100 - level)) / 50);
      if (level < 68) return Math.floor((cube * (150 - level)) / 100);
      if (level < 98) return Math.floor((cube * Math.floor((1911 - 10 * level) / 3)) / 500);
      return Math.floor((cube * (160 - level)) / 100);
    case "fluctuating":
      if (level < 15) return Math.floor((cube * (Math.floor((level + 1) / 3) + 24)) / 50);
      if (level < 36) return Math.floor((cube * (level + 14)) / 50);
      return Math.floor((cube * (Math.floor(level / 2) + 32)) / 50);
  }
}

export function levelAt(growth: GrowthRate, experience: number): number {
  let level = 1;
  while (level < 100 && experience >= experienceAt(growth, level + 1)) level++;
  return level;
}
