import { expect, test } from "vitest";
import { formatTitleId, makeTitleId, parseTitleId, splitTitleId } from "../src/title-id.ts";

// Ids from 3dbrew's title list.
test.each([
  [0x0004000000055d00n, "Application", 0x55d, 0, false],
  [0x0004000e00055d00n, "Patch", 0x55d, 0, false],
  [0x0004008c000a0500n, "AddOnContents", 0xa05, 0, false],
  [0x0004001000021000n, "SystemApplication", 0x210, 0, true],
  [0x0004003000008f02n, "Applet", 0x8f, 2, true],
  [0x0004009b00014002n, "SharedContents", 0x140, 2, true],
  [0x000400db00017302n, "AutoUpdateContents", 0x173, 2, true],
  [0x0004013000001c02n, "Base", 0x1c, 2, true],
  [0x0004013820000002n, "Firmware", 0x200000, 2, true],
])("%s is a %s", (id, category, uniqueId, variation, isSystem) => {
  expect(splitTitleId(id)).toMatchObject({ category, uniqueId, variation, isSystem, isTwl: false });
  expect(makeTitleId({ category, uniqueId, variation })).toBe(id);
});

test("DSi titles have their own system bit, and no category name", () => {
  expect(splitTitleId(0x000480044b513945n)).toMatchObject({ category: undefined, isTwl: true, isSystem: false });
  expect(splitTitleId(0x00048005484e4441n)).toMatchObject({ categoryBits: 0x8005, isTwl: true, isSystem: true });
});

test("refuses parts that do not fit", () => {
  expect(() => makeTitleId({ uniqueId: 0x1000000 })).toThrow("unique id cannot be");
  expect(() => makeTitleId({ uniqueId: 1, variation: 256 })).toThrow("variation cannot be 256");
  expect(() => makeTitleId({ uniqueId: 1, category: "constructor" })).toThrow("category cannot be constructor");
});

test("reads and writes ids as text", () => {
  expect(formatTitleId(0x000400000ff3a100n)).toBe("000400000ff3a100");
  for (const text of ["000400000FF3A100", "0x000400000ff3a100", " 00040000-0ff3a100\n"]) {
    expect(parseTitleId(text)).toBe(0x000400000ff3a100n);
  }
  for (const text of ["", "ff3a1", "000400000ff3a10g"]) expect(() => parseTitleId(text)).toThrow("is not a title id");
});
