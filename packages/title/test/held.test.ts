import { bytesSource } from "@ctrkit/core";
import { testCertificates } from "@ctrkit/cia";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { forMutants } from "../../../test/mutations.ts";
import { noise, scratchFolder } from "../../../test/support.ts";
import { handCci } from "../../cci/test/support.ts";
import { handCia, handTicket, handTmd, splitCia } from "../../cia/test/support.ts";
import { digest, edited, failure, flipped, handNcch, load, PARTS, TITLE_ID } from "../../ncch/test/support.ts";
import { describeImage, findTitles, listTitles, openTitle, verifyTitles } from "../src/index.ts";
import { convertFiles, findInputs, openInput } from "../src/node/index.ts";
import { converted, GAME, keys, locked, MANUAL, treeOf, zipOf } from "./dumps.ts";

const CARD = handCci({ 0: GAME, 1: MANUAL });
const CONTENTS = [GAME, MANUAL].map((data, index) => ({ index, data }));
const CIA = handCia(CONTENTS);
const UPDATE_ID = TITLE_ID | (0xen << 32n);
const UPDATE = handCia([{ index: 0, data: handNcch(PARTS, { titleId: UPDATE_ID }) }], { titleId: UPDATE_ID });

const under = (folder, files) => Object.fromEntries(Object.entries(files).map(([name, data]) => [folder + name, data]));
const without = (files, name) => Object.fromEntries(Object.entries(files).filter(([key]) => key !== name));
const versioned = (tmd, version) => edited(tmd, (data) => data.writeUInt16BE(version, 0x1dc));
const CHAIN = Buffer.from(testCertificates());
const [CA, XS, CP] = [CHAIN.subarray(0, 0x400), CHAIN.subarray(0x400, 0x700), CHAIN.subarray(0x700)];
const SERVED = splitCia(handCia(CONTENTS.map((content) => ({ ...content, type: 1 }))));
const CDN = {
  tmd: Buffer.concat([SERVED.tmd, CP, CA]),
  cetk: Buffer.concat([SERVED.ticket, XS, CA]),
  "00000100": SERVED.body.subarray(0, GAME.length),
  "00000101": SERVED.body.subarray(GAME.length),
};
const INSTALLED = { "00000000.tmd": handTmd(CONTENTS), "00000100.app": GAME, "00000101.app": MANUAL };

const find = (files) => findTitles(treeOf(files));
async function only(files) {
  const { titles } = await find(files);
  expect(titles).toHaveLength(1);
  return titles[0].open();
}
async function contentsOf(source) {
  const { contents } = await openTitle(await source, { keys });
  return Promise.all(contents.map(async ({ data }) => digest(await load(data))));
}
async function verdicts(files) {
  const found = {};
  for await (const { name, findings } of verifyTitles(await find(files), { keys }))
    found[name] = findings
      .filter(({ kind }) => kind === "damaged" || kind === "unchecked")
      .map(({ kind, message }) => `${kind}: ${message}`);
  return found;
}

