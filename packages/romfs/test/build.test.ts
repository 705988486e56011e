import { bytesSource, createSource, paddingSource, readAll, readBytes } from "@ctrkit/core";
import { readFolder } from "@ctrkit/core/node";
import fc from "fast-check";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { noise, scratchFolder } from "../../../test/support.ts";
import { buildLevel3 } from "../src/build-level3.ts";
import { folderTree } from "../src/folder-tree.ts";
import { buildRomFs, openRomFs, romFsHeaderSize, verifyRomFs, wrapRomFs } from "../src/index.ts";
import { ASCII_FILES, digest, entries, FILES, imageOf, level3Of, listing } from "./support.ts";

/** The RomFS that makerom 0.19 builds from `ASCII_FILES` on a disk that lists them in sorted order. */
const MAKEROM_SHA256 = "d02fb8450f5b3544ff089e5500603b6b6b5a54b9cfd52faa975eef3801cd7506";

describe("buildRomFs", () => {
  test("gives makerom's bytes, whatever the order of its input", async () => {
    expect(digest(await imageOf(ASCII_FILES))).toBe(MAKEROM_SHA256);
    expect(digest(await readAll(await buildRomFs(entries(ASCII_FILES).reverse())))).toBe(MAKEROM_SHA256);
  });

  test("keeps empty folders, and takes paths without the first slash", async () => {
    const romfs = await openRomFs(await buildRomFs(entries({ "b/f": noise(1) }), { folders: ["/c/d/", "a", "/"] }));
    expect(romfs.folders()).toEqual(["/a", "/b", "/c", "/c/d"]);
    expect(romfs.files().map((file) => file.path)).toEqual(["/b/f"]);
  });

  test("builds an image of nothing", async () => {
    const built = await buildRomFs([]);
    const romfs = await openRomFs(built);
    expect([romfs.files(), romfs.folders(), romfs.has("/a"), await verifyRomFs(built)]).toEqual([[], [], false, []]);
  });

  test("the later of two files wins, so an image can be patched", async () => {
    const romfs = await openRomFs(bytesSource(await imageOf(FILES)));
    const patched = await buildRomFs([...romfs.files(), ...entries({ "maps/1.bin": noise(9) })]);
    expect(digest(await readAll(patched))).toBe(digest(await imageOf({ ...FILES, "/maps/1.bin": noise(9) })));
  });

  test("any names come back, and can be looked up", async () => {
    const odd = fc.constantFrom("__proto__", "constructor", "a", "A", "\ufeffa", "\ud800", "a\\b", "...", " ");
    const name = fc.oneof(odd, fc.string({ unit: "binary", minLength: 1 })).filter((s) => !/[/\0]|^\.\.?$/.test(s));
    const path = fc.tuple(fc.array(name, { maxLength: 3 }), name);
    const roundTrip = fc.asyncProperty(fc.array(fc.tuple(path, fc.uint8Array()), { size: "+1" }), async (items) => {
      const files = Object.fromEntries(
        items.map(([[folders, last], data]) => [`${folders.map((folder) => `/${folder}.d`).join("")}/${last}`, data]),
      );
      const built = await buildRomFs(entries(files));
      const romfs = await openRomFs(built);
      const expected = await listing(entries(files));
      expect(new Map(await listing(romfs.files()))).toEqual(new Map(expected));
      expect(await listing(Object.keys(files).map((path) => ({ path, data: romfs.file(path) })))).toEqual(expected);
      expect(await verifyRomFs(built)).toEqual([]);
    });
    await fc.assert(roundTrip);
  });

  test.each([
    [["/a", "/a/b"], [], '"/a" is both a file and a folder'],
    [["/a/b", "/a"], [], '"/a" is both a file and a folder'],
    [["/a"], ["/a"], '"/a" is both a file and a folder'],
    [["/a//b"], [], '"/a//b" has an empty name'],
    [["/a/"], [], "has an empty name"],
    [[""], [], "has an empty name"],
    [["../a"], [], 'has the name ".."'],
    [["/a\0"], [], 'has the name "a\\u0000"'],
    [[], ["/a/."], 'has the name "."'],
    [["/a".repeat(2049)], [], "at most 4096 characters"],
  ])("refuses bad paths: %$", async (paths, folders, message) => {
    const files = paths.map((path) => ({ path, data: paddingSource(1) }));
    await expect(buildRomFs(files, { folders })).rejects.toThrow(message);
  });

  test("takes the deepest path that it allows", async () => {
    const path = "/a".repeat(2048);
    expect((await openRomFs(await buildRomFs(entries({ [path]: noise(1) })))).has(path)).toBe(true);
  });

  test("takes 100,000 files in one folder", async () => {
    const data = paddingSource(1);
    const built = await buildRomFs(Array.from({ length: 100_000 }, (_, i) => ({ path: `/many/${i}`, data })));
    const romfs = await openRomFs(built);
    expect([romfs.files().length, romfs.has("/many/99999"), romfs.has("/many/100000")]).toEqual([100_000, true, false]);
  });

  test("places files past 4 GiB", async () => {
    const files = [{ path: "/a", data: paddingSource(2 ** 32 + 5, 7) }, ...entries({ "/b": noise(9) })];
    const level3 = buildLevel3(folderTree(files, []));
    const romfs = await openRomFs(level3);
    expect(await readBytes(romfs.file("/a"), 2 ** 32 + 4, 1)).toEqual(Uint8Array.of(7));
    expect(await readAll(romfs.file("/b"))).toEqual(noise(9));
    expect(await readBytes(level3, level3.size - 9, 9)).toEqual(noise(9));
  });

  test("reads each file once, reports one pass, and stops on a signal", async () => {
    let read = 0;
    const files = [{ path: "/a", data: createSource(5e6, (target) => void (read += target.fill(1).length)) }];
    const seen = [];
    await buildRomFs(files, { onProgress: (progress) => seen.push(progress) });
    expect(read).toBe(5e6);
    expect(new Set(seen.map(({ total }) => total))).toEqual(new Set([seen.at(-1).done]));
    await expect(buildRomFs(files, { signal: AbortSignal.abort("stop") })).rejects.toBe("stop");
  });

  test("a file that changes after it was hashed is an error", async () => {
    const folder = scratchFolder({ "a.txt": "before" });
    const built = await buildRomFs((await readFolder(folder)).files);
    writeFileSync(join(folder, "a.txt"), "and after");
    await expect(readAll(built)).rejects.toMatchObject({ code: "input-changed" });
  });
});

