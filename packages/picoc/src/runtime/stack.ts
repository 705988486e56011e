import type { Execution } from "./execution.ts";

// PKSM gives picoC one stack for all calls and their variables. The costs are fitted to what fits there: an array of
// 32,000 bytes in main but none of 32,400, and about 125 calls of a small function.
const STACK_SIZE = 32 * 1024;
const RESERVED = 150;
export const CALL_COST = 210;
const VARIABLE_COST = 48;

export function stackCost(size: number): number {
  return VARIABLE_COST + Math.ceil(size / 4) * 4;
}

/** Whether a variable of this size overflows the stack whatever else is on it. */
export function overflowsAlone(size: number): boolean {
  return RESERVED + CALL_COST + stackCost(size) > STACK_SIZE;
}

export const STACK_ADVICE = "Make large arrays global or static, or use malloc.";

/** Counts what picoC's stack would hold. A call gives everything back by restoring `used`. */
export class StackGauge {
  used = RESERVED;
  #overflowed = false;
  readonly #execution: Execution;

  constructor(execution: Execution) {
    this.#execution = execution;
  }

  take(size: number, site: number): void {
    // The console stops at the first overflow, so later ones mean nothing.
    if ((this.used += size) <= STACK_SIZE || this.#overflowed) return;
    this.#overflowed = true;
    const message =
      `picoC stops here with "out of memory": the calls in progress and their variables need about ${this.used} ` +
      `bytes, and its stack has 32 KiB. ${STACK_ADVICE} Turn deep recursion into a loop.`;
    this.#execution.warn(site, "stack-overflow", message, { needed: this.used, available: STACK_SIZE });
  }
}
