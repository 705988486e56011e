import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { referencePage } from "@ctrkit/cli";
import { expect, test } from "vitest";
import { runCommand, scratchFolder } from "../../../test/support.ts";
import { program } from "../src/cli/program.ts";
import { languagePage } from "./language-page.ts";

const gm9 = (folder: string, ...args: string[]) => runCommand("gm9-script", args, folder);

test("the reference pages are current", async () => {
  await expect(referencePage(program)).toMatchFileSnapshot("../../../docs/reference/gm9-script.md");
  await expect(languagePage()).toMatchFileSnapshot("../../../docs/reference/gm9-commands.md");
});

test("check goes through all files, and fails only on errors", () => {
  const folder = scratchFolder({ "a.gm9": "dumptxt 0:/a $[X]", "b.gm9": "\ufeffecho \x1b[2J\n\x1b[2J" });
  expect(gm9(folder, "check", "a.gm9")).toEqual({
    status: 0,
    stdout: 'a.gm9:1: warning: The variable "X" is never set, so it is empty.\n',
    stderr:
      "note: a.gm9: It needs GodMode9 v1.8.0 or later (dumptxt, line 1).\nnote: 0 errors and 1 warning in 1 script.\n",
  });
  const { status, stdout, stderr } = gm9(folder, "check", "none.gm9", "b.gm9", "a.gm9", "--firmware", "1.7.0");
  expect(status).toBe(1);
  expect(stdout).toMatch(/^b.gm9:1: error: A byte-order mark[^]*\\u\{1b\}[^]*a.gm9:1: error: dumptxt needs/);
  expect(stderr).toMatch(/^error: none.gm9: cannot read it/);
});

test("check takes a folder, and serves CI", () => {
  const folder = scratchFolder({
    "scripts/a.gm9": "dumptxt 0:/a $[X]",
    "scripts/sub/B.GM9": "echo a",
    "scripts/notes.txt": "?",
  });
  const { status, stdout } = gm9(folder, "check", "scripts", "--json", "--strict");
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    passed: false,
    errors: 0,
    warnings: 1,
    scripts: [{ diagnostics: [{ code: "unset-variable", line: 1 }], needs: { version: "1.8.0" } }, { diagnostics: [] }],
  });
});

test("check goes past a link that leads nowhere, and names it if it is a script", () => {
  const folder = scratchFolder({ "scripts/a.gm9": "echo a" });
  symlinkSync("gone", join(folder, "scripts/build"));
  expect(gm9(folder, "check", "scripts").status).toBe(0);
  symlinkSync("gone", join(folder, "scripts/b.gm9"));
  expect(gm9(folder, "check", "scripts")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/b\.gm9: cannot read it[^]*1 error and 0 warnings in 2 scripts/),
  });
});

test("check does not pass over a folder that it cannot list", () => {
  const folder = scratchFolder({ "scripts/sub/a.gm9": "echo a" });
  symlinkSync(".", join(folder, "scripts/sub/again"));
  expect(gm9(folder, "check", "scripts")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/again: this link/),
  });
});

test.each([
  [["--fail", "cp"], "no\nno\n"],
  [["--fail", "cp:2"], "yes\nno\n"],
  [["--fail", "2:1"], "no\nyes\n"],
  [["--sd-free", "6"], "yes\nno\n"],
  [["--sd-free", "1.5K"], "yes\nyes\n"],
])("run with %j takes the error paths", (flags, shown) => {
  const script = "for 0:/in *\nif cp $[FORPATH] 0:/out/$[N]x\necho yes\nset N y\nelse\necho no\nend\nnext";
  const folder = scratchFolder({ "a.gm9": script, "sd/in/a": "1234", "sd/in/b": "5678" });
  expect(gm9(folder, "run", "a.gm9", "--drive", "0=sd", ...flags)).toMatchObject({ status: 0, stdout: shown });
});

test("SDFREE follows a limited card, and a --fail that meets nothing is named", () => {
  const script = "echo $[SDFREE]\nfdummy 0:/a 500\necho $[SDFREE]\nrm 0:/a\necho $[SDFREE]";
  const folder = scratchFolder({ "a.gm9": script, "sd/keep": "" });
  const { stdout, stderr } = gm9(folder, "run", "a.gm9", "--drive", "0=sd", "--sd-free", "2000", "--fail", "rm:2");
  expect(stdout).toBe("1.9 kB\n720 Byte\n1.9 kB\n");
  expect(stderr).toContain("--fail rm:2 met no command");
});

