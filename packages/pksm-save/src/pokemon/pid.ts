import { nextSeed } from "./cipher.ts";

/** What a personality value has to express. What is undefined is free. */
export interface PidRules {
  /** The trainer's id XOR the secret id. */
  readonly ids: number;
  /** Shiny means that the ids and both halves of the PID, XORed, are below this. */
  readonly shinyBelow: number;
  readonly shiny: boolean;
  readonly nature?: number;
  readonly gender?: { readonly threshold: number; readonly female: boolean };
  readonly ability?: { readonly bit: number; readonly value: number };
}

export function isShiny(pid: number, { ids, shinyBelow }: Pick<PidRules, "ids" | "shinyBelow">): boolean {
  return (ids ^ (pid >>> 16) ^ (pid & 0xffff)) < shinyBelow;
}

/** The gender that a PID gives to a species with this threshold. */
export function genderOf(pid: number, threshold: number): number {
  return threshold === 255 ? 2 : threshold === 254 || (pid & 0xff) < threshold ? 1 : 0;
}

/** Searches from `seed` rather than drawing again and again, so that even a poor source of randomness ends. */
export function findPid(rules: PidRules, seed: number): number {
  const { ids, shinyBelow, shiny, nature, gender, ability } = rules;
  for (;;) {
    const low = (seed = nextSeed(seed)) >>> 16;
    const free = (seed = nextSeed(seed)) >>> 16;
    const pid = (((shiny ? low ^ ids ^ (free % shinyBelow) : free) << 16) | low) >>> 0;
    if (isShiny(pid, rules) !== shiny) continue;
    if (nature !== undefined && pid % 25 !== nature) continue;
    if (gender !== undefined && (pid & 0xff) < gender.threshold !== gender.female) continue;
    if (ability === undefined || ((pid >>> ability.bit) & 1) === ability.value) return pid;
  }
}
