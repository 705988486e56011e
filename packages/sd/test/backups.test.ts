import { bytesSource } from "@ctrkit/core";
import fc from "fast-check";
import { readdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { noise, scratchFolder } from "../../../test/support.ts";
import { makeExtdata, makeSave, MAX_FILES, MAX_FOLDERS } from "../../savedata/test/support.ts";
import { findBackup } from "../src/index.ts";
import { importBackup } from "../src/node/index.ts";
import { EMULATED, emulator, GAME, played, read, SAVE, titlePath, under, UPDATE, write, zipOf } from "./support.ts";

const FOLDER = "0xFF3AB Lantern";
const SAVES = "3ds/Checkpoint/saves";
const BACKUP = `${SAVES}/${FOLDER}/20261221-093000`;
const EARLIER = { main: "earlier" };
const ONLY_FOLDERS = { a: null, "a/slot": "1", b: null, "b/slot": "2" };
const ONE_FOLDER = { data: null, "data/slot": "1" };
const CHECKPOINTS = { checkpoint: null, "checkpoint/1": "1", "Save Data": null };
const EXTDATA = "extdata/00000000/000FF3AB";
const METADATA = `${titlePath(GAME)}/data/00000001.metadata`;
const at = (path, entries) => join(write(scratchFolder(), entries), path);
const backupAt = (path, entries = SAVE) => at(path, under(path, entries));
const zipAt = async (path, entries) => at(path, { [path]: await zipOf(entries) });

function linkTo(folder) {
  const link = join(scratchFolder(), "latest");
  symlinkSync(folder, link, "junction");
  return link;
}

describe("the save is found", () => {
  const litter = { ".DS_Store": "", "._main": "", "._secure_value": "", "slot1/Thumbs.db": "" };
  Object.assign(litter, { ".directory": "", ".Trashes/501/main": "" });
  test.each([
    ["in Checkpoint's backup", () => backupAt(BACKUP)],
    ["without what a Mac, Windows and JKSM add", () => backupAt(BACKUP, { ...SAVE, ...litter })],
    ["in a game's folder with one backup", () => dirname(backupAt(BACKUP))],
    [
      "beside an empty backup",
      () => at(`${SAVES}/${FOLDER}`, { ...under(BACKUP, SAVE), [`${SAVES}/${FOLDER}/new`]: null }),
    ],
    ["in PKSM's backup", () => backupAt("3ds/PKSM/backups/0xFF3AB/2025-3-9_22-35-19")],
    [
      "in a collection by title id",
      () => at("Saves/000400000FF3AB00", under("Saves/000400000FF3AB00/Lantern/done", SAVE)),
    ],
    ["in another emulator", () => backupAt(`${EMULATED}/${titlePath(GAME)}/data/00000001`)],
    [
      "in a title's folder of an emulator",
      () => at(titlePath(GAME), { ...played(SAVE), [`${titlePath(GAME)}/content/0.app`]: "" }),
    ],
    ["among our own earlier saves", () => backupAt(`${titlePath(GAME)}/data/00000001.backup-2`)],
    ["in a zip of the game's folder", () => zipAt("shared.zip", under(`${FOLDER}/mine`, SAVE))],
    ["in a zip named like the game's folder", () => zipAt(`${FOLDER}.zip`, under("mine", SAVE))],
    ["in a zip of one backup, beside the others", () => zipAt(`${SAVES}/${FOLDER}/mine.zip`, under("mine", SAVE))],
    ["in a zip inside the backup's folder", async () => dirname(await zipAt(`${BACKUP}/mine.zip`, SAVE))],
    ["in a zip inside a zip", async () => zipAt(`${FOLDER}.zip`, { "mine.zip": await zipOf(SAVE) })],
    ["behind a link", () => linkTo(backupAt(BACKUP))],
    ["in a zip that was unpacked into its own name", () => at(FOLDER, under(`${FOLDER}/${FOLDER}/mine`, SAVE))],
  ])("%s, and the path tells the game", async (_, make) => {
    const azahar = emulator();
    await importBackup(await make(), azahar.options);
    expect([azahar.save(), azahar.warnings]).toEqual([SAVE, []]);
  });

  test.each([
    ["a plain folder", SAVE, () => backupAt("mine")],
    ["JKSM's zip", SAVE, () => zipAt("JKSM/User Saves/Lantern/mine.zip", SAVE)],
    ["JKSM's folder with one zip", SAVE, async () => dirname(await zipAt("JKSM/User Saves/Lantern/mine.zip", SAVE))],
    ["old JKSM's folder of the game", SAVE, () => dirname(backupAt("JKSV/Saves/Lantern/mine"))],
    ["a zip of a dated backup", SAVE, () => zipAt("shared.zip", under("20261221-093000", SAVE))],
    ["a zip of a backup with a typed name", SAVE, () => zipAt("shared.zip", under("before the boss", SAVE))],
    [
      "a zip of an emulator's save",
      SAVE,
      () => zipAt("shared.zip", { ...under("00000001", SAVE), "00000001.metadata": "" }),
    ],
    [
      "a folder among those of other games",
      SAVE,
      () => at(SAVES, { ...under(BACKUP, SAVE), [`${SAVES}/0x0055E Y/a/main`]: "y" }),
    ],
    ["a backup of folders only", ONLY_FOLDERS, () => backupAt(BACKUP, ONLY_FOLDERS)],
    ["a backup of one folder", ONE_FOLDER, () => backupAt(`${SAVES}/${FOLDER}/mine`, ONE_FOLDER)],
    ["JKSM's zip of one folder", ONE_FOLDER, () => zipAt("JKSM/User Saves/Lantern/mine.zip", ONE_FOLDER)],
    [
      "a folder with a note beside the backup",
      SAVE,
      () => backupAt("shared", { "read me.txt": "", ...under("20261221-093000", SAVE) }),
    ],
    [
      "Checkpoint's own folder",
      SAVE,
      () => at("3ds/Checkpoint", { "3ds/Checkpoint/config.json": "", ...under(BACKUP, SAVE) }),
    ],
    ["a folder below one that is named after a day", SAVE, () => backupAt("2026-05-05 card/3ds/mine")],
    ["a backup named extdata", SAVE, () => backupAt(`${SAVES}/${FOLDER}/extdata`)],
  ])("in %s, for the id of the game's update", async (_, wanted, make) => {
    const azahar = emulator();
    await importBackup(await make(), { ...azahar.options, titleId: UPDATE });
    expect([azahar.save(), azahar.warnings]).toEqual([wanted, []]);
  });

  test("in a folder around it, by the names of the save that the game has made", async () => {
    const azahar = emulator(played(EARLIER));
    await importBackup(dirname(backupAt("Lantern/mine")), { ...azahar.options, titleId: GAME });
    expect(azahar.save()).toEqual(SAVE);
  });

  test.each([
    ["an extra folder inside the backup", SAVE, () => dirname(backupAt(`${SAVES}/${FOLDER}/new/mine`)), undefined],
    ["a backup that was sorted into a folder", SAVE, () => backupAt(`${SAVES}/${FOLDER}/old/mine`), GAME],
    ["a folder named after the game", ONE_FOLDER, () => backupAt(FOLDER, ONE_FOLDER), undefined],
    ["a folder named after its id", ONLY_FOLDERS, () => backupAt("saves/000400000FF3AB00", ONLY_FOLDERS), GAME],
  ])("in %s, by the names of the game's save", async (_, wanted, make, titleId) => {
    const azahar = emulator(played(Object.fromEntries(Object.entries(wanted).map(([k, v]) => [k, v && "earlier"]))));
    await importBackup(make(), { ...azahar.options, titleId });
    expect([azahar.save(), azahar.warnings]).toEqual([wanted, []]);
  });

  test.each([
    { a: null, "a/main": "1" },
    { a: null, "a/main": "1", b: null, "b/main": "2" },
  ])("whole in a backup that Checkpoint has named, though its folders look like the game's save", async (tree) => {
    const azahar = emulator(played(EARLIER));
    await importBackup(backupAt(BACKUP, tree), { ...azahar.options, titleId: GAME });
    expect(azahar.save()).toEqual(tree);
  });

  test("in a backup that is named like the game's file", async () => {
    const azahar = emulator(played(EARLIER));
    await importBackup(dirname(backupAt(`${FOLDER}/main`)), { ...azahar.options, titleId: GAME });
    expect(azahar.save()).toEqual(SAVE);
  });

  test("whole in Checkpoint's backup, whatever the game has named its files and folders", () => {
    const name = fc.constantFrom(
      "Checkpoint",
      "saves",
      "extdata",
      "data",
      "user",
      "2026-01-01",
      "0004000000055E00",
      "a b",
    );
    const paths = fc.uniqueArray(fc.array(name, { maxLength: 3 }), { minLength: 1, selector: String });
    const property = fc.asyncProperty(paths, fc.constantFrom("main", "a.zip", "a.txt"), async (folders, file) => {
      const files = [["other"], ...folders].map((path) => ({
        path: `/${[...path, file].join("/")}`,
        data: bytesSource("1"),
      }));
      const tree = {
        files,
        folders: [
          ...new Set(
            [["other"], ...folders].flatMap((path) => path.map((_, i) => `/${path.slice(0, i + 1).join("/")}`)),
          ),
        ],
      };
      fc.pre(folders.some((path) => path.length > 0));
      const found = await findBackup(tree, { path: BACKUP });
      expect([found.files, found.folders, found.kind, found.titleId]).toEqual([files, tree.folders, "save", GAME]);
    });
    return fc.assert(property);
  });

  test("for the demo, if the emulator has only that", async () => {
    const demo = 0x000400020ff3ab01n;
    const azahar = emulator(played(EARLIER, demo));
    await importBackup(backupAt(BACKUP), azahar.options);
    expect([azahar.save(demo), azahar.save()]).toEqual([SAVE, undefined]);
  });
});

describe("nothing changes, and the cause is named, for", () => {
  const card = { [`Nintendo 3DS/${"1a".repeat(16)}/${"2b".repeat(16)}/dbs/title.db`]: "", ...under(BACKUP, SAVE) };
  const lone = (path) => dirname(at(path, { [path]: noise(0x2000) }));
  test.each([
    ["two backups", /2 backups[^]*a\n.*b/, () => at(FOLDER, under(FOLDER, { "a/main": "1", "b/main": "2" }))],
    ["two backups in an unknown folder", /2 backups/, () => backupAt("Lantern", { "a/main": "1", "b/main": "2" })],
    ["two backups in a dated folder", /2 backups/, () => backupAt("2026-05-05", { "a/main": "1", "b/main": "2" })],
    [
      "two backups sorted into a folder",
      /2 backups/,
      () => backupAt(`${FOLDER}/old`, { "a/main": "1", "b/main": "2" }),
    ],
    [
      "two timed backups sorted into a folder",
      /2 backups/,
      () => backupAt(`${FOLDER}/old`, { "20260101-093000/x": "1", "20260102-093000/x": "2" }),
    ],
    ["a link to another game's backup", /0x0055E/, () => linkTo(backupAt(`${SAVES}/0x0055E Y/mine`))],
    ["a backup of empty files", /files are empty/, () => backupAt(BACKUP, { main: "" })],
    ["the folder of the game's dump", /the game "y.cia"/, () => backupAt("roms", { "y.cia": "1", "y.sav": "1" })],
    ["a folder with an archive", /archive "a.rar"/, () => backupAt("mine", { "a.rar": "1", "readme.txt": "1" })],
    ["loose files beside backups", /game's folder/, () => backupAt(FOLDER, { main: "", "a/slot": "1" })],
    [
      "loose files beside dated backups",
      /game's folder/,
      () => backupAt("Lantern", { main: "", "20261221-093000/main": "1" }),
    ],
    ["a save in the folder of extdata", /names of the game's save/, () => backupAt("extdata/mine")],
    ["a part of a backup", /part of the backup "20261221-093000"/, () => join(backupAt(BACKUP), "slot1")],
    ["another game's backup", /0x0055E, not for 000400000ff3ab00/, () => backupAt(`${SAVES}/0x0055E Y/mine`)],
    ["another game's save in an emulator", /0x0055E/, () => backupAt("title/00040000/00055e00/data/00000001")],
    ["a card", /console's SD card/, () => at(".", card)],
    ["a zip of a card", /console's SD card/, () => zipAt("card.zip", card)],
    ["an emulator without that game", /holds no save for/, () => emulator().options.userFolder],
    ["a cartridge's save", /cartridge.*Checkpoint/, () => at("game.sav", { "game.sav": noise(0x3000) })],
    ["an encrypted save", /encrypted/, () => lone("data/00000001.sav")],
    ["an encrypted save as a file", /encrypted/, () => join(lone("00000001.sav"), "00000001.sav")],
    ["a raw extdata", /raw save or extdata/, () => backupAt("000ff3ab", makeExtdata({ icon: "icon" }))],
    ["a DISA among other files", /Name that file/, () => backupAt("out", { "a.sav": makeSave(SAVE), "b.bin": "" })],
    ["a GBA game's backup", /GBA game\. A GBA/, () => lone(`${BACKUP}/00000001.sav`)],
    ["a DS game's backup", /DS or DSi/, () => lone(`${SAVES}/IPKE POKEMON HG/20261221-093000/POKEMON HG.sav`)],
    ["a DS game's backup elsewhere", /DS or DSi/, () => lone("IPKE POKEMON HG/mine/POKEMON HG.sav")],
    ["a Switch game's backup", /Switch/, () => backupAt("Checkpoint/saves/0x0100000000010000 Odyssey/mine")],
    ["JKSM's system save", /system save/, () => backupAt("JKSM/System Saves/Mii Maker/mine")],
    ["old JKSM's system save", /system save/, () => backupAt("JKSV/SysSave/Mii Maker/mine")],
    ["shared extdata", /shared extdata/, () => backupAt("JKSM/Shared Extra Data/F000000B/mine")],
    ["SpotPass data", /SpotPass/, () => backupAt("JKSV/Boss/Lantern/mine")],
    ["extdata without its path", /names of the game's extdata/, () => backupAt("mine", { album: "new" })],
    [
      "a folder of other things",
      /no name in a save is that long/,
      () => backupAt("Documents", { "a long letter home.txt": "" }),
    ],
    ["one folder that may or may not be the backup", /only the folder "data"/, () => backupAt("mine", ONE_FOLDER)],
    ["an empty folder", /no files/, () => backupAt("mine", { ".DS_Store": "", slot: null })],
    ["one file of a save", /it is a file/, () => join(backupAt("mine"), "main")],
    ["a 7z", /Unpack it/, () => join(lone("mine.7z"), "mine.7z")],
    ["a cut zip", /zip/, async () => at("a.zip", { "a.zip": (await zipOf(SAVE)).subarray(0, 90) })],
    ["a cut DISA", /cut short/, () => at("a.sav", { "a.sav": makeSave(SAVE).subarray(0, 0x1000) })],
  ])("%s", async (_, cause, make) => {
    const azahar = emulator({ ...played(EARLIER), [`${EXTDATA}/user/album`]: "old" });
    const before = azahar.all();
    await expect(importBackup(await make(), { ...azahar.options, titleId: GAME })).rejects.toThrow(cause);
    expect(azahar.all()).toEqual(before);
  });

  test.each([
    [`${SAVES}/0x00217 Mii Maker/mine`, { fields: { foreign: "system" } }],
    [`${SAVES}/0x200203 Health & Safety/mine`, { fields: { foreign: "system" } }],
    ["JKSM/User Saves/Lantern/mine", { remedy: "name-title" }],
  ])("%s without a title", async (path, error) => {
    const azahar = emulator();
    await expect(importBackup(backupAt(path), azahar.options)).rejects.toMatchObject(error);
    expect(azahar.all()).toEqual({ sdmc: null });
  });

  test("a damaged file, which shows only while the save is written", async () => {
    const [azahar, main] = [emulator(played(EARLIER)), noise(900, "main")];
    const [before, disa] = [azahar.all(), makeSave({ a: "first", main })];
    disa[disa.indexOf(main.subarray(0, 32))] ^= 1;
    const importing = importBackup(at("a.sav", { "a.sav": disa }), { ...azahar.options, titleId: GAME });
    await expect(importing).rejects.toMatchObject({ code: "damaged" });
    expect(azahar.all()).toEqual(before);
  });
});

describe("an import", () => {
  test("keeps the earlier save and the game's own metadata", async () => {
    const azahar = emulator(played(EARLIER));
    const result = await importBackup(backupAt(BACKUP), azahar.options);
    expect([azahar.save(), read(result.previous), result.estimatedFormat]).toEqual([SAVE, EARLIER, false]);
    expect(azahar.all()[`${EMULATED}/${METADATA}`]).toBe("the game's own");
  });

  test("of a decrypted save brings its true metadata, and keeps the earlier with its save", async () => {
    const azahar = emulator(played(EARLIER));
    await importBackup(at("a.sav", { "a.sav": makeSave(SAVE) }), { ...azahar.options, titleId: GAME });
    expect([azahar.save(), azahar.words(METADATA)]).toEqual([SAVE, [0x80000, MAX_FOLDERS, MAX_FILES, 1]]);
    expect(read(dirname(azahar.path(METADATA)))).toMatchObject({ "00000001.backup-1.metadata": "the game's own" });
  });

  test.each([ONLY_FOLDERS, ONE_FOLDER, CHECKPOINTS])(
    "of only folders from an unknown place is taken, with a warning",
    async (tree) => {
      const azahar = emulator();
      await importBackup(backupAt("mine", tree), { ...azahar.options, titleId: GAME });
      expect([azahar.save(), azahar.warnings]).toEqual([tree, ["only-folders"]]);
    },
  );

  test("is undone by importing what it kept", async () => {
    const azahar = emulator({ ...played(EARLIER), [`${EXTDATA}/user/album`]: "old" });
    for (const path of [backupAt(BACKUP), backupAt(`extdata/${FOLDER}/mine`, { album: "new" })]) {
      await importBackup((await importBackup(path, azahar.options)).previous, azahar.options);
    }
    expect([azahar.save(), read(azahar.path(`${EXTDATA}/user`))]).toEqual([EARLIER, { album: "old" }]);
  });

  test("takes another region's backup as it is, when told to, and says if it looks foreign", async () => {
    const azahar = emulator(played({ other: "" }));
    await importBackup(backupAt(`${SAVES}/0x0055E Y/mine`), { ...azahar.options, titleId: GAME, asIs: true });
    expect([azahar.save(), azahar.warnings]).toEqual([SAVE, ["other-names"]]);
  });

  test.each([
    [`3ds/Checkpoint/extdata/${FOLDER}/mine`, {}],
    ["JKSM/Extra Data/Lantern/mine", { titleId: GAME }],
    ["ExtData/000400000FF3AB00/Lantern/mine", {}],
    [`${EMULATED}/${EXTDATA}/user`, {}],
    [`${EMULATED}/${EXTDATA}.backup-3/user`, {}],
    ["mine", { titleId: GAME, kind: "extdata" }],
  ])("of extdata from %s replaces only the user's files, and keeps them outside the extdata", async (path, more) => {
    const rest = { boss: null, "boss/news": "news", icon: "icon", metadata: "own", user: null };
    const azahar = emulator({ ...played(EARLIER), ...under(EXTDATA, { ...rest, "user/album": "old" }) });
    await importBackup(backupAt(path, { album: "new" }), { ...azahar.options, ...more });
    expect(read(azahar.path(EXTDATA))).toEqual({ ...rest, "user/album": "new" });
    expect([read(azahar.path(`${EXTDATA}.backup-1/user`)), azahar.save()]).toEqual([{ album: "old" }, EARLIER]);
  });

  test.each([
    ["0x0055E Pokémon Y", "0000055D"],
    ["0x0175E Pokémon Moon", "00001648"],
    ["0x00218 StreetPass Mii Plaza", "00000218"],
  ])("of the extdata of %s goes to %s, with all that the emulator needs", async (folder, id) => {
    const azahar = emulator();
    await importBackup(backupAt(`Checkpoint/extdata/${folder}/mine`, { album: "new" }), azahar.options);
    expect(readdirSync(azahar.path(`extdata/00000000/${id}`)).sort()).toEqual(["boss", "metadata", "user"]);
    expect(azahar.words(`extdata/00000000/${id}/metadata`)).toEqual([0, 10, 10, 0]);
  });
});
