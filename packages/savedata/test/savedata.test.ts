import { bytesSource, CtrkitError, readAll, readBytes } from "@ctrkit/core";
import fc from "fast-check";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { mutations } from "../../../test/mutations.ts";
import { noise, scratchFolder } from "../../../test/support.ts";
import {
  isDiff,
  isSave,
  openDiff,
  openExtdata,
  openSave,
  verifyDiff,
  verifyExtdata,
  verifySave,
} from "../src/index.ts";
import { FAT_AT, INFO_AT, makeDiff, makeExtdata, makeSave, MAX_FILES, MAX_FOLDERS } from "./support.ts";

const SAVE = {
  main: noise(9000, "main"),
  empty: new Uint8Array(0),
  "sixteen_chars.16": noise(0x200, 16),
  slot1: null,
  "slot1/photo": noise(2000, "photo"),
  "slot1/deep": null,
  slot2: null,
};
const EXTDATA = { icon: noise(700, "icon"), user: null, boss: null, "user/album": noise(5000, "album") };

const sources = (files) => Object.entries(files).map(([path, data]) => ({ path, data: bytesSource(data) }));
async function entriesOf({ files, folders }) {
  const read = await Promise.all(files.map(async ({ path, data }) => [path.slice(1), await readAll(data)]));
  return Object.fromEntries([...read, ...folders.map((path) => [path.slice(1), null])]);
}
function flipped(data: Buffer, what: Uint8Array | number) {
  const copy = Buffer.from(data);
  copy[typeof what === "number" ? what : data.indexOf(what.subarray(0, 32))] ^= 1;
  return copy;
}

describe("a save", () => {
  test.each([false, true])("gives its files, folders and limits (two partitions: %s)", async (twoPartitions) => {
    const file = bytesSource(makeSave(SAVE, { twoPartitions }));
    const save = await openSave(file);
    expect(await entriesOf(save)).toEqual(SAVE);
    expect(save.format).toEqual({ maxFolders: MAX_FOLDERS, maxFiles: MAX_FILES, duplicated: !twoPartitions });
    expect([await isSave(file), await isDiff(file), await verifySave(file)]).toEqual([true, false, []]);
  });

  test("any range of any file reads right", () => {
    const cases = fc.record({ size: fc.nat(20_000), from: fc.nat(), length: fc.nat(), twoPartitions: fc.boolean() });
    const reads = fc.asyncProperty(cases, async ({ size, from, length, twoPartitions }) => {
      const data = noise(size, size);
      const { files } = await openSave(bytesSource(makeSave({ a: "first", b: data }, { twoPartitions })));
      const start = from % (size + 1);
      const wanted = data.subarray(start, start + (length % (size + 1)));
      expect(Buffer.compare(await readBytes(files[1].data, start, wanted.length), wanted)).toBe(0);
    });
    return fc.assert(reads, { numRuns: 25 });
  });

  test.each([false, true])(
    "a flipped bit fails only the file that has it (two partitions: %s)",
    async (twoPartitions) => {
      const file = bytesSource(flipped(makeSave(SAVE, { twoPartitions }), SAVE.main), "game.sav");
      await expect(entriesOf(await openSave(file))).rejects.toMatchObject({
        code: "damaged",
        remedy: "keep-damaged",
        message: expect.stringMatching(/^game.sav: The block at/),
      });
      expect(await verifySave(file)).toMatchObject([{ kind: "damaged", part: ["/main"] }]);

      const warnings = [];
      const kept = await entriesOf(
        await openSave(file, { keepDamaged: true, onWarning: (w) => warnings.push(w.code) }),
      );
      expect(kept).toEqual({ ...SAVE, main: new Uint8Array(flipped(Buffer.from(SAVE.main), 0)) });
      expect(warnings).toEqual(["hash-mismatch"]);
    },
  );

  const word = (place, value) => (image) => {
    image.writeUInt32LE(value, typeof place === "number" ? place : place(image));
    return image;
  };
  const entry = (name, field) => (image) => image.indexOf(`${name}\0`) - 4 + field;
  const rename = (from, to) => (image) =>
    image.fill(Buffer.concat([Buffer.from(to)], 16), entry(from, 4)(image), entry(from, 20)(image));
  const endless = (image) => word(entry("main", 0x24), 0x100)(image);
  const firstOfMain = (image) => image.readUInt32LE(entry("main", 0x1c)(image)) + 1;
  test.each([
    [
      "a loop in the FAT",
      /loop in the FAT/,
      (image) => word(FAT_AT + 12, firstOfMain(image) + 2 ** 31)(endless(image)),
    ],
    ["a chain that is too short", /end before/, endless],
    ["a first block outside the FAT", /out of the FAT/, word(entry("main", 0x1c), 0x7fffffff)],
    ["two files in one block", /another file/, (image) => word(entry("photo", 0x1c), firstOfMain(image) - 1)(image)],
    ["a file that is its own sibling", /form a loop/, word(entry("main", 0x14), 1)],
    ["a folder that holds the root", /form a loop/, word(entry("slot2", 0x18), 1)],
    ["an entry outside its table", /file entry needs/, word(entry("main", 0x14), 0xffffff)],
    ["an absurd FAT", /The FAT needs/, word(INFO_AT + 0x30, 0xffffffff)],
    ["an absurd count of files", /room for 4294967295 files/, word(INFO_AT + 0x60, 0xffffffff)],
    ["tiny blocks", /blocks of 1 bytes/, word(INFO_AT + 4, 1)],
    ["another file system", /"SAVE"/, word(0, 0)],
    ["a folder named ..", /name "\.\."/, rename("slot2", "..")],
    ["one name twice", /"\/main" twice/, rename("slot2", "main")],
  ])("%s is refused", async (_, message, edit) => {
    const file = bytesSource(makeSave(SAVE, { edit }));
    await expect(openSave(file)).rejects.toThrow(message);
    expect(await verifySave(file)).toMatchObject([{ kind: "damaged", part: [] }]);
  });

  test("a slash in a name is escaped, with a warning", async () => {
    const warnings = [];
    const file = bytesSource(makeSave(SAVE, { edit: rename("main", "a/b") }));
    const save = await openSave(file, { onWarning: ({ code }) => warnings.push(code) });
    expect([save.file("a%2Fb").size, warnings]).toEqual([9000, ["slash-in-name"]]);
  });

  test.each([
    ["a damaged table", "damaged", (save) => flipped(save, save.indexOf("DIFI") + 0x110)],
    ["a third partition", "malformed", (save) => save.fill(3, 0x108, 0x109)],
    ["another version", "unsupported", (save) => flipped(save, 0x106)],
    ["a cut", "truncated", (save) => save.subarray(0, -1)],
  ])("%s is refused", (_, code, spoil) =>
    expect(openSave(bytesSource(spoil(makeSave(SAVE))))).rejects.toMatchObject({ code }),
  );
});

