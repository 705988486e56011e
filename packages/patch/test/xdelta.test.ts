import { readFileSync } from "node:fs";
import { bytesSource, CtrkitError, readAll, readBytes, type Source } from "@ctrkit/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mutations } from "../../../test/mutations.ts";
import { noise } from "../../../test/support.ts";
import { hasXdelta3, xdelta3 } from "../../../test/xdelta3.ts";
import { isXdelta, openXdelta } from "../src/index.ts";

const OLD = Array.from({ length: 40 }, (_, i) => `Line ${i} of the original.\n`).join("");
const NEW =
  OLD.replace(/Line [12]?\d of the original/g, (line) => line.replace("original", "translation")) +
  "!".repeat(50) +
  "The end. The end. The end.";
/** Both from xdelta3 3.0.11. */
const WITH_LZMA = Buffer.from(
  "1sPEAAUCEW5ldy50eHQvL29sZC50eHQvBYdeAIFMiQQHSUQ1Tuh4CDH9N3pYWgAAAP8S2UECACEBDAAAAI+YQZzgADAAKV0AOhyIRpUT5mCAUVTv93AO+9z0LOY3XF4Ms9rEsU6OEK9Q7t5MZ6xG6ABf/Td6WFoAAAD/EtlBAgAhAQwAAACPmEGc4ABeACRdAA8DMQjF2Oyzv3oP5XQrXqPT2FlZg2zzlQJ03mS7kW2vLM6pkiX9N3pYWgAAAP8S2UECACEBDAAAAI+YQZzgACQAFV0AAAYibLgVtHqudRz0dDnrsHAzV8AA",
  "base64",
);
const PLAIN = Buffer.from(
  "1sPEAAAFh14AgT+JBAAxXyVO6HgIdHJhbnNsYXRpb24yMzQ1Njc4OTEyMzQ1Njc4OTIyMTIzNDU2Nzg5IVRoZSBlbmQuIB4MIDICIxoCIxoCIxoCIxoCIxoCIxoCIxoCIxMhIxMCIxsCIxsCIxsCIxsCIxsCIxsCIxsCIxsCIxoCIxsDIxsCIxsCIxsCIxsCIxsCIxsCIxsCIxsCIxMTgXwAMgoxABYbGxsbGxsbGxuBbhwcHBwcHBwcHByCGDgcHBwcHBwcHIViCQ==",
  "base64",
);

const open = (patch: Uint8Array | number[]) => openXdelta(bytesSource(Uint8Array.from(patch), "p"));
const applied = async (patch: Uint8Array | number[], original: Uint8Array | string) =>
  Buffer.from(await readAll((await open(patch)).apply(bytesSource(original))));

test("applies xdelta3's patches, and says what they need", async () => {
  for (const patch of [WITH_LZMA, PLAIN]) expect((await applied(patch, OLD)).toString()).toBe(NEW);
  const facts = { targetSize: NEW.length, leastSourceSize: OLD.length, hasChecksums: true, mayBeCut: false };
  expect(await open(WITH_LZMA)).toMatchObject({ ...facts, sourceName: "old.txt" });
  expect(await open(PLAIN)).toMatchObject({ ...facts, sourceName: undefined });
  expect([await isXdelta(bytesSource(PLAIN)), await isXdelta(bytesSource("BPS1"))]).toEqual([true, false]);
});

test("another original does not fit, and an alternative that fits is taken", async () => {
  const patch = await open(WITH_LZMA);
  for (const other of [bytesSource(OLD.toUpperCase()), bytesSource(OLD.slice(1))]) {
    expect(await patch.seemsToFit(other)).toBe(false);
    await expect(readAll(patch.apply(other))).rejects.toMatchObject({ code: "damaged", remedy: "other-revision" });
    expect(Buffer.from(await readAll(patch.apply(other, bytesSource(OLD)))).toString()).toBe(NEW);
  }
  expect(await patch.seemsToFit(bytesSource(OLD))).toBe(true);
});

const HEADER = [0xd6, 0xc3, 0xc4, 0];
/** A window of one byte, repeated `2 ** 21 * top` times. */
const run = (top: number) => [0, 14, 0x80 | top, 0x80, 0x80, 0, 0, 1, 5, 0, 33, 0, 0x80 | top, 0x80, 0x80, 0];

