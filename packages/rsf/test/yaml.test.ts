import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { quoteIfNeeded } from "../src/yaml-scalars.ts";
import { parseYaml } from "../src/yaml.ts";

function plain(node) {
  if (node.kind === "scalar") return node.text;
  if (node.kind === "list") return node.items.map(plain);
  return Object.fromEntries(node.entries.map(({ key, value }) => [key, plain(value)]));
}

const ours = (text) => plain(parseYaml(text, "a.rsf"));
const theirs = (text) => parse(text, { schema: "failsafe" });

test.each([
  "A:\n  B   : c d  # note\n  E: 'it''s # no comment' # note\n",
  "A:\n  B:\n  - APT:U\n  - gsp::Gpu\n  C: a#b\n",
  "A: # note\n\n # note\n    B:\n     - 1f000000-1f5fffff:r\n     -\n     - $hioFIO\n    C:\nD:\n",
  '%YAML 1.2\n---\nA: "\\x41\\u00e9\\t\\"\\\\"\n"B": x\n...\n',
  "A: [a, 'b, c', APT:U,]\nB: {x: 1, y: [2]}\nC: [\n  a, # note\n  b\n]\nD: []\n",
  "A:\n  one\n  two\nB: three\n  four\nC: |-\n  AAAA\n  BBBB\nD: >-\n  x\n  y\n",
  "A:\n  - b: 1\n    c: 2\n  - - d\n    - e\n",
  '{"A": {"B": "c"}}',
])("reads %j as the yaml library does", (text) => {
  expect(ours(text)).toEqual(theirs(text));
});

const word = fc.string({ unit: fc.constantFrom(..."ab01 :#-'\"\\$()*,[]{}&!|>%@é\t.") });
const key = fc.stringMatching(/^[A-Za-z][A-Za-z0-9]{0,8}$/);
const document = fc.dictionary(key, fc.dictionary(key, fc.oneof(word, fc.array(word), fc.dictionary(key, word))), {
  minKeys: 1,
});

test("reads what the yaml library writes, in any style", () => {
  const style = fc.record({
    indent: fc.integer({ min: 2, max: 6 }),
    indentSeq: fc.boolean(),
    collectionStyle: fc.constantFrom("any", "flow"),
    defaultStringType: fc.constantFrom("PLAIN", "QUOTE_SINGLE", "QUOTE_DOUBLE"),
  });
  fc.assert(
    fc.property(document, style, (value, options) => {
      const text = stringify(value, { ...options, defaultKeyType: "PLAIN", lineWidth: 0 });
      expect(ours(text)).toEqual(theirs(text));
    }),
    { numRuns: 300 },
  );
});

test("quotes text so that both readers get it back", () => {
  fc.assert(
    fc.property(fc.oneof(word, fc.string({ unit: "binary" })), (text) => {
      const source = `A: ${quoteIfNeeded(text)}\n`;
      expect([ours(source), theirs(source)]).toEqual([{ A: text }, { A: text }]);
    }),
    { numRuns: 500 },
  );
});

test.each([
  ["A:\n  B: 1\n   C: 2", 'a.rsf:3: "C: 2" does not line up'],
  ["A:\n    B: 1\n  C: 2", 'a.rsf:3: "C: 2" does not line up'],
  ["A:\n  B:\n    - a\n     - b", 'a.rsf:4: "- b" does not line up'],
  ["A:\n  B:1\n  C: 2", "a.rsf:2: B:1 is not a key with a value"],
  ["A:\n  B: 1\n  C = 2", 'a.rsf:3: "C = 2" is not a key with a value'],
  ['A:\n  B: "x', "a.rsf:2: the quote is not closed"],
  ['A:\n  B: "x" y', "a.rsf:2: y follows the end of the value"],
  ["A:\n  B: [x,\nC: 1", "a.rsf:2: the [ is not closed"],
  ["A: [x {]", "a.rsf:1: a comma or ] is missing"],
  ["A: &x 1", "a.rsf:1: an RSF has no YAML anchors or tags"],
  [`A: ${"[".repeat(100_000)}`, "nested more than 16 deep"],
  ["- ".repeat(100_000), "nested more than 16 deep"],
])("refuses bad syntax %#", (text, message) => {
  expect(() => ours(text)).toThrow(message);
});
