import { toHex } from "@ctrkit/core";
import fc from "fast-check";
import { deflateSync, inflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { decodeTiles, encodePng, encodeTiles, fitPicture, readPicture } from "../src/index.ts";
import { fixture, named, png, pngChunk } from "./support.ts";

const words = ({ pixels }) => toHex(pixels).match(/.{8}/g).join(" ");
const picture = (width, text) => {
  const pixels = new Uint8Array(Buffer.from(text.replace(/\s/g, ""), "hex"));
  return { width, height: pixels.length / 4 / width, pixels };
};
const PALETTE = pngChunk("PLTE", [1, 2, 3, 4, 5, 6, 7, 8, 9]);
const ONE_PIXEL = { width: 1, height: 1, rows: [[0, 1, 2, 3, 4]] };

describe("a PNG", () => {
  // prettier-ignore
  test.each([
    ["1-bit grey", { type: 0, depth: 1, rows: [[0, 0b10000000]] }, "ffffffff 000000ff"],
    ["2-bit grey with a key", { type: 0, depth: 2, rows: [[0, 0b01100000]], extra: [pngChunk("tRNS", [0, 2])] }, "555555ff aaaaaa00"],
    ["16-bit grey, keyed at its own depth", { type: 0, depth: 16, rows: [[0, 9, 1, 9, 2]], extra: [pngChunk("tRNS", [9, 2])] }, "090909ff 09090900"],
    ["RGB, whose keyed pixel keeps its colour", { type: 2, rows: [[0, 1, 2, 3, 1, 2, 4]], extra: [pngChunk("tRNS", [0, 1, 0, 2, 0, 3])] }, "01020300 010204ff"],
    ["a palette with a short tRNS", { type: 3, depth: 4, rows: [[0, 0x20]], extra: [PALETTE, pngChunk("tRNS", [0x80])] }, "070809ff 01020380"],
    ["grey with alpha", { type: 4, rows: [[0, 1, 2, 3, 4]] }, "01010102 03030304"],
    ["16-bit RGBA", { depth: 16, rows: [[0, 1, 9, 2, 9, 3, 9, 4, 9, 5, 0, 6, 0, 7, 0, 8, 0]] }, "01020304 05060708"],
  ])("of %s", async (_, fields, expected) => {
    expect(words(await readPicture(named(png({ width: 2, height: 1, ...fields }))))).toBe(expected);
  });

  const greys = async (fields) =>
    [...(await readPicture(named(png({ type: 0, ...fields })))).pixels].filter((_, i) => i % 4 === 0);

  test("with each filter", async () => {
    const rows = [
      [1, 10, 5],
      [2, 1, 250],
      [3, 1, 1],
      [4, 1, 1],
    ];
    expect(await greys({ width: 2, height: 4, rows })).toEqual([10, 15, 11, 9, 6, 8, 7, 9]);
  });

  test("interlaced, and too small for some passes", async () => {
    const rows = [
      [0, 1],
      [0, 3],
      [0, 7, 9],
      [0, 2],
      [0, 8],
      [0, 4, 5, 6],
    ];
    expect(await greys({ width: 3, height: 3, interlace: 1, rows })).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
  });

  test("with bytes after its end, or a damaged chunk that does not decide its pixels", async () => {
    const file = Buffer.concat([png({ ...ONE_PIXEL, extra: [pngChunk("iCCP", noise(9)).fill(0, 17)] }), noise(9)]);
    expect(words(await readPicture(named(file)))).toBe("01020304");
  });

  test("whose stream holds far more is not unpacked to its end", async () => {
    const idat = deflateSync(Buffer.alloc(2 ** 24));
    expect(words(await readPicture(named(png({ ...ONE_PIXEL, idat }))))).toBe("00000000");
  });

  test("is written as zlib reads it, and comes back", () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 9 }), async (width, height) => {
        const given = { width, height, pixels: noise(4 * width * height) };
        const file = await encodePng(given);
        expect([...inflateSync(file.subarray(41, -16)).subarray(0, 5)]).toEqual([0, ...given.pixels.subarray(0, 4)]);
        expect(await readPicture(named(file))).toEqual(given);
      }),
      { numRuns: 20 },
    ));
});

describe("a JPEG", () => {
  const corners = ({ width, height, pixels }) =>
    [0, width - 1, width * (height - 1), width * height - 1]
      .map(
        (at) =>
          ({ 100: "R", 10: "G", 1: "B", 110: "Y" })[Number([0, 1, 2].map((i) => +(pixels[4 * at + i] > 128)).join(""))],
      )
      .join("");

  // prettier-ignore
  test.each([[1, "RGBY"], [2, "GRYB"], [3, "YBGR"], [4, "BYRG"], [5, "RBGY"], [6, "BRYG"], [7, "YGBR"], [8, "GYRB"]])(
    "with the orientation %i stands upright",
    async (orientation, expected) => {
      const exif = Buffer.from(`ffe1 0022 457869660000 4d4d002a00000008 0001 0112 0003 00000001 000${orientation}0000 00000000`.replaceAll(" ", ""), "hex");
      const file = fixture("progressive.jpg");
      const read = await readPicture(named(Buffer.concat([file.subarray(0, 2), exif, file.subarray(2)]), "a.png"));
      expect([read.width, corners(read)]).toEqual([orientation > 4 ? 16 : 32, expected]);
    },
  );
});

