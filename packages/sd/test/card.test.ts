import { decodeTmd, openCia, verifyCia } from "@ctrkit/cia";
import { bytesSink, bytesSource, CtrkitError, fromHex, readAll, toHex } from "@ctrkit/core";
import { buildExeFs } from "@ctrkit/exefs";
import { verifyNcch } from "@ctrkit/ncch";
import { listImage } from "@ctrkit/title";
import fc from "fast-check";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { mutations } from "../../../test/mutations.ts";
import { noise, scratchFolder } from "../../../test/support.ts";
import { flipped } from "../../ncch/test/support.ts";
import { MAX_FILES, MAX_FOLDERS } from "../../savedata/test/support.ts";
import { listCard, openCard, writeCardCia } from "../src/index.ts";
import { importCard, readCard } from "../src/node/index.ts";
import {
  consoleOf,
  DLC,
  emulator,
  extdata,
  GAME,
  installed,
  KEY_FILES,
  ncchOf,
  played,
  read,
  SAVE,
  saved,
  titlePath,
  under,
  UPDATE,
  write,
} from "./support.ts";

test("the console's folder and a file's key stream are those of pyctr", async () => {
  const counting = (from) => Uint8Array.from({ length: 16 }, (_, i) => from + i);
  const movable = Buffer.concat([Buffer.from("SEED"), Buffer.alloc(0x10c), counting(16)]);
  const path = `732c2efc2bfa2b0793ff03daeb2d4707/${"ab".repeat(16)}/title/00040000/0ff3e100/data/00000001.sav`;
  const data = bytesSource(fromHex("18dba77c6f0d646670c3f041175eaa7ce379e0676b4f2718605a61f4ae16f6a3"));
  const keys = { aes: new Map([["slot0x34KeyX", counting(0)]]) };
  const card = await openCard([{ path, data }], {
    keys,
    movables: [{ path: "movable.sed", data: bytesSource(movable) }],
  });
  expect(toHex(await readAll(card.titles.get(0x000400000ff3e100n).get("data/00000001.sav")))).toBe("00".repeat(32));
});

const OTHER = 0x000400000ff3cd00n;
const [mine, theirs] = [consoleOf(), consoleOf("theirs")];
const KEYS = { ...KEY_FILES, "movable.sed": mine.movable };
// Large enough for the pass that hashes it to share its reads with the one that decrypts it.
const LARGE = noise(600_000);
const program = await ncchOf(GAME, { name: "Lantern", method: 0, extdataId: 0xabc, data: LARGE });
const [index, item] = [await ncchOf(DLC, { method: 0 }), await ncchOf(DLC, { method: 0, data: "item" })];
const patch = await ncchOf(UPDATE, { name: "Lantern update", method: 1, data: "patched" });
const homebrew = await ncchOf(OTHER, { name: "Pebble" });
const FULL = {
  ...installed(GAME, [program]),
  ...saved(GAME, SAVE),
  ...installed(UPDATE, [patch], { tmd: "00000003" }),
  ...installed(UPDATE, [undefined], { tmd: "00000004", version: 2048 }),
  ...installed(DLC, [index, undefined, item]),
  ...installed(OTHER, [homebrew]),
  [`${titlePath(OTHER)}/data/00000001.sav`]: Buffer.alloc(0x1000),
  ...extdata("00000abc", { album: "album" }),
  ...extdata("00001234", { town: "town" }),
};
const SMALL = { ...installed(OTHER, [homebrew]), ...saved(OTHER, SAVE) };

function open(files, { keys = KEYS, inner = "", warnings = [] } = {}) {
  const options = { keyFolder: scratchFolder(keys), onWarning: ({ code }) => warnings.push(code) };
  return readCard(join(write(scratchFolder(), files), inner), options);
}
const label = ({ kind, id }) => `${kind} ${id.toString(16)}`;
async function imported(card, azahar, options = {}) {
  const outcomes = {};
  for await (const { item, outcome, error } of importCard(await card, { ...azahar.options, ...options })) {
    outcomes[label(item)] = error ? `${outcome} ${error.remedy ?? error.code}` : outcome;
  }
  return outcomes;
}
async function dataIn(file) {
  expect((await verifyNcch(bytesSource(file))).filter(({ kind }) => kind !== "note")).toEqual([]);
  const { files } = await listImage(bytesSource(file), { patterns: ["romfs/data"] });
  return Buffer.from(await readAll(files[0].data));
}

