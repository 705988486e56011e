import { buildCci } from "@ctrkit/cci";
import { buildCia, decodeTicket, decodeTmd, encodeTicket } from "@ctrkit/cia";
import { bytesSink, bytesSource, readAll } from "@ctrkit/core";
import { openNcch, readExheader } from "@ctrkit/ncch";
import { openTitle } from "@ctrkit/title";
import { writeZ3ds } from "@ctrkit/z3ds";
import fc from "fast-check";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { mutations } from "../../../test/mutations.ts";
import { noise, scratchFolder } from "../../../test/support.ts";
import { card2, SAVE as CARD_SAVE } from "../../title/test/dumps.ts";
import { flipped, sha256 } from "../../ncch/test/support.ts";
import { exportBackups, importBackups, installFiles, installTitle, listInstalled } from "../src/node/index.ts";
import {
  DLC,
  EMULATED,
  emulator,
  GAME,
  iconNamed,
  installed,
  keys,
  ncchOf,
  played,
  read,
  SAVE,
  titlePath,
  under,
  UPDATE,
  write,
  zipOf,
} from "./support.ts";

const OTHER = 0x000400000ff3cd00n;
const program = await ncchOf(GAME, { name: "Lantern", data: noise(9000) });
const item = await ncchOf(DLC);

/** An undefined content is listed, and absent. */
async function ciaOf(contents, version = 1024) {
  const records = contents.map((data, index) => ({ index, id: 0xa0 + index, optional: index > 0, data }));
  return Buffer.from(
    await readAll(
      await buildCia(
        {
          version,
          contents: records.flatMap((each) => (each.data ? { ...each, data: bytesSource(each.data) } : [])),
          absentContents: records.flatMap(({ data, ...record }) =>
            data ? [] : { ...record, encrypted: false, size: item.length, hash: sha256(item) },
          ),
        },
        { keys },
      ),
    ),
  );
}
async function all(results) {
  const list = [];
  for await (const result of results) list.push(result);
  return list;
}
async function install(azahar, files, options = {}) {
  const results = await all(installFiles([scratchFolder(files)], { ...azahar.options, keys, ...options }));
  return Object.fromEntries(results.map(({ file, outcome, error }) => [basename(file), error?.code ?? outcome]));
}
const contentOf = (azahar, id, name) => azahar.path(`${titlePath(id)}/content/${name}`);
const ticketFolder = (azahar) => join(azahar.options.userFolder, "nand/dbs/ticket.db");
const rightsOf = (azahar) =>
  readdirSync(ticketFolder(azahar))
    .filter((name) => name.endsWith(".tik"))
    .map((name) => decodeTicket(readFileSync(join(ticketFolder(azahar), name))).contentIndexes);

