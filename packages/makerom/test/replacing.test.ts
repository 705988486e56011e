// One rule for every command: what the person cannot make again is never replaced unasked.
import { spawnSync } from "node:child_process";
import { rsaSign, TEST_SIGNING_KEY } from "@ctrkit/crypto";
import { describe, expect, test } from "vitest";
import { commandPath, noise } from "../../../test/support.ts";
import { card2, GAME, locked, SAVE, SAVE_ADDRESS, zipOf } from "../../title/test/dumps.ts";
import { HELLO, project, splitCia } from "./project.ts";

const LOST = /exists already.*--force/;

describe("a build", () => {
  test.each(["cia", "cci", "cxi"])("replaces its own earlier %s, also under another id", (format) => {
    const app = project();
    app.ok(`-f ${format} -o out ${HELLO}`);
    const first = app.read("out");
    app.replace("hello.rsf", /UniqueId *: *\S+/, "UniqueId: 0xff3e2");
    app.replace("hello.rsf", /ProductCode *: *\S+/, "ProductCode: CTR-P-MINE");
    app.ok(`-f ${format} -o out ${HELLO}`);
    expect(app.read("out").equals(first)).toBe(false);
  });

  test("with a retail id replaces its own output, under another id and by way of a card too", () => {
    const app = project();
    for (const id of ["0x1234", "0x1235"]) {
      app.replace("hello.rsf", /UniqueId *: *\S+/, `UniqueId: ${id}`);
      app.ok(`-f cia -ver 1 ${HELLO}`);
    }
    app.ok(`-f cci ${HELLO}`);
    app.ok("-ccitocia hello.cci -ver 2");
    expect(splitCia(app.read("hello.cia")).version).toBe(2);
  });

  test("spares a title with a retail id from another product, and from the conversion of a dump", () => {
    const app = project();
    app.replace("hello.rsf", /UniqueId *: *\S+/, "UniqueId: 0x1234");
    app.ok(`-f cia ${HELLO}`);
    app.ok(HELLO);
    app.write("dump.cxi", Buffer.concat([noise(0x100), app.read("hello.cxi").subarray(0x100)]));
    app.refuses("-ccitocia dump.cxi -o hello.cia", LOST);
    app.refuses("pack hello.elf -o hello.cia", LOST);
  });

  test.each([
    "convert dump.3ds -o made.cia",
    "-ccitocia dump.3ds -o made.cia",
    "convert dump.3ds --fix-hashes -o made.cia",
    "patch dump.3ds --title New -o made.cia",
    "patch dump.3ds --title New --beside -o made.cia",
    "patch dump.3ds --title New -o made.cci",
  ])("spares what `%s` made of a dump with its id and product code", (line) => {
    const app = project();
    app.replace("hello.rsf", /UniqueId *: *\S+/, "UniqueId: 0x1234");
    app.replace("hello.rsf", /UseOnSD *: *\S+/, "UseOnSD: false");
    app.ok(`-f cci ${HELLO}`);
    app.write("dump.3ds", app.read("hello.cci").fill(noise(0x100), 0x4000, 0x4100));
    app.ok(line);
    const made = line.split(" ").at(-1);
    app.ok(`verify ${made}`);
    app.refuses(`-f cia -o ${made} ${HELLO}`, LOST);
    app.refuses(`-ccitocia hello.cci -o ${made}`, LOST);

    app.ok(`patch ${made} --title Again -o twice.cia`);
    app.refuses("-ccitocia dump.3ds -o twice.cia", LOST);
    app.ok(`convert ${made} -o again.cxi`);
    app.refuses(`-o again.cxi ${HELLO}`, LOST);
  });

  test("spares a card with its retail id that another tool made a CIA of and signed", () => {
    const app = project();
    app.replace("hello.rsf", /UniqueId *: *\S+/, "UniqueId: 0x1234");
    app.replace("hello.rsf", /UseOnSD *: *\S+/, "UseOnSD: false");
    app.ok(`-f cci ${HELLO}`);
    for (const version of [1, 2]) app.ok(`-ccitocia hello.cci -ver ${version}`);
    app.refuses(`-f cia ${HELLO}`, LOST);
  });

  test.each(["cia", "cci"])("lets a hack's script pack its %s again, and spares the decrypted dump", (format) => {
    const app = project();
    app.replace("hello.rsf", /UniqueId *: *\S+/, "UniqueId: 0x1234");
    app.ok(HELLO);
    // Signed for the flags of an encrypted title, as a dump is.
    const dump = app.read("hello.cxi");
    const signed = Buffer.from(dump.subarray(0x100, 0x200));
    signed[0x8f] &= ~5;
    app.write("dump.cxi", dump.fill(rsaSign(signed, TEST_SIGNING_KEY), 0, 0x100));
    app.ok(`-f ${format} -o dump.${format} -content dump.cxi:0:0`);

    const parts = "--header header --exh exheader --exefs exefs --romfs image";
    app.ok(`-xtf cxi dump.cxi ${parts}`, "3dstool");
    for (const text of ["first", "second"]) {
      app.write("romfs/new.txt", text);
      app.ok("-ctf romfs image --romfs-dir romfs", "3dstool");
      app.ok(`-ctf cxi mod.cxi ${parts}`, "3dstool");
      app.ok(`-f ${format} -o mod.${format} -content mod.cxi:0:0`);
    }
    app.refuses(`-f ${format} -o dump.${format} -content mod.cxi:0:0`, LOST);
    // The same hack, as another tool packed it.
    const theirs = app.read(`mod.${format}`);
    theirs[format === "cia" ? theirs.lastIndexOf("Root-CA", 0x3000) - 0x100 : 0] ^= 1;
    app.write("theirs", theirs);
    app.refuses(`-f ${format} -o theirs -content mod.cxi:0:0`, LOST);
  });

  test("spares an encrypted title with its id, since the signature cannot be checked", () => {
    const dump = Buffer.from(locked(GAME));
    const app = project({ "hello.cxi": dump });
    app.replace("hello.rsf", /UniqueId *: *\S+/, `UniqueId: 0x${dump.readUIntLE(0x119, 3).toString(16)}`);
    app.refuses(HELLO, LOST);
  });

  test("does not leave a compressed conversion encrypted", () => {
    project({ "locked.3ds": card2(locked) }).refuses("-ccitocia locked.3ds -o game.zcia", /It is encrypted/);
  });

  test("compresses an output that is named so, and gives no title an archive's name", () => {
    const app = project();
    app.ok(`-f cia -o hello.zcia ${HELLO}`);
    expect(app.read("hello.zcia").toString("latin1", 0, 4)).toBe("Z3DS");
    app.refuses(`-f cia -o hello.zip ${HELLO}`, /named like an archive/);
    app.refuses("convert hello.zcia --to cia -o hello.sav", /named like a save/);
  });

  test("spares a title whose signature is somebody else's, though it has the same id", () => {
    const app = project();
    app.ok(HELLO);
    app.write("hello.cxi", Buffer.concat([noise(0x100), app.read("hello.cxi").subarray(0x100)]));
    app.refuses(HELLO, LOST);
    app.ok(`${HELLO} --force`);
  });
});

