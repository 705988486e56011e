import { fromHex, toHex, viewOf } from "@ctrkit/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mutationCount } from "../../../test/mutations.ts";
import { noise } from "../../../test/support.ts";
import { compressCode, decompressCode } from "../src/index.ts";
import { parse } from "../src/parse.ts";
import { ascii, codeLike, digest, SAMPLES, unlessRefused } from "./support.ts";

/** What makerom 0.19 packs each sample into. */
const MAKEROM_SIZES = {
  zeros: 2380,
  period2: 2380,
  period7: 2380,
  farthestMatch: 5588,
  bits: 3584,
  fourSymbols: 7432,
  sparse: 3052,
  counter: 8136,
  code: 16028,
  noiseFirst: 14136,
  noiseLast: 13740,
  noiseBetween: 9672,
};
const TEXT = ascii("one fish, two fish, red fish, blue fish; one fish, two fish, old fish, new fish");
/** `TEXT`, packed by makerom 0.19. */
const PACKED_TEXT = fromHex(
  "6f6e26f072652650626c750730893b206f6e6507407477206f07406f6c6407202c20226e6577206669736800320000081b000000",
);

/** The least bits that the head and the stream can take, by trying every match at every place. */
function fewestBits(code) {
  const costs = new Array(code.length + 1).fill(0);
  for (let at = code.length - 1; at >= 0; at--) {
    costs[at] = costs[at + 1] + 9;
    for (let from = at + 3; from <= at + 4098 && from < code.length; from++) {
      for (let n = 1; n <= 18 && code[from + n - 1] === code[at + n - 1]; n++) {
        if (n >= 3) costs[at] = Math.min(costs[at], costs[at + n] + 17);
      }
    }
  }
  return Math.min(...costs.map((cost, at) => cost + at * 8));
}

const totalBits = ({ start, bits }) => start * 8 + bits;

/** Runs of noise, of one byte and of what came before, over alphabets of any size. */
const repetitive = fc
  .tuple(
    fc.constantFrom(2, 3, 16, 256),
    fc.array(fc.tuple(fc.nat(2), fc.integer({ min: 1, max: 60 }), fc.nat(5000)), { maxLength: 200, size: "max" }),
  )
  .map(([symbols, runs]) => {
    const code = [];
    for (const [kind, length, seed] of runs) {
      const fresh = noise(length, seed).map((byte) => byte % symbols);
      const back = (seed % (code.length || 1)) + 1;
      for (const byte of fresh) code.push([byte, seed % symbols, code.at(-back) ?? 0][kind]);
    }
    return Uint8Array.from(code);
  });

function withFooter(stream, growth, packedSize = stream.length + 8, trailerSize = 8) {
  const packed = new Uint8Array(stream.length + 8);
  packed.set(stream);
  viewOf(packed).setUint32(stream.length, packedSize | (trailerSize << 24), true);
  viewOf(packed).setUint32(stream.length + 4, growth, true);
  return packed;
}

describe("compressCode", () => {
  test.each(Object.entries(SAMPLES))("%s is no larger than makerom's, and unpacks in place", (name, code) => {
    const packed = compressCode(code);
    expect(packed.length).toBeLessThanOrEqual(MAKEROM_SIZES[name]);
    expect(packed.length % 4).toBe(0);
    expect(digest(decompressCode(packed))).toEqual(digest(code));
    expect(totalBits(parse(code, -Infinity))).toBe(totalBits(parse(code, Infinity)));
  });

  test("both searches reach the size that an exhaustive one finds", () => {
    fc.assert(
      fc.property(repetitive, (code) => {
        const least = fewestBits(code);
        for (const allowance of [Infinity, 0, -Infinity]) expect(totalBits(parse(code, allowance))).toBe(least);
        const size = Math.ceil(least / 32) * 4 + 8;
        const packed = compressCode(code);
        expect(packed?.length).toBe(size < code.length ? size : undefined);
        if (packed) expect(digest(decompressCode(packed))).toEqual(digest(code));
      }),
    );
  });

  test("survives switching between the searches, with gaps longer than a match can reach", () => {
    const code = noise(600_000).map((byte, i) => (i % 50_000 < 6000 ? byte : byte & 1));
    const packed = compressCode(code);
    expect(packed.length).toBe(Math.ceil(totalBits(parse(code, -Infinity)) / 32) * 4 + 8);
    expect(digest(decompressCode(packed))).toEqual(digest(code));
  });

  test("gives undefined for what does not shrink", () => {
    const tooFar = new Uint8Array([...noise(4099), ...noise(4099)]);
    for (const code of [new Uint8Array(0), new Uint8Array(12), noise(50_000), tooFar]) {
      expect(compressCode(code)).toBeUndefined();
    }
  });

  test("takes a view into a larger buffer, and leaves it unchanged", () => {
    const buffer = codeLike(9000);
    const code = buffer.subarray(1001, 8000);
    expect(decompressCode(compressCode(code))).toEqual(code);
    expect(buffer).toEqual(codeLike(9000));
  });

  test("stores the head as it is when the stream would outgrow the footer's 24 bits", () => {
    const block = noise(8192).fill(0, 0, 2000);
    const code = new Uint8Array(20 * 2 ** 20);
    for (let at = 0; at < code.length; at += block.length) code.set(block, at);
    const packed = compressCode(code);
    expect(packed.length).toBeGreaterThan(2 ** 24);
    expect(digest(decompressCode(packed))).toEqual(digest(code));
  });

  test("refuses more than a console can load", () => {
    expect(() => compressCode(new Uint8Array(65 * 2 ** 20))).toThrow("a console loads at most 64 MiB");
  });
});