describe("a folder with a TMD", () => {
  const WANTED = [GAME, MANUAL].map(digest);

  test("from the CDN is the CIA of those files, with its chain in a CIA's order", async () => {
    const cia = splitCia(await load(only(CDN)));
    expect([cia.chain, cia.ticket, cia.tmd, cia.body].map(digest)).toEqual(
      [CHAIN, SERVED.ticket, SERVED.tmd, SERVED.body].map(digest),
    );
  });

  test("installed needs no ticket, and may be compressed or zipped", async () => {
    const packed = (await converted(GAME, { to: "cxi", compress: true })).output;
    const zipped = { "a.zip": await zipOf(under("Game/", CDN)) };
    for (const files of [INSTALLED, { ...INSTALLED, "00000100.app": packed }, zipped])
      expect(await contentsOf(only(files))).toEqual(WANTED);
  });

  test("of DLC has its contents in a numbered folder, and may lack some", async () => {
    const tmd = handTmd(
      [0, 1, 2].map((index) => ({ index, data: MANUAL })),
      TITLE_ID | (0x8cn << 32n),
    );
    const files = { "00000000.tmd": tmd, "00000000/00000100.app": MANUAL, "00000000/00000102.app": MANUAL };
    const { contents } = await openTitle(await only(under("content/", files)));
    expect(contents.map(({ index }) => index)).toEqual([0, 2]);
  });

  test("gives its highest version, and names the others", async () => {
    const tmds = { "tmd.32": versioned(CDN.tmd, 32), "tmd.1040": versioned(CDN.tmd, 1040) };
    const { titles, leftOut } = await find({ ...without(CDN, "tmd"), ...tmds });
    expect([titles, leftOut]).toMatchObject([[{ name: "tmd.1040" }], [{ name: "tmd.32" }]]);
  });

  test.each([
    ["no ticket", without(CDN, "cetk"), /^unchecked: .*ticket/],
    ["another title's ticket", { ...CDN, cetk: handTicket({ titleId: UPDATE_ID }) }, /^unchecked: .*ticket/],
    ["a missing content", without(CDN, "00000101"), /^damaged: .*Incomplete: the file 00000101/],
    ["a cut content", { ...CDN, "00000100": CDN["00000100"].subarray(0, 0x400) }, /^damaged: .*Incomplete: 1 KiB of/],
    ["one id twice", { ...CDN, tmd: edited(CDN.tmd, (tmd) => tmd.writeUInt32BE(0x100, 0xb34)) }, /id twice/],
    ["a TMD of 5 MiB", { ...CDN, tmd: Buffer.alloc(5 * 2 ** 20) }, /too large/],
  ])("with %s says so", async (_, files, message) =>
    expect((await verdicts(files)).tmd).toEqual([expect.stringMatching(message)]),
  );

  test.each(["tmd", "cetk"])("with a damaged %s gives findings, and throws nothing", (name) =>
    forMutants(
      CDN[name],
      [
        [0, 4],
        [0x1bc, 0x2c0],
        [CDN[name].length - 0x760, CDN[name].length],
      ],
      async (mutant) => {
        const { titles, leftOut } = await find({ ...CDN, [name]: mutant });
        expect(titles.length + leftOut.length).toBeGreaterThan(0);
        await listTitles(titles, { keys });
      },
    ),
  );
});

describe("a split dump", () => {
  const [first, second, third] = [CARD.subarray(0, 0x5000), CARD.subarray(0x5000, 0x9000), CARD.subarray(0x9000)];

  test.each([
    ["a.split.00", 0],
    ["a.3ds.split.00", 0],
    ["a.3ds.00", 1],
  ])("called %s* is one card", async (name, start) => {
    const files = Object.fromEntries([third, second, first].map((data, i) => [name + (start + 2 - i), data]));
    expect((await find(files)).titles).toMatchObject([{ stem: "/a", heldAs: "split dump" }]);
    expect(digest(await load(only(files)))).toBe(digest(CARD));
  });

  test.each([
    [{ "a.split.000": first }, /^unchecked: .*a.split.001 is missing/],
    [{ "a.split.001": second, "a.split.002": third }, /^unchecked: .*a.split.000 is missing/],
    [{ "a.split.000": first, "a.split.002": third }, /^unchecked: .*a.split.001 is missing/],
    [{ "a.split.000": first, "a.split.001": second }, /Incomplete: 36 KiB of/],
  ])("that lacks a part says so: %#", async (files, message) =>
    expect(Object.values(await verdicts(files))).toEqual([[expect.stringMatching(message)]]),
  );
});

