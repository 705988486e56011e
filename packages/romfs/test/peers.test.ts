import { bytesSource, viewOf } from "@ctrkit/core";
import { readFolder } from "@ctrkit/core/node";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../test/support.ts";
import { openRomFs, verifyRomFs } from "../src/index.ts";
import { ASCII_FILES, entries, FILES, imageOf, listing } from "./support.ts";

const { CTRKIT_MAKEROM: makerom, CTRKIT_CTRTOOL: ctrtool } = process.env;

test.skipIf(!makerom)("reads and verifies makerom's image (needs CTRKIT_MAKEROM)", async () => {
  const rsf = `RomFs:\n  RootPath: ${scratchFolder(FILES)}\nTitleInfo:\n  UniqueId: 0xff3a1\n`;
  const cwd = scratchFolder({ "data.rsf": rsf });
  execFileSync(makerom, ["-f", "cfa", "-o", "out.cfa", "-rsf", "data.rsf"], { cwd });
  const ncch = readFileSync(join(cwd, "out.cfa"));
  const source = bytesSource(ncch.subarray(viewOf(ncch).getUint32(0x1b0, true) * 0x200));
  expect((await verifyRomFs(source)).filter(({ kind }) => kind !== "note")).toEqual([]);
  expect(new Map(await listing((await openRomFs(source)).files()))).toEqual(new Map(await listing(entries(FILES))));
});

test.skipIf(!ctrtool)("ctrtool extracts our image (needs CTRKIT_CTRTOOL)", async () => {
  // It stops at an empty file, in makerom's images too, and garbles some names outside ASCII.
  const filled = Object.fromEntries(Object.entries(ASCII_FILES).filter(([, data]) => data.length > 0));
  const cwd = scratchFolder({ "romfs.bin": await imageOf(filled, { folders: ["/nothing"] }) });
  execFileSync(ctrtool, ["--verify", "--romfsdir=out", "romfs.bin"], { cwd });
  const { files, folders } = await readFolder(join(cwd, "out"));
  expect(new Map(await listing(files))).toEqual(new Map(await listing(entries(filled))));
  expect(folders).toContain("/nothing");
});