test.each(["RM", "cp", "1", "2", "9", "goto"])("--fail %s is refused before anything is removed", (word) => {
  const folder = scratchFolder({ "a.gm9": "# tidy up\ngoto a\n@a\nrm 0:/keep", "sd/keep": "" });
  const { status, stderr } = gm9(folder, "run", "a.gm9", "--drive", "0=sd", "--fail", word);
  expect([status, existsSync(join(folder, "sd/keep"))]).toEqual([1, true]);
  expect(stderr).toContain(`--fail ${word}: a.gm9 has no such command.`);
});

test.each([
  "sdump seeddb.bin\nrm 0:/save",
  "switchsd next\nif rm -o -s 0:/SAVE\nend",
  "fixcmac 0:/new\ncp -w 0:/new 0:/save",
  "fixcmac 0:/new\nmv -w 0:/new 0:/save",
  "fixcmac 0:/save\nfset 0:/save@0 00",
  "fixcmac 0:/save\nmv 0:/save 9:/save\nrm 9:/save",
  "mv 0:/save 9:/save\nfixcmac 9:/save\ncp 9:/save 0:/save\nrm 9:/save",
])("with --simulate, %j spares a real file", (script) => {
  const folder = scratchFolder({ "a.gm9": script, "sd/save": "mine", "sd/new": "unsigned" });
  const words = ["run", "a.gm9", "--drive", "0=sd", "--simulate"];
  expect(gm9(folder, ...words, "--dry-run").status).toBe(0);
  const { status, stderr } = gm9(folder, ...words);
  expect([status, readFileSync(join(folder, "sd/save"), "utf8")]).toEqual([1, "mine"]);
  expect(stderr).toMatch(/error: .*(save|new): it stays as it is, since \w+ was only simulated.*--dry-run/i);
  const kept = /kept in (.*)/.exec(stderr)?.[1];
  if (kept) rmSync(kept, { recursive: true });
});

test("with --simulate, new files are still made and changed", () => {
  const script = "fixcmac 0:/a\ncp 0:/a 0:/out/b\nfset 0:/out/b@0 58\nmv 0:/out/b 0:/c";
  const folder = scratchFolder({ "a.gm9": script, "sd/a": "mine" });
  expect(gm9(folder, "run", "a.gm9", "--drive", "0=sd", "--simulate").status).toBe(0);
  expect(readFileSync(join(folder, "sd/c"), "utf8")).toBe("Xine");
});

test("a file that was parked on the RAM drive outlives a run that the PC stops", () => {
  const folder = scratchFolder({
    "a.gm9": "mv 0:/save 9:/d/save\nfixcmac 0:/a\nmv 9:/d/save 0:/save",
    "sd/save": "mine",
  });
  const kept = /kept in (.*)/.exec(gm9(folder, "run", "a.gm9", "--drive", "0=sd").stderr)![1]!;
  expect(readFileSync(join(kept, "d/save"), "utf8")).toBe("mine");
  rmSync(kept, { recursive: true });
});

const BACKUP = {
  "sd/gm9/my/backup.gm9":
    'ask "Go?"\ncp 0:/BOOT.firm $[CURRDIR]/out/$[NAME]\nrm 0:/boot.firm\nexist $[CURRDIR]/out/$[NAME]\necho done',
  "sd/boot.firm": "FIRM",
};
const RUN = ["run", "sd/gm9/my/backup.gm9", "--drive", "0=sd", "--var", "NAME=b.firm"];

test("run works on folders", () => {
  const folder = scratchFolder(BACKUP);
  const { status, stdout, stderr } = gm9(folder, ...RUN, "--answers", "[1, 0]", "--trace");
  expect([status, stdout]).toEqual([0, "Go?\n> yes\ndone\n"]);
  expect(stderr).toContain("+ sd/gm9/my/backup.gm9:2: cp 0:/BOOT.firm 0:/gm9/my/out/b.firm\n");
  expect(stderr).toMatch(/warning: No prompt took these answers: \[0\]\nnote: .*:5: The script ran to its end.\n$/);
  expect(readFileSync(join(folder, "sd/gm9/my/out/b.firm"), "utf8")).toBe("FIRM");
  expect(readdirSync(join(folder, "sd"))).toEqual(["gm9"]);
});