describe("a card", () => {
  test("is listed with names, sizes and what the keys allow", async () => {
    const card = await open(mine.files(FULL), {
      keys: { "boot9.bin": KEYS["boot9.bin"], "movable.sed": mine.movable },
    });
    const items = await listCard(card);
    expect(items.map((each) => [label(each), each.name, each.size, each.status])).toEqual([
      ["save 400000ff3ab00", "Lantern", 13, "ready"],
      ["extdata abc", "Lantern", 0x36c0 + 5, "ready"],
      ["extdata 1234", "Extra", 0x36c0 + 4, "ready"],
      ["title 400000ff3ab00", "Lantern", program.length, "ready"],
      ["title 400000ff3cd00", "Pebble", homebrew.length, "ready"],
      ["title 4000e0ff3ab00", "Lantern update", patch.length, "locked"],
      ["title 4008c0ff3ab00", undefined, index.length + item.length, "ready"],
    ]);
    expect(items[5].problem).toMatchObject({ remedy: "dump-keys", fields: { key: "slot0x25KeyX" } });
  });

  test.each([
    [[GAME], "save 400000ff3ab00,extdata abc,title 400000ff3ab00,title 4000e0ff3ab00,title 4008c0ff3ab00"],
    [[UPDATE, 0x1234n], "extdata 1234,title 4000e0ff3ab00"],
    // A cartridge.
    [[0x0004000000123400n], "extdata 1234"],
  ])("gives for %s only %s", async (ids, wanted) => {
    const card = await open(mine.files(FULL));
    expect((await listCard(card, { ids })).map(label).join()).toBe(wanted);
    await expect(listCard(card, { ids: [...ids, 0x0004000000999900n] })).rejects.toMatchObject({ remedy: "list-card" });
  });

  test("is imported decrypted, where Azahar looks, and a second run has nothing left to do", async () => {
    const upper = Object.entries(mine.files(FULL)).map(([path, data]) => [path.toUpperCase(), data]);
    const [card, azahar] = [await open(Object.fromEntries(upper)), emulator()];
    const before = read(card.root);
    expect(new Set(Object.values(await imported(card, azahar)))).toEqual(new Set(["imported"]));

    expect([azahar.save(), azahar.save(OTHER)]).toEqual([SAVE, undefined]);
    const saveSize = FULL[`${titlePath(GAME)}/data/00000001.sav`].length;
    expect(azahar.words(`${titlePath(GAME)}/data/00000001.metadata`)).toEqual([saveSize, MAX_FOLDERS, MAX_FILES, 1]);
    expect(read(azahar.path("extdata/00000000/00000ABC"))).toMatchObject({ "user/album": "album", boss: null });
    expect(azahar.words("extdata/00000000/00000ABC/metadata")).toEqual([0, MAX_FOLDERS, MAX_FILES, 0]);
    const content = (id, name) => readFileSync(azahar.path(`${titlePath(id)}/content/${name}`));
    expect((await dataIn(content(GAME, "000000a0.app"))).equals(LARGE)).toBe(true);
    expect(String(await dataIn(content(UPDATE, "000000a0.app")))).toBe("patched");
    expect(String(await dataIn(content(DLC, "00000000/000000a2.app")))).toBe("item");
    expect(decodeTmd(content(UPDATE, "00000000.tmd")).version).toBe(1024);
    expect(decodeTmd(content(DLC, "00000000.tmd")).contents.map(({ encrypted }) => encrypted)).toEqual([
      false,
      false,
      false,
    ]);

    const done = azahar.all();
    expect(new Set(Object.values(await imported(card, azahar)))).toEqual(new Set(["present"]));
    expect([azahar.all(), read(card.root)]).toEqual([done, before]);
  });

  test("gives a CIA that lists the DLC that was not bought", async () => {
    const sink = bytesSink();
    await writeCardCia(sink, await open(mine.files(FULL)), DLC);
    const cia = await openCia(bytesSource(sink.bytes));
    expect([cia.tmd.titleId, cia.tmd.version, cia.tmd.contents.length]).toEqual([DLC, 1024, 3]);
    expect(String(await dataIn(await readAll(cia.content(2))))).toBe("item");
    expect((await verifyCia(bytesSource(sink.bytes))).filter(({ kind }) => kind === "damaged")).toEqual([]);
  });

  test("gives no CIA of a content that only its TMD shows to be damaged", async () => {
    const app = `${titlePath(OTHER)}/content/000000a0.app`;
    const card = await open(mine.files({ ...SMALL, [app]: flipped(homebrew, 0x610) }));
    await expect(writeCardCia(bytesSink(), card, OTHER)).rejects.toMatchObject({ remedy: "install-again" });
  });

  test("is not written to, even if the emulator's folder is on it", async () => {
    const card = await open({ ...mine.files(SMALL), "azahar/sdmc": null });
    await expect(imported(card, { options: { userFolder: join(card.root, "azahar") } })).rejects.toThrow(
      /only ever read/,
    );
  });
});

