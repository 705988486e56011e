import fc from "fast-check";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { describe, expect, test } from "vitest";
import { noise, scratchFolder } from "../../../test/support.ts";
import { bytesSource, createSource, CtrkitError } from "../src/index.ts";
import { fileSink, withFolder, withStagedTree, writeTogether, writeTree } from "../src/node/index.ts";
import { localName, shortenedName } from "../src/node/local-name.ts";

const tree = (files) => ({
  files: Object.entries(files).map(([path, data]) => ({ path, data: data.read ? data : bytesSource(data) })),
});
/** Every file with its text, and every empty folder with null. */
const contents = (root) =>
  Object.fromEntries(
    readdirSync(root, { recursive: true }).flatMap((name) => {
      const [path, key] = [join(root, name), name.replaceAll(sep, "/")];
      if (statSync(path).isFile()) return [[key, readFileSync(path, "utf8")]];
      return readdirSync(path).length === 0 ? [[key, null]] : [];
    }),
  );
const stop = () => {
  throw new Error("stop");
};

describe("withFolder", () => {
  test("a failure removes the folders that it created, and no older one", async () => {
    const root = scratchFolder();
    mkdirSync(join(root, "old"));
    await expect(withFolder(join(root, "old/a/../b/c"), stop)).rejects.toThrow("stop");
    expect(contents(root)).toEqual({ old: null });
  });

  test("so does a folder that cannot be created", async () => {
    const root = scratchFolder({ file: "" });
    await expect(withFolder(join(root, "a", "n".repeat(300)), stop)).rejects.toThrow(/cannot create it/);
    await expect(withFolder(join(root, "file"), stop)).rejects.toThrow(/in the way/);
    expect(contents(root)).toEqual({ file: "" });
  });
});

describe("a tree that cannot be written", () => {
  test("spares what others put into the new folders meanwhile", async () => {
    const root = scratchFolder();
    const failing = createSource(1, () => (writeFileSync(join(root, "a/mine"), "mine"), stop()));
    await expect(writeTree(join(root, "a/b/c"), tree({ first: "1", failing }))).rejects.toThrow("stop");
    expect(contents(root)).toEqual({ "a/mine": "mine" });
  });

  test("takes back its moves, and only what it wrote", async () => {
    const root = scratchFolder({ replaced: "old", "save/main": "old save" });
    const files = tree({ replaced: "new", "save/main": "new save", "added/deep/ours": "" });
    const placing = withStagedTree(root, files, {}, (staged, move) => {
      move(join(root, "save"), join(root, "backup"));
      for (const name of ["save", "replaced", "added"]) move(join(staged, name), join(root, name));
      writeFileSync(join(root, "added/theirs"), "theirs");
      move(join(staged, "missing"), join(root, "missing"));
    });
    await expect(placing).rejects.toMatchObject({ code: "not-found" });
    expect(contents(root)).toEqual({ replaced: "old", "save/main": "old save", "added/theirs": "theirs" });
  });

  test("keeps what cannot return, and says where", async () => {
    const root = scratchFolder({ "save/main": "old" });
    const placing = withStagedTree(root, tree({ main: "new" }), {}, (staged, move) => {
      move(join(root, "save"), join(root, "backup"));
      move(staged, join(root, "save"));
      writeFileSync(join(root, "save/theirs"), "theirs");
      stop();
    });
    await expect(placing).rejects.toThrow(/save is now .*backup/);
    expect(contents(root)).toMatchObject({ "backup/main": "old", "save/theirs": "theirs" });
  });
});

