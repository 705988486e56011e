import { bytesSource, CtrkitError } from "@ctrkit/core";
import * as crypto from "@ctrkit/crypto";
import * as exefs from "@ctrkit/exefs";
import * as romfs from "@ctrkit/romfs";
import { expect, test } from "vitest";
import * as ncch from "../src/index.ts";
import { asParts, CXI, PARTS } from "./support.ts";

const WRONG = [undefined, null, "game.cia", Buffer.alloc(16), 7, Promise.resolve(bytesSource(CXI)), {}, [1]];
const functions = Object.entries({ ...crypto, ...exefs, ...romfs, ...ncch }).filter(
  // The icon's functions are tested in the package that they come from.
  ([name, value]) => typeof value === "function" && !/codeIcon|Png/.test(name),
);

test.each(functions)("%s takes a wrong first argument with no error but ours", async (_name, call) => {
  for (const value of WRONG) {
    const error = await (async () => void (await call(value)))().catch((thrown) => thrown);
    if (error !== undefined) expect(error, String(value)).toBeInstanceOf(CtrkitError);
  }
});

test.each([
  ["source", () => ncch.verifyNcch("game.cxi")],
  ["options.keys", () => ncch.openNcch(bytesSource(CXI), { keys: crypto.readKeys([]) })],
  ["parts.romfs", () => ncch.buildNcch({ ...asParts(PARTS), romfs: romfs.buildRomFs([]) })],
  ["parts.header.titleId", () => ncch.buildNcch(asParts(PARTS, { titleId: 0x4000000123400 }))],
  ["ncch", () => ncch.readIcon(bytesSource(CXI))],
  ['files["a"].data', () => romfs.buildRomFs([{ path: "a", data: Buffer.alloc(1) }])],
  ["tree.files[].path", () => exefs.buildExeFs([{ name: "icon", data: bytesSource("") }])],
  ["key", async () => crypto.aesCtrSource(bytesSource(""), "0123456789abcdef", new Uint8Array(16))],
])("a wrong %s is named", (argument, call) => expect(call()).rejects.toMatchObject({ fields: { argument } }));