describe("what the emulator has", () => {
  test("played on stays in use, until it is asked to be replaced, and is kept then", async () => {
    const [card, azahar] = [open(mine.files(SMALL)), emulator(played({ main: "later" }, OTHER))];
    expect(await imported(card, azahar, { kinds: ["save"] })).toEqual({ "save 400000ff3cd00": "kept" });
    expect(azahar.save(OTHER)).toEqual({ main: "later" });
    await imported(card, azahar, { replaceSaves: true });
    expect([azahar.save(OTHER), azahar.save(OTHER, ".backup-1")]).toEqual([SAVE, { main: "later" }]);
  });

  test.each([
    ["an older version", "imported", 16, undefined],
    ["another build of the same version", "kept", 1024, undefined],
    ["the same version, encrypted as threeSD leaves it", "imported", 1024, 0],
    ["a newer version", "kept", 2048, undefined],
  ])("as %s gives %s, and is never deleted", async (_, outcome, version, method) => {
    const before = installed(UPDATE, [await ncchOf(UPDATE, { name: "Own", method })], { version });
    const azahar = emulator(before);
    const own = read(azahar.path(`${titlePath(UPDATE)}/content`));
    expect(await imported(open(mine.files(FULL)), azahar, { ids: [UPDATE] })).toEqual({
      "title 4000e0ff3ab00": outcome,
    });
    // Azahar would list a program right beside `content` as another game.
    const kept = outcome === "imported" ? "replaced/content.backup-1" : "content";
    expect(read(azahar.path(`${titlePath(UPDATE)}/${kept}`))).toEqual(own);
  });

  test("of DLC is joined with the card's", async () => {
    const plain = await ncchOf(DLC);
    const azahar = emulator(installed(DLC, [plain, plain, undefined]));
    await imported(open(mine.files(FULL)), azahar, { ids: [DLC] });
    expect(readdirSync(azahar.path(`${titlePath(DLC)}/content/00000000`))).toHaveLength(3);
  });
});

