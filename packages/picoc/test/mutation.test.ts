import fc from "fast-check";
import { expect, test } from "vitest";
import { mutationCount } from "../../../test/mutations.ts";
import { checkC, ProgramError, runC } from "../src/index.ts";
import { PROGRAMS } from "./support.ts";

const split = (source: string) => source.match(/\w+|"(?:[^"\\\n]|\\.)*"|[-+<>=&|!]+|\s+|[^]/g)!;
const ODD_TOKENS = [
  "\0",
  "\\",
  "'",
  "/*",
  "##",
  "...",
  "\n#",
  "1e999",
  "0x7FFFFFFF",
  "-1",
  "1LL",
  "0.5",
  "void",
  "()",
  "[]",
  "{}",
  "&",
  "*",
  "\ud800",
];

const edit = fc.record({
  at: fc.nat(),
  action: fc.constantFrom("drop", "repeat", "odd", "like", "like", "like"),
  pick: fc.nat(),
});

/** `like` swaps a token for another of its kind, which mostly leaves a program that parses and is wrongly typed. */
function mutate(tokens: string[], edits: { at: number; action: string; pick: number }[]) {
  const kindOf = (token: string) =>
    token
      .replace(/^[a-z_].*/i, "a")
      .replace(/^[\d"].*/, "a")
      .replace(/^[-+<>=&|!*/%^].*/, "+");
  const places = tokens.flatMap((token, index) => (token.trim() ? [index] : []));
  const result = [...tokens];
  for (const { at, action, pick } of edits) {
    const index = places[at % places.length]!;
    const token = tokens[index]!;
    const alike = tokens.slice(Math.max(0, index - 80), index + 80).filter((other) => kindOf(other) === kindOf(token));
    const choices = { drop: [""], repeat: [`${token} ${token}`], odd: ODD_TOKENS, like: alike }[action]!;
    result[index] = choices[pick % choices.length]!;
  }
  return result.join("");
}

test.each(PROGRAMS)("$name, damaged, gives a ProgramError or runs, and checking it never throws", ({ source }) => {
  const tokens = split(source);
  const outcomes = new Set<string>();
  fc.assert(
    fc.property(fc.noBias(fc.array(edit, { minLength: 1, maxLength: 2 })), (edits) => {
      const damaged = mutate(tokens, edits);
      for (const { line } of checkC(damaged)) expect(line).toBeGreaterThan(0);
      try {
        runC(damaged, { maxSteps: 1_000_000 });
        outcomes.add("ran");
      } catch (error) {
        if (!(error instanceof ProgramError)) throw error;
        outcomes.add(error.code);
      }
    }),
    { numRuns: mutationCount(60) },
  );
  expect([...outcomes]).toEqual(expect.arrayContaining(["ran", "malformed", "script"]));
});