describe("a zip", () => {
  const LARGE = Buffer.concat([CARD, Buffer.alloc(5 * 2 ** 20, 0xff)]);

  test("that is cut off says how much is there", async () => {
    const cut = (await zipOf({ "a.bin": noise(0x8000) })).subarray(0, 0x4000);
    expect(await verdicts({ "a.zip": cut })).toEqual({ "a.zip": [expect.stringMatching(/Incomplete: 16 KiB/)] });
  });

  test("with one title is that title to every job, whatever else it holds", async () => {
    const zip = bytesSource(
      await zipOf({ "Readme.txt": "Hello", "__MACOSX/._a.3ds": "x", "Game/a.bin": CARD }),
      "a.zip",
    );
    expect(await describeImage(zip)).toEqual(await describeImage(bytesSource(CARD)));
  });

  test("with two titles names both", async () => {
    const zip = bytesSource(await zipOf({ "a.3ds": CARD, "b.cia": CIA }), "two.zip");
    await expect(openTitle(zip)).rejects.toMatchObject({ fields: { titles: ["two.zip/a.3ds", "two.zip/b.cia"] } });
  });

  test("has a large title unpacked once, and its CRC checked to the end, with or without a temporary file", async () => {
    const zip = await zipOf({ "a.3ds": LARGE });
    const damaged = flipped(zip, zip.lastIndexOf("PK\x01\x02") + 16);
    const root = scratchFolder({ "a.zip": zip, "damaged.zip": damaged });
    const stages = new Set();
    const source = await openInput(join(root, "a.zip"), { onProgress: ({ stage }) => stages.add(stage) });
    expect([digest(await load(source)), [...stages]]).toEqual([digest(LARGE), ["Unpacking"]]);
    source.close();
    await expect(load(source)).rejects.toThrow("closed");
    await expect(openInput(join(root, "damaged.zip"))).rejects.toThrow("CRC");

    for (const name of ["TMPDIR", "TEMP"]) vi.stubEnv(name, join(root, "nowhere"));
    expect(digest(await load(openInput(join(root, "a.zip"))))).toBe(digest(LARGE));
    await expect(openInput(join(root, "damaged.zip"))).rejects.toThrow("CRC");
  });

  test("that cannot be looked into is not called damaged", async () => {
    const nested = await zipOf({ "a.zip": await zipOf({ "a.3ds": CARD }) });
    const found = await verdicts({
      "a.7z": Buffer.from("7z\xbc\xaf\x27\x1c", "latin1"),
      "a.3ds": "Rar!\x1a\x07",
      "b.zip": nested,
      "c.zip.001": nested.subarray(0, 99),
      "d.z01": "PK\x07\x08",
      "d.zip": nested.subarray(99),
    });
    expect(Object.values(found).flat()).toEqual(Array(6).fill(expect.stringMatching(/^unchecked: .*Unpack/)));
  });

  test("that is damaged gives findings, and throws nothing", async () => {
    const zip = await zipOf({
      "t/tmd": CDN.tmd,
      "t/00000100": GAME.subarray(0, 0x800),
      "a.split.000": "x",
      "a.cia": "x",
    });
    await forMutants(zip, [[zip.indexOf("PK\x01\x02"), zip.length]], async (mutant) =>
      listTitles((await find({ "a.zip": mutant })).titles),
    );
  });
});

test("the table of a library marks the same game in another form, and another game with its id", async () => {
  const modded = handCia([{ index: 0, data: handNcch({ ...PARTS, romfs: undefined }) }]);
  const files = {
    "a.3ds": handCci({ 0: locked(GAME), 1: MANUAL }),
    "b.zip": await zipOf({ "b.cia": CIA }),
    "c.cia": modded,
    "d.cia": UPDATE,
    "e.cia": CIA.subarray(0, 0x4000),
  };
  expect(await listTitles((await find(files)).titles, { keys })).toMatchObject([
    {
      name: "Sample",
      titleId: TITLE_ID,
      kind: "game",
      state: ["Card image", "encrypted", "trimmed"],
      sameIdAs: undefined,
    },
    { path: "b.zip/b.cia", state: ["CIA", "decrypted", "zipped"], size: CIA.length, duplicateOf: "a.3ds" },
    { sameIdAs: "a.3ds" },
    { kind: "update", sameIdAs: undefined },
    { error: failure("truncated", "Incomplete: 16 KiB of") },
  ]);
});

