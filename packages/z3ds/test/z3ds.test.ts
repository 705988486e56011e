import { spawnSync } from "node:child_process";
import { setTimeout } from "node:timers/promises";
import { bytesSink, bytesSource, createSource, CtrkitError, readAll, readBytes, type Source } from "@ctrkit/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mutations } from "../../../test/mutations.ts";
import { noise } from "../../../test/support.ts";
import { Header } from "../src/header.ts";
import { encodeSeekTable } from "../src/seek-table.ts";
import { isZ3ds, openZ3ds, writeZ3ds, type WriteZ3dsOptions } from "../src/index.ts";

const TEXT = Array.from({ length: 12 }, (_, i) => `line ${i} of the original\n`)
  .join("")
  .slice(0, 256);

// The frames of both were packed by the zstd command.
/** As Azahar writes: frames that do not state their size, and an empty one last. */
const LIKE_AZAHAR = Buffer.from(
  "WjNEU05DU0QBACAAIAAAAKIAAAAAAAAAAAEAAAAAAAABAQoHAGNvbXByZXNzb3JFeGFtcGxlAAAAAAAAAAAAACi1L/0AWJ0BAIQCbGluZSAwIG9mIHRoZSBvcmlnaW5hbApsaW5lIDEyMzQ1IG9mIHRoZQQEE0DAAZbOPCi1L/0AWF0BAOAgb3JpZ2luYWwKbGluZSA2IG9mIHRoZTc4OTEwBQBgSBAoDCgClFu72QQotS/9IAABAABeKk0YIQAAADwAAACAAAAANAAAAIAAAAAJAAAAAAAAAAMAAAAAseqSjw==",
  "base64",
);
/** With checksums in the table, a longer header and an unknown metadata item. */
const WITH_CHECKSUMS = Buffer.from(
  "WjNEU05DU0QBADAAIAAAAMEAAAAAAAAAAAEAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAQkBAgB4eXoBAQEAYWIAAAAAAAAAAAAAAAAAAAAAAAAotS/9IGRNAQDobGluZSAwIG9mIHRoZSBvcmlnaW5hbAoxMjM0IG8EAEARoBxQVq8pBii1L/0gZDUBANBmIHRoZSBvcmlnaW5hbApsaW5lIDUgbzY3OAQAYBOgHFBYpacYKLUv/SA4FQEAyGlnaW5hbApsaW5lIDkgb2YgdGhlIG9yMTACADsTXLnZBF4qTRgtAAAAMgAAAGQAAACwiVpQLwAAAGQAAACijcUKKwAAADgAAACFRZjVAwAAAICx6pKP",
  "base64",
);

const open = (file: Uint8Array) => openZ3ds(bytesSource(file, "game.zcci"));
const unpacked = async (file: Uint8Array) => Buffer.from(await readAll((await open(file)).data));
const sample = (size: number) => Buffer.from(Uint32Array.from({ length: size / 4 }, (_, i) => (i * i) >>> 19).buffer);

async function compressed(source: Source, options?: WriteZ3dsOptions) {
  const sink = bytesSink();
  await writeZ3ds(sink, source, "cci", options);
  return Buffer.from(sink.bytes);
}

function changed(file: Buffer, offset: number, ...bytes: number[]) {
  const copy = Buffer.from(file);
  copy.set(bytes, offset < 0 ? file.length + offset : offset);
  return copy;
}

describe("reading", () => {
  test.each([
    [LIKE_AZAHAR, "compressor"],
    [WITH_CHECKSUMS, "a"],
  ])("gives any range of another writer's file (%#)", async (file, item) => {
    const { data, innerMagic, metadata } = await open(file);
    expect([await isZ3ds(bytesSource(file)), innerMagic, [...metadata.keys()]]).toEqual([true, "NCSD", [item]]);
    await fc.assert(
      fc.asyncProperty(fc.nat(256), fc.nat(256), async (a, b) => {
        const [start, end] = [Math.min(a, b), Math.max(a, b)];
        expect(Buffer.from(await readBytes(data, start, end - start)).toString()).toBe(TEXT.slice(start, end));
      }),
    );
  });

  test("a damaged frame spoils only its own bytes, and a checksum finds what zstd would miss", async () => {
    const { data } = await open(changed(WITH_CHECKSUMS, WITH_CHECKSUMS.indexOf("line 5"), 0x4c));
    expect(Buffer.from(await readBytes(data, 200, 56)).toString()).toBe(TEXT.slice(200));
    await expect(readBytes(data, 99, 2)).rejects.toMatchObject({
      code: "damaged",
      message: expect.stringMatching(/^game.zcci: Frame 1,/),
      fields: { frame: 1, offset: 100 },
    });
  });

  test.each([
    ["a cut file", LIKE_AZAHAR.subarray(0, -1), "truncated"],
    ["a later version", changed(LIKE_AZAHAR, 8, 2), "unsupported"],
    ["too large an original", changed(LIKE_AZAHAR, 0x1d, 1), "limit"],
    ["no footer", changed(LIKE_AZAHAR, -1, 0), "damaged"],
    ["reserved flags", changed(LIKE_AZAHAR, -5, 4), "damaged"],
    ["too many frames", changed(LIKE_AZAHAR, -6, 0xff), "damaged"],
    ["sizes that do not add up", changed(LIKE_AZAHAR, -13, 1), "damaged"],
    ["too large a frame", changed(changed(LIKE_AZAHAR, -10, 3), 0x1b, 3), "limit"],
    ["a frame that is shorter than the table says", changed(changed(LIKE_AZAHAR, -21, 0x81), 0x18, 1), "damaged"],
  ])("refuses %s", async (_, file, code) => {
    await expect(unpacked(file)).rejects.toMatchObject({ code });
  });

  test("a damaged file with checksums gives the right bytes or a CtrkitError", async () => {
    for (const mutant of mutations(WITH_CHECKSUMS, 400)) {
      await unpacked(mutant).then(
        (plain) => expect(plain.toString()).toBe(TEXT),
        (error) => expect(error).toBeInstanceOf(CtrkitError),
      );
    }
  });
});

