import { createHash } from "node:crypto";
import { memoryDrive } from "@ctrkit/script-host";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { contents, run, tree } from "./support.ts";

const FILES = { a: "abc", b: "12345", "d/x": "X", "d/e/y": "Y" };

/** What differs from FILES after a script that has to succeed. A file that is gone is `undefined`. */
async function effect(script: string, options = {}) {
  const { sd, ending, message } = await run(script, { files: FILES, ...options });
  expect([ending, message]).toEqual(["finished", expect.any(String)]);
  const [before, after]: Record<string, unknown>[] = [FILES, tree(sd)];
  const changed = Object.keys({ ...before, ...after }).filter((path) => before[path] !== after[path]);
  return Object.fromEntries(changed.map((path) => [path, after[path]]));
}

test.each([
  ["cp 0:/A 0:/new/Deep/c", { "new/Deep/c": "abc" }],
  ["cp -w 0:/a 0:/B", { b: "abc" }],
  ["cp -k -p 0:/a 0:/b", {}],
  ["cp -p 0:/a 0:/b", { b: "12345abc" }],
  ["cp -w 0:/d/e 0:/d", { "d/y": "Y" }],
  ["cp 0:/d 9:/r\ncp 9:/r 0:/f", { "f/x": "X", "f/e/y": "Y" }],
  ["not cp 0:/none 0:/n/c", { n: null }],
  ["mv 0:/a 0:/n/c", { a: undefined, "n/c": "abc" }],
  ["mv -w 0:/a 0:/b", { a: undefined, b: "abc" }],
  ["mv -k 0:/a 0:/b", {}],
  ["mv -w 0:/d/e 0:/d", { "d/e/y": undefined, "d/y": "Y" }],
  ["mv 0:/d 9:/d\nexist 9:/d/e/y", { "d/x": undefined, "d/e/y": undefined }],
  ["rm 0:/D", { "d/x": undefined, "d/e/y": undefined }],
  ["mkdir 0:/d\nmkdir 0:/p/q\nisdir 0:\nisdir 0:/P", { "p/q": null }],
  ["inject 0:/a@1:1 0:/b@2", { b: "12b45" }],
  ["inject 0:/a@1 0:/b@6", { b: "12345\0bc" }],
  ["inject 0:/a 0:/b", { b: "abc" }],
  ["not inject 0:/a@1 0:/A\nnot inject 0:/none 0:/b\nnot inject 0:/a@9 0:/b", {}],
  ["fill 0:/b@3 41\nfill 0:/c@0x1:2 42", { b: "123AA", c: "\0BB" }],
  ["fdummy 0:/c A", { c: "\0".repeat(10) }],
  ["fset 0:/b@1 41424\nfset -e 0:/c@0:2 414243", { b: "1AB45", c: "BA" }],
  ["dumptxt 0:/a é\ndumptxt -p 0:/a 2\ndumptxt -p 0:/c 3", { a: "\xc3\xa9\n2\n", c: "3\n" }],
])("%j", async (script, changes) => expect(await effect(script)).toStrictEqual(changes));

test.each([
  "cp 0:/none 0:/c",
  "cp -w 0:/a 0:/d",
  "cp -w 0:/d 0:/a",
  "cp 0:/d 0:/D/e/inside",
  "cp -p 0:/d 0:/f",
  "mv -w 0:/a 0:/d",
  "mv 0:/a S:/a",
  "mv 0: 9:/all",
  "rm 0:/none",
  "rm 0:/*",
  "mkdir 0:/a",
  "mkdir V:/a",
  "fdummy 0:/a 1",
  "fdummy 0:/c zz",
  "fill 0:/a@0:100000000 00",
  "fset 0:/a@0:2 41",
  "fset 0:/a@FFFFFFFFFFFFFFFFFF 41",
  "fget 0:/a@1:3 X",
  "inject 0:/a@1:3 0:/b@0",
  "dumptxt 0:/none/c a",
  "sha 0:/a 00",
  "isdir 0:/a",
  "exist s:/a",
  "exist 4:/a",
  "exist 0:/C:/a",
  "findnot 0:/a X",
])("%j fails and changes nothing", async (command) => expect(await effect(`not ${command}`)).toEqual({}));

test("cp asks about what is in its way", async () => {
  expect(await effect("cp 0:/a 0:/b", { answers: ["Overwrite"] })).toEqual({ b: "abc" });
  expect(await effect("cp 0:/a 0:/b", { answers: ["Skip"] })).toEqual({});
  expect(await effect("cp 0:/a 0:/b", { answers: ["Rename", "d", "c"] })).toEqual({ c: "abc" });
  expect(await effect("cp -w 0:/a 0:/A", { answers: ["c"] })).toEqual({ c: "abc" });
  expect(await effect("not cp 0:/a 0:/b", { answers: [null] })).toEqual({});
});