describe("on a disk", () => {
  async function converting(root, inputs, options = {}) {
    const results = {};
    const output = options.output && join(root, options.output);
    for await (const result of convertFiles(
      inputs.map((input) => join(root, input)),
      { keys, ...options, output },
    )) {
      const detail = result.reason ?? result.error?.message ?? relative(root, result.output);
      results[relative(root, result.input).replaceAll("\\", "/")] = `${result.status}: ${detail.replaceAll("\\", "/")}`;
    }
    return results;
  }

  test("a path may name a part, a TMD, a folder, or something in a zip", async () => {
    const zip = await zipOf({ "a.cia": CIA, "b.cia": UPDATE, ...under("cdn/", CDN) });
    const root = scratchFolder({
      "a.zip": zip,
      "a.split.000": CARD.subarray(0, 0x5000),
      "a.split.001": CARD.subarray(0x5000),
      ...under("cdn/", CDN),
    });
    for (const path of ["a.zip/a.cia", "a.zip/cdn", "a.zip/cdn/tmd", "a.split.001", "cdn", "cdn/tmd"])
      expect(await contentsOf(openInput(join(root, path))), path).toEqual([GAME, MANUAL].map(digest));
    expect((await openInput(join(root, "a.zip/a.cia"))).paths).toEqual([join(root, "a.zip")]);
    await expect(openInput(join(root, "a.zip/c.cia"))).rejects.toThrow(/holds no c.cia. It has .*a.cia/);
  });

  test("every file is named but for litter, and one that cannot be read hides no other", async () => {
    const root = scratchFolder({
      "a.3ds": CARD,
      "notes.txt": "x",
      "$RECYCLE.BIN/$R1.cia": CIA,
      "._a.3ds": "x",
      "z/b.cia": CIA,
    });
    if (process.platform !== "win32") symlinkSync("nowhere", join(root, "link"));
    const { titles, leftOut } = await findInputs([root]);
    expect(titles.map(({ stem }) => stem)).toEqual(["/a", "/z/b"]);
    expect(leftOut.filter(({ error }) => !error).map(({ name }) => name)).toEqual([join(root, "notes.txt")]);
    expect(leftOut.filter(({ error }) => error)).toHaveLength(process.platform === "win32" ? 0 : 1);
  });

  test("compressing keeps each title's format, and a second run skips what is there and intact", async () => {
    const root = scratchFolder(
      under("lib/", {
        "a.3ds": CARD,
        "u.cia": UPDATE,
        "z.zip": await zipOf({ "x.cxi": GAME }),
        ...under("Game/", CDN),
      }),
    );
    const options = { compress: true, output: "lib/out" };
    expect(Object.values(await converting(root, ["lib"], options))).toEqual(
      ["Game.zcia", "a.zcci", "u.zcia", "z.zcxi"].map((name) => `converted: lib/out/${name}`),
    );
    const spoiled = join(root, "lib/out/a.zcci");
    writeFileSync(spoiled, flipped(readFileSync(spoiled), readFileSync(spoiled).length >> 1));
    const again = Object.entries(await converting(root, ["lib"], options));
    expect(again.filter(([, result]) => !result.startsWith("skipped")).map(([name]) => name)).toEqual(["lib/a.3ds"]);
  });

  test("no CIA is made of a manual, and no card of an update", async () => {
    const root = scratchFolder({ "lib/manual.cfa": MANUAL, "lib/u.cia": UPDATE });
    expect((await converting(root, ["lib"], { output: "out" }))["lib/manual.cfa"]).toMatch(/^skipped: .*manual/);
    expect((await converting(root, ["lib/manual.cfa"]))["lib/manual.cfa"]).toMatch(/^failed: .*manual/);
    expect((await converting(root, ["lib"], { to: "cci" }))["lib/u.cia"]).toMatch(/^skipped: Only an application/);
  });

  test("no input is replaced, whatever `overwrite` says", async () => {
    const encrypted = handCia([{ index: 0, data: locked(GAME), type: 1 }]);
    const files = { "a.3ds": CARD, "a.cia": UPDATE, "b.cia": encrypted, "c.3ds": CARD, "c.cia": noise(0x100) };
    const root = scratchFolder(files);
    expect(await converting(root, ["."], { overwrite: true })).toMatchObject({
      "a.3ds": expect.stringMatching(/^failed: .*also an input/),
      "a.cia": "skipped: It is in that format already.",
      "b.cia": expect.stringMatching(/^failed: .*It is encrypted/),
      "c.3ds": expect.stringMatching(/^failed: .*also an input/),
    });
    for (const [name, data] of Object.entries(files)) expect(digest(readFileSync(join(root, name)))).toBe(digest(data));
  });
});
