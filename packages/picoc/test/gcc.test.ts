import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../test/support.ts";
import { output, PROGRAMS } from "./support.ts";

// Nothing here uses `long` or the size of a pointer, so a 64-bit GCC gives the answers of a 32-bit one.
const hasGcc = process.platform === "linux" && spawnSync("gcc", ["--version"]).status === 0;

function gccOutput(source: string) {
  const folder = scratchFolder({ "main.c": source });
  execFileSync("gcc", ["-w", "-funsigned-char", "-fwrapv", "-ffp-contract=off", "main.c", "-o", "main", "-lm"], {
    cwd: folder,
  });
  return execFileSync(join(folder, "main"), { encoding: "utf8" });
}

const TYPES = [
  "char",
  "signed char",
  "short",
  "unsigned short",
  "int",
  "unsigned",
  "long long",
  "unsigned long long",
  "_Bool",
];
const EDGES = [
  "0",
  "1",
  "2",
  "7",
  "127",
  "128",
  "255",
  "32768",
  "65535",
  "2147483647",
  "0x80000000",
  "0xFFFFFFFF",
  "3u",
  "5LL",
  "0x8000000000000000ULL",
  "'\\xff'",
];

const constant = fc.oneof(
  fc.constantFrom(...EDGES),
  fc.integer().map((value) => `(${value}LL)`),
  fc.nat().map(String),
);
const type = fc.constantFrom(...TYPES);

/** Integer expressions whose value C defines, given that signed overflow wraps. */
function expressions(leaf: fc.Arbitrary<string>, depth: number): fc.Arbitrary<string> {
  if (depth === 0) return leaf;
  const inner = expressions(leaf, depth - 1);
  const pair = (...operators: string[]) => fc.tuple(inner, fc.constantFrom(...operators), inner);
  return fc.oneof(
    leaf,
    { weight: 3, arbitrary: pair(..."+ - * & | ^ == != < <= > >= && ||".split(" ")).map((parts) => parts.join(" ")) },
    pair("+", "-", "*").map((parts) => `(${parts.join(" ")})`),
    pair("/", "%").map(([a, operator, b]) => `((${a}) ${operator} (((${b}) | 2) & ~4))`),
    pair("<<", ">>").map(([a, operator, b]) => `((${a}) ${operator} ((${b}) & 31))`),
    fc
      .tuple(
        fc.oneof(
          fc.constantFrom("-", "~", "!", "+"),
          type.map((name) => `(${name})`),
        ),
        inner,
      )
      .map(([prefix, a]) => `${prefix}(${a})`),
    fc.tuple(inner, inner, inner).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
    fc
      .tuple(fc.constantFrom("float", "double"), inner, fc.constantFrom("+", "-", "*", "/"))
      .map(([real, a, operator]) => `(int)((${real})(short)(${a}) ${operator} 1.7f)`),
  );
}

const show = (expression: string) => `printf("%lld %d\\n", (long long)(${expression}), (int)sizeof(+(${expression})));`;

describe("programs of our own", () => {
  test.each(PROGRAMS)("$name prints what GCC made it print", ({ source, expected }) => {
    expect(output(source)).toBe(expected);
  });

  test.skipIf(!hasGcc).each(PROGRAMS)(
    "$name still prints that under GCC (needs gcc on Linux)",
    ({ source, expected }) => {
      expect(gccOutput(source)).toBe(expected);
    },
  );
});

test.skipIf(!hasGcc)("random expressions and assignments agree with GCC (needs gcc on Linux)", () => {
  // Each type is there as a plain variable, as an array element and as a bit-field.
  const variable = fc
    .tuple(fc.constantFrom("v#", "m#[1]", "bits.b#"), fc.nat(TYPES.length - 1))
    .map(([form, index]) => form.replace("#", String(index)));
  const expression = expressions(fc.oneof(variable, constant), 4);
  const statement = fc.oneof(
    expression.map(show),
    fc
      .tuple(variable, fc.constantFrom("=", "+=", "-=", "*=", "^=", "|="), expression)
      .map((parts) => `printf("%lld\\n", (long long)(${parts.join(" ")}));`),
    fc
      .tuple(fc.constantFrom("++#", "#++", "--#", "#--"), variable)
      .map(([form, name]) => `printf("%lld\\n", (long long)${form.replace("#", name)});`),
  );
  const statements = fc.sample(statement, 2000);
  const fields = TYPES.map(
    (name, index) => `${name.replace("long long", "int")} b${index} : ${name === "_Bool" ? 1 : index * 3 + 2};`,
  );
  const variables = TYPES.map(
    (name, index) => `${name} v${index} = ${-index * 99991}, m${index}[2] = { 0, ${index * 77777} };`,
  );
  const source = `#include <stdio.h>\nstruct { ${fields.join(" ")} } bits;\nint main() {\n${[...variables, ...statements].join("\n")}\nreturn 0; }`;

  const withText = (printed: string) =>
    printed
      .trimEnd()
      .split("\n")
      .map((line, index) => `${statements[index]} ${line}`);
  expect(withText(output(source))).toEqual(withText(gccOutput(source)));
});

test("an expression has the same value as a constant and while running", () => {
  fc.assert(
    fc.property(expressions(constant, 3), (expression) => {
      const source = `#include <stdio.h>\nint main() { long long v = ${expression}; switch (v) { case ${expression}: puts("same"); } }`;
      expect(output(source)).toBe("same\n");
    }),
    { numRuns: 200 },
  );
});
