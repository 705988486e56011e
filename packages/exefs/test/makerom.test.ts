import { bytesSource, readAll, viewOf } from "@ctrkit/core";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../test/support.ts";
import { buildExeFs, compressCode, decompressCode, isExeFs, openExeFs } from "../src/index.ts";
import { codeLike, digest, SAMPLES } from "./support.ts";

const { CTRKIT_MAKEROM: makerom, CTRKIT_CODE_SAMPLES: moreSamples } = process.env;

const RSF = `
Option:
  EnableCompress: true
TitleInfo:
  UniqueId: 0xff3a2
AccessControlInfo:
  CoreVersion: 2
  DescVersion: 2
  ReleaseKernelMajor: 2
  ReleaseKernelMinor: 33
  Priority: 16
  HandleTableSize: 0x200
  SystemCallAccess:
    ExitProcess: 3
  ServiceAccessControl:
    - fs:USER
SystemControlInfo:
  StackSize: 0x8000
`;

function exeFsByMakerom(code) {
  const cwd = scratchFolder({ "app.rsf": RSF, "code.bin": code, "exheader.bin": new Uint8Array(0x800) });
  execFileSync(makerom, "-o out.cxi -rsf app.rsf -code code.bin -exheader exheader.bin".split(" "), { cwd });
  const ncch = readFileSync(join(cwd, "out.cxi"));
  const [offset, size] = [0x1a0, 0x1a4].map((field) => viewOf(ncch).getUint32(field, true) * 0x200);
  return ncch.subarray(offset, offset + size);
}

const samples = [
  ...Object.entries(SAMPLES),
  ...Array.from({ length: 40 }, (_, i) => [`code ${i}`, codeLike(1000 + i * 331, i)]),
  ...(moreSamples ? readdirSync(moreSamples) : []).map((name) => [name, readFileSync(join(moreSamples, name))]),
];

describe.skipIf(!makerom)("against makerom (needs CTRKIT_MAKEROM; CTRKIT_CODE_SAMPLES adds a folder of code)", () => {
  test.each(samples)("%s", async (_, code) => {
    const theirs = exeFsByMakerom(code);
    expect(await isExeFs(bytesSource(theirs))).toBe(true);
    const exefs = await openExeFs(bytesSource(theirs));
    expect(digest(await readAll(await buildExeFs(exefs.files())))).toEqual(digest(theirs));
    const packed = await readAll(exefs.file(".code"));
    expect(digest(decompressCode(packed))).toEqual(digest(code));
    expect((compressCode(code) ?? code).length).toBeLessThanOrEqual(packed.length);
  });
});
