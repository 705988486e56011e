import { bytesSource, paddingSource, readAll, viewOf } from "@ctrkit/core";
import { aesCtrSource } from "@ctrkit/crypto";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mutationCount } from "../../../test/mutations.ts";
import { noise } from "../../../test/support.ts";
import { buildExeFs, isExeFs, openExeFs, verifyExeFs } from "../src/index.ts";
import { ascii, digest, unlessRefused } from "./support.ts";

const entry = (path, data = noise(5)) => ({ path, data: bytesSource(data) });
const FILES = { ".code": noise(0x201, 1), empty: noise(0), eightchr: noise(0x200, 2) };

/** The image of `FILES`, put together without the library. */
function image() {
  const data = new Uint8Array(0x800);
  Object.entries(FILES).forEach(([name, body], i) => {
    const offset = i === 0 ? 0 : 0x400;
    data.set(ascii(name), i * 16);
    viewOf(data).setUint32(i * 16 + 8, offset, true);
    viewOf(data).setUint32(i * 16 + 12, body.length, true);
    data.set(digest(body), 0x1e0 - i * 32);
    data.set(body, 0x200 + offset);
  });
  return data;
}

function edited(offset, bytes) {
  const data = image();
  data.set(typeof bytes === "string" ? ascii(bytes) : bytes, offset);
  return bytesSource(data, "exefs.bin");
}

describe("buildExeFs", () => {
  test("lays files out in the given order", async () => {
    const built = await buildExeFs(Object.entries(FILES).map(([path, data]) => entry(path, data)));
    expect(await readAll(built)).toEqual(image());
  });

  test("a later file takes the place of an earlier one", async () => {
    const files = (await openExeFs(bytesSource(image()))).files();
    const exefs = await openExeFs(await buildExeFs([...files, entry(".code", ascii("new"))]));
    expect(exefs.files().map((file) => file.path)).toEqual(Object.keys(FILES));
    expect(await readAll(exefs.file(".code"))).toEqual(ascii("new"));
  });

  test.each(["", "ninechars", "a/icon", "a\\b", "..", "é", "a\0"])("refuses the name %j", async (name) => {
    await expect(buildExeFs([entry(name)])).rejects.toMatchObject({ code: "invalid-input" });
  });

  test("takes ten files, and refuses eleven or 4 GiB", async () => {
    const files = Array.from({ length: 11 }, (_, i) => entry(`file${i}`, noise(i, i)));
    expect(await verifyExeFs(await buildExeFs(files.slice(1)))).toEqual([]);
    await expect(buildExeFs(files)).rejects.toThrow("cannot hold 11 files");
    await expect(buildExeFs([{ path: "big", data: paddingSource(2 ** 32) }])).rejects.toThrow("less than 4 GiB");
  });

  test("reports one pass, and stops on a signal", async () => {
    const seen = [];
    await buildExeFs([entry("a"), entry("b")], { onProgress: ({ done, total }) => seen.push(`${done}/${total}`) });
    expect(seen).toEqual(["5/10", "10/10"]);
    await expect(buildExeFs([entry("a")], { signal: AbortSignal.abort("stop") })).rejects.toBe("stop");
  });
});

describe("openExeFs", () => {
  test("gives names, offsets, hashes and data", async () => {
    const exefs = await openExeFs(bytesSource(image()));
    expect(exefs.files().map(({ path, offset, hash }) => [path, offset, hash])).toEqual([
      [".code", 0x200, digest(FILES[".code"])],
      ["empty", 0x600, digest(FILES.empty)],
      ["eightchr", 0x600, digest(FILES.eightchr)],
    ]);
    expect(await readAll(exefs.file("eightchr"))).toEqual(FILES.eightchr);
    expect([exefs.has("empty"), exefs.has("icon"), exefs.has("")]).toEqual([true, false, false]);
    expect(() => exefs.file("icon")).toThrow(expect.objectContaining({ code: "not-found" }));
  });

  test.each([
    [edited(0, "../up"), 'exefs.bin: ExeFS header: entry 0 has the forbidden name "../up"'],
    [edited(0, "\x1b[2J"), "entry 0 has a name that is not text"],
    [edited(0x10, ".code"), 'two files are called ".code"'],
    [edited(0x28, [0, 2]), '".code" and "eightchr" overlap at 0x400'],
    [edited(0x2c, [0, 0, 0, 0xf0]), "exefs.bin: Incomplete"],
    [bytesSource(image().subarray(0, 0x1ff)), "The ExeFS header needs 0x200 bytes"],
  ])("refuses a broken image: %$", async (source, message) => {
    await expect(openExeFs(source)).rejects.toThrow(message);
    expect(await verifyExeFs(source)).toEqual([
      {
        kind: "damaged",
        code: expect.stringMatching(/malformed|truncated/),
        part: ["header"],
        message: expect.stringContaining(message),
      },
    ]);
  });
});

