import { bytesSource, readAll } from "@ctrkit/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { diffImages } from "../src/index.ts";
import { card2, keys, locked, SAVE_ADDRESS } from "./dumps.ts";
import { archive, CODE, edited, FILES, game, LUMA, PAGE, patched, written } from "./games.ts";

const CIA = await game();

test("the container, encryption and packing are no difference", async () => {
  const others = [
    { to: "cci", compress: true },
    { to: "cxi", encryption: { kind: "fixed" } },
    { compressedCode: false, sdApplication: true },
  ];
  for (const options of others) {
    const diff = await diffImages(CIA, await game(options));
    expect([diff.fields, diff.files, diff.makeMod().files]).toEqual([[], [], []]);
  }
});

test("names the fields and the files that differ, and what a mod cannot do", async () => {
  const files = { "/config.bin": "0123456780", "/msg/español.msbt": "hola", "/new": "1" };
  const other = await game({
    files,
    manual: "other",
    version: 7381,
    header: { productCode: "CTR-P-MODS" },
    code: edited(CODE, [5, "x"]),
    stackSize: 0x8000,
  });
  const diff = await diffImages(CIA, other);
  expect(diff.fields).toEqual([
    { field: "version", before: "1.1.0", after: "7.13.5" },
    { field: "productCode", before: "CTR-P-CTAP", after: "CTR-P-MODS" },
    { field: "exheader.stackSize", before: "0x0", after: "0x8000" },
  ]);
  expect(diff.files).toEqual([
    { action: "changed", path: "0/exefs/code.bin", sizeBefore: 3 * PAGE, sizeAfter: 3 * PAGE },
    { action: "changed", path: "0/romfs/config.bin", sizeBefore: 10, sizeAfter: 10 },
    { action: "removed", path: "0/romfs/gfx/UI/Button.t3x", sizeBefore: 6 },
    { action: "added", path: "0/romfs/new", sizeAfter: 1 },
    { action: "changed", path: "1/romfs/Manual.bcma", sizeBefore: 6, sizeAfter: 5 },
  ]);

  const warnings = {};
  const mod = diff.makeMod({ onWarning: ({ code, fields }) => (warnings[code] = fields!.items) });
  const paths = [
    "code.bps",
    "romfs/config.bin",
    "romfs_ext/gfx/UI/Button.t3x.stub",
    "romfs/new",
    "1/romfs/Manual.bcma",
    "exheader.bin",
  ];
  expect(mod.files.map(({ path }) => path)).toEqual(paths.map((path) => `/${LUMA}${path}`));
  expect(warnings).toEqual({
    "no-loader": ["0/romfs/gfx/UI/Button.t3x", "1/romfs/Manual.bcma"],
    "not-in-mod": ["version", "productCode"],
  });
  const baked = await patched(CIA, [{ name: "mod", ...mod }]);
  expect((await diffImages(baked.source, other)).files).toEqual([{ action: "removed", path: "0/romfs/gfx/UI/" }]);
});

test("grown code goes in whole, under an exheader that keeps the game's flag for compression", async () => {
  const code = Buffer.concat([CODE, CODE]);
  const { files } = (
    await diffImages(CIA, await game({ code, data: [4, 4 * PAGE, 0], compressedCode: false }))
  ).makeMod();
  expect(files.map(({ path, data }) => [path, data.size])).toEqual([
    [`/${LUMA}code.bin`, 6 * PAGE],
    [`/${LUMA}exheader.bin`, 0x800],
  ]);
  const flags = new Uint8Array(1);
  await files[1]!.data.read(flags, 0xd);
  expect(flags[0]! & 1).toBe(1);
  expect((await patched(CIA, [{ name: "mod", files }])).code).toEqual(code);
});