test("a dry run lists the changes and makes none", () => {
  const folder = scratchFolder({ ...BACKUP, "answers.json": "[1]" });
  const before = readdirSync(folder, { recursive: true });
  const { status, stdout } = gm9(folder, ...RUN, "--answers", "answers.json", "--dry-run");
  expect([status, ...stdout.split("\n").slice(3, -1)]).toEqual([
    0,
    "would make folder 0:/gm9/my/out",
    "would create 0:/gm9/my/out/b.firm (4 bytes)",
    "would remove 0:/boot.firm",
  ]);
  expect(readdirSync(folder, { recursive: true })).toEqual(before);
});

test.each([
  [[], 'backup.gm9:1: There is no answer left for "Go?"'],
  [["--answers", "[1"], "--answers: this is not JSON"],
  [["--drive", "sd"], "such as 0=sd"],
  [["--drive", "Q=sd"], 'There is no drive "Q"'],
  [["--drive", "0=sd"], "given twice"],
  [["--drive", "1=none"], "none: cannot open it"],
  [["--image", "nand"], "such as S:/ctrnand_full.bin=nand"],
])("run with %j gives one message", (flags, message) => {
  const { status, stderr } = gm9(scratchFolder(BACKUP), ...RUN, ...flags);
  expect([status, stderr.split("\n")]).toEqual([1, [expect.stringContaining(message), ""]]);
});

test.skipIf(process.platform === "win32")("no link leads out of a drive (Windows needs a privilege for links)", () => {
  const folder = scratchFolder({ "a.gm9": "dumptxt -o -s 0:/OUT/a text", "sd/keep": "" });
  symlinkSync("..", join(folder, "sd/out"));
  expect(gm9(folder, "run", "a.gm9", "--drive", "0=sd")).toMatchObject({
    status: 1,
    stderr: "error: a.gm9:1: 0:/OUT/a: OUT is a link that leaves the drive. Put a copy in its place.\n",
  });
  expect(existsSync(join(folder, "a"))).toBe(false);
});

test("the command adds its own flags to the library's messages", () => {
  const folder = scratchFolder({ "a.gm9": "not exist 1:/a\nfixcmac 0:/a\nfrob" });
  expect(gm9(folder, "run", "a.gm9").stderr).toMatch(/none. Add --drive 1=DIR.\n.*on a PC. Use --simulate/);
  expect(gm9(folder, "check", "a.gm9").stdout).toContain("declare it with --extra-command.");
});

test("commands explains the language", () => {
  const folder = scratchFolder();
  expect(gm9(folder, "commands").stdout.trim().split("\n")).toHaveLength(59);
  expect(gm9(folder, "commands", "cp").stdout).toMatch(/-p, --append +Appends to TO \(since 1.8.0\)/);
  expect(gm9(folder, "commands", "mkdri").stderr).toContain("Did you mean mkdir?");
});

test.skipIf(process.platform === "win32").each(["mv 0:/d 9:/d", "cp 0:/d 0:/e\nrm 0:/d"])(
  "%j never removes what it could not copy (Windows has no such names)",
  (script) => {
    const folder = scratchFolder({ "a.gm9": script, "sd/d/in/aux.c": "" });
    const { status, stderr } = gm9(folder, "run", "a.gm9", "--drive", "0=sd");
    expect([status, existsSync(join(folder, "sd/d/in/aux.c"))]).toEqual([1, true]);
    expect(stderr).toMatch(/aux.c is left out[^]*aux.c: a script cannot use this name/);
  },
);

test.each([
  ["mv 0:/save 9:/save\ncp 0:/none 0:/b\nmv 9:/save 0:/save", "only copy"],
  ["mv 0:/save 9:/save", "only copy"],
  ["cp 0:/save 9:/save", undefined],
])("after %j, drive 9 is kept with %j", (script, kept) => {
  const { stderr } = gm9(scratchFolder({ "a.gm9": script, "sd/save": "only copy" }), "run", "a.gm9", "--drive", "0=sd");
  const place = /drive 9 is kept in (.*)/.exec(stderr)?.[1];
  expect(place && readFileSync(join(place, "save"), "utf8")).toBe(kept);
  if (place) rmSync(place, { recursive: true });
});