describe("wrapRomFs", () => {
  test("adds a hash tree to a bare level 3", async () => {
    const wrapped = await wrapRomFs(bytesSource(level3Of(await imageOf(ASCII_FILES))));
    expect(digest(await readAll(wrapped))).toBe(MAKEROM_SHA256);
  });

  test("renews stale hashes", async () => {
    const stale = await imageOf(FILES);
    const level3 = level3Of(stale);
    level3.set(noise(33, "mod"), level3.length - 33);
    const expected = await imageOf({ ...FILES, "/日本語/é 😀.txt": noise(33, "mod") });
    expect(digest(await readAll(await wrapRomFs(bytesSource(stale))))).toBe(digest(expected));
  });

  test("refuses what is no RomFS", async () => {
    await expect(wrapRomFs(bytesSource(noise(9000), "a.bin"))).rejects.toThrow(
      /^a\.bin: RomFS: it starts with neither/,
    );
  });
});

test("romFsHeaderSize counts one master hash for each 64 MiB", async () => {
  const sizeFor = async (size) => romFsHeaderSize(await buildRomFs([{ path: "/a", data: paddingSource(size) }]));
  expect([await sizeFor(1), await sizeFor(2 ** 26)]).toEqual([0x80, 0xa0]);
  await expect(romFsHeaderSize(bytesSource(level3Of(await imageOf({}))))).rejects.toThrow("has no hash tree");
});
