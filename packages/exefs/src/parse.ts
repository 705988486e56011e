import { MAX_DISTANCE, MAX_LENGTH, MAX_PACKED_SIZE, MIN_DISTANCE, MIN_LENGTH } from "./backward-lz.ts";

export interface Parse {
  readonly start: number;
  readonly bits: number;
  readonly isMatch: Uint8Array;
  readonly matches: Uint16Array;
}

export function parse(code: Uint8Array): Parse {
  const size = code.length;
  const matches = new Uint16Array(size);
  const isMatch = new Uint8Array((size + 7) >> 3);
  const heads = new Int32Array(1 << 15).fill(0x3fffffff);
  const chain = new Int32Array(0x2000);
  const costs = new Int32Array(32);
  let start = size;
  let bits = 0;
  let length = 0;
  let distance = 0;
  let trigram = 0;
  let cost = 0;
  for (let at = size - 1; at >= 0; at--) {
    trigram = ((trigram << 8) | code[at]!) & 0xffffff;
    const bucket = Math.imul(trigram, 0x9e3779b1 | 0) >>> 17;
    let candidate = heads[bucket]!;
    chain[at & 0x1fff] = candidate;
    heads[bucket] = at;
    if (length >= MIN_LENGTH && code[at] === code[at + distance]) {
      if (length < MAX_LENGTH) length++;
    } else {
      const limit = Math.min(MAX_LENGTH, Math.max(MIN_LENGTH, length + 1));
      length = 2;
      for (; candidate - at <= MAX_DISTANCE && length < limit; candidate = chain[candidate & 0x1fff]!) {
        if (candidate - at < MIN_DISTANCE || code[candidate + length] !== code[at + length]) continue;
        let n = 0;
        while (n < limit && code[candidate + n] === code[at + n]) n++;
        if (n > length) {
          length = n;
          distance = candidate - at;
        }
      }
    }
    cost += 9;
    if (length >= MIN_LENGTH) {
      const used =
        length > MIN_LENGTH && costs[(at + length - 1) & 31]! < costs[(at + length) & 31]! ? length - 1 : length;
      const withMatch = costs[(at + used) & 31]! + 17;
      if (withMatch <= cost) {
        cost = withMatch;
        matches[at] = ((used - MIN_LENGTH) << 12) | (distance - MIN_DISTANCE);
        isMatch[at >> 3]! |= 1 << (at & 7);
      }
    }
    costs[at & 31] = cost;
    if (cost > (MAX_PACKED_SIZE - 11) * 8) break;
    if (cost + at * 8 < bits + start * 8) {
      start = at;
      bits = cost;
    }
  }
  return { start, bits, isMatch, matches };
}