describe("writing", () => {
  test("the header, the metadata and the table are as Azahar reads them", async () => {
    const file = await compressed(bytesSource(sample(0x40010)));
    expect(file.toString("latin1", 0, 0x10)).toBe("Z3DSNCSD\x01\0\x20\0\x30\0\0\0");
    expect([file.readUInt32LE(0x10), file.readUInt32LE(0x18)]).toEqual([file.length - 0x50, 0x40010]);
    expect(file.toString("latin1", 0x20, 0x50)).toBe(
      "\x01\x01\x0a\x06\0compressorctrkit\x01\x0c\x06\0maxframesize262144\0\0\0\0\0",
    );
    expect(file.subarray(-41).toString("hex")).toMatch(
      /^5e2a4d1821000000.{8}00000400.{16}10000000.{8}0200000080b1ea928f$/,
    );
  });

  test.skipIf(spawnSync("zstd", ["-V"]).status !== 0)("the zstd command unpacks it", async () => {
    const plain = Buffer.concat([sample(300_000), noise(600_001)]);
    const input = (await compressed(bytesSource(plain))).subarray(0x50);
    expect(spawnSync("zstd", ["-dc"], { input }).stdout.equals(plain)).toBe(true);
  });

  test.skipIf(spawnSync("zstd", ["-V"]).status !== 0)(
    "a large frame of the zstd command is unpacked over itself",
    async () => {
      const plain = Buffer.concat([noise(3 * 2 ** 20), sample(2 ** 20), noise(3 * 2 ** 20, 7)]);
      const frame = spawnSync("zstd", ["-c"], { input: plain, maxBuffer: 2 ** 24 }).stdout;
      const table = encodeSeekTable([
        { packed: frame.length, plain: plain.length, checksum: frame.readUInt32LE(frame.length - 4) },
      ]);
      const header = Header.encode({
        version: 1,
        headerSize: 0x20,
        packedSize: frame.length + table.length,
        size: plain.length,
      });
      expect((await unpacked(Buffer.concat([header, frame, table]))).equals(plain)).toBe(true);
    },
  );

  test("noise is stored, but not where it repeats or is uneven", async () => {
    const sizeOf = async (plain: Uint8Array) => (await compressed(bytesSource(plain))).length;
    const half = noise(100_001);
    // The file's own 109 bytes, and a frame of two raw blocks.
    expect(await sizeOf(noise(2 ** 18))).toBe(109 + 9 + 2 * 3 + 2 ** 18);
    expect(await sizeOf(Buffer.concat([half, half]))).toBeLessThan(110_000);
    expect(await sizeOf(half.map((byte) => byte & 0x7f))).toBeLessThan(90_000);
    expect(await sizeOf(Buffer.from(half).fill(0, 100, 4100))).toBeLessThan(98_000);
  });

  test("any size comes back", async () => {
    for (const size of [0, 4, 2 ** 18, 2 ** 20, 2 ** 20 + 4]) {
      expect((await unpacked(await compressed(bytesSource(sample(size))))).equals(sample(size))).toBe(true);
    }
  });

  test("the bytes do not depend on the number of threads", async () => {
    const plain = sample(9 * 2 ** 20 + 8);
    const slow = createSource(plain.length, async (target, offset) => {
      await setTimeout(30);
      plain.copy(target, 0, offset);
    });
    const alone = await compressed(bytesSource(plain), { threads: 1 });
    expect((await compressed(slow, { threads: 2 })).equals(alone)).toBe(true);
    expect((await unpacked(alone)).equals(plain)).toBe(true);
  });

  test("a flipped bit in a stored frame is found by its checksum, and spoils only that frame", async () => {
    const plain = noise(2 ** 20);
    const file = await compressed(bytesSource(plain));
    const { data } = await open(changed(file, 0x60000, file[0x60000] ^ 4));
    await expect(readAll(data)).rejects.toMatchObject({ code: "damaged", fields: { frame: 1 } });
    expect(Buffer.compare(await readBytes(data, 0, 2 ** 18), plain.subarray(0, 2 ** 18))).toBe(0);
    expect(Buffer.compare(await readBytes(data, 2 ** 19, 2 ** 19), plain.subarray(2 ** 19))).toBe(0);
  });

  test("a failure aborts the sink", async () => {
    const broken = createSource(8 * 2 ** 20, (_, offset) => {
      if (offset >= 2 ** 21) throw new CtrkitError("io", "gone");
    });
    const calls: string[] = [];
    const sink = {
      ...bytesSink(),
      commit: async () => void calls.push("commit"),
      abort: async () => void calls.push("abort"),
    };
    await expect(writeZ3ds(sink, broken, "cia")).rejects.toThrow("gone");
    await expect(writeZ3ds(sink, broken, "cia", { signal: AbortSignal.abort(new Error("stop")) })).rejects.toThrow(
      "stop",
    );
    await expect(writeZ3ds(sink, broken, "cia", { level: 0 })).rejects.toMatchObject({ code: "invalid-input" });
    expect(calls).toEqual(["abort", "abort", "abort"]);
  });
});
