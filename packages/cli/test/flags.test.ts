import { expect, test } from "vitest";
import { assignment, integer, oneLine, oneOf, parseArguments } from "../src/index.ts";

const table = {
  format: { names: ["-f", "--format"], value: "F", parse: oneOf(["cia", "cci"]), help: "" },
  define: { names: ["-D"], value: "NAME=VALUE", attached: true, repeat: true, parse: assignment, help: "" },
  pair: { names: ["-i"], value: "A B", parse: (a, b) => [a, b], help: "" },
  count: { names: ["-count"], value: "N", parse: integer(1, 16), help: "" },
  quiet: { names: ["-q"], help: "" },
} as const;
const parse = (line) => parseArguments(table, line.split(" "));

test("flags, operands and the rest are told apart", () => {
  expect(parse("a --format=CIA -DX=1=2 -D Y= -i -1 b -count 0x10 - -q -- -f")).toEqual({
    flags: {
      format: "cia",
      define: [
        ["X", "1=2"],
        ["Y", ""],
      ],
      pair: ["-1", "b"],
      count: 16,
      quiet: true,
    },
    order: ["format", "define", "define", "pair", "count", "quiet"],
    operands: ["a", "-"],
    rest: ["-f"],
  });
});

test.each([
  ["-cuont 1", "There is no flag -cuont. Did you mean -count?"],
  ["-count 17", '-count cannot be "17". Use a whole number from 1 to 16.'],
  ["-f 3ds", '-f cannot be "3ds". Use cia or cci.'],
  ["-f -q", "-f needs a value. Write -f F."],
  ["-q=1", '-q takes no value. Leave out "=1".'],
  ["-DX", '-D cannot be "X". Write NAME=VALUE.'],
])("%s is refused", (line, message) => {
  expect(() => parse(line)).toThrow(message);
});

test("letters may be joined, and names shortened, where the command says so", () => {
  const table = {
    extract: { names: ["-x", "--extract"], help: "" },
    first: { names: ["-0"], value: "FILE", help: "" },
    file: { names: ["-f"], value: "FILE", help: "" },
    index: { names: ["-n", "--ncch"], value: "N", attached: true, help: "" },
    exefs: { names: ["--exefs"], value: "FILE", help: "" },
    folder: { names: ["--exefsdir", "--exefs-dir"], value: "DIR", help: "" },
  };
  const parse = (line, syntax = { joined: true, shortened: true }) => parseArguments(table, line.split(" "), syntax);
  expect(parse("-x0f a b -xn1 -1")).toMatchObject({
    flags: { extract: true, first: "a", file: "b", index: "1" },
    operands: ["-1"],
  });
  expect(parse("-0 a --exefs=b --exefsd c --ncch=2").flags).toMatchObject({
    first: "a",
    exefs: "b",
    folder: "c",
    index: "2",
  });
  expect(() => parse("--exe a")).toThrow("--exe could be --exefs, --exefsdir or --exefs-dir.");
  for (const line of ["-xf a", "--extr"]) expect(() => parse(line, {})).toThrow("There is no flag");
  expect(() => parse("-xq")).toThrow("There is no flag -xq.");
});

test("text from a file cannot steer a terminal", () => {
  expect(oneLine("a\x1b[2J\r\n\x9b\u202eé")).toBe("a\\u{1b}[2J\\u{d}\\u{a}\\u{9b}\\u{202e}é");
});
