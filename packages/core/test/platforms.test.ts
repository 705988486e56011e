// What other systems do is put in by hand here, from their documentation.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { basename, dirname, join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { scratchFolder } from "../../../test/support.ts";
import { bytesSource, writeSource } from "../src/index.ts";
import { fileSink, readFolder, withStagedTree, writeTree } from "../src/node/index.ts";

const real = { ...fs };
const failing = (code) => () => {
  throw Object.assign(new Error(code), { code });
};
const files = (...paths) => paths.map((path) => ({ path, data: bytesSource(path) }));
const onWindows = () => vi.spyOn(process, "platform", "get").mockReturnValue("win32");

beforeEach(() => {
  for (const call of ["fsyncSync", "mkdirSync", "openSync", "readdirSync", "renameSync", "writeSync"])
    vi.spyOn(fs, call);
  syncBuiltinESMExports();
});
afterEach(() => {
  vi.restoreAllMocks();
  syncBuiltinESMExports();
});

test("on Windows a rename waits for a virus scanner, and then names the cause", async () => {
  const root = scratchFolder();
  onWindows();
  const wait = vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");
  fs.renameSync.mockImplementationOnce(failing("EPERM")).mockImplementationOnce(failing("EBUSY"));
  await writeSource(await fileSink(join(root, "out")), bytesSource("1"));
  expect(wait).toHaveBeenCalledTimes(2);

  fs.renameSync.mockImplementation(failing("EACCES"));
  await expect(writeTree(root, files("a"))).rejects.toThrow(/another program has it open/);
  expect(fs.readdirSync(root)).toEqual(["out"]);
});

test("a folder is read where the native realpath fails", async () => {
  vi.spyOn(fs.realpathSync, "native").mockImplementation(failing("EISDIR"));
  expect((await readFolder(scratchFolder({ "a/b": "" }))).has("/a/b")).toBe(true);
});

test("a folder that may not be listed is reported, and the rest is read", async () => {
  const root = scratchFolder({ "locked/a": "", "open/b": "" });
  fs.readdirSync.mockImplementation((path, options) =>
    basename(path) === "locked" ? failing("EPERM")() : real.readdirSync(path, options),
  );
  const errors = [];
  const tree = await readFolder(root, { onUnreadable: ({ message }) => errors.push(message) });
  expect([tree.folders, tree.has("/open/b"), errors]).toEqual([
    ["/open"],
    true,
    [expect.stringMatching(/locked.*denied/)],
  ]);
});

test.each([
  [2 ** 32 - 1, /FAT32/],
  [5, /disk is full/],
])("a full disk at offset %d is told from the limit of FAT32", async (offset, message) => {
  const sink = await fileSink(join(scratchFolder(), "out"));
  fs.writeSync.mockImplementation(failing("ENOSPC"));
  await expect(sink.write(new Uint8Array(2), offset)).rejects.toThrow(message);
  await sink.abort();
});

test("names that a disk forbids or cannot tell apart are changed, with a warning", async () => {
  const root = scratchFolder();
  onWindows();
  for (const call of ["mkdirSync", "openSync"]) {
    fs[call].mockImplementation((path, ...rest) => {
      const isTaken = real
        .readdirSync(dirname(path))
        .some((name) => name.toLowerCase() === basename(path).toLowerCase());
      return isTaken ? failing("EEXIST")() : real[call](path, ...rest);
    });
  }
  const warnings = [];
  await writeTree(root, files("/Data/a.txt", "/Data/A.txt", "/data/b", "/aux.bin"), {
    // Another thread would see the real disk.
    threads: 1,
    onWarning: (w) => warnings.push(w),
  });
  const names = { "/data": "data~2", "/Data/A.txt": "A~2.txt", "/aux.bin": "%61ux.bin" };
  expect(warnings).toMatchObject([{ code: "names-changed", fields: { names } }]);
  expect(real.readFileSync(join(root, "Data/A~2.txt"), "utf8")).toBe("/Data/A.txt");
  expect(real.readdirSync(join(root, "data~2"))).toEqual(["b"]);
  await expect(writeTree(root, files("/x", "/X"), { threads: 1 })).rejects.toThrow(/X: .* differs only in case/);
});

test("only what replaces a person's file, or asks for it, is flushed before its rename", async () => {
  const root = scratchFolder({ a: "old", b: "old", c: "old" });
  const isFlushed = async (write) => {
    vi.clearAllMocks();
    await write();
    return fs.fsyncSync.mock.invocationCallOrder[0] < fs.renameSync.mock.invocationCallOrder[0];
  };
  const put = (name, options) => async () => writeSource(await fileSink(join(root, name), options), bytesSource("1"));
  const install = (staged, move) => move(staged, join(root, "save"));
  expect([
    await isFlushed(put("a", { overwrite: true })),
    await isFlushed(() => writeTree(root, files("b"), { overwrite: true })),
    await isFlushed(() => withStagedTree(root, files("main"), { flush: true }, install)),
    await isFlushed(put("c", { overwrite: async () => true })),
    await isFlushed(put("new")),
    await isFlushed(() => writeTree(root, files("other"))),
  ]).toEqual([true, true, true, false, false, false]);
});
