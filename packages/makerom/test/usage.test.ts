import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { copyCommand } from "../../../test/support.ts";
import { makerom } from "../src/node/index.ts";
import { HELLO, project, splitCia, TITLE_ID } from "./project.ts";

const magicOf = (file) => (file.readUInt32LE(0) === 0x2020 ? "CIA" : file.toString("latin1", 0x100, 0x104));

test("a copy of the command, without its bytecode, builds and runs the named commands", () => {
  const app = project();
  copyCommand("makerom", app.folder);
  const options = { cwd: app.folder, encoding: "utf8", stdio: "pipe" };
  const run = (line) => execFileSync(process.execPath, ["makerom.cjs", ...line.split(" ")], options);
  run(`-o a.cxi ${HELLO}`);
  expect(run("info a.cxi").toLowerCase()).toContain(TITLE_ID);
});

describe("what a newcomer types", () => {
  test("convert takes the output as its second word, -f for --to, and 3ds for cci", () => {
    const app = project();
    app.ok(`-f 3ds -o g.3ds ${HELLO}`);
    expect(app.ok("convert g.3ds new/out.cia").stdout).toBe("g.3ds -> new/out.cia\n");
    expect([magicOf(app.read("g.3ds")), magicOf(app.read("new/out.cia")), app.has("g.cia")]).toEqual([
      "NCSD",
      "CIA",
      false,
    ]);
    app.ok("convert new/out.cia -f 3ds");
    expect(magicOf(app.read("new/out.cci"))).toBe("NCSD");
    app.refuses("convert g.3ds -o g.3d", /extension \.3d names no format/);
    app.refuses("convert g.3ds -o g.zip --to cia", /named like an archive/);
    app.refuses("convert g.3ds -o h.cia --to cxi", /named like a CIA, but would hold an NCCH/);
    app.refuses("g.3ds", /makerom info g\.3ds.*makerom convert g\.3ds/);
  });

  test("a doubtful output is refused or named, and replaces nothing", () => {
    const app = project({ "g.cia": "precious", "out.cia": "old" });
    app.ok(`-f cci -o g.3ds ${HELLO}`);
    app.refuses("convert g.3ds out.cia --force", /type g\.3ds -o out\.cia/);
    app.ok("convert g.3ds -o card.cci");
    app.refuses("convert g.cia card.cci --to cci --force", /type g\.cia -o card\.cci/);
    app.ok("convert g.3ds plain.3ds");
    app.refuses("convert g.3ds plain.3ds --force", /type g\.3ds -o plain\.3ds/);
    app.refuses("convert g.cia", /not a CIA/);
    app.refuses("patch g.3ds --version 1.0.0 -o new/", /such as new\/g\.3ds/);
    expect(app.read("g.cia").toString()).toBe("precious");
    app.refuses("-ccitocia g.3ds -o g.zcci", /would hold a compressed CIA. Use the extension .zcia/);
  });

  test("the command makes a CIA for -o x.cia, in a new folder, and the library's default stays", async () => {
    const app = project();
    app.ok(`-o build/x.cia ${HELLO}`);
    expect(magicOf(app.read("build/x.cia"))).toBe("CIA");
    expect(app.ok(`-o x.3ds ${HELLO}`).stderr).toMatch(/x\.3ds is an NCCH.*-f cci/);
    app.refuses("-o other/x.cia -rsf hello.rsf -elf logo.bin", /logo\.bin/);
    const [rsf, elf, output] = ["hello.rsf", "hello.elf", "y.cia"].map(app.path);
    const settings = { romFs: { rootPath: app.path("romfs") } };
    expect(await makerom({ rsf, elf, output, settings, home: app.folder })).toEqual({ output, format: "cxi" });
  });

  test("help is a word, and the commands are on the first screen", () => {
    const app = project();
    expect(app.ok("help").stdout.split("\n").slice(0, 24).join()).toMatch(/setup.*info.*extract.*convert/);
    expect(app.ok("help convert").stdout).toMatch(/^Usage: makerom convert/);
  });

  test("contents without index 0 are named as that", () => {
    project().refuses("-f cia -o x.cia -i manual.cfa:1", /No content has the index 0/);
  });
});

describe("what makerom builds although it is suspect", () => {
  test("a program whose RomFS folder is absent, but no data archive", () => {
    const app = project();
    for (const rsf of ["hello.rsf", "data.rsf"]) app.replace(rsf, "RootPath: romfs", "RootPath: nowhere");
    expect(app.ok(`-f cia ${HELLO}`).stderr).toMatch(/nowhere: this RomFS folder does not exist, so the title gets no/);
    expect(splitCia(app.read("hello.cia")).contents[0].data.readUInt32LE(0x1b4)).toBe(0);
    app.refuses("-rsf data.rsf", /nowhere: this RomFS folder does not exist/);
  });

  test("a card of any category, but not by converting", () => {
    const app = project();
    app.replace("hello.rsf", "Category: Application", "Category: SystemApplication");
    expect(app.ok(`-f cci ${HELLO}`).stderr).toMatch(/category SystemApplication/);
    app.ok(`-f cia ${HELLO}`);
    app.refuses("-ciatocci hello.cia -o again.cci", /Only an application fits a card/);
  });
});

test("info shows the memory mode, and ls and verify print JSON", () => {
  const app = project({ "bad.cia": "nothing" });
  app.ok(`-f cia ${HELLO}`);
  expect(app.ok("info hello.cia").stdout).toMatch(/^ {2}Memory +64MB$/m);
  expect(JSON.parse(app.ok("ls hello.cia hello.txt --json").stdout)).toEqual([
    { path: "0/romfs/hello.txt", size: app.read("romfs/hello.txt").length },
  ]);
  const { status, stdout } = app.run("verify hello.cia bad.cia absent.cia --json");
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    [
      {
        path: "hello.cia",
        verdict: "intact",
        findings: expect.arrayContaining([expect.objectContaining({ code: "no-logo" })]),
      },
      { path: "bad.cia", verdict: "damaged", findings: [{ code: "malformed" }] },
      { path: "absent.cia", verdict: "damaged" },
    ],
  ]);
});
