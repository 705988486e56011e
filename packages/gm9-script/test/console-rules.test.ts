// The outcomes are those of GodMode9's own interpreter and FatFs, unless a test says that ctrkit is stricter.
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { bytesSource, readAll } from "@ctrkit/core";
import { buildExeFs } from "@ctrkit/exefs";
import { memoryDrive } from "@ctrkit/script-host";
import { folderDrive } from "@ctrkit/script-host/node";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../test/support.ts";
import { run, tree } from "./support.ts";

const exefs = await readAll(await buildExeFs([{ path: "note", data: bytesSource("hello") }]));

function runOnConsole(script: string, options = {}) {
  const drives = {
    1: memoryDrive({ "private/movable.sed": "sed", "rw/f": "f" }),
    S: memoryDrive({ "firm0.bin": "AAAA", "agbsave.bin": "BBBB", "twln.bin": "CCCC" }),
  };
  const files = { a: "abc", "d/g": exefs, "d/x": "X", wide: "\0h\0i" };
  return run(script, { files, drives, unlock: true, ...options }).then((result) => ({ ...result, drives }));
}

test.each([
  ["exist 0:/d/", "trailing-slash"],
  ["cp 0:/a 0:/d/", "trailing-slash"],
  ["find 0:/d//* X", "trailing-slash"],
  ["for 0:/d/ *\nnext", "trailing-slash"],
  ["not mkdir 0:/n//m\nisdir 0:/n\nmkdir 0:/n//m", "doubled-slash"],
  ["exist 0:/d/../a", "dot-name"],
  ["exist 0:/a.\nexist S:/twln.bin.", "dot-name"],
  ["isdir 0:\nisdir 0:/\nexist 0:/", "root"],
  ["cp 1:/ 0:/n", "root"],
  ["cp -w 0:/d 1:/\ncp -w 0:/d 1:", "root"],
  ["exist /a\ndumptxt /a text", "no-drive"],
  ["allow 4:", "not-mounted"],
  ["allow V:/a", "read-only"],
  ["mkdir S:/n", "fixed-drive"],
  ["imgmount 0:/d/g\nexist 0:/d/g\nfget 0:/D//G@0:1 X", "locked"],
  ["imgmount 0:/d/g\ncp -w G:/note 0:/d/g", "locked"],
  ["imgmount 0:/d/g\nmv 0:/d 0:/n\ncp G:/note 0:/note\nrm 0:/n/g", "locked"],
  ["imgmount 0:/a\nrm 0:/a", "locked"],
  ["not shaget 0:/a@0:9 X\nshaget 0:/a X\nrm 0:/a", "locked"],
  ["textview 0:/none\ntextview 0:/wide", "failed"],
  ["fdummy 9:/a 57E9000\nrm 9:/a\nfdummy 9:/b 57E9000\ndumptxt 9:/c text", "io"],
])("%j fails at its last command, with %s", async (script, code) => {
  const line = script.replace("\nnext", "").split("\n").length;
  expect(await runOnConsole(script)).toMatchObject({ ending: "failed", code, line });
});

test.each([
  "cp 0://d//x 0:/y\nexist 0:y",
  "cp -k 0:/none 0:/a",
  "exist S:/firm0.bin/\nisdir S:/firm0.bin\nexist E:\nisdir G:/\nnot findnot E:/ NULL",
  "imgmount 0:/d/g\nnot imgmount 0:/none\nrm 0:/d/g",
  "imgmount 0:/d/g\nnot rm 0:/d\nnot exist 0:/d/x\nexist G:/note",
  "fget 0:/a@0:1 NULL\nchk $[UNSET] 61\nset NULL a\nchk -u $[UNSET] 61",
  "rm S:/agbsave.bin\nfget S:/agbsave.bin@0:4 X\nchk $[X] 00000000",
])("%j passes", async (script) => expect((await runOnConsole(script)).message).toBe("The script ran to its end."));

test("only a test of its root warns that a virtual drive always exists", async () => {
  expect((await run("not find E:/nand.bin X\nnot exist E:/nand.bin")).codes).toEqual([]);
  expect((await run("not findnot E:/ NULL")).codes).toEqual(["virtual-root"]);
});

test("a New 3DS has a larger RAM drive", async () => {
  expect((await run("fdummy 9:/a D000000", { variables: [["ONTYPE", "N3DS"]] })).ok).toBe(true);
});