describe("installing", () => {
  test("DLC whose indexes have a gap has each content at the position of its index", async () => {
    const azahar = emulator();
    const last = await ncchOf(DLC, { data: noise(100, "last") });
    const contents = [item, last].map((data, id) => ({ id, index: 3 * id, optional: id > 0, data: bytesSource(data) }));
    const files = { "dlc.cia": await readAll(await buildCia({ contents }, { keys })) };
    expect(await install(azahar, files)).toEqual({ "dlc.cia": "imported" });
    const tmd = decodeTmd(readFileSync(contentOf(azahar, DLC, "00000000.tmd")));
    const apps = tmd.contents.map(({ id }) =>
      contentOf(azahar, DLC, `00000000/${id.toString(16).padStart(8, "0")}.app`),
    );
    expect([apps.map(existsSync), rightsOf(azahar)]).toEqual([[true, false, false, true], [[0, 3]]]);
    expect(readFileSync(apps[3]).length).toBe(last.length);
    expect(await install(azahar, files)).toEqual({ "dlc.cia": "present" });
    const moved = await all(installFiles([contentOf(azahar, DLC, "")], emulator().options));
    expect(moved).toMatchObject([{ outcome: "imported" }]);
  });

  test("a Card2 keeps each of its saves outside the folder that the emulator uninstalls", async () => {
    const azahar = emulator();
    const card = Buffer.from(card2());
    const kept = [];
    const onWarning = ({ code, fields }) => code === "card-save" && kept.push(fields.path);
    for (const image of [card, flipped(card, card.indexOf(CARD_SAVE))])
      await install(azahar, { "a.3ds": image }, { onWarning });
    expect(kept.map((path) => [basename(path), readFileSync(path).includes(CARD_SAVE)])).toEqual([
      ["cartridge.sav", true],
      ["cartridge (2).sav", false],
    ]);
    expect(existsSync(join(kept[0], "../content"))).toBe(true);
  });

  test.each([
    ["an encrypted CIA", async (data) => ciaOf([data])],
    ["a zipped CXI", (data) => zipOf({ "game.cxi": data })],
    [
      "a card image",
      async (data) => readAll(await buildCci({ contents: [{ index: 0, data: bytesSource(data) }] }, { keys })),
    ],
  ])("%s gives a plain program with the SD flag, its true hash and one ticket", async (_, wrap) => {
    const azahar = emulator(played(SAVE));
    const files = { game: await wrap(await ncchOf(GAME, { name: "Lantern", method: 1 })) };
    expect(Object.values(await install(azahar, files))).toEqual(["imported"]);
    const { titleId, contents } = decodeTmd(readFileSync(contentOf(azahar, GAME, "00000000.tmd")));
    const app = readFileSync(contentOf(azahar, GAME, `${contents[0].id.toString(16).padStart(8, "0")}.app`));
    expect([titleId, contents[0].encrypted, Buffer.from(contents[0].hash)]).toEqual([
      GAME,
      false,
      Buffer.from(sha256(app)),
    ]);
    expect((await readExheader(await openNcch(bytesSource(app)))).sdApplication).toBe(true);
    expect([azahar.save(), rightsOf(azahar), azahar.warnings]).toEqual([SAVE, [[0]], []]);

    const before = azahar.all();
    expect([Object.values(await install(azahar, files)), azahar.all()]).toEqual([["present"], before]);
  });

  test("takes another build of the same version, the highest of a folder, and an older one only when told to", async () => {
    const azahar = emulator();
    const mod = await ncchOf(GAME, { name: "Mod" });
    const nameNow = async () => (await listInstalled(azahar.options))[0].name;
    await install(azahar, { a: await ciaOf([program]) });
    expect([await install(azahar, { a: await ciaOf([mod]), b: await ciaOf([program]) }), await nameNow()]).toEqual([
      { a: "imported", b: "kept" },
      "Mod",
    ]);
    const old = await ciaOf([program], 16);
    expect(await install(azahar, { old })).toEqual({ old: "kept" });
    await installTitle(await openTitle(bytesSource(old)), { ...azahar.options, downgrade: true });
    expect([await nameNow(), readdirSync(azahar.path(`${titlePath(GAME)}/replaced`)).length]).toEqual(["Lantern", 2]);
  });

  test.each([
    ["zeros", (app) => Buffer.alloc(app.length)],
    ["a flipped bit", (app) => flipped(app, app.indexOf(noise(9000).subarray(0, 32)))],
    ["half of its bytes", (app) => app.subarray(0, app.length / 2)],
  ])("again mends a content with %s", async (_, spoil) => {
    const azahar = emulator();
    const files = { game: await ciaOf([program]) };
    await install(azahar, files);
    const path = contentOf(azahar, GAME, "000000a0.app");
    const sound = readFileSync(path);
    writeFileSync(path, spoil(sound));
    expect([await install(azahar, files), readFileSync(path).equals(sound)]).toEqual([{ game: "imported" }, true]);
  });

  test("joins DLC, and leaves one ticket that grants all of it, with the person's own beside it", async () => {
    const azahar = emulator(installed(DLC, [item, item, undefined]));
    const fields = { issuer: "Root", titleId: DLC, version: 0, ticketId: 1n, deviceId: 7, accountId: 7 };
    const own = encodeTicket({ ...fields, commonKeyIndex: 0, encryptedTitleKey: noise(16), contentIndexes: [0] });
    const name = "0004008C0FF3AB00.0000000000000001.tik";
    write(ticketFolder(azahar), { [name]: own });
    await install(azahar, { dlc: await ciaOf([item, undefined, item]) });
    expect(readdirSync(contentOf(azahar, DLC, "00000000"))).toEqual(["000000a0.app", "000000a1.app", "000000a2.app"]);
    expect(rightsOf(azahar)).toEqual([[0, 1, 2]]);
    expect(readFileSync(join(ticketFolder(azahar), `${name}.backup-1`)).equals(own)).toBe(true);
  });

  test("names what it cannot take, leaves nothing of it, and goes on", async () => {
    const azahar = emulator();
    const cia = await ciaOf([program]);
    const start = cia.indexOf(program.subarray(0, 0x200));
    const outcomes = await install(
      azahar,
      {
        file: flipped(cia, cia.indexOf(noise(9000).subarray(0, 32))),
        // Only the TMD covers the access descriptor.
        descriptor: flipped(cia, start + 0x610),
        locked: await ncchOf(UPDATE, { name: "Update", method: 1 }),
        manual: await ncchOf(GAME),
        system: await ncchOf(0x0004001000021000n, { name: "Settings" }),
        "notes.txt": "notes",
        other: await ncchOf(OTHER, { name: "Pebble" }),
      },
      { keys: undefined },
    );
    expect(outcomes).toEqual({
      file: "damaged",
      descriptor: "damaged",
      locked: "missing-key",
      manual: "unsupported",
      system: "unsupported",
      "notes.txt": "skipped",
      other: "imported",
    });
    expect([readdirSync(azahar.path("title/00040000")), rightsOf(azahar).length]).toEqual([["0ff3cd00"], 1]);
  });

  test("over any mutated TMD lists it without a fault of ours, and leaves a sound title", async () => {
    const azahar = emulator(installed(GAME, [program]));
    const title = await openTitle(bytesSource(await ciaOf([program], 0xffff)));
    const path = contentOf(azahar, GAME, "00000000.tmd");
    for (const mutant of mutations(readFileSync(path), 12, fc.integer({ min: 0x1d8, max: 0x1e0 }))) {
      writeFileSync(path, mutant);
      expect(await listInstalled(azahar.options)).toMatchObject([{ id: GAME }]);
      await installTitle(title, azahar.options);
      expect(await listInstalled(azahar.options)).toMatchObject([{ name: "Lantern", status: "ready" }]);
    }
  });

  test("changes nothing if the ticket cannot be written", async () => {
    const azahar = emulator(installed(GAME, [program], { version: 16 }));
    write(azahar.options.userFolder, { nand: "a file" });
    const before = azahar.all();
    expect([await install(azahar, { game: await ciaOf([program]) }), azahar.all()]).toEqual([{ game: "io" }, before]);
  });
});

