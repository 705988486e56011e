import { MAX_DISTANCE, MAX_LENGTH, MIN_DISTANCE, MIN_LENGTH } from "./backward-lz.ts";
import { HASH_BITS, HASH_MULTIPLIER, RING } from "./guided-search.ts";

/** A stream, and where in the code the bytes that it stands for start. */
export interface Stream {
  readonly start: number;
  readonly bytes: Uint8Array;
}

/** Finds the longest match that ends at each of a falling series of positions. It is the nearest, and never overlaps. */
function matchFinder(code: Uint8Array): (end: number) => { length: number; distance: number } {
  const latest = new Int32Array(1 << HASH_BITS).fill(code.length + MAX_DISTANCE + 1);
  const chain = new Int32Array(RING + 1);
  const hashBefore = (end: number): number =>
    Math.imul((code[end - 1]! << 16) | (code[end - 2]! << 8) | code[end - 3]!, HASH_MULTIPLIER) >>> (32 - HASH_BITS);
  let known = code.length;
  return (end) => {
    const best = { length: 0, distance: 0 };
    if (end < MIN_LENGTH) return best;
    for (; known >= end + MIN_DISTANCE; known--) {
      const hash = hashBefore(known);
      chain[known & RING] = latest[hash]!;
      latest[hash] = known;
    }
    const most = Math.min(MAX_LENGTH, end);
    for (
      let from = latest[hashBefore(end)]!;
      from - end <= MAX_DISTANCE && best.length < most;
      from = chain[from & RING]!
    ) {
      if (code[from - best.length - 1] !== code[end - best.length - 1]) continue;
      const limit = Math.min(most, from - end);
      let same = 0;
      while (same < limit && code[from - same - 1] === code[end - same - 1]) same++;
      if (same <= best.length) continue;
      best.length = same;
      best.distance = from - end;
    }
    return best;
  };
}

/** Takes the longest match at each step from the end, as 3dstool does. Gives nothing if the whole stream saves nothing. */
export function greedyStream(code: Uint8Array): Stream | undefined {
  const out = new Uint8Array(code.length);
  const matchBefore = matchFinder(code);
  // For each number of bytes, the places in the code and the stream at which more than that was first saved.
  const starts = new Int32Array(code.length);
  const writes = new Int32Array(code.length);
  let mostSaved = 0;
  let write = out.length;
  let flagsAt = 0;
  for (let end = code.length, item = 0; end > 0; item++) {
    if (item % 8 === 0) flagsAt = --write;
    const { length, distance } = matchBefore(end);
    if (length < MIN_LENGTH) {
      out[--write] = code[--end]!;
    } else {
      const match = ((length - MIN_LENGTH) << 12) | (distance - MIN_DISTANCE);
      out[--write] = match >> 8;
      out[--write] = match;
      out[flagsAt]! |= 0x80 >> (item % 8);
      end -= length;
    }
    if (write < 0) return undefined;
    for (; mostSaved < write - end; mostSaved++) {
      starts[mostSaved] = end;
      writes[mostSaved] = write;
    }
  }
  // Unpacking in place fails past a point that has saved more than the whole, so the rest is stored as it is.
  if (write < mostSaved) return { start: starts[write]!, bytes: out.subarray(writes[write]) };
  return { start: 0, bytes: out.subarray(write) };
}