describe("isExeFs", () => {
  test("knows a plain header, even without its files", async () => {
    expect(await isExeFs(bytesSource(image()))).toBe(true);
    expect(await isExeFs(bytesSource(image().subarray(0, 0x200)))).toBe(true);
  });

  test("turns down zeros, text, a short file and a header that breaks a rule", async () => {
    const others = [paddingSource(0x400), bytesSource(ascii("some text ".repeat(99))), paddingSource(3)];
    for (const source of [...others, edited(0xa0, [1]), edited(0x28, [1, 4]), edited(0x3c, [1])]) {
      expect(await isExeFs(source)).toBe(false);
    }
  });

  test("turns down an encrypted header", async () => {
    for (let seed = 0; seed < 200; seed++) {
      expect(await isExeFs(aesCtrSource(bytesSource(image()), noise(16, seed), noise(16)))).toBe(false);
    }
  });
});

test("verifyExeFs names the damaged file", async () => {
  expect(await verifyExeFs(bytesSource(image()))).toEqual([]);
  expect(await verifyExeFs(edited(0x7fe, "xx"))).toMatchObject([
    { kind: "damaged", code: "hash-mismatch", part: ["eightchr"] },
  ]);
  expect(await verifyExeFs(edited(0x1e0, "xx"))).toMatchObject([
    { kind: "damaged", code: "hash-mismatch", part: [".code"] },
  ]);
});

test("a damaged file is named when any of it is read, and the others still read", async () => {
  const source = bytesSource(image().with(0x400, image()[0x400] ^ 1), "game");
  const exefs = await openExeFs(source);
  const damaged = { code: "damaged", remedy: "keep-damaged", part: ["game", ".code"] };
  await expect(exefs.file(".code").read(new Uint8Array(1), 0)).rejects.toMatchObject(damaged);
  await expect(buildExeFs(await openExeFs(source))).rejects.toMatchObject(damaged);
  expect(await readAll(exefs.file("eightchr"))).toEqual(FILES.eightchr);
  const kept = await readAll((await openExeFs(source, { keepDamaged: true })).file(".code"));
  expect(kept).toEqual(FILES[".code"].with(0x200, FILES[".code"][0x200] ^ 1));
});

test("a mutated image throws nothing but CtrkitError, and verifies only if its files match their hashes", async () => {
  const edits = fc.array(fc.tuple(fc.oneof(fc.nat(0x3f), fc.nat(0x7ff)), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const mutate = fc.asyncProperty(edits, fc.oneof(fc.constant(0x800), fc.nat(0x800)), async (changes, size) => {
    const data = image();
    for (const [offset, byte] of changes) data[offset] = byte;
    const source = bytesSource(data.subarray(0, size));
    await isExeFs(source);
    const exefs = await unlessRefused(() => openExeFs(source, { keepDamaged: true }));
    let intact = exefs !== undefined;
    for (const file of exefs?.files() ?? []) {
      if (Buffer.compare(digest(await readAll(file.data)), file.hash) !== 0) intact = false;
    }
    expect((await verifyExeFs(source)).length === 0).toBe(intact);
  });
  await fc.assert(mutate, { numRuns: mutationCount(1500) });
});