test("the root of the RAM drive holds 170 names of three slots", async () => {
  const { vars, code } = await run("@more\nfindnot 9:/a_longer_name_??? F\nfdummy $[F] 0\ngoto more");
  expect([code, vars.F]).toEqual(["io", "9:/a_longer_name_170"]);
});

test("copying the mounted file asks whether to unmount it", async () => {
  const script = "imgmount 0:/d/g\nnot cp 0:/d 9:/d\nexist G:/note\ninject 0:/d/g 9:/g\nnot exist G:/note";
  expect(await runOnConsole(script, { answers: [0, 1] })).toMatchObject({ ok: true, asked: { length: 2 } });
});

test.each([
  ["allow -a 0:/\nallow S:\nallow -a S:/\nallow S:/agbsave.bin\nallow 9:", []],
  ["allow -a 1:/\nallow S:/twln.bin\nallow -a 1:\nallow -a S:", ["SysNAND", "SysNAND (level 2)", "SysNAND (level 3)"]],
  ["allow S:/FIRM0.bin\nrm 1:/private\nallow A:", ["SysNAND (level 3)"]],
  ["rm 1:/private", ["SysNAND (level 2)"]],
  ["allow M:\nallow M:/a\nallow C:", ["memory", "cartridge saves"]],
])("%j asks for %j", async (script, areas) => {
  const { ok, asked } = await runOnConsole(script, { unlock: false, answers: [1, 1, 1] });
  expect([ok, asked]).toEqual([true, areas.map((area) => `Writing to ${area} is locked. Unlock it?`)]);
});

describe("a loop", () => {
  const files = { "d/a": "1", "d/b": "2" };

  test("meets what it adds", async () => {
    const { sd, codes } = await run("for 0:/d *\ndumptxt -p 0:/d/0 $[FORPATH]\nnext", { files });
    expect([tree(sd)["d/0"], codes]).toEqual(["0:/d/a\n0:/d/b\n0:/d/0\n", ["loop-output"]]);
  });

  test("that feeds on its output fails sooner than on the console", async () => {
    const { sd, code } = await run("for 0:/d *\ncp $[FORPATH] $[FORPATH]_\nnext", { files });
    expect([code, Object.keys(tree(sd)).length]).toEqual(["loop-output", 6]);
  });

  test("goes on in a folder that it has renamed, under the old name", async () => {
    const { shown } = await run("for -r 0: ?\necho $[FORPATH]\nmv -k 0:/d 0:/new\nnext", { files });
    expect(shown).toEqual(["0:/d", "0:/d/a", "0:/d/b"]);
  });
});

test("stricter than the console, nothing is lost to a command that cannot succeed", async () => {
  const script = "not cp -w G: 0:/a\nnot cp 0:/d/g S:/agbsave.bin\nimgmount 0:/d/g\nnot mv -w 0:/d/g 0:/a";
  const { ok, sd, drives } = await runOnConsole(script);
  expect([ok, tree(sd).a, tree(drives.S)["agbsave.bin"]]).toEqual([true, "abc", "BBBB"]);
});

describe.skipIf(process.platform !== "linux")("mv on real folders (needs links, and names that differ in case)", () => {
  test.each([
    ["mv -w 0:/d/x 1:/d/x", "failed"],
    ["mv -w 0:/d 1:/d/inside", "failed"],
    ["mv -w 0:/link 0:/d", "failed"],
    ["mv -w 0:/link/x 0:/d/x", "failed"],
    ["inject 0:/d/x 0:/link/x", "failed"],
    ["mv 0:/link 9:/d\nnot exist 0:/link", "finished"],
    ["mv 0:/twins 9:/twins", "stopped"],
    ["cp 0:/twins 0:/e", "stopped"],
    ["mv -w 0:/twins 0:/d", "stopped"],
  ])("%j loses nothing", async (script, ending) => {
    const folder = scratchFolder({ "d/x": "X", "twins/a": "1", "twins/A": "2" });
    symlinkSync("d", join(folder, "link"));
    const result = await run(script, { drives: { 0: folderDrive(folder), 1: folderDrive(folder) }, unlock: true });
    expect([result.ending, readFileSync(join(folder, "d/x"), "utf8")]).toEqual([ending, "X"]);
    expect(readdirSync(join(folder, "twins"))).toHaveLength(2);
  });
});