describe("a DIFF", () => {
  test("reads as zeros where nothing was ever written, however high the gap in the hashes is", async () => {
    const content = noise(300_000);
    const file = bytesSource(makeDiff(content, { uniqueId: 7n, written: 0x600 }));
    const diff = await openDiff(file);
    expect(Buffer.concat([content.subarray(0, 0x600)], content.length).equals(await readAll(diff.data))).toBe(true);
    expect([diff.uniqueId, await isDiff(file), await verifyDiff(file)]).toEqual([7n, true, []]);
  });

  test("with a flipped bit is damaged", async () => {
    const findings = await verifyDiff(bytesSource(flipped(makeDiff(SAVE.main), SAVE.main)));
    expect(findings).toMatchObject([{ kind: "damaged", code: "damaged" }]);
  });
});

describe("an extdata", () => {
  test("finds its files past the first folder of DIFFs, under names in any case", async () => {
    const many = Array.from({ length: 130 }, (_, i) => [`user/${i}`, noise(1 + i, i)]);
    const entries = { ...EXTDATA, ...Object.fromEntries(many) };
    const stored = sources(makeExtdata(entries)).map(({ path, data }) => ({ path: `/${path.toUpperCase()}`, data }));
    const extdata = await openExtdata(stored);
    expect(await entriesOf(extdata)).toEqual(entries);
    expect(extdata.format).toEqual({ maxFolders: MAX_FOLDERS, maxFiles: MAX_FILES, duplicated: false });
    expect(await verifyExtdata(stored)).toEqual([]);
  });

  test("leaves out a file whose DIFF is missing, and says so", async () => {
    const stored = sources(makeExtdata(EXTDATA)).slice(0, 2);
    const warnings = [];
    expect((await openExtdata(stored, { onWarning: (w) => warnings.push(w) })).files).toMatchObject([
      { path: "/icon" },
    ]);
    expect(warnings).toMatchObject([{ code: "missing-file", fields: { path: "/user/album" } }]);
    expect(await verifyExtdata(stored)).toMatchObject([{ kind: "damaged", part: ["/user/album"] }]);
    await expect(openExtdata(stored.slice(1))).rejects.toThrow(/no 00000000\/00000001/);
  });

  test("refuses the DIFF of another file, unless it may leave that out", async () => {
    const diffs = makeExtdata(EXTDATA);
    const stored = sources({ ...diffs, "00000000/00000003": diffs["00000000/00000002"] });
    await expect(openExtdata(stored)).rejects.toMatchObject({ code: "malformed", remedy: "keep-damaged" });
    expect((await openExtdata(stored, { keepDamaged: true })).files).toMatchObject([{ path: "/icon" }]);
  });
});

