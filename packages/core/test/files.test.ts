import {
  appendFileSync,
  chmodSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { noise, scratchFolder } from "../../../test/support.ts";
import { bytesSource, concatSource, createSource, readAll, readBytes, writeSource } from "../src/index.ts";
import { fileSink, fileSource, readFolder } from "../src/node/index.ts";

// Making a link needs a privilege on Windows.
const withLinks = test.skipIf(process.platform === "win32");
const text = (value) => bytesSource(Buffer.from(value));

describe("fileSource", () => {
  test("reads small and large ranges, also after a spread", async () => {
    const data = noise(1_000_000);
    const source = await fileSource(join(scratchFolder({ a: data }), "a"));
    expect(await readBytes({ ...source, name: "other" }, 999_990, 10)).toEqual(data.subarray(999_990));
    expect(Buffer.from(await readAll(source)).equals(data)).toBe(true);
  });

  test("names a missing file and a folder", async () => {
    const folder = scratchFolder();
    await expect(fileSource(join(folder, "gone.elf"))).rejects.toMatchObject({
      code: "not-found",
      message: expect.stringContaining("gone.elf"),
    });
    await expect(fileSource(folder)).rejects.toThrow(/it is a folder/);
  });

  test.each([
    ["grows", (path) => appendFileSync(path, "!")],
    ["shrinks", (path) => writeFileSync(path, "a")],
    ["is rewritten", (path) => writeFileSync(path, "abd")],
  ])("a file that %s is an error", async (_name, change) => {
    const path = join(scratchFolder({ a: "abc" }), "a");
    utimesSync(path, 1000, 1000);
    const source = await fileSource(path);
    // File times tick in steps of some milliseconds.
    await setTimeout(30);
    change(path);
    await expect(readAll(source)).rejects.toMatchObject({ code: "input-changed" });
  });

  test("a changed attribute is no error", async () => {
    const path = join(scratchFolder({ a: "abc" }), "a");
    const source = await fileSource(path);
    await setTimeout(30);
    chmodSync(path, 0o400);
    expect(await readAll(source)).toHaveLength(3);
  });
});

describe("fileSink", () => {
  test("replaces a file only if nothing is lost, and makes missing folders", async () => {
    const path = join(scratchFolder(), "new", "out");
    const put = async (value, options) => writeSource(await fileSink(path, options), text(value));
    for (const value of ["", "old", "old"]) await put(value);
    for (const value of ["odd", "ol", "older", ""])
      await expect(put(value)).rejects.toMatchObject({ remedy: "overwrite" });
    await expect(put("new", { overwrite: async () => false })).rejects.toMatchObject({ remedy: "overwrite" });
    await put("new", { overwrite: async (old) => old.size === 3 });
    expect(readFileSync(path, "utf8")).toBe("new");
  });

  test("a failure keeps the old file and leaves nothing else", async () => {
    const folder = scratchFolder({ out: "old" });
    const failing = concatSource([bytesSource(noise(5e6)), createSource(1, () => Promise.reject(new Error("stop")))]);
    await expect(writeSource(await fileSink(join(folder, "out"), { overwrite: true }), failing)).rejects.toThrow(
      "stop",
    );
    expect(readdirSync(folder)).toEqual(["out"]);
    expect(readFileSync(join(folder, "out"), "utf8")).toBe("old");
  });

  test("an empty source gives an empty file", async () => {
    const path = join(scratchFolder({ out: "old" }), "out");
    await writeSource(await fileSink(path, { overwrite: true }), text(""));
    expect(statSync(path).size).toBe(0);
  });

  test("an input is protected under another name, and so is any file when overwriting is off", async () => {
    const folder = scratchFolder({ input: "x" });
    linkSync(join(folder, "input"), join(folder, "alias"));
    await expect(
      fileSink(join(folder, "alias"), { protect: [join(folder, "gone"), join(folder, "input")] }),
    ).rejects.toThrow(/also an input/);
    await expect(fileSink(join(folder, "input"), { overwrite: false })).rejects.toThrow(/exists already/);
  });

  test("a folder is refused at once", async () => {
    const folder = scratchFolder();
    await expect(fileSink(folder)).rejects.toThrow(/it is a folder/);
  });

  withLinks("a link stays a link", async () => {
    const folder = scratchFolder({ real: "old" });
    symlinkSync("real", join(folder, "link"));
    await writeSource(await fileSink(join(folder, "link"), { overwrite: true }), text("new"));
    expect([lstatSync(join(folder, "link")).isSymbolicLink(), readFileSync(join(folder, "real"), "utf8")]).toEqual([
      true,
      "new",
    ]);
  });
});

describe("readFolder", () => {
  test("lists files and empty folders, less what the filter rejects", async () => {
    const root = scratchFolder({ "a.txt": "1", "sub/ü.txt": "22", ".git/config": "" });
    mkdirSync(join(root, "empty"));
    const { files, folders } = await readFolder(root, { filter: (_path, name) => name !== ".git" });
    expect(files.map(({ path, data }) => `${path} ${data.size}`).sort()).toEqual(["/a.txt 1", "/sub/ü.txt 2"]);
    expect(folders.sort()).toEqual(["/empty", "/sub"]);
  });

  test.each([
    [1, "."],
    [2, "."],
    [2, "missing"],
  ])("thousands of files keep their bytes with %d threads and the scratch folder %s", async (threads, place) => {
    const sizes = [...Array(4200).keys(), 0xffff, 0x10000, 0x10001];
    const root = scratchFolder(Object.fromEntries(sizes.map((size) => [`in/${size}`, noise(size, size)])));
    const { files } = await readFolder(join(root, "in"), { scratch: join(root, place), threads });
    expect([files.length, readdirSync(root)]).toEqual([sizes.length, ["in"]]);
    for (const { path, data } of files.toReversed()) {
      expect(Buffer.from(await readAll(data)).equals(noise(Number(path.slice(1)), path.slice(1))), path).toBe(true);
    }
    writeFileSync(join(root, "in", "7"), "changed later");
    const reading = readAll(files.find(({ path }) => path === "/7").data);
    if (place === ".") expect(await reading).toEqual(noise(7, 7));
    else await expect(reading).rejects.toMatchObject({ code: "input-changed" });
  });

  test("leaves litter out, unless it has a filter of its own", async () => {
    const root = scratchFolder({ a: "", ".DS_Store": "", "$RECYCLE.BIN/$I1.cia": "" });
    expect((await readFolder(root)).list().map(({ name }) => name)).toEqual(["a"]);
    expect((await readFolder(root, { filter: () => true })).files).toHaveLength(3);
  });

  withLinks("follows a link out of the folder only when told to, and can go on without it", async () => {
    const root = join(scratchFolder({ "mod/romfs/a": "1", "mod-secret": "22" }), "mod");
    symlinkSync("romfs/a", join(root, "inside"));
    symlinkSync("../../mod-secret", join(root, "romfs/outside"));
    await expect(readFolder(root)).rejects.toThrow(/outside: this link leads out of the folder/);
    expect((await readFolder(root, { followLinks: true })).file("/romfs/outside").size).toBe(2);
    const skipped = [];
    const { files } = await readFolder(root, { onUnreadable: (_, path) => skipped.push(path) });
    expect([files.map(({ path }) => path).sort(), skipped]).toEqual([["/inside", "/romfs/a"], ["/romfs/outside"]]);
  });

  withLinks.each([
    ["..", /leads to a folder that contains it/],
    ["link", /form a loop/],
    ["gone", /leads nowhere/],
  ])("a link to %s is named", async (target, message) => {
    const root = scratchFolder({ "sub/a": "" });
    symlinkSync(target, join(root, "sub", "link"));
    await expect(readFolder(root)).rejects.toThrow(message);
  });
});
