import { bytesSource, readAll } from "@ctrkit/core";
import { expect, test } from "vitest";
import { mutations } from "../../../test/mutations.ts";
import { tolerate } from "../../ncch/test/damage.ts";
import { is3dsx, open3dsx } from "../src/index.ts";
import { make3dsx, words } from "./support.ts";

const open = (file) => open3dsx(bytesSource(file, "a.3dsx"));
const load = async (file) => new Uint32Array((await (await open(file)).loadCode()).buffer);

const PROGRAM = {
  segments: [words(0xe1a00000, 0x2008, 0x1000, 0x10000000), words(0x4), words(7, 0x2108)],
  bss: 0x100,
  tables: [
    [
      [1, 1],
      [2, 2],
    ],
    [[], [0, 1]],
    [[1, 0, 0, 1]],
  ],
  icon: Buffer.from("icon"),
  romfs: Buffer.from("the RomFS"),
};
const FILE = make3dsx(PROGRAM);
const changed = (at, value) => Buffer.concat([FILE.subarray(0, at), words(value), FILE.subarray(at + 4)]);

test("gives the layout, the icon and the RomFS", async () => {
  const { layout, icon, romfs } = await open(FILE);
  expect(layout).toEqual({
    text: { address: 0x100000, pages: 1, size: 16 },
    rodata: { address: 0x101000, pages: 1, size: 4 },
    data: { address: 0x102000, pages: 1, size: 8 },
    bssSize: 0x100,
  });
  expect([await readAll(icon), await readAll(romfs)].map((data) => Buffer.from(data).toString())).toEqual([
    "icon",
    "the RomFS",
  ]);
  expect([await is3dsx(bytesSource(FILE)), await is3dsx(bytesSource("3DS"))]).toEqual([true, false]);
});

test("relocates absolute words, and relative ones of 32 and 31 bits", async () => {
  const code = await load(FILE);
  expect(code.length).toBe(0xc00);
  expect([...code.subarray(0, 5), code[0x400], code[0x800], code[0x801]]).toEqual([
    0xe1a00000, 0x102008, 0xff8, 0x7ffffff4, 0, 0xfffff004, 7, 0x102108,
  ]);
});

test("takes the short header, an empty segment, and tables that it does not know", async () => {
  const file = make3dsx({
    segments: [words(4), words(), words(8)],
    tableCount: 3,
    tables: [[[], [], [0, 1]], [], [[0, 1]]],
  });
  expect(await open(file)).toMatchObject({
    icon: undefined,
    romfs: undefined,
    layout: { data: { address: 0x101000 } },
  });
  const code = await load(file);
  expect([code[0], code[0x400]]).toEqual([4, 0x100008]);
});

test("stops patching at the end of a segment's last page, as the loaders do", async () => {
  const code = await load(make3dsx({ segments: [words(0), words(9)], tables: [[[0x3ff, 5]]] }));
  expect([code[0x3ff], code[0x400]]).toEqual([0x100000, 9]);
});

test.each([
  ["impossible sizes", changed(4, 0x80010)],
  ["no code", changed(0x10, 0)],
  ["more than a console has", changed(0x10, 0xfffff004)],
  ["BSS is larger", changed(0x1c, 0x10c)],
  ["Incomplete: ", changed(0x20, FILE.length)],
  ["inside the program", changed(0x28, 0x30)],
  ["Incomplete: ", changed(0x28, FILE.length + 1)],
  ["Incomplete: .* of 8 GiB", changed(0x2c, 0x7fffffff)],
  ["Incomplete: 72 bytes of", FILE.subarray(0, 0x48)],
  ["0x100004 has the unknown relocation type 1", changed(0x48, 0x10000000)],
])("refuses by name: %s", async (text, file) => {
  await expect(load(file)).rejects.toThrow(new RegExp(`^a.3dsx: .*${text}`));
});

test("a mutant loads as whole pages, or gets our own error", async () => {
  for (const mutant of mutations(FILE, 300)) {
    const code = await tolerate(() => load(mutant));
    expect((code?.byteLength ?? 0) % 0x1000).toBe(0);
  }
});
