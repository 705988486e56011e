import fc from "fast-check";
import { expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { bytesSource, createSource, forEachChunk, readBytes, sliceSource } from "../src/index.ts";
import { readAhead, readAlong, unitsOf } from "../src/utils.ts";

const MIB = 2 ** 20;
const data = Buffer.from(noise(12 * MIB + 77));
const whole = { size: data.length };

function view(unit, bad = -1) {
  const loads = [];
  const source = readAhead(whole, unitsOf(whole, unit), async (target, offset) => {
    loads.push([offset, target.length]);
    await new Promise(setImmediate);
    if (offset <= bad && bad < offset + target.length) throw new Error("bad unit");
    data.copy(target, 0, offset);
  });
  return { source, loads };
}

test("reads of any ranges, at once and from several views, give the right bytes unless they touch a bad unit", async () => {
  const range = fc.tuple(fc.nat(2), fc.nat(data.length), fc.oneof(fc.nat(9000), fc.nat(3 * MIB)));
  const rounds = fc.array(fc.array(range, { maxLength: 5 }), { maxLength: 4 });
  const property = fc.asyncProperty(fc.nat(data.length), rounds, async (bad, rounds) => {
    const units = [4096, 300_000, 2 * MIB];
    const views = units.map((unit) => view(unit, bad).source);
    const check = async ([which, start, length]) => {
      const end = Math.min(data.length, start + length);
      const unit = unitsOf(whole, units[which])(bad);
      const touchesBad = end > start && bad < data.length && start < unit.end && end > unit.start;
      const result = await readBytes(views[which], start, end - start).then(
        (bytes) => data.compare(bytes, 0, bytes.length, start, end),
        (error) => error.message,
      );
      expect(result).toBe(touchesBad ? "bad unit" : 0);
    };
    for (const ranges of rounds) await Promise.all(ranges.map(check));
  });
  await fc.assert(property, { numRuns: 25 });
});

test("small reads from front to back load each unit once, in long stretches and ahead of the reader", async () => {
  const { source, loads } = view(4096);
  for (let at = 0; at < data.length; at += 30_000) {
    await readBytes(source, at, Math.min(30_000, data.length - at));
    if (at === 3_000_000) expect(loads.at(-1)[0]).toBeGreaterThan(at + MIB);
  }
  expect(loads.reduce((sum, [, length]) => sum + length, 0)).toBe(data.length);
  expect(loads.length).toBeLessThan(20);
});

test("one small read loads one unit", async () => {
  const { source, loads } = view(4096);
  await readBytes(source, 5 * 4096 + 1, 10);
  expect(loads).toEqual([[5 * 4096, 4096]]);
});

test("readAlong gives whole chunks, whatever its reader reads, and reads a pass only once", async () => {
  const read = fc.record({ at: fc.nat(data.length), size: fc.nat(3 * MIB) });
  const property = fc.asyncProperty(fc.array(read, { maxLength: 8 }), fc.constantFrom(0, 1, 4), async (reads, held) => {
    const chunks = [];
    const consume = async (chunk, offset) => {
      const slot = chunks.push({ offset }) - 1;
      await new Promise(setImmediate);
      chunks[slot].copy = Buffer.from(chunk);
    };
    const reader = async (view) =>
      void (await Promise.all(reads.map(({ at, size }) => readBytes(view, at, Math.min(size, data.length - at)))));
    await readAlong(bytesSource(data), consume, reader, { held });
    expect(Buffer.concat(chunks.map(({ copy }) => copy)).equals(data)).toBe(true);
    if (held > 0) expect(chunks.map(({ offset }) => offset)).toEqual(chunks.map((_, index) => index * MIB));
  });
  await fc.assert(property, { numRuns: 15 });

  let total = 0;
  const counted = createSource(data.length, (target, at) => {
    total += target.length;
    target.set(data.subarray(at, at + target.length));
  });
  const pass = (view) => forEachChunk(sliceSource(view, 5000, 9 * MIB), () => undefined);
  await readAlong(counted, () => Promise.resolve(), pass);
  expect(total).toBe(data.length);
});

test("readAlong passes on every byte once, and its own error wins over the reader's", async () => {
  const copy = Buffer.alloc(data.length);
  const reader = (shared) => forEachChunk(sliceSource(shared, 5000, 9 * MIB), () => undefined);
  let end = 0;
  const consume = (chunk, offset) => {
    expect(offset).toBe(end);
    copy.set(chunk, offset);
    end += chunk.length;
  };
  await readAlong(bytesSource(data), consume, reader);
  expect(copy.equals(data)).toBe(true);
  const fail = () => Promise.reject(new Error("disk full"));
  const blaming = (shared) => reader(shared).catch(() => Promise.reject(new Error("damaged")));
  await expect(readAlong(bytesSource(data), fail, blaming)).rejects.toThrow("disk full");
});