describe("writeTree", () => {
  test("merges, and replaces a file that differs only when told to", async () => {
    const root = scratchFolder({ "d/same": "1", "d/other": "2", "d/mine": "3" });
    const files = tree({ "d/same": "1", "d/other": "x", "d/new": "4" });
    await expect(writeTree(root, files)).rejects.toMatchObject({ remedy: "overwrite" });
    await expect(writeTree(root, files, { overwrite: true, protect: [join(root, "d/other")] })).rejects.toThrow(
      /input/,
    );
    expect(existsSync(join(root, "d/new"))).toBe(false);
    await writeTree(root, files, { overwrite: true });
    expect(contents(root)).toEqual({ "d/same": "1", "d/other": "x", "d/mine": "3", "d/new": "4" });
  });

  test("writes the good files, and names those that are damaged", async () => {
    const root = scratchFolder();
    const large = noise(5_500_000);
    const late = createSource(3e6, (_, offset) => {
      if (offset > 2e6) throw new CtrkitError("damaged", "bad");
    });
    const damaged = [];
    const files = tree({ first: "1", late, large, last: "" });
    await expect(writeTree(root, files)).rejects.toThrow("bad");
    await writeTree(root, files, { onDamaged: (_, path) => damaged.push(path) });
    expect([damaged, readdirSync(root).sort()]).toEqual([["/late"], ["first", "large", "last"]]);
    expect(readFileSync(join(root, "large")).equals(large)).toBe(true);
  });

  test("refuses a path that leads out, or is both a file and a folder", async () => {
    const root = scratchFolder();
    const options = { onDamaged: () => expect.fail() };
    await expect(writeTree(join(root, "in"), tree({ "../a": "" }), options)).rejects.toThrow(/no file can have/);
    await expect(writeTree(root, tree({ a: "", "a/b": "" }), options)).rejects.toThrow(/both a file and a folder/);
    expect(readdirSync(root)).toEqual([]);
  });

  test("writes hundreds of small files with their own bytes", async () => {
    const root = scratchFolder();
    const files = Object.fromEntries(Array.from({ length: 700 }, (_, i) => [`${i % 3}/${i}`, `${i}`.repeat(i * 10)]));
    await writeTree(root, tree(files));
    expect(contents(root)).toEqual(files);
  });

  test("shortens names that are too long, keeps them distinct and warns once", async () => {
    const [root, long, warnings] = [scratchFolder(), "あ".repeat(260), []];
    const files = tree({ [`${long}/${long}1.bin`]: "1", [`${long}/${long}2.bin`]: "2" });
    await writeTree(root, files, { onWarning: (warning) => warnings.push(warning) });
    expect(warnings).toMatchObject([{ code: "names-shortened" }]);
    const { names } = warnings[0].fields;
    expect(names[`${long}1.bin`]).toMatch(/^あ+~[\da-f]{16}\.bin$/);
    expect(contents(root)).toEqual({
      [`${names[long]}/${names[`${long}1.bin`]}`]: "1",
      [`${names[long]}/${names[`${long}2.bin`]}`]: "2",
    });
  });
});

test("files that belong together change together, or not at all", async () => {
  const root = scratchFolder({ "bank/1": "old bank", main: "old save" });
  const file = (name, data) => ({ path: join(root, name), data, overwrite: true });
  const files = [file("new/backup", bytesSource("kept")), file("bank/1", bytesSource("new bank"))];
  // This one's rename fails, after the others have had theirs.
  const blocked = createSource(1, () => void mkdirSync(join(root, "blocked/inner"), { recursive: true }));
  await expect(writeTogether([...files, file("blocked", blocked)])).rejects.toThrow(/blocked/);
  expect(contents(root)).toEqual({ "bank/1": "old bank", main: "old save", "blocked/inner": null });
  await writeTogether([...files, file("main", bytesSource("new save"))]);
  expect(contents(root)).toEqual({
    "new/backup": "kept",
    "bank/1": "new bank",
    main: "new save",
    "blocked/inner": null,
  });
});

test("a name is shortened only past 255 bytes, and between characters", () => {
  fc.assert(
    fc.property(fc.string({ unit: "binary", maxLength: 150, size: "max" }), (name) => {
      const short = shortenedName(name, "linux");
      expect(short === name).toBe(Buffer.byteLength(name) <= 255);
      expect([Buffer.byteLength(short) <= 255, short.isWellFormed()]).toEqual([true, true]);
    }),
  );
});

test("a sink that may not overwrite spares a file that appeared while it was written", async () => {
  const root = scratchFolder();
  const sink = await fileSink(join(root, "out"), { overwrite: false });
  await sink.write(new Uint8Array(1), 0);
  writeFileSync(join(root, "out"), "theirs");
  await expect(sink.commit()).rejects.toMatchObject({ remedy: "overwrite" });
  await sink.abort();
  expect(contents(root)).toEqual({ out: "theirs" });
});

test("names that Windows forbids are escaped there", () => {
  const names = ["..\\up", "C:x", "nul.txt", "COM1", "dot.", "console.txt", "ü"];
  expect(names.map((name) => localName(name, "win32"))).toEqual([
    "..%5Cup",
    "C%3Ax",
    "%6Eul.txt",
    "%43OM1",
    "dot%2E",
    "console.txt",
    "ü",
  ]);
  expect(names.map((name) => localName(name, "linux"))).toEqual(names);
});
