import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../test/support.ts";
import { checkC, stopsLoading } from "../src/index.ts";
import { ACCEPTED, DIFFERENT, REJECTED, type Sample } from "./quirks.ts";
import { diagnostics, output, program } from "./support.ts";

/** `top` starts on line 5. */
const sourceOf = ([body, , top = ""]: Sample) => program(body, `void P(int x) { printf("%d ", x); }\n${top}`);
const named = (samples: Sample[]) => samples.map((sample) => [sample[1] || sample[0], sample] as const);

describe.each([
  ["error", REJECTED],
  ["warning", DIFFERENT],
])("%s", (severity, samples) => {
  test.each(named(samples))("%s", (message, sample) => {
    expect(checkC(sourceOf(sample))).toMatchObject([{ severity, message: expect.stringContaining(message) }]);
  });
});

test.each(named(ACCEPTED))("nothing is said of %s", (_, sample) => expect(diagnostics(sourceOf(sample))).toEqual([]));

test.each([
  ["signed char c;", "5: warning: in picoC, signed char is plain char"],
  ["char c = getchar(); return c == EOF;", "5: warning: plain char is unsigned on ARM"],
  ['printf("%d %s", 1);', "5: warning: the format has 2 conversions, but printf is given 1"],
])("%s is doubted", (body, message) => expect(diagnostics(program(body))).toEqual([expect.stringContaining(message)]));

test.each([
  ["if (0) { uint8_t n; }", "", true],
  ["if (0) { long long n; }", "", true],
  ["if (0) { T n; }", "#define T int", true],
  ["", "#define rand 3", true],
  ["", "int a; int a;", true],
  ["", "int n; char* p = &n;", true],
  ["", '#include "a.h"', true],
  ["if (0) { int n; char* p = &n; }", "", false],
  ["if (0) { int a; int a; }", "", false],
  ["if (0) nope();", "", false],
])("%s %s: picoC stops as it loads is %s", (body, top, stops) => {
  const found = checkC(program(body, top), { readInclude: (file) => ({ file, text: "" }) });
  expect(found.map(stopsLoading)).toEqual([stops]);
});

test("an include needs its full path, unless it is a header of picoC's own", () => {
  const source = program("", '#include "a.h"\n#include "/3ds/a.h"\n#include "sdmc:/a.h"\n#include "time.h"');
  expect(diagnostics(source, { readInclude: (file) => ({ file, text: "" }) })).toEqual([
    expect.stringMatching(/^4: error: picoC looks for a.h in PKSM's working folder/),
  ]);
});

test("every function is checked despite a syntax error in one, and each fault is told once, in order", () => {
  const source =
    '#include "/a.h"\nint f() { return (; }\nint main() {\nFILE* in = fopen("a", "r"); in->x = nope + nope;\nreturn f(); }';
  const found = checkC(source, { file: "main.c", readInclude: (file) => ({ file, text: "\n\nconst int a = 1;" }) });
  expect(found.map(({ file, line, message }) => `${file}:${line}: ${message}`)).toEqual([
    "main.c:2: expected an expression, but found ';'.",
    "main.c:4: the type FILE is not defined. Add #include <stdio.h>.",
    "main.c:4: the name nope is not defined.",
    "/a.h:3: picoC has no const. Leave it out.",
  ]);
});

const checkout = process.env.CTRKIT_PICOC;

describe.skipIf(!checkout)(
  "native picoC (set CTRKIT_PICOC to a checkout in which picoc is built with -m32 -funsigned-char)",
  () => {
    function native(source: string) {
      const cwd = scratchFolder({ "main.c": source });
      const { status, stdout, error } = spawnSync(join(checkout!, "picoc"), ["main.c"], { cwd, encoding: "utf8" });
      if (error) throw error;
      return status === 0 ? stdout : undefined;
    }

    test.each(named(REJECTED))("stops: %s", (_, sample) => expect(native(sourceOf(sample))).toBeUndefined());
    test.each(named(DIFFERENT))("differs: %s", (_, sample) =>
      expect(native(sourceOf(sample))).not.toBe(output(sourceOf(sample))),
    );
    test.each(named(ACCEPTED))("agrees: %s", (_, sample) =>
      expect(native(sourceOf(sample))).toBe(output(sourceOf(sample))),
    );

    test.each(named(REJECTED.filter((sample) => checkC(sourceOf(sample)).some(stopsLoading))))(
      "does not load: %s",
      (_, sample) => expect(native(`${sourceOf(sample).replace("main", "unused")}void main() {}`)).toBeUndefined(),
    );

    test("stops at a byte-order mark", () => {
      expect(native(`\ufeff${program("")}`)).toBeUndefined();
      expect(diagnostics(`\ufeff${program("")}`)).toEqual([
        expect.stringContaining("1: error: picoC cannot read a file that starts"),
      ]);
    });
  },
);

const scripts = process.env.CTRKIT_PKSM_SCRIPTS;

test.skipIf(!scripts)(
  "the public scripts have four defects (set CTRKIT_PKSM_SCRIPTS to a checkout of FlagBrew/PKSM-Scripts)",
  () => {
    const folder = join(scripts!, "src");
    const headers = [{ name: "pksm.h", declarations: readFileSync(join(folder, "pksm.h"), "utf8") }];
    const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".c"));
    const found = files.flatMap((file) =>
      checkC(readFileSync(join(folder, file), "utf8"), { file: basename(file), headers }),
    );
    expect(files).toHaveLength(44);
    expect(
      found
        .filter(({ severity }) => severity === "error")
        .map(({ file, line, message }) => `${file}:${line}: ${message}`)
        .sort(),
    ).toEqual([
      "All Clothing - Switch.c:95: the function pksm_bz2_decompress is not defined.",
      "black-city-white-forest.c:99: the function memset is not defined. Add #include <string.h>.",
      "dppt-trophy-garden.c:61: the function sprintf is not defined. Add #include <stdio.h>.",
      "edit-tester.c:106: the name version is not defined.",
      "edit-tester.c:38: the name version is not defined.",
    ]);
  },
);
