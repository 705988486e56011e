// The shortest program that a tool author would write gives the right file, or an error.
import { buildCia } from "@ctrkit/cia";
import { bytesSink, bytesSource, readAll } from "@ctrkit/core";
import { openExeFs } from "@ctrkit/exefs";
import { buildNcch } from "@ctrkit/ncch";
import { buildRomFs, openRomFs } from "@ctrkit/romfs";
import { describe, expect, test } from "vitest";
import { splitCia } from "../../cia/test/support.ts";
import { digest, edited, flipped, OFFSETS } from "../../ncch/test/support.ts";
import {
  buildTitle,
  formatVersion,
  openContent,
  openTitle,
  parseVersion,
  planConversion,
  readCode,
  readFiles,
  readIconPng,
  writeTitle,
} from "../src/index.ts";
import { card2, converted, keys, locked, SAVE_ADDRESS } from "./dumps.ts";
import { CODE, FILES, game } from "./games.ts";

const withoutSave = (card) => edited(card, (image) => image.fill(0xff, SAVE_ADDRESS));
const [PLAIN, LOCKED] = [withoutSave(card2()), withoutSave(card2(locked))];

async function written(title, options = {}, name = undefined) {
  const sink = bytesSink();
  const { write, commit, abort } = sink;
  await writeTitle({ name, write, commit, abort }, title, options);
  return Buffer.from(sink.bytes);
}

test("opening and writing an encrypted card gives a plain CIA with the SD flag and the card's version", async () => {
  const cia = await written(await openTitle(bytesSource(LOCKED), { keys }));
  const { tmd, body: program } = splitCia(cia);
  expect([program[0x18f] & 4, program[0x20d] & 2, tmd.readUInt16BE(0x1dc)]).toEqual([4, 2, 1040]);
  expect(digest(cia)).toBe(digest((await converted(LOCKED)).output));
});

test.each(["cia", "cci", "cxi"])(
  "buildTitle gives the bytes of writeTitle as a %s, and refuses damage too",
  async (to) => {
    const title = await openTitle(bytesSource(LOCKED), { keys });
    expect(digest(await readAll(await buildTitle(title, { to })))).toBe(digest(await written(title, { to })));
    const damaged = await openTitle(bytesSource(flipped(PLAIN, 0x4000 + OFFSETS.romfs + 0x2000)));
    await expect(buildTitle(damaged, { to })).rejects.toMatchObject({ code: "damaged" });
    await expect(written(damaged, { to, compress: true })).rejects.toMatchObject({ code: "damaged" });
    expect((await written(damaged, { to, keepDamaged: true })).length).toBeGreaterThan(0);
  },
);

test("a card keeps its private header only with its own version and all of its partitions", async () => {
  const title = await openTitle(bytesSource(PLAIN));
  const keeps = async (change) =>
    (await written({ ...title, ...change }, { to: "cci" })).includes(PLAIN.subarray(0x1200, 0x1240));
  const changes = [{}, { version: 5 }, { contents: title.contents.slice(0, 1) }];
  expect(await Promise.all(changes.map(keeps))).toEqual([true, false, false]);
});

test("a rebuilt RomFS gives no new hashes to a damaged file", async () => {
  const title = await openTitle(bytesSource(flipped(PLAIN, 0x4000 + OFFSETS.romfs + 0x2000)));
  const rebuild = async () => buildRomFs(await openRomFs((await openContent(title)).part("romfs")));
  await expect(rebuild()).rejects.toMatchObject({ code: "damaged" });
});

describe("a sink's name", async () => {
  const title = await openTitle(bytesSource(PLAIN));

  test.each([
    ["a.3DS", 0x100, "NCSD"],
    ["a.cxi", 0x100, "NCCH"],
    ["a.zcia", 0, "Z3DS"],
    ["v1.2/game", 0, "  \0\0"],
  ])("%s picks the format", async (name, at, magic) => {
    expect((await written(title, {}, name)).toString("latin1", at, at + 4)).toBe(magic);
  });

  test.each([
    ["a.3d", {}],
    ["a.zip", { to: "cia" }],
    ["a.3dsx", {}],
    ["a.cia", { to: "cci" }],
    ["a.cia", { compress: true }],
  ])("%s with %o is refused", (name, options) =>
    expect(written(title, options, name)).rejects.toMatchObject({ code: "invalid-input" }),
  );
});

