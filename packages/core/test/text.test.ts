import fc from "fast-check";
import { expect, test } from "vitest";
import { checkDecoded, decodeText, formatSize, listChoices, matchesWildcard, nearestName } from "../src/index.ts";

const clean = "Title: Café\nÜber: 1\n";
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["UTF-8", Buffer.from(clean)],
  ["a mark and CRLF", Buffer.from(`\ufeff${clean.replaceAll("\n", "\r\n")}`)],
  ["CR, and Ctrl-Z at the end", Buffer.from(`${clean.replaceAll("\n", "\r")}\x1a`)],
  ["UTF-16LE", utf16(`\ufeff${clean}`)],
  ["UTF-16BE", utf16(`\ufeff${clean}`).swap16()],
])("text saved with %s reads like clean text", (_name, data) => {
  expect(decodeText(data, "a.rsf")).toBe(clean);
});

test("a code page is refused by line, where it matters", () => {
  const text = decodeText(Buffer.from("a\nCafé", "latin1"), "a.rsf");
  expect(() => checkDecoded(text, "a.rsf")).toThrow(/^a\.rsf:2: .* Save the file as UTF-8/);
});

test("a binary file is refused by name", () => {
  expect(() => decodeText(Buffer.from("\x7fELF\x01\0\0\0"), "a.rsf")).toThrow(/^a\.rsf: this is not text/);
});

test("a misspelling finds its word, and a stranger finds none", () => {
  const names = ["HandleTableSize", "StackSize", "-elf", "-rsf"];
  expect(["HandelTableSize", "stacksize", "--elf", "Colour"].map((word) => nearestName(word, names))).toEqual([
    "HandleTableSize",
    "StackSize",
    "-elf",
    undefined,
  ]);
});

test("wildcards agree with a regular expression", () => {
  const over = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 7 });
  fc.assert(
    fc.property(over("ab😀"), over("ab*?"), (text, pattern) => {
      const oracle = new RegExp(`^${pattern.replaceAll("?", ".").replaceAll("*", ".*")}$`, "u");
      expect(matchesWildcard(text, pattern)).toBe(oracle.test(text));
    }),
    { numRuns: 2000 },
  );
});

test("sizes and choices read well", () => {
  expect([1, 1023, 1536, 5 * 2 ** 30].map(formatSize)).toEqual(["1 byte", "1023 bytes", "1.5 KiB", "5 GiB"]);
  expect([listChoices(["a"]), listChoices(["a", "b", 3])]).toEqual(["a", "a, b or 3"]);
});
