import { readdirSync } from "node:fs";
import { referencePage } from "@ctrkit/cli";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { SAMPLES } from "../../exefs/test/support.ts";
import { handCci } from "../../cci/test/support.ts";
import { CFA, CODE, CXI, digest, edited, flipped, OFFSETS, PARTS } from "../../ncch/test/support.ts";
import { program as dstool } from "../src/cli/old-tools/3dstool.ts";
import { program as ctrtool } from "../src/cli/old-tools/ctrtool.ts";
import { program as cxitool } from "../src/cli/old-tools/cxitool.ts";
import { card2, GAME, locked, SAVE, SAVE_ADDRESS } from "../../title/test/dumps.ts";
import { HELLO, project, sha256, TITLE_ID } from "./project.ts";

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

  test("keeps a card that it rebuilt unchanged as a backup, since that has the bytes of the dump", () => {
    const app = project({ "game.3ds": card2().subarray(0, SAVE_ADDRESS) });
    app.ok("-xt0f cci p0 game.3ds --header card", "3dstool");
    const build = (name) => `-ct0f cci p0 ${name} --header card --not-pad`;
    app.ok(build("mod.3ds"), "3dstool");
    app.ok("-xt0f cci p0 mod.3ds --header card", "3dstool");
    app.ok(build("again.3ds"), "3dstool");
    app.ok(`-xtf cxi p0 ${PART_FLAGS}`, "3dstool");
    app.ok("-ctf romfs image --romfs-dir romfs", "3dstool");
    app.run(`-ctf cxi p0 ${PART_FLAGS}`, "3dstool");
    app.refuses(build("mod.3ds"), /exists already/, "3dstool");
    expect(app.ok(build("again.3ds"), "3dstool").stderr).toContain("kept as again.3ds.bak.");
    expect(digest(app.read("again.3ds.bak"))).toBe(digest(app.read("mod.3ds")));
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

  test("builds a RomFS, a banner and packed files with the bytes of 3dstool 1.2.6", () => {
    const names = ["a.txt", "B.txt", "_c.txt", "é", "a/1", "B/2", "_c/3"];
    const app = project({
      ...Object.fromEntries(names.map((name) => [`files/${name}`, name])),
      "files/a/0": "",
      "files/_c/z": "",
      "parts/banner0.bcmdl": "common model",
      "parts/banner16.bcmdl": "for Taiwan",
      "parts/banner.bcwav": "CWAV",
      code: SAMPLES.code,
    });
    app.ok("-ctf romfs image --romfs-dir files", "3dstool");
    app.ok("-ctf banner banner --banner-dir parts", "3dstool");
    for (const type of ["blz", "lzex"]) app.ok(`-zf code --compress-type ${type} --compress-out ${type}`, "3dstool");
    const hashes = ["image", "banner", "blz", "lzex"].map((name) => sha256(app.read(name)).toString("hex", 0, 8));
    expect(hashes).toEqual(["f292512262918028", "3385484c19fd6e12", "26afadac5b305427", "2bc8f8b3b1754b5f"]);
    app.ok("-xf banner --banner-dir again", "3dstool");
    expect(app.read("again/banner16.bcmdl").toString()).toBe("for Taiwan");
  });

  test("extracts again over a sound bank that a script patched, but not over a PKSM bank", () => {
    const app = project({ "romfs/Init.bnk": "BKHD original", "files/Init.bnk": "BKHD patched" });
    app.ok("-ctf romfs image --romfs-dir romfs", "3dstool");
    app.ok("-xf image --romfs-dir files", "3dstool");
    expect(app.read("files/Init.bnk").toString()).toBe("BKHD original");
    for (const name of ["pksm_1.bnk", "pksm_1.bnk.bak"]) {
      app.write(name, "PKSMBANK boxes");
      app.refuses(`-ctf romfs ${name} --romfs-dir romfs`, /exists already/, "3dstool");
    }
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
  for (const name of ["dump.cxi", "hello.rsf"]) app.refuses(`hello.elf ${name}`, /exists already/, "cxitool");
});

test("cxitool answers -v and -?, and refuses a settings file by name", () => {
  const app = project();
  expect(app.ok("-v", "cxitool").stdout).toMatch(/^cxitool \d+\.\d+\.\d+\n$/);
  expect(app.ok("-?", "cxitool").stdout).toContain("Usage: cxitool");
  app.refuses("-s app.yaml hello.elf app.cxi", /-s cannot be used.*makerom pack --rsf/, "cxitool");
});