test.each([
  `-f cia -o victim ${HELLO}`,
  "-ciatocci hello.cia -o victim",
  "pack hello.elf -o victim",
  "ncchinfo locked.3ds -o victim",
  "convert hello.cia -o victim",
  "patch hello.cia --title New -o victim",
])("%s spares a card with its save, and a file of any other kind", (line) => {
  const app = project({ "locked.3ds": card2(locked) });
  app.ok(`-f cia ${HELLO}`);
  for (const data of [card2(), Buffer.from(noise(0x10000))]) {
    app.write("victim", data);
    app.refuses(line, LOST);
    expect(app.read("victim").equals(data)).toBe(true);
  }
});

test("a Card2's save is written beside its CIA, and never over another save", () => {
  const app = project({ "game.3ds": card2(), "game.sav": "another save" });
  for (let run = 0; run < 2; run++) expect(app.ok("convert game.3ds --force").stderr).toContain("game (2).sav");
  expect(app.tree().filter((name) => name.endsWith(".sav"))).toEqual(["game (2).sav", "game.sav"]);
  expect([app.read("game.sav").toString(), app.read("game (2).sav").includes(SAVE)]).toEqual(["another save", true]);
  expect(app.ok("ls game.3ds").stdout).toContain("card.sav");
});

test.each(["", " --compress"])("a batch%s skips a Card2 that it has done, until its save changes", (flags) => {
  const app = project({ "games/game.3ds": card2() });
  const line = `convert games -o done${flags}`;
  app.ok(line);
  expect(app.ok(line)).toMatchObject({ stdout: expect.stringContaining("holds it already") });
  app.write("games/game.3ds", card2().fill(7, SAVE_ADDRESS, SAVE_ADDRESS + 9));
  expect(app.run(line)).toMatchObject({ status: 1, stderr: expect.stringMatching(LOST) });
});