const EXTDATA = { icon: iconNamed("Town"), metadata: "sixteen bytes...", boss: null, user: null, "user/town": "town" };
const LIBRARY = {
  ...played(SAVE),
  [`${titlePath(GAME)}/data/00000001.metadata`]: "its true limits.",
  [`${titlePath(GAME)}/data/00000001.backup-1/main`]: "older",
  ...played({ main: "pebble", "main.bak": "a tool's" }, OTHER),
  ...played({ empty: null }, 0x000400000ff3ef00n),
  ...under("extdata/00000000/00001234", EXTDATA),
};

test("the list has titles that Azahar compressed, those that it refuses, saves and extdata", async () => {
  const sink = bytesSink();
  await writeZ3ds(sink, bytesSource(program), "ncch");
  const azahar = emulator({
    ...LIBRARY,
    ...installed(GAME, [Buffer.from(sink.bytes)]),
    ...installed(UPDATE, [await ncchOf(UPDATE, { name: "Update", method: 0 })]),
    ...installed(DLC, [undefined]),
  });
  expect((await listInstalled(azahar.options)).map(({ kind, id, name, status }) => [kind, id, name, status])).toEqual([
    ["title", GAME, "Lantern", "ready"],
    ["title", UPDATE, undefined, "unsupported"],
    ["title", DLC, undefined, "damaged"],
    ["save", GAME, "Lantern", "ready"],
    ["save", OTHER, undefined, "ready"],
    ["extdata", 0x1234n, "Town", "ready"],
  ]);
});

describe("all saves", () => {
  const outcomes = async (paths, azahar, more = {}) =>
    (await all(importBackups(paths, { ...azahar.options, ...more }))).map((each) => each.outcome ?? each.error.message);

  test.each([
    ["its user folder", () => emulator(LIBRARY).options.userFolder],
    ["its sdmc", () => join(emulator(LIBRARY).options.userFolder, "sdmc")],
    ["a zip of it", async () => join(scratchFolder({ zip: await zipOf(under(`citra/${EMULATED}`, LIBRARY)) }), "zip")],
  ])("come from another emulator through %s, with their limits, and only once", async (_, make) => {
    const azahar = emulator(played({ main: "earlier" }));
    const path = await make();
    expect(await outcomes([path], azahar)).toEqual(["imported", "imported", "imported"]);
    expect([azahar.save(), azahar.save(GAME, ".backup-1")]).toEqual([SAVE, { main: "earlier" }]);
    expect(readFileSync(azahar.path(`${titlePath(GAME)}/data/00000001.metadata`), "latin1")).toBe("its true limits.");
    expect(read(azahar.path("extdata/00000000/00001234"))).toEqual({
      ...EXTDATA,
      icon: EXTDATA.icon.toString("latin1"),
    });
    expect(await outcomes([path], azahar)).toEqual(["present", "present", "present"]);
    expect(await outcomes([path], azahar, { titleId: UPDATE })).toEqual(["present"]);
  });

  test("go to Checkpoint without a tool's backup, and come back from its folder", async () => {
    const card = scratchFolder();
    expect(await all(exportBackups(card, emulator(LIBRARY).options))).toHaveLength(3);
    const azahar = emulator();
    expect(await outcomes([join(card, "3ds/Checkpoint")], azahar)).toEqual(["imported", "imported", "imported"]);
    expect([azahar.save(), azahar.save(OTHER)]).toEqual([SAVE, { main: "pebble" }]);
    expect(read(azahar.path("extdata/00000000/00001234/user"))).toEqual({ town: "town" });
  });

  test("of several backups for one game none is guessed, and the other games go on", async () => {
    const saves = scratchFolder({ "0xFF3AB A/1/main": "1", "0xFF3AB A/2/main": "2", "0xFF3CD B/1/main": "3" });
    const each = ["0xFF3AB A/1", "0xFF3AB A/2", "0xFF3CD B"].map((name) => join(saves, name));
    for (const paths of [[saves], each]) {
      const azahar = emulator();
      expect(await outcomes(paths, azahar)).toEqual([expect.stringMatching(/Name the one[^]*A.1[^]*A.2/), "imported"]);
      expect([existsSync(azahar.path(titlePath(GAME))), azahar.save(OTHER)]).toEqual([false, { main: "3" }]);
    }
  });
});
