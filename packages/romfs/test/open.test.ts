import { bytesSource, concatSource, createSource, CtrkitError, paddingSource, readAll, viewOf } from "@ctrkit/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mutationCount } from "../../../test/mutations.ts";
import { noise } from "../../../test/support.ts";
import { openRomFs, romFsHeaderSize, romFsKind, verifyRomFs, wrapRomFs } from "../src/index.ts";
import { editableImage, entries, FILES, imageOf, level3Of, listing } from "./support.ts";

const image = await imageOf(FILES);

describe("openRomFs", () => {
  test.each([
    ["ivfc", image],
    ["bare", level3Of(image)],
  ])("reads an image of kind %s", async (kind, data) => {
    expect(await romFsKind(bytesSource(data))).toBe(kind);
    const romfs = await openRomFs(bytesSource(data));
    expect(await listing(romfs.files())).toEqual(await listing(entries(FILES)));
    expect(romfs.folders()).toEqual(["/maps", "/text", "/日本語", "/maps/deep", "/maps/deep/er"]);
    expect(await readAll(romfs.file("maps/deep/er/x"))).toEqual(FILES["/maps/deep/er/x"]);
    await expect(romfs.file("/Zebra.txt").read(new Uint8Array(6), 0)).rejects.toMatchObject({ code: "truncated" });
  });

  test.each(["", "/", "/maps", "/zebra.txt", "//empty", "/empty/", "/maps/../empty", "/x/1.bin"])(
    "has no file %j",
    async (path) => {
      const romfs = await openRomFs(bytesSource(image));
      expect(romfs.has(path)).toBe(false);
      expect(() => romfs.file(path)).toThrow(expect.objectContaining({ code: "not-found" }));
    },
  );

  test("one file costs its blocks, the tables and their hashes", async () => {
    let read = 0;
    const counting = createSource(image.length, (target, offset) => {
      read += target.length;
      return bytesSource(image).read(target, offset);
    });
    await readAll((await openRomFs(counting)).file("/maps/2.bin"));
    expect(read).toBeLessThan(0x4000 + 0x1000 + 0x4000);
  });

  test.each([
    ["a folder that holds itself", ({ set, at }) => set(at.ee + 8, 0x34), 'links to the folder "ee" at 0x34'],
    ["a folder that holds the root", ({ set, at }) => set(at.ee + 8, 0), "a cycle or a shared entry"],
    ["a cycle of siblings", ({ set, at }) => set(at.bb + 4, 0), '"/" links to the file "aa"'],
    ["a file in two folders", ({ set, at }) => set(at.dd + 12, 0x24), '"/dd" links to the file "bb"'],
    ["a link past the table", ({ set, at }) => set(at.aa + 4, 0x7000), "a link leads to 0x7000"],
    ["a name of 2 GiB", ({ set, at }) => set(at.aa + 0x1c, 2 ** 31), "claims a name of 0x80000000 bytes"],
    ["the name ..", ({ rename, at }) => rename(at.dd + 0x18, ".."), 'a folder with the forbidden name ".."'],
    ["the name .", ({ rename, at }) => rename(at.aa + 0x20, "."), 'a file with the forbidden name "."'],
    ["an empty name", ({ rename, at }) => rename(at.ee + 0x18, ""), '"/dd" holds a folder with the forbidden name ""'],
    ["a slash in a name", ({ rename, at }) => rename(at.aa + 0x20, "/\x1b"), 'forbidden name "/\\u001b"'],
    ["two files of one name", ({ rename, at }) => rename(at.bb + 0x20, "aa"), '"/aa" is there twice'],
    ["a file and a folder of one name", ({ rename, at }) => rename(at.bb + 0x20, "dd"), '"/dd" is there twice'],
    ["data past the end", ({ set, at }) => set(at.bb + 0x14, 1), 'The RomFS file "/bb" needs 0x100000004 bytes'],
    ["a table past the end", ({ set }) => set(0x20, 0xfffffff0), "The RomFS file table needs"],
  ])("refuses %s", async (_, edit, message) => {
    const editable = await editableImage();
    edit(editable);
    const source = bytesSource(editable.data);
    await expect(openRomFs(source)).rejects.toThrow(message);
    await expect(wrapRomFs(source)).rejects.toThrow(message);
    expect((await verifyRomFs(source))[0]).toMatchObject({ kind: "damaged", part: ["tables"] });
  });

  test("refuses tables of gigabytes without reading them", async () => {
    const { data, set } = await editableImage();
    set(0x20, 2 ** 31);
    const source = concatSource([bytesSource(data), paddingSource(2 ** 32)]);
    await expect(openRomFs(source)).rejects.toThrow("they claim 2 GiB, and the most is 32 MiB");
  });

  test("refuses an image that is cut short", async () => {
    const cut = (size) => openRomFs(bytesSource(image.subarray(0, size), "cut.bin"));
    await expect(cut(0x20)).rejects.toThrow("cut.bin: The RomFS header needs");
    await expect(cut(0x5000)).rejects.toThrow("cut.bin: Incomplete: 20 KiB of");
    await expect(cut(image.length - 0x1000)).rejects.toThrow("cut.bin: Incomplete");
  });

  test("a cycle in a hash table ends a lookup, and the files can still be listed", async () => {
    const { data, set, at } = await editableImage();
    for (let bucket = 0; bucket < 3; bucket++) set(at.fileBuckets + bucket * 4, 0);
    set(at.aa + 0x18, 0);
    const romfs = await openRomFs(bytesSource(data));
    expect(romfs.files()).toHaveLength(3);
    expect(() => romfs.has("/bb")).toThrow("the hash table of the files has a cycle");
    expect((await verifyRomFs(bytesSource(data)))[0].message).toContain("has a cycle");
  });
});