describe("decompressCode", () => {
  test("unpacks makerom's output", () => {
    expect(decompressCode(PACKED_TEXT)).toEqual(TEXT);
  });

  test("copies a match that overlaps itself byte by byte", () => {
    const packed = withFooter([0x00, 0xf0, ...ascii("abc"), 0b0001_0000], 7);
    expect(decompressCode(packed)).toEqual(ascii("abc".repeat(7)));
  });

  test("takes a growth that has wrapped below zero", () => {
    const packed = withFooter([0x00, 0x60, ...ascii("abc"), 0b0001_0000], 2 ** 32 - 2);
    expect(decompressCode(packed)).toEqual(ascii("abc".repeat(4)));
  });

  test.each([
    ["no room for a footer", new Uint8Array(7), "cannot hold a footer"],
    ["code that is not compressed", new Uint8Array(4096), "not compressed"],
    ["a stream longer than the input", withFooter([1, 0], 0, 11), "footer does not describe"],
    ["a trailer longer than the stream", withFooter([1, 0], 0, 10, 11), "footer does not describe"],
    ["a claim of gigabytes", withFooter(noise(100), 3 * 2 ** 30), "claims to unpack to 3 GiB"],
    ["more than a console loads", withFooter(new Uint8Array(9e6), 6e7), "a console loads at most 64 MiB"],
    ["a match from past the end", withFooter([0, 0xf0, 0x80], 10), "copies from past the end"],
    ["half a match", withFooter([0, 1, 2, 3, 0x10], 10), "middle of a match"],
    ["output that overtakes the input", withFooter([0, 0xf0, 1, 2, 3, 0x10], 6), "overwrites what is still"],
    ["less output than claimed", withFooter([0, 0xf0, 1, 2, 3, 0x10], 8), "1 byte less than it claims"],
  ])("refuses %s", (_, packed, message) => {
    expect(() => decompressCode(packed)).toThrow(message);
  });

  test("throws nothing but CtrkitError on mutated input", async () => {
    const sound = compressCode(codeLike(2000));
    const edit = fc.tuple(fc.oneof(fc.nat(11), fc.nat(sound.length - 1)), fc.nat(255));
    const mutate = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), async (edits) => {
      const packed = sound.slice();
      for (const [back, byte] of edits) packed[packed.length - 1 - back] = byte;
      const code = await unlessRefused(() => decompressCode(packed));
      expect(code?.length ?? 0).toBeLessThan(packed.length * 9);
    });
    await fc.assert(mutate, { numRuns: mutationCount(3000) });
  });
});

// The start of the SHA-256 of what 3dstool 1.2.6 packs each sample into.
test.each([
  ["zeros", "acc8dcdfafc59827"],
  ["period2", "b1184f0f6105bd8e"],
  ["period7", "f57bc2d739ea9ec5"],
  ["farthestMatch", "88bd9863948ba7af"],
  ["bits", "26d3ae14929faa4c"],
  ["fourSymbols", "897970f83c29faa1"],
  ["sparse", "f677f150d3ec531b"],
  ["counter", "4915d2e7f59b6a14"],
  ["code", "26afadac5b305427"],
  ["noiseFirst", "48c36fbd87c8e098"],
  ["noiseLast", "b3a0552b253607da"],
  ["noiseBetween", "307e94a108afc4a1"],
])("like3dstool gives 3dstool's bytes for %s", (name, hash) => {
  const packed = compressCode(SAMPLES[name], { like3dstool: true });
  expect(toHex(digest(packed)).slice(0, 16)).toBe(hash);
  expect(digest(decompressCode(packed))).toEqual(digest(SAMPLES[name]));
});

test.each([0, 8, 36, 5000])("like3dstool gives nothing for %i bytes of noise", (size) =>
  expect(compressCode(noise(size), { like3dstool: true })).toBeUndefined(),
);
