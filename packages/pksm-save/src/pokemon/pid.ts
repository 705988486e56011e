import { GENERATION_3_SPECIES } from "../data/numberings.ts";
import { speciesInfoOrBlank, type SpeciesInfo } from "../data/species.ts";
import { nextSeed } from "./cipher.ts";
import type { SetOptions } from "./fields.ts";
import { formatInfo } from "../data/formats.ts";
import { store, stored, type PlainRecord } from "./places.ts";

// What follows from the personality value, and how to find one that gives what is wanted.

/** The first `originGame` of Generations 5 and 6. */
const WHITE = 20;
export const X = 24;
export const UNOWN = 201;

/** What a personality value has to express. What is undefined is free. */
interface PidRules {
  /** The trainer's id XOR the secret id. */
  readonly ids: number;
  /** Shiny means that the ids and both halves of the PID, XORed, are below this. */
  readonly shinyBelow: number;
  readonly shiny: boolean;
  readonly nature?: number;
  readonly gender?: { readonly threshold: number; readonly female: boolean };
  readonly ability?: { readonly bit: number; readonly value: number };
  readonly unownForm?: number;
}

function makesShiny(pid: number, { ids, shinyBelow }: Pick<PidRules, "ids" | "shinyBelow">): boolean {
  return (ids ^ (pid >>> 16) ^ (pid & 0xffff)) < shinyBelow;
}

/** The gender that a PID gives to a species with this threshold. */
export function genderOf(pid: number, threshold: number): number {
  return threshold === 255 ? 2 : threshold === 254 || (pid & 0xff) < threshold ? 1 : 0;
}

/** In Generation 3, the two lowest bits of each of the PID's bytes. */
export function unownFormOf(pid: number): number {
  return [0, 1, 2, 3].reduce((form, byte) => form | (((pid >>> (byte * 8)) & 3) << (byte * 2)), 0) % 28;
}

/** Searches from `seed` rather than drawing again and again, so that even a poor source of randomness ends. */
function findPid(rules: PidRules, seed: number): number {
  const { ids, shinyBelow, shiny, nature, gender, ability, unownForm } = rules;
  for (;;) {
    const low = (seed = nextSeed(seed)) >>> 16;
    const free = (seed = nextSeed(seed)) >>> 16;
    const pid = (((shiny ? low ^ ids ^ (free % shinyBelow) : free) << 16) | low) >>> 0;
    if (makesShiny(pid, rules) !== shiny) continue;
    if (nature !== undefined && pid % 25 !== nature) continue;
    if (gender !== undefined && (pid & 0xff) < gender.threshold !== gender.female) continue;
    if (unownForm !== undefined && unownFormOf(pid) !== unownForm) continue;
    if (ability === undefined || ((pid >>> ability.bit) & 1) === ability.value) return pid;
  }
}

export function speciesOf(record: PlainRecord): number {
  const species = stored(record, "species");
  return record.format === "pk3" ? (GENERATION_3_SPECIES.toLater(species) ?? 0) : species;
}

export function infoOf(record: PlainRecord): SpeciesInfo {
  return speciesInfoOrBlank(record.format, speciesOf(record), record.format === "pk3" ? 0 : stored(record, "form"));
}

function shinyRule(record: PlainRecord): Pick<PidRules, "ids" | "shinyBelow"> {
  const ids = stored(record, "tid") ^ stored(record, "sid");
  return { ids, shinyBelow: formatInfo(record.format).generation < 6 ? 8 : 16 };
}

export function isShiny(record: PlainRecord): boolean {
  return makesShiny(stored(record, "pid"), shinyRule(record));
}

export function natureOf(record: PlainRecord): number {
  return formatInfo(record.format).generation < 5 ? stored(record, "pid") % 25 : stored(record, "nature");
}

export function genderRule(record: PlainRecord, gender: number): PidRules["gender"] {
  const threshold = infoOf(record).genderThreshold;
  return gender < 2 && threshold > 0 && threshold < 254 ? { threshold, female: gender === 1 } : undefined;
}

/** The bit of the PID that chooses between the two abilities. */
export function abilityBit(record: PlainRecord): number {
  return formatInfo(record.format).generation < 5 || stored(record, "originGame") < WHITE ? 0 : 16;
}

/** Replaces the PID by one that expresses `change`, and otherwise all that the old one had to. */
export function drawPid(record: PlainRecord, change: Partial<PidRules>, { random }: SetOptions): void {
  const pid = stored(record, "pid");
  const origin = stored(record, "originGame");
  const bit = abilityBit(record);
  const { generation } = formatInfo(record.format);
  const bound = generation < 6 || origin < X;
  const gender = generation === 3 ? genderOf(pid, infoOf(record).genderThreshold) : stored(record, "gender");
  const rules: PidRules = {
    ...shinyRule(record),
    shiny: isShiny(record),
    nature: generation < 5 || origin < WHITE ? natureOf(record) % 25 : undefined,
    gender: bound ? genderRule(record, gender) : undefined,
    // Unown's form takes the ability's bit too, so both cannot be asked for.
    ...(generation === 3 && speciesOf(record) === UNOWN
      ? { unownForm: unownFormOf(pid) }
      : { ability: bound ? { bit, value: (pid >>> bit) & 1 } : undefined }),
    ...change,
  };
  store(record, "pid", findPid(rules, random ? (random() * 2 ** 32) >>> 0 : pid));
}
