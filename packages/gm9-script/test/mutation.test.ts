import { CtrkitError } from "@ctrkit/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { mutationCount } from "../../../test/mutations.ts";
import { checkScript, oldestFirmware, parseScript, SCRIPT_COMMANDS } from "../src/index.ts";
import { run } from "./support.ts";

const SAMPLE = `# A backup
set NAME "$[DATESTAMP] \\"é\\"\\n"
@menu
labelsel -o -s "What now?" do_*
goto out
@do_Copy
mkdir $[GM9OUT]
for -r 0:/in *.bin
    if not isdir $[FORPATH]
        strsplit LEAF $[FORPATH] /
        cp --hash -w $[FORPATH] $[GM9OUT]/$[LEAF]
    elif chk -u a b
        fill 0:/a@10:20 FF
    else
        fget -e 0:/a@0:4 WORD # four bytes
    end
next
@out
findnot 0:/log_?? LOG
dumptxt $[LOG] $[NAME]
`;

const PIECES = [...'\n\r\t "\\#@-*?:/\0\xff', "$[", "]", "..", "\xef\xbb\xbf", "x".repeat(300), " -o ", "__proto__"];
const piece = fc.oneof(
  fc.constantFrom(...PIECES, ""),
  fc.constantFrom(...SCRIPT_COMMANDS.slice(0, 9).map(({ name }) => `\n${name} `), "\nend\n", "\nnext\n"),
  fc.nat(255).map((byte) => String.fromCharCode(byte)),
);
const edit = fc.tuple(fc.nat(SAMPLE.length), fc.oneof(fc.constant(0), fc.nat(40)), piece);
const mutant = fc.array(edit, { minLength: 1, maxLength: 4 }).map((edits) => {
  let binary = Buffer.from(SAMPLE).toString("latin1");
  for (const [at, cut, text] of edits) binary = binary.slice(0, at) + text + binary.slice(at + cut);
  return Buffer.from(binary, "latin1");
});

/** How a run ends when a script is broken, rather than unlucky. */
const SYNTAX_FAILURE =
  /no command|not a flag|has no (flag|end|next|if|for)\b|takes \w+ arg|left open|cannot be decided|cannot nest|ended inside this if/;

test("the sample is sound", async () => {
  expect(checkScript(SAMPLE)).toEqual([]);
  expect(await run(SAMPLE, { answers: [0], files: { "in/a.bin": "a" } })).toMatchObject({ ending: "finished" });
});

test("a mutated script is parsed, checked and run, and no syntax error gets past the checker", async () => {
  await fc.assert(
    fc.asyncProperty(mutant, async (source) => {
      const diagnostics = checkScript(source, { firmware: "2.2.3" });
      const lineCount = source.toString("latin1").split(/[\n\r]/).length;
      expect(diagnostics.filter(({ line }) => !(line >= 1 && line <= lineCount))).toEqual([]);
      const clean = diagnostics.every(({ severity }) => severity !== "error");
      try {
        oldestFirmware(parseScript(source));
      } catch (error) {
        expect([error instanceof CtrkitError, clean]).toEqual([true, false]);
        return;
      }
      const { message } = await run(source, { answers: [0], files: { "in/a.bin": "a" }, maxSteps: 200 });
      if (clean) expect(message).not.toMatch(SYNTAX_FAILURE);
    }),
    { numRuns: mutationCount(1000) },
  );
});

test("nesting and counts are limited only by the size of the file", async () => {
  const deep = "if chk a a\n".repeat(20_000) + "end\n".repeat(20_000);
  const negated = `${"not ".repeat(100_000)}chk a a`;
  for (const script of [deep, negated]) {
    expect(checkScript(script)).toEqual([]);
    expect((await run(script)).ending).toBe("finished");
  }
  const lost = Array.from({ length: 10_000 }, (_, i) => `@a${i}\ngoto b${i}\n`).join("");
  expect(checkScript(lost)).toHaveLength(10_000);
});