describe("one bad thing does not stop the others, and leaves nothing", () => {
  const [app, tmd] = ["000000a0.app", "00000000.tmd"].map((name) => `${titlePath(GAME)}/content/${name}`);
  const save = `${titlePath(GAME)}/data/00000001.sav`;
  test.each([
    ["a flipped bit in a content", "title", "failed install-again", { [app]: flipped(program, 300_000) }],
    ["a flipped bit in a header", "title", "failed install-again", { [app]: flipped(program, 0x1c5) }],
    ["a content that is cut short", "title", "failed truncated", { [app]: program.subarray(0, 9000) }],
    ["a flipped bit in a TMD", "title", "failed install-again", { [tmd]: flipped(FULL[tmd], 0xb20) }],
    ["a missing content", "title", "failed install-again", installed(GAME, [program, undefined])],
    ["a save of noise", "save", "failed malformed", { [save]: noise(0x1000) }],
    [
      "a GBA game's save",
      "save",
      "unsupported unsupported",
      { [save]: Buffer.concat([Buffer.from(".SAV"), noise(0x1000)]) },
    ],
  ])("%s", async (_, kind, outcome, change) => {
    const azahar = emulator();
    const outcomes = await imported(open(mine.files({ ...FULL, ...change })), azahar);
    expect(Object.entries(outcomes).filter(([, each]) => each !== "imported")).toEqual([
      [`${kind} 400000ff3ab00`, outcome],
    ]);
    expect(readdirSync(azahar.path(titlePath(GAME)))).toEqual([kind === "title" ? "data" : "content"]);
  });

  test.skipIf(process.platform === "win32")("a folder that cannot be listed", async () => {
    const root = write(scratchFolder(), mine.files(SMALL));
    symlinkSync("nowhere", join(root, mine.folder(), titlePath(OTHER), "content/000000a1.app"));
    const outcomes = await imported(readCard(root, { keyFolder: scratchFolder(KEYS) }), emulator());
    expect(outcomes).toEqual({ "save 400000ff3cd00": "imported", "title 400000ff3cd00": "failed io" });
  });

  test("a stop in the middle of a title", async () => {
    const [card, azahar, stop] = [open(mine.files(FULL)), emulator(), new AbortController()];
    const onProgress = (_, { kind }) => kind === "title" && stop.abort();
    await expect(imported(card, azahar, { signal: stop.signal, onProgress })).rejects.toMatchObject({
      name: "AbortError",
    });
    expect(Object.keys(azahar.all()).filter((path) => /\.ctrkit|0ff3cd00/.test(path))).toEqual([]);
    expect(await imported(card, azahar)).toMatchObject({
      "save 400000ff3ab00": "present",
      "title 400000ff3cd00": "imported",
    });
  });

  test("whatever is done to a TMD, only our own error is thrown", async () => {
    const path = `${titlePath(OTHER)}/content/00000000.tmd`;
    const card = await open(mine.files(SMALL));
    const busy = fc.oneof(fc.nat(3), fc.integer({ min: 0x180, max: 0x230 }), fc.integer({ min: 0xb04, max: 0xb33 }));
    const statuses = new Set();
    for (const mutant of mutations(SMALL[path], 80, busy)) {
      const folder = new Map(card.titles.get(OTHER)).set("content/00000000.tmd", bytesSource(mutant));
      for (const { status, problem } of await listCard(
        { ...card, titles: new Map([[OTHER, folder]]) },
        { kinds: ["title"] },
      )) {
        statuses.add(problem === undefined || problem instanceof CtrkitError ? status : problem);
      }
    }
    expect(statuses).toEqual(new Set(["ready", "damaged"]));
  });
});

