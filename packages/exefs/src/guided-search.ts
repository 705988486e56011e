import { MAX_DISTANCE, MAX_LENGTH, MIN_DISTANCE, MIN_LENGTH } from "./backward-lz.ts";

/** Facts about a position are kept at `position & RING`, for longer than a match can reach it. */
export const RING = 0x1fff;
export const HASH_BITS = 15;
export const HASH_MULTIPLIER = 0x2c9277b5;
export const NO_MATCH = MIN_LENGTH - 1;
const TOO_FAR = MAX_DISTANCE + 1;
const WIDE = 8;

/**
 * A match finder for data in which the same three bytes recur all the time, such as tables of mostly zeros.
 *
 * A better match must share every byte up to one past the best so far. So any run among those bytes can guide the
 * search, and the one whose next occurrence is farthest is likely the rarest. That takes a few steps in place of
 * thousands, but each costs more than in the plain search.
 */
export class GuidedSearch {
  /** Of the match that `longest` found last. */
  distance = 0;

  readonly #code: Uint8Array;
  /** The four bytes from each position on, big-endian, so that four are compared at once. */
  readonly #words = new Int32Array(RING + 1);
  /** From each position, how far it is to the next whose three bytes, or eight, have the same hash. */
  readonly #narrowLinks = new Uint16Array(RING + 1);
  readonly #wideLinks = new Uint16Array(RING + 1);
  /** For each hash, its latest position, counted down from a point that puts zero out of reach. */
  readonly #narrowLatest = new Int32Array(1 << HASH_BITS);
  readonly #wideLatest = new Int32Array(1 << HASH_BITS);
  #linkedFrom: number;

  constructor(code: Uint8Array) {
    this.#code = code;
    this.#linkedFrom = code.length;
  }

  /** The length of the longest match at `at`, up to `limit`. Each call must ask for a lower position than the last. */
  longest(at: number, limit: number): number {
    this.#linkFrom(at);
    const words = this.#words;
    let best = NO_MATCH;
    let links = this.#narrowLinks;
    let guide = at;
    let distance = 0;
    while ((distance += links[(guide + distance) & RING]!) < TOO_FAR) {
      const lastWord = at + best - 3;
      if (best > NO_MATCH && words[(lastWord + distance) & RING] !== words[lastWord & RING]) continue;
      if (distance < MIN_DISTANCE) continue;

      let length = 0;
      for (let difference = 0; difference === 0 && length < limit; length += Math.clz32(difference) >> 3) {
        difference = words[(at + length) & RING]! ^ words[(at + length + distance) & RING]!;
      }
      length = Math.min(length, limit, this.#code.length - at - distance);
      if (length <= best) continue;
      this.distance = distance;
      best = length;
      if (best === limit) break;

      const width = best + 1 < WIDE ? MIN_LENGTH : WIDE;
      const otherLinks = width === WIDE ? this.#wideLinks : this.#narrowLinks;
      for (let other = at; other + width <= at + best + 1; other++) {
        if (otherLinks[other & RING]! <= links[guide & RING]!) continue;
        links = otherLinks;
        guide = other;
        distance = 0;
      }
    }
    return best;
  }

  /** Catches up with the positions that a match at `low` can reach. */
  #linkFrom(low: number): void {
    const code = this.#code;
    const words = this.#words;
    for (let at = Math.min(this.#linkedFrom, low + TOO_FAR + MAX_LENGTH + WIDE) - 1; at >= low; at--) {
      const word = (code[at]! << 24) | (words[(at + 1) & RING]! >>> 8);
      words[at & RING] = word;
      const age = code.length + TOO_FAR - at;
      const eightBytes = Math.imul(word, HASH_MULTIPLIER) ^ words[(at + 4) & RING]!;
      this.#narrowLinks[at & RING] = link(this.#narrowLatest, word >>> 8, age);
      this.#wideLinks[at & RING] = link(this.#wideLatest, eightBytes, age);
    }
    this.#linkedFrom = low;
  }
}

function link(latest: Int32Array, key: number, age: number): number {
  const hash = Math.imul(key, HASH_MULTIPLIER) >>> (32 - HASH_BITS);
  const distance = Math.min(age - latest[hash]!, TOO_FAR);
  latest[hash] = age;
  return distance;
}