const stored = png({ ...ONE_PIXEL, idat: deflateSync(Buffer.of(0, 1, 2, 3, 4), { level: 0 }) });
function jpegOfSide(side) {
  const file = Buffer.from(fixture("progressive.jpg"));
  file.writeUInt32BE(side * 0x10001, file.indexOf(Buffer.of(0xff, 0xc2)) + 5);
  return file;
}

test("a JPEG with Adobe's transform 0 holds RGB", async () => {
  const file = fixture("progressive.jpg");
  const adobe = Buffer.from("ffee000e41646f626500640000000000", "hex");
  const { pixels } = await readPicture(named(Buffer.concat([file.subarray(0, 2), adobe, file.subarray(20)])));
  // Red is stored as 76, 85, 255.
  [76, 85, 255].forEach((level, i) => expect(Math.abs(pixels[i] - level)).toBeLessThan(4));
});

test.each([
  ["truncated", "cut short", png(ONE_PIXEL).subarray(0, 50)],
  ["limit", "60000 by 60000", png({ ...ONE_PIXEL, width: 60000, height: 60000 })],
  ["limit", "60000 by 60000", jpegOfSide(60000)],
  ["malformed", "JPEG is damaged", jpegOfSide(5000)],
  ["malformed", "too short for its size", png({ ...ONE_PIXEL, width: 5000, height: 5000 })],
  ["malformed", "no pixels", png({ ...ONE_PIXEL, width: 0 })],
  ["malformed", "cannot be read", png({ ...ONE_PIXEL, depth: 4 })],
  ["malformed", "cannot be read", png({ ...ONE_PIXEL, type: 3 })],
  ["malformed", "cannot be read", png({ ...ONE_PIXEL, rows: [[5, 1, 2, 3, 4]] })],
  ["malformed", "cannot be read", png({ ...ONE_PIXEL, height: 2 })],
  ["malformed", "is damaged", Buffer.from(stored).fill(9, 50, 51)],
  ["malformed", "copied as text", Buffer.from(png(ONE_PIXEL).toString("latin1").replace("\r\n", "\n"), "latin1")],
  ["malformed", "JPEG is damaged", fixture("progressive.jpg").subarray(0, 300)],
  ["unsupported", "This is a GIF", Buffer.from("GIF89a")],
  ["unsupported", "Git LFS", Buffer.from("version https://git-lfs.github.com/spec/v1")],
  ["unsupported", "This is empty", Buffer.alloc(0)],
])("a picture is refused by name as %s: %s", async (code, text, file) => {
  await expect(readPicture(named(file))).rejects.toMatchObject({
    code,
    message: expect.stringMatching(`^a.bin: .*${text}`),
  });
});

describe("fitting", () => {
  test("centres a wide picture on a transparent ground", () => {
    expect(words(fitPicture(picture(3, "ff0000ff 00ff00ff 0000ffff"), 3, 3))).toBe(
      "00000000 00000000 00000000 ff0000ff 00ff00ff 0000ffff 00000000 00000000 00000000",
    );
  });

  test("takes the mean of an area, without the colour of what is transparent", () => {
    expect(words(fitPicture(picture(2, "640000ff c80000ff 00ff0000 00ff0000"), 1, 1))).toBe("96000080");
  });

  test("keeps one colour at any size", () =>
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 70 }), fc.integer({ min: 1, max: 70 }), (width, height) => {
        const found = words(fitPicture(picture(width, "123456ff".repeat(width * height)), 24, 16)).split(" ");
        expect(found.filter((word) => word !== "00000000" && word !== "123456ff")).toEqual([]);
        expect(found.filter((word) => word === "123456ff").length).toBeGreaterThanOrEqual(16);
      }),
    ));

  test("while reading is a warning", async () => {
    const warnings = [];
    const read = await readPicture(named(png(ONE_PIXEL)), {
      fit: { width: 2, height: 2 },
      onWarning: (w) => warnings.push(w),
    });
    expect([read.width, warnings]).toMatchObject([
      2,
      [{ code: "picture-fitted", message: expect.stringMatching(/^a.bin: /) }],
    ]);
  });
});

test.each([
  ["rgb565", "ff8f4780", 0x8224, "844521ff"],
  ["rgba4444", "ff8f4780", 0xf848, "ff884488"],
])("%s stores %s as %i", (format, colour, word, back) => {
  // x is 9 and y is 2: the second tile, at 0b1001.
  const given = picture(16, `${"00000000".repeat(41)}${colour}${"00000000".repeat(86)}`);
  const tiles = Buffer.from(encodeTiles(given, format));
  expect(tiles.readUInt16LE(2 * (64 + 9))).toBe(word);
  expect(words(decodeTiles(tiles, 16, 8, format)).split(" ")[41]).toBe(back);
});