describe("whatever is mutated, only our own error is thrown", () => {
  const small = { main: noise(1200), slot: null, "slot/a": "a" };
  // Without `keepDamaged`, the hashes would stop nearly every mutant before the parsers see it.
  const options = { keepDamaged: true };
  const busy = (data) => fc.constantFrom(...[...data.keys()].filter((at) => at < 0x700 && (data[at] || data[at - 2])));
  async function refusals(mutants, open) {
    let count = 0;
    for (const mutant of mutants) {
      await open(mutant)
        .then(entriesOf)
        .catch((error) => (error instanceof CtrkitError ? count++ : Promise.reject(error)));
    }
    return count;
  }

  test.each([false, true])("a save's container and its file system (two partitions: %s)", async (twoPartitions) => {
    let image;
    const save = makeSave(small, { twoPartitions, edit: (made) => (image = made) });
    expect(
      await refusals(mutations(save, 150, busy(save)), (data) => openSave(bytesSource(data), options)),
    ).toBeGreaterThan(0);
    const used = fc.constantFrom(
      ...[...image.keys()].filter((at) => image[at] && (at < 0x400 || at > 0x9ff || twoPartitions)),
    );
    const inSave = (data) => openSave(bytesSource(makeSave(small, { twoPartitions, edit: () => data })));
    expect(
      await refusals(
        [...mutations(image, 100, used)].filter(({ length }) => length > 0),
        inSave,
      ),
    ).toBeGreaterThan(0);
  });

  test.each(["00000000/00000001", "00000000/00000002"])("%s of an extdata", async (path) => {
    const diffs = makeExtdata(small);
    const open = (data) => openExtdata(sources({ ...diffs, [path]: data }), { keepDamaged: path.endsWith("1") });
    expect(await refusals(mutations(diffs[path], 100, busy(diffs[path])), open)).toBeGreaterThan(0);
  });
});

const { CTRKIT_3DS_SAVE_TOOL, CTRKIT_TITLE_DB } = process.env;

test.skipIf(!CTRKIT_3DS_SAVE_TOOL)("3ds-save-tool (CTRKIT_3DS_SAVE_TOOL) reads what these tests write", () => {
  const diffs = Object.entries(makeExtdata(EXTDATA)).map(([path, data]) => [`extdata/${path}`, data]);
  const saves = { one: makeSave(SAVE), two: makeSave(SAVE, { twoPartitions: true }) };
  const cwd = scratchFolder({ ...saves, ...Object.fromEntries(diffs) });
  for (const [script, input, entries] of [
    ["disa", "one", SAVE],
    ["disa", "two", SAVE],
    ["diff", "extdata", EXTDATA],
  ]) {
    const run = spawnSync(
      "python3",
      ["-B", join(CTRKIT_3DS_SAVE_TOOL, `${script}-extract.py`), input, `${input}.out`],
      { cwd },
    );
    expect(run.stderr.toString()).toBe("");
    for (const [path, data] of Object.entries(entries)) {
      if (data) expect(new Uint8Array(readFileSync(join(cwd, `${input}.out`, path)))).toEqual(data);
    }
  }
});

test.skipIf(!CTRKIT_TITLE_DB)("a console's decrypted title.db (CTRKIT_TITLE_DB) is an intact DIFF", async () => {
  const file = bytesSource(readFileSync(CTRKIT_TITLE_DB));
  expect(await verifyDiff(file)).toEqual([]);
  expect(Buffer.from(await readBytes((await openDiff(file)).data, 0x80, 4)).toString()).toBe("BDRI");
});