test("the mod turns the first RomFS into the second, whatever the files' spellings", async () => {
  const path = fc.constantFrom("/a", "/A", "/b", "/d/a", "/d/A", "/e/x.ips", "/f", "/f/g");
  const tree = fc
    .dictionary(path, fc.constantFrom("", "1", "2"))
    .filter((files) => !("/f" in files && "/f/g" in files));
  const property = fc.asyncProperty(tree, tree, async (one, other) => {
    const [a, b] = [await game({ files: { ...FILES, ...one } }), await game({ files: { ...other, "/z": "z" } })];
    const { romfs } = await patched(a, [{ name: "mod", ...(await diffImages(a, b)).makeMod() }]);
    expect(romfs).toEqual({ ...other, "/z": "z" });
  });
  const folderToFile = [{ "/f/g": "1", "/f/h/i": "2" }, { "/f": "3" }];
  await fc.assert(property, { numRuns: 20, examples: [folderToFile, folderToFile.toReversed()] });
});

test("a folder's letter case is beyond a mod, which says so", async () => {
  const items = [];
  const diff = await diffImages(await game({ files: { "/d/a": "" } }), await game({ files: { "/D/a": "" } }));
  diff.makeMod({ onWarning: ({ code, fields }) => code === "not-in-mod" && items.push(...fields.items) });
  expect(items).toEqual(["the letter case of 0/romfs/D/"]);
});

test("a DLC's mod carries a file of any content, and says where only baking can tell namesakes apart", async () => {
  const id = "0004008c0ff3e100";
  const dlc = async (text) =>
    written([await archive(id, { "/info": text }), await archive(id, { "/info": "1", "/song": text })]);
  const [one, lost] = [await dlc("old"), []];
  const mod = (await diffImages(one, await dlc("new"))).makeMod({ onWarning: ({ fields }) => lost.push(fields.items) });
  const { files } = await patched(one, [{ name: "mod", ...mod }]);
  expect([String(files["1/romfs/song"]), String(files["0/romfs/info"]), String(files["1/romfs/info"]), lost]).toEqual([
    "new",
    "new",
    "1",
    [["0/romfs/info"]],
  ]);
});

test("damage on either side is named, and is a difference only when that is asked for", async () => {
  const movie = noise(0x4000, "movie");
  const sound = await game({ files: { "/movie": movie } });
  const bytes = Buffer.from(await readAll(sound));
  bytes[bytes.indexOf(movie.subarray(0x2000, 0x2010))] ^= 1;
  const broken = bytesSource(bytes, "broken.cia");
  for (const pair of [
    [sound, broken],
    [broken, sound],
    [broken, broken],
  ])
    await expect(diffImages(...pair)).rejects.toThrow(/^broken\.cia: .*"\/movie"/);
  expect((await diffImages(sound, broken, { keepDamaged: true })).files).toMatchObject([{ path: "0/romfs/movie" }]);
});

test("a missing key names the file that needs it", async () => {
  const secret = bytesSource(card2(locked), "secret.3ds");
  await expect(diffImages(CIA, secret)).rejects.toThrow(/^secret\.3ds: It is encrypted/);
  await expect(patched(secret, [], { name: "New" })).rejects.toThrow(/^secret\.3ds: It is encrypted/);
});

test("a Card2's save is a difference between two cards, and stays out of a mod", async () => {
  const card = card2();
  const played = edited(card, [SAVE_ADDRESS + 5, "later"]);
  const blank = Buffer.from(card).fill(0xff, SAVE_ADDRESS);
  const between = (one, other) => diffImages(bytesSource(one), bytesSource(other), { keys });
  expect((await between(card, card2(locked))).files).toEqual([]);
  expect((await between(card, blank)).files).toMatchObject([{ action: "removed", path: "card.sav" }]);
  const diff = await between(card, played);
  expect(diff.files).toMatchObject([{ action: "changed", path: "card.sav" }]);
  const warnings = [];
  expect(diff.makeMod({ onWarning: ({ fields }) => warnings.push(fields.items) }).files).toEqual([]);
  expect(warnings).toEqual([["card.sav"]]);
});
