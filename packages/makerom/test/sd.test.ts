import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, watch } from "node:fs";
import { describe, expect, test } from "vitest";
import { commandPath, noise } from "../../../test/support.ts";
import { madeUpKey } from "../../ncch/test/support.ts";
import { makeDiff, makeSave } from "../../savedata/test/support.ts";
import {
  consoleOf,
  EMULATED,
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
} from "../../sd/test/support.ts";
import { project } from "./project.ts";

const { files, movable } = consoleOf();
const CARD = under("card", {
  ...files({
    ...installed(GAME, [await ncchOf(GAME, { name: "Lantern\x1b[2J", method: 0 })]),
    ...installed(UPDATE, [await ncchOf(UPDATE, { name: "Lantern update", method: 1 })]),
    ...saved(GAME, SAVE),
  }),
});
const DATA = `user/${EMULATED}/${titlePath(GAME)}/data`;

test("a player goes from the script to an import, and back to Checkpoint", () => {
  const keyDb = Buffer.concat([Buffer.from("\x25X"), Buffer.alloc(14), madeUpKey("slot0x25KeyX")]);
  const drives = { "nand/private/movable.sed": movable, "memory/boot9.bin": KEY_FILES["boot9.bin"] };
  const app = project({ ...CARD, ...drives, "vram/font.frf": "", "user/sdmc/.keep": "" });
  app.refuses("sd list card", /movable.sed is missing.*makerom sd script/);

  const script = "card/gm9/scripts/ctrkit-keys.gm9";
  const runScript = () =>
    app.ok(
      `run ${script} --drive 0=card --drive 1=nand --drive M=memory --drive V=vram --simulate --answers [1]`,
      "gm9-script",
    );
  app.ok("sd script -o card");
  expect(app.ok(`check ${script} --firmware 2.0.0`, "gm9-script").stdout).not.toMatch(/warning:|error:/);
  const nand = read(app.path("nand"));
  runScript();
  expect(app.ok("sd list card").stdout).toMatch(/game .* ready +Lantern\\u\{1b\}[^]*update .* needs slot0x25KeyX/);
  const { status, stdout, stderr } = app.run("sd import card");
  expect([status, stdout.trim().split("\n").at(-1)]).toEqual([
    1,
    "Imported 1 title, 1 save and 0 extdata. Skipped: 1 failed.",
  ]);
  expect(stderr).toMatch(
    /^error: The key slot0x25KeyX is missing.*sd script.*\n {2}0004000e0ff3ab00 update +Lantern update\n$/,
  );

  app.write("vram/aeskeydb.bin", keyDb);
  runScript();
  expect(app.ok("sd import card").stdout).toMatch(/Imported 1 title, 0 saves and 0 extdata. Skipped: 2 already there/);
  expect([read(app.path(`${DATA}/00000001`)), read(app.path("nand"))]).toEqual([SAVE, nand]);

  app.ok("export-save 000400000FF3AB00 -o card");
  expect(readdirSync(app.path("card/3ds/Checkpoint/saves"))).toEqual(["0xFF3AB Lantern [2J"]);
});

test("install goes on after a bad file, and installed and export-save --all see the result", async () => {
  const app = project({ "games/a.cia": "no title", "games/b.cxi": await ncchOf(GAME, { name: "Lantern" }) });
  write(app.path(`user/${EMULATED}`), played(SAVE));
  expect(app.run("install games/a.cia games/b.cxi --user-dir user")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(
      /^FAILED .*a.cia\ninstalled +000400000ff3ab00 game +Lantern .*\nInstalled 1 title. Skipped: 1 failed/,
    ),
  });
  const listed = JSON.parse(app.ok("installed --json --user-dir user").stdout);
  expect(listed).toMatchObject(["title", "save"].map((kind) => ({ kind, id: "000400000ff3ab00", name: "Lantern" })));
  expect(app.ok("export-save --all -o card --user-dir user").stdout).toMatch(/0xFF3AB Lantern/);
});

