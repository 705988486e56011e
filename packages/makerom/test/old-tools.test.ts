import { readdirSync } from "node:fs";
import { referencePage } from "@ctrkit/cli";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { handCci } from "../../cci/test/support.ts";
import { CFA, CODE, CXI, digest, edited, flipped, OFFSETS, PARTS } from "../../ncch/test/support.ts";
import { program as dstool } from "../src/cli/old-tools/3dstool.ts";
import { program as ctrtool } from "../src/cli/old-tools/ctrtool.ts";
import { program as cxitool } from "../src/cli/old-tools/cxitool.ts";
import { card2, GAME, locked, SAVE, SAVE_ADDRESS } from "../../title/test/dumps.ts";
import { HELLO, project, TITLE_ID } from "./project.ts";

const PART_FLAGS = "--header header --exh exheader --logo logo --plain plain --exefs exefs --romfs image";
/** As a console signs it: with a signature that is not ours. */
const DUMP = edited(CXI, (copy) => copy.set(noise(0x100, "signature")));
const CARD = edited(handCci({ 0: DUMP, 1: CFA }), (copy) => copy.set(noise(0x100, "card")));

test.each([dstool, ctrtool, cxitool])("the reference page of $name is current", (program) =>
  expect(referencePage(program)).toMatchFileSnapshot(`../../../docs/reference/${program.name}.md`),
);

describe("3dstool", () => {
  test("gives a card's program back byte for byte, and a script may run again but never replace the dump", () => {
    const app = project({ "game.3ds": CARD });
    app.ok("-xvt012f cci p0 p1 p2 game.3ds --header card", "3dstool");
    app.ok(`-xtf cxi p0 ${PART_FLAGS}`, "3dstool");
    expect([app.has("p2"), digest(app.read("exefs"))]).toEqual([false, digest(PARTS.exefs)]);
    app.ok(`-ctf cxi same ${PART_FLAGS}`, "3dstool");
    expect(digest(app.read("same"))).toBe(digest(DUMP));

    app.ok("-ctf romfs image --romfs-dir romfs", "3dstool");
    app.ok(`-ctf cxi p0 ${PART_FLAGS}`, "3dstool");
    app.ok("-ct0f cci p0 mod.3ds --header card --not-pad", "3dstool");
    const { status, stderr } = app.run("-ct012f cci p0 p1 p2 mod.3ds --header card --not-pad", "3dstool");
    expect([status, stderr]).toEqual([1, "error: p2: there is no such file, so that part is left out.\n"]);
    expect(app.info("mod.3ds").contents).toHaveLength(2);
    app.refuses("-ct0f cci p0 game.3ds --header card --not-pad", /game\.3ds: it exists already.*--force/, "3dstool");
    expect(digest(app.read("game.3ds"))).toBe(digest(CARD));
  });

  test("spares a dump whose copy of its header was marked as decrypted too", () => {
    const dump = card2().subarray(0, SAVE_ADDRESS);
    const marked = Buffer.from(dump).fill(dump.subarray(0x4100, 0x4200), 0x1100, 0x1200);
    const app = project({ "game.3ds": dump, "marked.3ds": marked });
    app.ok("-xt0f cci p0 game.3ds --header card", "3dstool");
    app.refuses("-ct0f cci p0 marked.3ds --header card --not-pad", /exists already/, "3dstool");
  });

  test("keeps a Card2's save, an encrypted dump and a console's own files", () => {
    const [secret, own] = [locked(GAME), noise(0x140)];
    const app = project({ "game.3ds": card2(), "game.cxi": secret, "movable.sed": own });
    app.ok("-xt0f cci p0 game.3ds --header card.bin", "3dstool");
    expect(app.read("card.sav").includes(SAVE)).toBe(true);
    app.refuses("-xt0f cci game.cxi game.3ds", /exists already/, "3dstool");
    app.refuses("-xtf cxi p0 --header movable.sed", /exists already/, "3dstool");
    app.ok(`-xtf cxi p0 ${PART_FLAGS}`, "3dstool");
    app.ok(`-ctf cxi game.cxi ${PART_FLAGS}`, "3dstool");
    expect(digest(app.read("game.cxi.bak"))).toBe(digest(secret));
  });

  test("rebuilds a card's content or its own result over itself, and keeps what may be a lone dump", () => {
    const app = project({ "game.cxi": DUMP, "0.cxi": DUMP });
    app.ok(`-xtf cxi game.cxi ${PART_FLAGS}`, "3dstool");
    for (const text of ["first", "second"]) {
      app.write("romfs/new.txt", text);
      app.ok("-ctf romfs image --romfs-dir romfs", "3dstool");
      for (const name of ["0.cxi", "mod.cxi"]) app.ok(`-ctf cxi ${name} ${PART_FLAGS}`, "3dstool");
    }
    for (let run = 0; run < 2; run++) {
      app.write("game.cxi", DUMP);
      expect(app.ok(`-ctf cxi game.cxi ${PART_FLAGS}`, "3dstool").stderr).toContain("kept as game.cxi.bak.");
    }
    expect([digest(app.read("game.cxi.bak")), digest(app.read("game.cxi"))]).toEqual([
      digest(DUMP),
      digest(app.read("0.cxi")),
    ]);
  });

  test("takes an ExeFS apart and together by its header, and packs the code once", () => {
    const code = Buffer.alloc(0x2000, "code");
    const app = project({ exefs: PARTS.exefs });
    app.ok("-xuf exefs --header header --exefs-dir files", "3dstool");
    expect(readdirSync(app.path("files")).sort()).toEqual(["banner.bnr", "code.bin", "icon.icn", "logo.darc.lz"]);
    expect(digest(app.read("files/code.bin"))).toBe(digest(CODE));
    app.write("files/code.bin", code);
    app.ok("-zf files/code.bin --compress-type blz", "3dstool");
    app.ok("-cztf exefs exefs --header header --exefs-dir files", "3dstool");
    app.ok("-xuf exefs --exefs-dir files", "3dstool");
    expect(digest(app.read("files/code.bin"))).toBe(digest(code));
  });

  test.each([
    ["-ctf romfs game.sav --romfs-dir romfs", /exists already/],
    ["-ctf romfs romfs/hello.txt --romfs-dir romfs", /also an input/],
    ["-ctf romfs out --romfs-dir mistyped", /mistyped/],
    ["-xtf romfs game.cxi --romfs-dir out", /type cxi or cfa/],
    ["-xf game.cxi", /Nothing is asked for/],
    ["-zf game.sav --compress-type lzex", /game\.sav: it exists already.*--force/],
    ["--diff --old a --new b", /makerom diff/],
  ])("refuses %s", (line, message) =>
    project({ "game.cxi": DUMP, "game.sav": noise(0x8000) }).refuses(line, message, "3dstool"),
  );
});