test.each([{ to: "cci" }, { to: "cxi" }, { to: "cia", compress: true }])(
  "with a key missing, %o is refused and not left encrypted",
  async (options) => {
    const aes = new Map([...keys.aes].filter(([name]) => name.includes("0x2C")));
    const title = await openTitle(bytesSource(LOCKED), { keys: { aes } });
    await expect(written(title, options)).rejects.toMatchObject({ code: "missing-key" });
  },
);

test("DLC does not become an NCCH of its first content", async () => {
  const archive = async (index) => {
    const romfs = await buildRomFs([{ path: `/${index}`, data: bytesSource("item") }]);
    return { index, data: await buildNcch({ header: { titleId: 0x0004008c0ff3e100n }, romfs }) };
  };
  await expect(written({ contents: [await archive(0), await archive(1)] }, { to: "cxi" })).rejects.toThrow(
    "2 contents",
  );
});

test.each(["cci", "cxi"])("an update whose program has its game's id does not become a %s of that game", async (to) => {
  const { contents } = await openTitle(await game({}));
  const update = await openTitle(await buildCia({ contents, titleId: 0x0004000e0ff3e100n }));
  await expect(written(update, { to })).rejects.toThrow("would pass for its game");
  expect((await planConversion(update.source, { to })).skip).toMatch("This is an update");
  expect(splitCia(await written(update)).tmd.readBigUInt64BE(0x18c)).toBe(0x0004000e0ff3e100n);
});

test("the common reads take one call", async () => {
  const source = await game({});
  const title = await openTitle(source);
  const files = await readFiles(title);
  expect(Buffer.from(await readAll(files.file("/romfs/config.bin"))).toString()).toBe(FILES["/config.bin"]);
  expect(files.list("/romfs").map(({ name }) => name)).toContain("config.bin");
  expect(Buffer.from(await readCode(title)).equals(CODE)).toBe(true);
  const png = Buffer.from(await readIconPng(source));
  expect([png.toString("latin1", 1, 4), png.readUInt32BE(16)]).toEqual(["PNG", 48]);
});

test("one file of a title costs neither its code nor its pictures", async () => {
  const title = await openTitle(await game({}));
  const image = Buffer.from(await readAll(title.source));
  const { exefs } = (await openContent(title)).parts;
  const stored = Buffer.from(await readAll((await openExeFs(exefs)).file(".code")));
  // Wiped code would be noticed by whatever unpacks or hashes it.
  const start = image.indexOf(stored);
  const files = await readFiles(await openTitle(bytesSource(image.fill(0, start, start + stored.length))));
  expect(Buffer.from(await readAll(files.file("/romfs/config.bin"))).toString()).toBe(FILES["/config.bin"]);
  await expect(readAll(files.file("/exefs/code.bin"))).rejects.toMatchObject({ code: "damaged" });
  expect(files.has("/icon.png")).toBe(false);

  const sound = await readFiles(title, { pictures: true });
  expect(sound.has("/icon.png")).toBe(true);
  expect(Buffer.from(await readAll(sound.file("/exefs/code.bin"))).equals(CODE)).toBe(true);
});

test("a title whose RomFS tables are damaged does not pass for one without files", async () => {
  // So many files that the first block of the tables holds nothing else.
  const files = Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`/${100 + i}.bin`, "data"]));
  const image = Buffer.from(await readAll(await game({ files })));
  const title = await openTitle(bytesSource(flipped(image, image.indexOf(Buffer.from("100.bin", "utf16le")))));
  await expect(readFiles(title)).rejects.toMatchObject({ code: "damaged" });
  expect(Buffer.from(await readCode(title)).equals(CODE)).toBe(true);
});

test("a path in place of a source is named as such", async () => {
  await expect(readIconPng("game.cia")).rejects.toMatchObject({ code: "invalid-input" });
});

test("a version is one number", () => {
  expect(["3.2.6", "v3110", "1", "1.1"].map(parseVersion)).toEqual([3110, 3110, 1024, 1040]);
  expect(formatVersion(3110)).toBe("3.2.6");
});
