import { fromHex, toHex } from "@ctrkit/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { digest, SAMPLES } from "../../exefs/test/support.ts";
import { compressLz11, decompressLz11 } from "../src/index.ts";

const pairs = (count) => Buffer.from("ab".repeat(count));

test.each([
  ["nothing", Buffer.alloc(0), "11000000"],
  ["the longest short match", pairs(9), "11120000 20 6162 f001 000000"],
  ["the longest middle match", pairs(137), "11120100 20 6162 0ff001 0000"],
  ["the longest match", pairs(32905), "11120101 20 6162 1ffff001 00"],
  ["a run, never at distance 1", Buffer.alloc(5), "11050000 20 0000 2001 000000"],
])("%s", (_, data, packed) => {
  expect(toHex(compressLz11(data))).toBe(packed.replaceAll(" ", ""));
  expect(Buffer.compare(decompressLz11(fromHex(packed.replaceAll(" ", ""))), data)).toBe(0);
});

test("a match reaches back 4,096 bytes, and no further", () => {
  const twice = (size) => compressLz11(Buffer.concat([noise(size), noise(size)])).length;
  expect(twice(0x1000)).toBeLessThan(4630);
  expect(twice(0x1001)).toBeGreaterThan(9000);
});

test("any data comes back", () =>
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(3), fc.nat(5000)), { maxLength: 8 }), (runs) => {
      const data = Buffer.concat(runs.map(([seed, size]) => noise(size, seed).map((byte) => byte & (4 ** seed - 1))));
      expect(Buffer.compare(decompressLz11(compressLz11(data)), data)).toBe(0);
    }),
    { numRuns: 40 },
  ));

test("what cannot be packed or unpacked is refused", () => {
  expect(() => compressLz11(new Uint8Array(2 ** 24))).toThrow("less than 16 MiB");
  expect(() => decompressLz11(fromHex("10010000"))).toThrow("0x11");
  expect(() => decompressLz11(fromHex("11000000000000010061"))).toThrow("gives no size");
  expect(() => decompressLz11(fromHex("110200000061"))).toThrow("cut short");
  expect(() => decompressLz11(fromHex("1104000040612001"))).toThrow("before its own start");
});

// The start of the SHA-256 of what 3dstool 1.2.6 packs each sample into.
test.each([
  ["zeros", "a2d5f8a0d8b9118c"],
  ["period2", "4a8d83f2c3fcabb3"],
  ["period7", "d6c8c80fb1ad4c90"],
  ["farthestMatch", "73127d57801f36dd"],
  ["bits", "adda33c39b3c3498"],
  ["fourSymbols", "cf8d89de54ca0c4f"],
  ["sparse", "b693165a281f6b6b"],
  ["counter", "48747b03f0f03798"],
  ["code", "2bc8f8b3b1754b5f"],
  ["noiseFirst", "30e68af52fdfb5ed"],
  ["noiseLast", "173cc0bd6c01adcc"],
  ["noiseBetween", "2e8b7a262a92d3f2"],
])("like3dstool gives 3dstool's bytes for %s", (name, hash) =>
  expect(toHex(digest(compressLz11(SAMPLES[name], { like3dstool: true }))).slice(0, 16)).toBe(hash),
);
