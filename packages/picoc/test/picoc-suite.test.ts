import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { memoryFiles, output } from "./support.ts";

const checkout = process.env.CTRKIT_PICOC;

/** The suite compares with `diff -b`. */
const normalize = (text: string) => text.replace(/[ \t\r]+/g, " ").replace(/ $/gm, "");

describe.skipIf(!checkout)("picoC's test programs (set CTRKIT_PICOC to a checkout of FlagBrew/picoc)", () => {
  const folder = join(checkout ?? "", "tests");
  const names = checkout
    ? readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".expect"))
    : [];

  function run(name: string, edit = (source: string) => source) {
    const file = join(folder, name.replace(/expect$/, "c"));
    // The suite runs scripts with -s, which calls no main.
    const source = edit(readFileSync(file, "utf8")) + (name.includes("script") ? "\nvoid main() {}" : "");
    return output(source, {
      file,
      argv: name.includes("args") ? ["-", "arg1", "arg2", "arg3", "arg4"] : [],
      files: memoryFiles(),
      readInclude(included, from) {
        const path = join(dirname(from), included);
        return existsSync(path) ? { file: path, text: readFileSync(path, "utf8") } : undefined;
      },
    });
  }
  const expected = (name: string) => normalize(readFileSync(join(folder, name), "utf8"));

  test("there are 180", () => expect(names).toHaveLength(180));

  test.each(names.filter((name) => !/^(27|40|63|65)_/.test(name)))("%s", (name) => {
    expect(normalize(run(name))).toBe(expected(name));
  });

  test("27_sizeof differs only in the size of three pointers", () => {
    expect(run("27_sizeof.expect").trim()).toBe(expected("27_sizeof.expect").trim().replace("48", "40"));
  });

  test("40_stdio keeps EOF in a plain char, and passes once that is signed", () => {
    const printed = run("40_stdio.expect", (source) => source.replace("char InChar", "signed char InChar"));
    expect(normalize(printed)).toBe(expected("40_stdio.expect"));
  });

  test("63_typedef differs only in the sign of plain char", () => {
    expect(run("63_typedef.expect")).toBe(expected("63_typedef.expect").replace("-104<1>", "152<1>"));
  });

  test("65_typeless assigns to undeclared names, which picoC refuses too", () => {
    expect(() => run("65_typeless.expect")).toThrow("the name x is not defined");
  });
});
