import fc from "fast-check";

const NUMBERS = [0, 1, 0x7f, 0xff, 0x200, 0xffff, 0x7fffffff, 0x80000000, 0xffffffff];

/** How many mutants a test tries. CTRKIT_MUTATIONS multiplies it for a longer campaign, and CTRKIT_SEED picks others. */
export function mutationCount(usual: number) {
  return usual * Number(process.env.CTRKIT_MUTATIONS ?? 1);
}

/** Seeded, damaged copies of a file: bits flipped, edge values written over words, and some cut short. */
export function* mutations(original: Uint8Array, usual = 200, offsets = fc.nat(original.length - 1)) {
  const edit = fc.record({ at: offsets, bit: fc.nat(7), word: fc.option(fc.constantFrom(...NUMBERS), { freq: 2 }) });
  const plan = fc.record({ edits: fc.array(edit, { minLength: 1, maxLength: 3 }), cut: fc.nat(9 * original.length) });
  for (const { edits, cut } of fc.sample(fc.noBias(plan), mutationCount(usual))) {
    const data = Buffer.from(original);
    for (const { at, bit, word } of edits) {
      if (word === null || at + 4 > data.length) data[at] ^= 1 << bit;
      else data.writeUInt32LE(word, at - (at % 4));
    }
    yield new Uint8Array(data.subarray(0, cut));
  }
}