test("hashes", async () => {
  const big = noise(5_000_000);
  const digest = (kind: string, data: Uint8Array) => createHash(kind).update(data).digest();
  const script = [
    "shaget 0:/a A",
    "shaget -1 0:/big@10:300000 B",
    "sha 0:/a $[A]",
    "not sha 0:/big $[A]",
    "cp -h 0:/big 0:/c",
    "sha 0:/big 0:/c.sha",
    "cp -h -1 0:/big 0:/c -w",
    "shaget 0:/a@1 0:/tail.sha",
    "fget 0:/a@0:3 C",
    "fget -e 0:/c.sha@0:2 D",
  ];
  const { vars, sd, ok } = await run(script.join("\n"), { files: { a: "abc", big } });
  expect(ok).toBe(true);
  expect(vars).toMatchObject({
    A: "BA7816BF8F01CFEA414140DE5DAE2223B00361A396177A9CB410FF61F20015AD",
    B: digest("sha1", big.subarray(0x10, 0x300010)).toString("hex").toUpperCase(),
    C: "616263",
    D: digest("sha256", big).subarray(0, 2).reverse().toString("hex"),
  });
  expect(contents(sd, "c.sha1")).toEqual(digest("sha1", big));
  expect(contents(sd, "tail.sha")).toEqual(digest("sha256", Buffer.from("bc")));
});

test("wildcards", async () => {
  const files = { "n_00.bin": "", "N_01.BIN": "", "n_.bin": "", "n_dir/n_in": "", "other/n_no": "" };
  const script =
    "find 0:/n_*.bin A\nfind -f 0:/n_??.bin B\nfindnot 0:/n_??.bin C\nnot find 0:/** D\nnot find 0:/other* D";
  expect(await run(script, { files })).toMatchObject({
    ok: true,
    vars: { A: "0:/n_00.bin", B: "0:/N_01.BIN", C: "0:/n_02.bin" },
  });
  const { shown } = await run("for -r 0: n_*\necho $[FORPATH]\nnext", { files });
  expect(shown).toEqual(["0:/n_.bin", "0:/n_00.bin", "0:/N_01.BIN", "0:/n_dir", "0:/n_dir/n_in"]);
});

test("a loop goes 16 levels deep, and may remove what it finds", async () => {
  expect((await run("for -r 0: *\necho a\nnext", { files: { [`${"d/".repeat(20)}f`]: "" } })).shown).toHaveLength(16);
  const { ok, sd } = await run("for -r 0: *\nrm $[FORPATH]\nrm -o -s 0:/b\nnext", { files: FILES });
  expect([ok, tree(sd)]).toEqual([true, {}]);
});

describe("other drives", () => {
  test("a protected area is unlocked once", async () => {
    const drives = { 1: memoryDrive() };
    const script = 'not mkdir 1:/a\nallow 1:\nmkdir 1:/b\nmkdir 0:/c\nmkdir "0:/nintendo 3ds/d"';
    const { ok, asked } = await run(script, { drives, answers: [0, 1, 1] });
    expect([ok, tree(drives[1])]).toEqual([true, { b: null }]);
    expect(asked.map((prompt) => /to (.*) is/.exec(prompt)![1])).toEqual([
      "SysNAND",
      "SysNAND",
      "the SD card's system data",
    ]);
    expect(await run("allow -a 0:\nmkdir 1:/e", { drives, unlock: true })).toMatchObject({ ok: true, asked: [] });
  });

  test("raw partitions keep their names and sizes", async () => {
    const drives = { S: memoryDrive({ firm: "0000" }) };
    await effect("cp 0:/a S:/firm\nnot cp 0:/b S:/firm\nnot cp 0:/a S:/new\nnot rm S:/firm", { drives, unlock: true });
    expect(tree(drives.S)).toEqual({ firm: "abc0" });
  });

  test("one that every console has is missed aloud", async () => {
    const { shown } = await run("not exist 1:/a\nnot exist 1:/b\nnot exist 4:/a");
    expect(shown).toEqual(["t:1: Every console has a drive 1, but this run has none."]);
  });

  test.each(["exist 0:/../a", "cp 0:/a 0:/d/../../a", "find 0:/../* X", "sha 0:/a 0:/../a"])(
    "%s stops the run",
    async (command) => {
      const result = await run(`if ${command} -o -s\nend`, { files: FILES });
      expect(result).toMatchObject({ ending: "stopped", message: expect.stringMatching(/^0:\/.*leaves its drive/) });
    },
  );
});