test("the script that is shipped as a file is the one that the command writes", async () => {
  const { KEYS_SCRIPT } = await import("@ctrkit/sd");
  await expect(KEYS_SCRIPT).toMatchFileSnapshot("../../sd/ctrkit-keys.gm9");
});

test("sd cia writes a CIA, but not over a file or onto the card", () => {
  const app = project({ ...CARD, ...KEY_FILES, "movable.sed": movable });
  app.ok("sd cia card 0004000e0ff3ab00 -o out/update.cia");
  expect(app.info("out/update.cia")).toMatchObject({ titleId: "0004000e0ff3ab00", encrypted: false });
  app.refuses("sd cia card 000400000ff3ab00 -o out/update.cia", /--force/);
  app.refuses("sd cia card 0004000e0ff3ab00 -o card/update.cia", /only ever read/);
  app.refuses("sd cai card", /no command "sd cai". Use sd list/);
});

test("info, verify and extract read a decrypted save, and what is left of a damaged one", () => {
  const main = noise(900, "main");
  const damaged = makeSave({ main });
  damaged[damaged.indexOf(main.subarray(0, 32))] ^= 1;
  const app = project({ "good.sav": makeSave(SAVE), "bad.sav": damaged, "one.diff": makeDiff(main) });
  expect(app.ok("info good.sav").stdout).toMatch(
    /Save \(DISA\)[^]*2 files, 2 folders, 13 bytes\n +Limits +140 files, 12 folders/,
  );
  app.ok("extract good.sav good");
  expect(read(app.path("good"))).toEqual(SAVE);
  expect(app.ok("ls one.diff").stdout).toMatch(/900 {2}content.bin/);
  expect(app.run("verify good.sav bad.sav")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/good.sav: intact\nbad.sav: damaged\n.*\/main/),
  });
  expect(app.run("extract bad.sav bad")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/hash.*--keep-damaged/),
  });
  expect(app.has("bad/main")).toBe(false);
  expect(app.ok("extract bad.sav bad --keep-damaged").stderr).toMatch(/^warning: .*hash/);
  expect(app.read("bad/main").subarray(1)).toEqual(Buffer.from(main.subarray(1)));
});

describe.skipIf(process.platform === "win32")("the earlier save stays whole", () => {
  const words = ["import-save", "backup", "--title", "000400000ff3ab00", "--user-dir", "user"];
  function prepared(backup) {
    const app = project(under("backup", backup));
    write(app.path(`user/${EMULATED}`), played({ main: "earlier" }));
    return { app, before: read(app.path("user")) };
  }

  test("when the disk takes no more", async () => {
    const { app, before } = prepared({ a: "small", main: noise(200_000) });
    const limited = [
      "-c",
      'trap "" XFSZ; ulimit -f 100; exec "$@"',
      "sh",
      process.execPath,
      commandPath("makerom"),
      ...words,
    ];
    const [status] = await once(spawn("sh", limited, { cwd: app.folder }), "exit");
    expect([status, read(app.path("user"))]).toEqual([1, before]);
  });

  test("at Ctrl-C, or else the new one is", async () => {
    const backup = Object.fromEntries(Array.from({ length: 800 }, (_, i) => [i ? `file${i}` : "main", "new"]));
    const { app, before } = prepared(backup);
    const child = spawn(process.execPath, [commandPath("makerom"), ...words], { cwd: app.folder });
    const watcher = watch(app.path(DATA)).once("change", () => child.kill("SIGINT"));
    await once(child, "exit");
    watcher.close();
    expect(readdirSync(app.path(DATA)).filter((name) => name.startsWith("."))).toEqual([]);
    expect([backup, { main: "earlier" }]).toContainEqual(read(app.path(`${DATA}/00000001`)));
    expect(Object.values(read(app.path("user")))).toEqual(expect.arrayContaining(Object.values(before)));
  });
});