describe("keys", () => {
  const boot9 = KEYS["boot9.bin"];
  const essential = async () => readAll(await buildExeFs([{ path: "movable", data: bytesSource(mine.movable) }]));
  test.each([
    [
      "threeSD",
      () => ({
        "threeSD/boot9.bin": boot9,
        "threeSD/Sys/movable.sed": theirs.movable,
        "threeSD/Emu1/movable.sed": mine.movable,
      }),
    ],
    [
      "the Megascript",
      () =>
        under("gm9/out", { "X1_boot9_00.bin": boot9, "X1_movable_00.sed": "cut", "X1_movable_01.sed": mine.movable }),
    ],
    [
      "Luma3DS and GodMode9's backup",
      async () => ({ "luma/backups/boot9.bin": boot9, "GM9/OUT/essential.exefs": await essential() }),
    ],
  ])("are found where %s left them", async (_, files) => {
    expect((await open({ ...mine.files(SMALL), ...(await files()) }, { keys: {} })).id0).toBe(mine.id0);
  });

  test("in a mutated essential.exefs fit or are missing", async () => {
    const files = Object.entries(mine.files(SMALL)).map(([path, data]) => ({ path, data: bytesSource(data) }));
    const { keys } = await open(mine.files(SMALL));
    const results = new Set();
    for (const mutant of mutations(await essential(), 60, fc.oneof(fc.nat(15), fc.nat(0x33f)))) {
      const opening = openCard(files, { keys, movables: [{ path: "essential.exefs", data: bytesSource(mutant) }] });
      results.add(
        await opening.then(
          ({ id0 }) => id0,
          ({ code }) => code,
        ),
      );
    }
    expect(results).toEqual(new Set([mine.id0, "missing-key"]));
  });

  test("that do not fit a title lock it, and are no damage", async () => {
    const card = open(mine.files(FULL), { keys: { ...KEYS, "slot0x25KeyX.bin": noise(16) } });
    expect(await imported(card, emulator(), { ids: [UPDATE] })).toEqual({ "title 4000e0ff3ab00": "failed dump-keys" });
  });

  test.each([
    [{ "boot9.bin": boot9 }, /movable.sed is missing/],
    [{ "movable.sed": mine.movable }, /slot0x34KeyX is missing. Put boot9.bin/],
    [{ ...KEYS, "movable.sed": theirs.movable }, /of another console/],
    [{ ...KEYS, "movable.sed": mine.movable.subarray(0, 0x100) }, /cut short/],
    [{ ...KEYS, "boot9.bin": noise(0x10000) }, /does not decrypt this card/],
  ])("that are missing or wrong are named (%#)", async (keys, message) => {
    const error = { code: "missing-key", remedy: "dump-keys", message: expect.stringMatching(message) };
    await expect(open(mine.files(SMALL), { keys })).rejects.toMatchObject(error);
  });
});

describe("several folders", () => {
  const [first, second] = ["11".repeat(16), "22".repeat(16)];
  const labels = async (card) => (await listCard(await card)).map(label);

  test("of cards are joined if no game is in two", async () => {
    const card = open({ ...mine.files(SMALL, first), ...mine.files(saved(GAME, SAVE), second) });
    expect(await labels(card)).toEqual(["save 400000ff3ab00", "save 400000ff3cd00", "title 400000ff3cd00"]);
  });

  test("of cards with the same game need a choice", async () => {
    const files = { ...mine.files(SMALL, first), ...mine.files(saved(OTHER, { main: "newer" }), second) };
    const folders = [first, second].map((id1) => `${mine.id0}/${id1}`);
    await expect(open(files)).rejects.toMatchObject({ remedy: "name-card-folder", fields: { folders } });
    const azahar = emulator();
    await imported(open({ ...files, ...under("gm9/out", KEYS) }, { keys: {}, inner: mine.folder(second) }), azahar);
    expect(azahar.save(OTHER)).toEqual({ main: "newer" });
  });

  test("of cards give way to the only one with titles", async () => {
    const [warnings, menu] = [[], extdata("0000008f", { theme: "1" })];
    const card = open({ ...mine.files(menu, first), ...mine.files({ ...menu, ...SMALL }, second) }, { warnings });
    expect([(await labels(card)).length, warnings]).toEqual([3, ["several-cards"]]);
  });

  test("of consoles are never mixed, and the first movable.sed decides", async () => {
    const warnings = [];
    const files = { ...mine.files(SMALL), ...theirs.files(saved(GAME, SAVE)), "gm9/out/movable.sed": theirs.movable };
    expect(await labels(open(files, { warnings }))).toEqual(["save 400000ff3cd00", "title 400000ff3cd00"]);
    expect(await labels(open(files, { inner: `Nintendo 3DS/${theirs.id0}` }))).toEqual(["save 400000ff3ab00"]);
    expect(warnings).toEqual(["several-consoles"]);
  });

  test.each([
    [{ DCIM: null }, /no folder "Nintendo 3DS"/],
    [{ [`Nintendo 3DS/${"0".repeat(32)}/${"0".repeat(32)}`]: null }, /emulator's folder/],
    [{ [mine.folder()]: null }, /no games, saves or extdata/],
  ])("or none, as in %j, are refused", (files, message) => expect(open(files)).rejects.toThrow(message));
});
