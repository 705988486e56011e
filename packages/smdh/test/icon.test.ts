import { expect, test } from "vitest";
import { decodeIcon } from "../src/index.ts";
import { forMutants } from "../../../test/mutations.ts";
import { noise } from "../../../test/support.ts";
import { edited, hexAt } from "../../ncch/test/support.ts";

const BLANK = edited(Buffer.alloc(0x36c0), (icon) => icon.write("SMDH"));
const ICON = edited(BLANK, (icon) => icon.set(noise(0x1680, "pixels"), 0x2040));
/** For each pixel of a tile, row by row, its place in the tile's data. */
// prettier-ignore
const TILE_ORDER = [
   0,  1,  4,  5, 16, 17, 20, 21,
   2,  3,  6,  7, 18, 19, 22, 23,
   8,  9, 12, 13, 24, 25, 28, 29,
  10, 11, 14, 15, 26, 27, 30, 31,
  32, 33, 36, 37, 48, 49, 52, 53,
  34, 35, 38, 39, 50, 51, 54, 55,
  40, 41, 44, 45, 56, 57, 60, 61,
  42, 43, 46, 47, 58, 59, 62, 63,
];

test.each([
  ["small", 24, 0x2040],
  ["large", 48, 0x24c0],
])("every pixel of the %s picture is in its place", (name, size, start) => {
  const { pixels } = decodeIcon(ICON)[name];
  const [found, expected] = [[], []];
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      const tile = (y >> 3) * (size / 8) + (x >> 3);
      expected.push(ICON.readUInt16LE(start + 2 * (64 * tile + TILE_ORDER[(y % 8) * 8 + (x % 8)])));
      const [red, green, blue] = pixels.subarray(4 * (y * size + x));
      found.push(((red >> 3) << 11) | ((green >> 2) << 5) | (blue >> 3));
    }
  }
  expect(found).toEqual(expected);
});

test.each([
  [0xf800, "ff0000ff"],
  [0x07e0, "00ff00ff"],
  [0x001f, "0000ffff"],
  [0x8410, "848284ff"],
])("the colour %i widens to %s", (colour, rgba) => {
  expect(hexAt(decodeIcon(edited(BLANK, (icon) => icon.writeUInt16LE(colour, 0x24c0))).large.pixels, 0, 4)).toBe(rgba);
});

test("reads the titles that are there, full ones and those with leftovers too", () => {
  const icon = edited(BLANK, (data) => {
    data.write("ゲーム😀\0old", 0x0008, "utf16le");
    data.write("n".repeat(64) + "d".repeat(128) + "p".repeat(64), 0x1608, "utf16le");
    data.writeUInt32LE(0x06, 0x2018);
    data.writeUInt32LE(0x141, 0x2028);
  });
  const { titles, regions, flags } = decodeIcon(icon);
  expect([regions, flags]).toEqual([0x06, 0x141]);
  expect(titles).toEqual({
    ja: { name: "ゲーム😀", description: "", publisher: "" },
    "zh-Hant": { name: "n".repeat(64), description: "d".repeat(128), publisher: "p".repeat(64) },
  });
});

test("refuses what is no icon", () => {
  expect(() => decodeIcon(ICON.subarray(0, -1))).toThrow("The icon needs 0x36c0 bytes");
  expect(() => decodeIcon(Buffer.alloc(0x36c0))).toThrow('is not "SMDH"');
});

test("a damaged copy decodes if it keeps its size and magic", () =>
  forMutants(
    ICON,
    [
      [0, 0x10],
      [0, ICON.length],
    ],
    async (mutant) => {
      if (mutant.length === 0x36c0 && mutant.toString("latin1", 0, 4) === "SMDH")
        expect(decodeIcon(mutant).large.pixels).toHaveLength(48 * 48 * 4);
      else expect(() => decodeIcon(mutant)).toThrow(expect.objectContaining({ name: "CtrkitError" }));
    },
  ));
