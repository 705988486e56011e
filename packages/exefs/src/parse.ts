import { Footer, MAX_DISTANCE, MAX_LENGTH, MAX_PACKED_SIZE, MIN_DISTANCE, MIN_LENGTH } from "./backward-lz.ts";
import { GuidedSearch, HASH_BITS, HASH_MULTIPLIER, NO_MATCH, RING } from "./guided-search.ts";

/** Each with its flag. */
const LITERAL_BITS = 9;
const MATCH_BITS = 17;
/** What the footer can describe, less itself and the most padding. */
const MAX_STREAM_BITS = (MAX_PACKED_SIZE - Footer.size - 3) * 8;
/** The plain search may take this many steps for each byte, on top of its allowance. Machine code needs fewer. */
const STEPS_PER_BYTE = 8;
/** About what it costs to compile the guided search. */
const STEP_ALLOWANCE = 4_000_000;
const NOWHERE = 0x3fffffff;

/** The cheapest way to pack some code. */
export interface Parse {
  /** The bytes before this are stored as they are. */
  readonly start: number;
  /** The size of the stream that stands for the rest. */
  readonly bits: number;
  /** A bit for each position: whether the cheapest way from there to the end starts with a match. */
  readonly isMatch: Uint8Array;
  /** That match, as the stream stores it. */
  readonly matches: Uint16Array;
}

/**
 * Works out, from the last position to the first, the fewest bits that the code from there to its end can take. All
 * matches cost the same, so only the longest matters, whole or cut short, and the search never settles for a shorter
 * one.
 *
 * The stream starts where it has saved the most. That also makes it safe to unpack in place: the output overtakes the
 * input only if some earlier point had saved more than the whole.
 *
 * It is one loop on purpose. In a new process, compiling takes longer than packing a typical program, and each further
 * function adds to that. `allowance` changes the time alone, never the size.
 */
export function parse(code: Uint8Array, allowance: number = STEP_ALLOWANCE): Parse {
  const size = code.length;
  const matches = new Uint16Array(size);
  const isMatch = new Uint8Array(Math.ceil(size / 8));
  const costs = new Int32Array(RING + 1);
  // Positions whose three bytes have the same hash form a chain, nearest first.
  const latest = new Int32Array(1 << HASH_BITS).fill(NOWHERE);
  const chain = new Int32Array(RING + 1);
  const guided = new GuidedSearch(code);
  let threeBytes = 0;
  let steps = 0;
  let length = NO_MATCH;
  let distance = 0;
  let cost = 0;
  let start = size;
  let bits = 0;

  for (let at = size - 1; at >= 0; at--) {
    const byte = code[at]!;
    threeBytes = (threeBytes >> 8) | (byte << 16);
    const hash = Math.imul(threeBytes, HASH_MULTIPLIER) >>> (32 - HASH_BITS);
    let from = latest[hash]!;
    chain[at & RING] = from;
    latest[hash] = at;

    // A match is at most one byte longer than the one before. So if that one goes on, there is nothing to search for.
    const limit = length < MAX_LENGTH ? length + 1 : MAX_LENGTH;
    if (length > NO_MATCH && byte === code[at + distance]) {
      length = limit;
    } else if (from - at > MAX_DISTANCE) {
      length = NO_MATCH;
    } else if (steps > allowance + (size - at) * STEPS_PER_BYTE) {
      length = guided.longest(at, limit);
      distance = guided.distance;
    } else {
      length = NO_MATCH;
      for (; length < limit && from - at <= MAX_DISTANCE && from + length < size; from = chain[from & RING]!) {
        steps++;
        if (code[from + length] !== code[at + length] || from - at < MIN_DISTANCE) continue;
        let same = 0;
        while (same < limit && from + same < size && code[from + same] === code[at + same]) same++;
        if (same <= length) continue;
        length = same;
        distance = from - at;
      }
    }

    cost += LITERAL_BITS;
    if (length > NO_MATCH) {
      // More code costs less in one case only: two literals take a bit more than the match that a third byte allows.
      // So cutting one byte off a match can pay, and cutting off more never does better.
      let end = at + length;
      if (length > MIN_LENGTH && costs[(end - 1) & RING]! < costs[end & RING]!) end--;
      const costWithMatch = costs[end & RING]! + MATCH_BITS;
      if (costWithMatch <= cost) {
        cost = costWithMatch;
        matches[at] = ((end - at - MIN_LENGTH) << 12) | (distance - MIN_DISTANCE);
        isMatch[at >> 3]! |= 1 << (at & 7);
      }
    }
    costs[at & RING] = cost;
    if (cost - bits < (start - at) * 8 && cost <= MAX_STREAM_BITS) {
      start = at;
      bits = cost;
    }
  }
  return { start, bits, isMatch, matches };
}
