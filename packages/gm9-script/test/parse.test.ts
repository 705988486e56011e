import fc from "fast-check";
import { expect, test } from "vitest";
import { parseScript, SCRIPT_COMMANDS } from "../src/index.ts";
import { byteLength, bytesOf, textOf } from "../src/text.ts";

const lineOf = (text: string) => parseScript(text).lines[0]!;

test("there are 59 commands, and each full name means its own", () => {
  expect(SCRIPT_COMMANDS).toHaveLength(59);
  for (const command of SCRIPT_COMMANDS) expect(lineOf(command.name).calls[0]!.command).toBe(command);
});

test("a line becomes calls, flags and arguments", () => {
  const [line] = parseScript('\n# note\n\tif not cp --over "$[A] b\\n" 0:/c#d -s # why\r\n').lines;
  expect(line).toMatchObject({ line: 3, word: "if", calls: [{ word: "if" }, { word: "not" }, { word: "cp" }] });
  expect(line!.calls[2]).toMatchObject({
    flags: [
      { word: "--over", letter: "w" },
      { word: "-s", letter: "s" },
    ],
    args: [{ parts: [{ variable: "A" }, " b\n"] }, { parts: ["0:/c#d"] }],
  });
});

test.each([
  ["f", "for"],
  ["fi", "filesel"],
  ["s", "set"],
  ["ex", "extrcode"],
  ["imgu", "imgumount"],
])("%s abbreviates %s", (word, name) => expect(lineOf(word).calls[0]!.command?.name).toBe(name));

test.each([
  ["mount 0:/a", "Use imgmount."],
  ["ehco hi", "Did you mean echo?"],
  ["Echo hi", "Did you mean echo?"],
  ["constructor", 'There is no command "constructor".'],
  ["echo\u00a0hi", "U+00A0"],
  ["echo \u201ca b\u201d", "U+201C"],
  ["echo a b", "echo takes 1 argument, not 2. Write echo TEXT, with double quotes"],
  ["else if ask a", "Write elif."],
  ["rm -os a", "as in -o -s"],
  ["rm --silnet a", "Did you mean --silent?"],
  ["rm --s a", "rm has no flag --s, which means -1. Use -o or -s."],
  ["echo -", "put it in quotes"],
  ['echo "a\\\\"', "after a backslash"],
  ["if goto x", "goto cannot be a condition"],
  ["i ask a", "cannot be abbreviated"],
])("%j is broken", (text, problem) => expect(lineOf(text).problem).toContain(problem));

test("a label stands alone", () => {
  expect(parseScript('@a\n@b # c\n@c d\n"@e f"').lines.map(({ label }) => label)).toEqual(["a", "b", undefined, "e f"]);
});

test("a file that the console would not start throws", () => {
  expect(() => parseScript("")).toThrow("empty");
  expect(() => parseScript("é".repeat(2 ** 19))).toThrow("1 MiB");
  expect(parseScript("#".repeat(2 ** 20 - 1)).lines).toEqual([]);
  expect(() => parseScript(Buffer.from("\ufeffecho a", "utf16le"))).toThrow("is UTF-16");
  expect(parseScript("echo a\n\0\0").lines).toHaveLength(1);
});

test("any bytes survive as text", () => {
  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 3 }),
    fc.string({ unit: "binary" }).map((text) => Buffer.from(text)),
  );
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const data = new Uint8Array(Buffer.concat(pieces));
      expect(bytesOf(textOf(data))).toEqual(data);
      expect(byteLength(textOf(data))).toBe(data.length);
    }),
  );
  expect(textOf(Buffer.from("é€\u{10080}"))).toBe("é€\u{10080}");
});
