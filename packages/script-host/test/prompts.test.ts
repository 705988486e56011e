import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../test/support.ts";
import { answerPrompts, parseAnswers } from "../src/index.ts";
import { openPrompts, terminalPrompts } from "../src/node/index.ts";

const LABELS = ["Apple", "Big  pear", "0"];

test("answers are used in order, and messages take none", () => {
  const prompts = answerPrompts([1, 0, 1, "big pear", "0", null, "Ash", "0x10", "spare"]);
  prompts.message("Hello");
  expect([prompts.choice("?"), prompts.choice("?")]).toEqual([true, false]);
  expect([1, 2, 3, 4].map(() => prompts.menu("?", LABELS, { cancellable: true }))).toEqual([1, 1, 2, undefined]);
  expect([prompts.text("?"), prompts.number("?")]).toEqual(["Ash", 16]);
  expect(prompts.unused).toEqual(["spare"]);
});

test("a missing or unfitting answer quotes the prompt", () => {
  expect(() => answerPrompts([]).choice("Go\non?")).toThrow(
    'There is no answer left for "Go\\non?". Add answer 1 to the list. Use 1 for yes or 0 for no.',
  );
  expect(() => answerPrompts(["Aple"]).menu("Fruit", LABELS)).toThrow(
    'Answer 1, "Aple", does not fit "Fruit". Did you mean "Apple"?',
  );
  for (const answer of [3, -1, 0.5, null, true, "length"]) {
    expect(() => answerPrompts([answer]).menu("Fruit", LABELS)).toThrow("Use an index from 0 to 2");
  }
  expect(() => answerPrompts([2]).choice("?")).toThrow("1 for yes");
  expect(() => answerPrompts(["abc"]).text("?", { maxLength: 2 })).toThrow("at most 2");
  expect(() => answerPrompts([10]).number("?", { most: 9 })).toThrow("from 0 to 9");
});

test.each(["", "[1,", "{}", "[[1]]", "[".repeat(100_000)])("bad JSON is explained (%#)", (text) => {
  expect(() => parseAnswers(text)).toThrow(expect.objectContaining({ code: "malformed" }));
});

test("the flag is JSON or a file, however it was saved", () => {
  const json = '[1,\r\n"é"]';
  const folder = scratchFolder({ bom: `\ufeff${json}`, wide: Buffer.from(`\ufeff${json}`, "utf16le") });
  for (const flag of [json, join(folder, "bom"), join(folder, "wide")])
    expect(openPrompts(flag).unused).toEqual([1, "é"]);
  expect(() => openPrompts(join(folder, "missing"))).toThrow("no such file");
});

test.each([
  ['[\n"it\'s #1",\n]', "remove the comma"],
  ["// mine\n[1]", "comments"],
  ["['Yes']", "double quotes"],
  ["```json\n[1]\n```", "not JSON"],
])("%j is refused on one line, with its cause", (text, cause) => {
  expect(() => parseAnswers(text)).toThrow(new RegExp(`^.*${cause}.*$`));
});

test("a file in a code page is refused, with its line", () => {
  const folder = scratchFolder({ "a.json": Buffer.from('[1,\n"\xcf\xe5\xf2\xff"]', "latin1") });
  expect(() => openPrompts(join(folder, "a.json"))).toThrow(/a\.json:2: this line is not UTF-8.*code page/);
});

function terminal(...lines: string[]) {
  const shown: string[] = [];
  return { shown, prompts: terminalPrompts({ write: (text) => shown.push(text), readLine: () => lines.shift() }) };
}

test("the terminal asks until the answer fits", () => {
  const { prompts, shown } = terminal("maybe", " Y ", "", "7", "apple", "", "", "12");
  expect(prompts.choice("Sure?")).toBe(true);
  expect(shown.join("")).toBe("Sure?\ny or n> Use 1 for yes or 0 for no.\ny or n> ");
  expect(prompts.menu("Fruit", LABELS)).toBe(0);
  expect(prompts.menu("Fruit", LABELS, { cancellable: true })).toBeUndefined();
  expect(prompts.text("Name", { initial: "Red" })).toBe("Red");
  expect(prompts.number("Level")).toBe(12);
  expect(prompts.text("Name", { cancellable: true })).toBeUndefined();
  expect(() => prompts.choice("Again?")).toThrow('The input ended at "Again?".');
});

test("a script's text cannot steer the terminal", () => {
  const text = "\x1b[2J\x9b\r\u202e";
  const { prompts, shown } = terminal("x", "0", "");
  prompts.message(text);
  prompts.menu(text, [text]);
  prompts.text(text, { initial: text });
  openPrompts(JSON.stringify([text]), { write: (line) => shown.push(line) }).text(text);
  expect(shown[0]).toBe("\\u{1b}[2J\\u{9b}\\u{d}\\u{202e}\n");
  expect(shown.join("")).toMatch(/^[ -~\n]*$/);
});