test("not even --force lets -ccitocia replace a part of the dump that it reads", () => {
  const app = project({ "a.split.000": card2().subarray(0, 0x8000), "a.split.001": card2().subarray(0x8000) });
  app.refuses("-ccitocia a.split.000 -o a.split.001 --force", /also an input/);
});

test("pack spares a mod of other homebrew", () => {
  const app = project();
  app.ok(HELLO);
  app.write("theirs.cxi", app.read("hello.cxi").fill(0, 0, 0x100));
  app.ok("patch theirs.cxi --title Modded -o mod.cia");
  app.refuses("pack hello.elf -o mod.cia", LOST);
  for (const title of ["One", "Two"]) app.ok(`pack hello.elf --title ${title} -o own.cia`);
});

test("a card with a save is the duplicate only of one with that save", () => {
  const other = card2().fill(7, SAVE_ADDRESS, SAVE_ADDRESS + 9);
  const app = project({ "games/a.3ds": card2(), "games/b.3ds": other, "games/c.3ds": other });
  app.ok("convert games/a.3ds -o games/0.cia");
  const { stdout } = app.ok("info games");
  expect([stdout.match(/duplicate of \S*[\w.]/g), stdout.match(/with a save/g).length]).toEqual([
    [expect.stringContaining("b.3ds")],
    3,
  ]);
});

test("-o - gives the file's bytes", () => {
  const app = project();
  app.ok(`-f cci ${HELLO}`);
  app.ok("convert hello.cci");
  const env = { ...process.env, MAKEROM_HOME: app.folder };
  const line = [commandPath("makerom"), "convert", "hello.cci", "-o", "-"];
  expect(spawnSync(process.execPath, line, { cwd: app.folder, env }).stdout.equals(app.read("hello.cia"))).toBe(true);
});

test.each(["pack hello.elf", HELLO, "page"])("%s -o - writes no file of that name", (line) =>
  project().refuses(`${line} -o -`, /cannot write to standard output/),
);

test("-o - leaves a Card2's save beside the input, also a zip, and never over another save", async () => {
  const app = project({ "game.zip": await zipOf({ "in/card.3ds": card2() }), "game.sav": "another save" });
  expect(app.ok("convert game.zip/in/card.3ds -o -").stderr).toContain("game (2).sav");
  expect([app.read("game.sav").toString(), app.read("game (2).sav").includes(SAVE)]).toEqual(["another save", true]);
});

test("--strict fails a build on what would stop a console, and writes nothing", () => {
  const app = project();
  app.refuses(`-f cia ${HELLO} --strict`, /a console needs a logo and the retail certificate chain.*makerom setup/);
  app.ok(`${HELLO} -logo logo.bin --strict`);
  app.refuses(`-o other.cxi -rsf hello.rsf -elf hello.elf -icon logo.bin -logo logo.bin --strict`, /is not an icon/);
});

test("--strict fails on an undefined variable only where that costs the RomFS or the id", () => {
  const app = project();
  app.replace("hello.rsf", /Title *:.*/, "Title: Hello$(SUFFIX)");
  expect(app.ok(`${HELLO} -logo logo.bin --strict`).stderr).toContain("$(SUFFIX) is not defined");
  app.replace("hello.rsf", /RootPath *:.*/, "RootPath: $(ROMFS)");
  app.refuses(`${HELLO} -logo logo.bin --strict`, /no folder becomes the RomFS/);
});

test("info --json hides whose ticket it is, unless it is asked", () => {
  const app = project();
  app.ok(`-f cia ${HELLO} -deviceid 1234abcd -esaccid 5678ef01`);
  expect(app.info("hello.cia").cia.ticket).toMatchObject({ deviceId: 0, accountId: 0 });
  expect(app.info("hello.cia", " --personal").cia.ticket).toMatchObject({
    deviceId: 0x1234abcd,
    accountId: 0x5678ef01,
  });
});