describe("ctrtool", () => {
  test("prints the lines that scripts read, and writes a CIA's contents under their ids", () => {
    const app = project();
    app.ok(`-f cia -o a.cia ${HELLO} -major 2 -minor 3 -micro 4`);
    const { stdout } = app.ok("-x --content=c a.cia -n0 --romfsdir files --plainrgn=none", "ctrtool");
    const id = /^ {6}\|- ContentId: {3}0x([\da-f]{8})$/m.exec(stdout)[1];
    expect(stdout).toContain(`Title version:          2.3.4 (v2100)\n|- TitleId:       ${TITLE_ID}\n`);
    expect(stdout).toContain(" > Crypto Key           None\n");
    expect([app.has(`c.0000.${id}`), app.has("none")]).toEqual([true, false]);
    expect(app.read("files/hello.txt")).toEqual(app.read("romfs/hello.txt"));
  });

  test("names damage on the first line of its output, and writes what is intact", () => {
    const app = project({ "a.cxi": flipped(DUMP, OFFSETS.romfs + 0x2000) });
    const { status, stdout } = app.run("--romfs=image --exefs=exefs a.cxi", "ctrtool");
    expect(stdout).toMatch(/^\[ctrtool ERROR\] a\.cxi: RomFS: \/.*--keep-damaged/);
    expect([status, app.has("image"), app.has("exefs")]).toEqual([1, false, true]);
    app.write("b.cxi", flipped(DUMP, OFFSETS.exefs + 0x10));
    expect(app.run("--exefsdir=files b.cxi", "ctrtool").stdout).toMatch(/^\[ctrtool ERROR\] b\.cxi: ExeFS: /);
    app.ok("--romfs=image --keep-damaged a.cxi", "ctrtool");
    expect(app.read("image")).toHaveLength(PARTS.romfs.length);
  });
});

test("cxitool names the title, sets the SD flag, and replaces only its own output", () => {
  const app = project({ "dump.cxi": DUMP });
  expect(app.ok("hello.elf app.cxi", "cxitool").stderr).toContain("one of its own with -t");
  app.ok("-n MyGame --code=ANY -t0x0004000000B76765 hello.elf app.cxi --force", "cxitool");
  app.ok("-n Second --code=ANY -t 0004000000B76765 hello.elf app.cxi", "cxitool");
  const cxi = app.read("app.cxi");
  const found = [
    cxi.toString("latin1", 0x200, 0x206),
    cxi.toString("latin1", 0x150, 0x154),
    cxi.readBigUint64LE(0x118),
  ];
  expect([...found, cxi[0x20d] & 2]).toEqual(["Second", "ANY\0", 0x0004000000b76765n, 2]);
  app.refuses("hello.elf dump.cxi", /exists already/, "cxitool");
});