test("romFsKind turns down other data", async () => {
  const saveTree = Uint8Array.from([...Buffer.from("IVFC\0\0\x02\0"), ...new Uint8Array(100)]);
  for (const data of [noise(0), noise(5000), new Uint8Array(5000), new Uint8Array(99).fill(0x28, 0, 1), saveTree]) {
    expect(await romFsKind(bytesSource(data))).toBeUndefined();
  }
});

test.each(["ivfc", "bare"])("a mutated %s image throws nothing but CtrkitError", async (kind) => {
  const whole = await imageOf({
    "/a": noise(40),
    "/b": noise(0),
    "/c/d": noise(9),
    "/c/e/f": noise(1),
    "/g/h": noise(2),
  });
  const sound = kind === "ivfc" ? whole : level3Of(whole);
  const inLevel3 = fc.nat((level3Of(whole).length >> 2) - 1).map((word) => word * 4 + (kind === "ivfc" ? 0x1000 : 0));
  const offset =
    kind === "ivfc"
      ? fc.oneof(
          fc.nat(0x1f).map((word) => word * 4),
          inLevel3,
        )
      : inLevel3;
  const value = fc.oneof(
    fc.nat(64),
    fc.nat(64).map((n) => n * 4),
    fc.integer(),
    fc.constant(-1),
  );
  const edits = fc.array(fc.tuple(offset, value), { minLength: 1, maxLength: 3 });
  const size = fc.oneof({ arbitrary: fc.constant(sound.length), weight: 9 }, fc.nat(sound.length));
  const ownErrorsOnly = (promise) => promise.catch((error) => void expect(error).toBeInstanceOf(CtrkitError));

  const mutate = fc.asyncProperty(edits, size, async (changes, length) => {
    const data = sound.slice();
    for (const [at, word] of changes) viewOf(data).setInt32(at, word, true);
    const source = bytesSource(data.subarray(0, length));
    const findings = await verifyRomFs(source);
    await Promise.all([romFsKind(source), ownErrorsOnly(romFsHeaderSize(source)), ownErrorsOnly(wrapRomFs(source))]);

    const readEverything = async () => {
      const romfs = await openRomFs(source);
      romfs.folders();
      for (const file of romfs.files()) {
        expect(file.path).not.toMatch(/\/\.{0,2}(\/|$)/);
        expect(await readAll(romfs.file(file.path))).toHaveLength(file.data.size);
      }
    };
    // What verifies must be readable.
    await (findings.some((finding) => finding.kind === "damaged") ? ownErrorsOnly(readEverything()) : readEverything());
  });
  await fc.assert(mutate, { numRuns: mutationCount(1500) });
});
