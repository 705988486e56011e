import { crc32 } from "node:zlib";
import { bytesSource, CtrkitError, readAll, readBytes } from "@ctrkit/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mutations } from "../../../test/mutations.ts";
import { applyBps, applyIps, bpsSource, createBps, createIps, decodeBpsHeader, type IpsOptions } from "../src/index.ts";

/** From another encoder. It has each of the four actions once. */
const BPS = Buffer.from("QlBTMUCAQ4CAfIB+gACBf4B+gIluZXfgtnaIVksb8Dhlxcc=", "base64");
const SOURCE = Buffer.from(Array.from({ length: 192 }, (_, i) => i));
const TARGET = Buffer.concat([SOURCE.subarray(0, 64), SOURCE.subarray(128), Buffer.alloc(64, 191), Buffer.from("new")]);

async function withIps(patch: string | Uint8Array, original: Uint8Array | string, options?: IpsOptions) {
  const bytes = typeof patch === "string" ? Buffer.from(patch, "latin1") : patch;
  return Buffer.from(await readAll((await applyIps(bytes, "p", bytesSource(original), options)).patched));
}

async function withBps(patch: Uint8Array, original: Uint8Array) {
  const out = Buffer.alloc(Math.min(2 ** 20, decodeBpsHeader(patch, "p").targetSize));
  await applyBps(patch, "p", bytesSource(original), {
    write: (data, offset) => out.set(data, offset),
    read: (target, offset) => void out.copy(target, 0, offset),
  });
  return out;
}

/** Two files put together from the same pieces. */
const revisions = fc
  .array(
    fc.oneof(
      fc.uint8Array({ maxLength: 60, size: "max" }),
      fc.nat(40).map((n) => new Uint8Array(n)),
    ),
  )
  .chain((pieces) => fc.tuple(fc.shuffledSubarray(pieces), fc.shuffledSubarray(pieces)))
  .map((pair) => pair.map((pieces) => Buffer.concat(pieces)));

describe("IPS", () => {
  test("a plain record and a run, past the end of the file", async () => {
    const patched = await withIps("PATCH\0\0\x01\0\x02XY\0\0\x07\0\0\0\x03!EOF", "abcde");
    expect(patched.toString()).toBe("aXYde\0\0!!!");
  });

  test("a loader neither cuts nor grows the file, and takes an empty run and bytes after the end", async () => {
    const cutting = "PATCH\0\0\x01\0\x01XEOF\0\0\x03";
    expect((await withIps(cutting, "abcde")).toString()).toBe("aXc");
    expect((await withIps(cutting, "abcde", { fixedSize: true })).toString()).toBe("aXcde");
    expect((await withIps("PATCH\0\0\0\0\0\0\0!EOF\r\n", "ab", { fixedSize: true })).toString()).toBe("ab");
    await expect(withIps(cutting, "a", { fixedSize: true })).rejects.toMatchObject({ remedy: "other-revision" });
  });

  test("zeros in place of records, and endless runs, are refused without a list of them", async () => {
    const blank = Buffer.concat([Buffer.from("PATCH"), Buffer.alloc(2 ** 22)]);
    await expect(withIps(blank, "a", { fixedSize: true })).rejects.toThrow("cut short");
    await expect(withIps(`PATCH${"\0\0\0\0\0\xff\xff!".repeat(5000)}EOF`, "a")).rejects.toThrow("overlap");
  });

  test("makes records, runs and a cut", () => {
    const patch = createIps(Buffer.from("abcdefghijklmnopq"), Buffer.from("XbYdefghijk!!!!p"));
    expect(Buffer.from(patch).toString("latin1")).toBe("PATCH\0\0\0\0\x03XbY\0\0\x0b\0\0\0\x04!EOF\0\0\x10");
  });

  test("no record starts at the offset that spells EOF, or beyond 16 MiB", () => {
    const [original, changed] = [new Uint8Array(2 ** 24 + 1), new Uint8Array(2 ** 24 + 1)];
    changed[0x454f46] = 1;
    expect(Buffer.from(createIps(original, changed)).toString("latin1")).toBe("PATCHEOE\0\x02\0\x01EOF");
    changed[2 ** 24] = 1;
    expect(() => createIps(original, changed)).toThrow("16 MiB");
  });

  test("what is made applies", async () => {
    await fc.assert(
      fc.asyncProperty(revisions, async ([a, b]) => void expect(await withIps(createIps(a, b), a)).toEqual(b)),
    );
  });
});

describe("BPS", () => {
  test("applies another encoder's patch, and makes the same one", async () => {
    expect(await withBps(BPS, SOURCE)).toEqual(TARGET);
    expect(Buffer.from(createBps(SOURCE, TARGET))).toEqual(BPS);
    const header = { sourceSize: 192, sourceCrc: crc32(SOURCE), targetSize: 195, targetCrc: crc32(TARGET) };
    expect(decodeBpsHeader(BPS, "p")).toEqual(header);
  });

  test("its result can be read at any offset, in runs and their copies too", async () => {
    await fc.assert(
      fc.asyncProperty(revisions, fc.nat(), fc.nat(50), async ([a, b], pick, length) => {
        const result = await bpsSource(createBps(a, b), "p", bytesSource(a));
        const wanted = b.subarray(pick % (b.length + 1)).subarray(0, length);
        expect(Buffer.from(await readBytes(result, pick % (b.length + 1), wanted.length))).toEqual(wanted);
      }),
    );
    // "abc", then ten bytes from its start, then five from the middle of those.
    const text = Buffer.from("abcabcabcabcabcabc");
    const patch = Buffer.from("BPS1\x80\x92\x80\x89abc\xa7\x80\x93\x8d" + "\0".repeat(12), "latin1");
    patch.writeUInt32LE(crc32(text), patch.length - 8);
    patch.writeUInt32LE(crc32(patch.subarray(0, -4)), patch.length - 4);
    const result = await bpsSource(patch, "p", bytesSource(""));
    for (let at = 0; at < text.length; at++)
      expect(Buffer.from(await readBytes(result, at, text.length - at))).toEqual(text.subarray(at));
  });

  test("refuses another original", async () => {
    await expect(withBps(BPS, Buffer.alloc(192))).rejects.toMatchObject({ code: "damaged", remedy: "other-revision" });
  });

  test("what is made applies", async () => {
    await fc.assert(
      fc.asyncProperty(revisions, async ([a, b]) => void expect(await withBps(createBps(a, b), a)).toEqual(b)),
    );
  });
});

test("a damaged patch raises only CtrkitError, even when its own checksum is right", async () => {
  const ours = (error: unknown) => expect(error).toBeInstanceOf(CtrkitError);
  for (const mutant of mutations(BPS)) {
    const patch = Buffer.from(mutant);
    if (patch.length >= 4) patch.writeUInt32LE(crc32(patch.subarray(0, -4)), patch.length - 4);
    await withBps(patch, SOURCE).then((patched) => expect(patched).toEqual(TARGET), ours);
  }
  for (const mutant of mutations(createIps(SOURCE, TARGET), 100)) {
    await withIps(mutant, TARGET, { fixedSize: true }).then((patched) => expect(patched).toHaveLength(195), ours);
  }
});