test.each([
  ["no window", [...HEADER, 0], "cut short"],
  ["a cut window", [...PLAIN.subarray(0, -1)], "cut short"],
  ["a code table", [...HEADER, 2], "code table"],
  ["DJW", [...HEADER, 1, 1, 0, 5, 0, 1, 0, 0, 0], "DJW"],
  ["a window of 66 MiB", [...HEADER, 0, ...run(33)], "window of over 64"],
  ["a result of over 8 GiB", [...HEADER, 0, ...Array(129).fill(run(32)).flat()], "file of over 8"],
  ["a section that unpacks to 2 GiB", [...HEADER, 1, 2, 0, 10, 1, 1, 5, 0, 0, 0x88, 0x80, 0x80, 0x80, 0], "damaged"],
])("refuses %s before it makes anything", async (_, patch, message) => {
  await expect(open(patch)).rejects.toThrow(message);
});

test("a damaged patch raises only CtrkitError, or still gives the right bytes", async () => {
  for (const mutant of [...mutations(WITH_LZMA, 300), ...mutations(PLAIN, 300)]) {
    await applied(mutant, OLD).then(
      (result) => expect(result.toString()).toBe(NEW),
      (error) => expect(error).toBeInstanceOf(CtrkitError),
    );
  }
});

describe.skipIf(!hasXdelta3)("against xdelta3 (needs it on the PATH)", () => {
  const program = hasXdelta3 ? readFileSync(process.execPath).subarray(2 ** 24, 2 ** 24 + 2 ** 20) : Buffer.alloc(0);
  const size = fc.nat(20_000);
  const piece = fc.oneof(
    fc.tuple(size, fc.nat()).map(([length, seed]) => noise(length, seed)),
    fc.tuple(size, fc.nat(255)).map(([length, byte]) => Buffer.alloc(length, byte)),
    fc.tuple(size, fc.nat(2 ** 19)).map(([length, at]) => program.subarray(at, at + length)),
  );
  const revisions = fc
    .array(piece, { minLength: 4, maxLength: 16 })
    .chain((pieces) => fc.tuple(fc.shuffledSubarray(pieces), fc.shuffledSubarray(pieces)))
    .map((pair) => pair.map((pieces) => Buffer.concat(pieces)));
  const options = fc.tuple(
    fc.constantFrom("-0", "-1", "-3", "-6"),
    fc.constantFrom("-Slzma", "-Snone"),
    fc.constantFrom("-W16384", "-W65536", "-n", "-N"),
  );

  test("any range of the result is right, in any order", async () => {
    const property = fc.asyncProperty(revisions, options, fc.array(fc.nat()), async ([a, b], flags, picks) => {
      const result = (await open(xdelta3(a, b, ...flags))).apply(bytesSource(a));
      expect(result.size).toBe(b.length);
      const starts = [...picks.map((pick) => pick % (b.length + 1)), 0];
      const pieces = await Promise.all(starts.map((start) => readBytes(result, start, b.length - start)));
      for (const [i, start] of starts.entries()) expect(b.subarray(start).equals(pieces[i])).toBe(true);
    });
    await fc.assert(property, { numRuns: 25 });
  });

  test("a stream that is too long to keep is read at both ends in turn", async () => {
    const line = Buffer.from(noise(4099));
    const changed = Buffer.alloc(50 * 2 ** 20, line);
    // Without matching, every byte goes through LZMA, whose dictionary then has to slide.
    const result = (await open(xdelta3(Buffer.alloc(0), changed, "-1", "-N", "-Slzma", "-W1048576"))).apply(
      bytesSource(""),
    );
    for (const start of [49, 0, 48, 20, 3].map((window) => window * 2 ** 20 + 5))
      expect(changed.subarray(start, start + 2 ** 19).equals(await readBytes(result, start, 2 ** 19))).toBe(true);
  });

  test("goes through the original from front to back, in few reads", async () => {
    const original = Buffer.from(noise(2 ** 16));
    const lines = Array.from({ length: 1024 }, (_, i) => original.subarray(2 ** 16 - 64 * (i + 1)).subarray(0, 64));
    let reads = 0;
    const counted: Source = {
      size: original.length,
      read: (...range) => (reads++, bytesSource(original).read(...range)),
    };
    const patch = await open(xdelta3(original, Buffer.concat(lines)));
    expect(Buffer.concat(lines).equals(await readAll(patch.apply(counted)))).toBe(true);
    expect(reads).toBe(1);
  });
});
