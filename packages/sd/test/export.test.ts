import { basename, dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../test/support.ts";
import { checkpointFolderName } from "../src/index.ts";
import { exportBackup } from "../src/node/index.ts";
import { emulator, GAME, installed, ncchOf, played, read, SAVE, under, write } from "./support.ts";

const FOLDER = "0xFF3AB Lantern";
const SAVES = "3ds/Checkpoint/saves";
const EXTDATA = "extdata/00000000/000FF3AB";

describe("an export", () => {
  const time = new Date(2026, 11, 21, 9, 30);
  const exported = (azahar, card) => exportBackup(card, { ...azahar.options, titleId: GAME, time });

  test("writes the save and the extdata under the name that Checkpoint gives the game, and never over a backup", async () => {
    const game = installed(GAME, [await ncchOf(GAME, { name: "Lantern: Édition 2!" })]);
    const azahar = emulator({ ...game, ...played({ ...SAVE, "._main": "" }), [`${EXTDATA}/user/album`]: "album" });
    const card = scratchFolder();
    await exported(azahar, card);
    await exported(azahar, join(card, "3ds/Checkpoint"));
    const both = (tree) => ({ ...under("20261221-093000", tree), ...under("20261221-093000-2", tree) });
    expect(read(join(card, SAVES, "0xFF3AB Lantern  Édition 2"))).toMatchObject(both(SAVE));
    expect(read(join(card, "3ds/Checkpoint/extdata/0xFF3AB Lantern  Édition 2"))).toMatchObject(
      both({ album: "album" }),
    );
    expect([Object.keys(read(card)).filter((path) => /\/\./.test(path)), azahar.warnings]).toEqual([[], []]);
  });

  test("reuses the game's folder however the card spells it, and says if the name is unknown", async () => {
    const [azahar, card] = [emulator(played(SAVE)), scratchFolder()];
    write(card, { "3DS/checkpoint": null });
    expect(basename(dirname((await exported(azahar, card))[0].folder))).toBe("0xFF3AB");
    expect(azahar.warnings).toEqual(["no-game-name"]);
    write(card, { [`3DS/checkpoint/saves/${FOLDER}`]: null });
    expect(await exported(azahar, card)).toEqual([
      { kind: "save", folder: join(card, "3DS/checkpoint/saves", FOLDER, "20261221-093000") },
    ]);
  });

  test("takes the extdata that the exheader names, and says that Checkpoint will not", async () => {
    const game = installed(GAME, [await ncchOf(GAME, { name: "Lantern", extdataId: 0xabc })]);
    const azahar = emulator({
      ...game,
      ...under("extdata/00000000/00000ABC/user", { album: "1", "a name that is too long": "2" }),
    });
    const [{ kind, folder }] = await exported(azahar, scratchFolder());
    expect([kind, read(folder), azahar.warnings]).toEqual([
      "extdata",
      { album: "1" },
      ["long-name", "unknown-extdata"],
    ]);
  });

  test("leaves none of the files in which macOS keeps attributes on a card", async () => {
    const card = scratchFolder();
    const asMacOs = () => {
      const staged = Object.keys(read(card)).filter((path) => /\/(main|photo)$/.test(path));
      write(card, Object.fromEntries(staged.map((path) => [path.replace(/\w+$/, "._$&"), "attributes"])));
    };
    const [{ folder }] = await exportBackup(card, {
      ...emulator(played(SAVE)).options,
      titleId: GAME,
      onProgress: asMacOs,
    });
    expect(read(folder)).toEqual(SAVE);
  });

  test("into the console's own folder is refused, since Checkpoint would not find it", async () => {
    const card = write(scratchFolder(), { [`Nintendo 3DS/${"1a".repeat(16)}`]: null });
    const before = read(card);
    await expect(exported(emulator(played(SAVE)), join(card, "Nintendo 3DS"))).rejects.toThrow(/Name the card/);
    expect(read(card)).toEqual(before);
  });

  test("of an empty save is refused, since restoring it would wipe the console's", async () => {
    const card = scratchFolder();
    await expect(exported(emulator(played({ slot: null })), card)).rejects.toMatchObject({ code: "not-found" });
    expect(read(card)).toEqual({});
  });

  test("takes the save back if the extdata cannot be written", async () => {
    const azahar = emulator({ ...played(SAVE), [`${EXTDATA}/user/album`]: "album" });
    const card = scratchFolder({ "3ds/Checkpoint/extdata": "a file" });
    const before = read(card);
    await expect(exported(azahar, card)).rejects.toMatchObject({ code: "io" });
    expect(read(card)).toEqual(before);
  });

  // Folders that consoles made have these names, in subworx/3dssaves.
  test.each([
    [0x0004000000187d00n, "Picross 3D: Round 2", "0x0187D Picross 3D  Round 2"],
    [0x0004000000132700n, "Mario & Luigi: Paper…", "0x01327 Mario & Luigi  Paper…"],
  ])("names the folder of %s", (id, name, folder) => expect(checkpointFolderName(id, name)).toBe(folder));
});
