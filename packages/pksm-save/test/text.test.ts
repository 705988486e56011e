import { fromHex, toHex } from "@ctrkit/core";
import { expect, test } from "vitest";
import { decodeGameText, encodeGameText } from "../src/index.ts";
import { failure } from "./support.ts";

test.each([
  ["pk4", "Az 9é", "2b01 5e01 de01 2a01 8801 ffff 0000"],
  ["pk4", "ぁんァン♀", "0200 5100 5200 a100 ef00 ffff"],
  ["pk4", "N♂♀", "3801 bb01 bc01 ffff"],
  ["pk4", "가힝", "0104 2e0d ffff"],
  ["pk5", "N♂♀", "4e00 6d24 6e24 ffff 0000"],
  ["pk5", "ニ♂", "cb30 4226 ffff"],
  ["pk6", "N♂♀", "4e00 8ee0 8fe0 0000"],
  ["pk7", "é♀", "e900 8fe0 0000"],
  ["pb7", "N♂", "4e00 4226 0000"],
] as const)("%s stores %s as %s", (format, text, digits) => {
  const field = fromHex(digits.replaceAll(" ", ""));
  expect(toHex(encodeGameText(text, format, field.length / 2))).toBe(toHex(field));
  expect(decodeGameText(field, format)).toBe(text);
});

test("long text is cut to leave room for the terminator, and accents may be separate", () => {
  expect(toHex(encodeGameText("e\u0301abc", "pk5", 3))).toBe("e9006100ffff");
});

test("Generation 4's pictures survive as private-use characters", () => {
  const field = fromHex("d701ffff");
  expect(encodeGameText(decodeGameText(field, "pk4"), "pk4", 2)).toEqual(field);
});

test("what a game cannot write is an error", () => {
  expect(() => encodeGameText("Ж", "pk4", 8)).toThrow(failure("invalid-input", /no "Ж"/));
  expect(() => encodeGameText("😀", "pk7", 8)).toThrow(failure("invalid-input", /no "😀"/));
  expect(() => encodeGameText("a", "pk7", 2 ** 32)).toThrow(failure("invalid-input", /text field/));
});
