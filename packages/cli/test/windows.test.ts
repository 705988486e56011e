import { expect, onTestFinished, test, vi } from "vitest";
import { scratchFolder } from "../../../test/support.ts";
import { defineCommand } from "../src/index.ts";

async function operandsOnWindows(words, description = {}) {
  const platform = vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  onTestFinished(() => platform.mockRestore());
  let given;
  const run = ({ operands }) => void (given = operands);
  await defineCommand({
    name: "",
    summary: "",
    usage: "",
    flags: {},
    operands: [0, Infinity],
    ...description,
    run,
  }).execute(words, "");
  return given;
}

test("patterns are expanded in any case, but not those that are meant for a title's files", async () => {
  const root = scratchFolder({
    "a/x.3ds": "",
    "b/Y.3DS": "",
    "b/._Y.3DS": "",
    "b/z.cia": "",
    "$RECYCLE.BIN/r.3ds": "",
  });
  expect(await operandsOnWindows([`${root}/*/*.3ds`, `${root}/*.cxi`])).toEqual([
    `${root}/a/x.3ds`,
    `${root}/b/Y.3DS`,
    `${root}/*.cxi`,
  ]);
  expect(await operandsOnWindows([`${root}/?/z.cia`, `${root}/*`], { pathOperands: 1 })).toEqual([
    `${root}/b/z.cia`,
    `${root}/*`,
  ]);
});

test("a quote that a backslash swallowed is named", async () => {
  for (const word of ['E:" --only saves', 'E:"', 'my games" -o out', 'C:\\my games" out']) {
    await expect(operandsOnWindows([word])).rejects.toThrow(/ends with a backslash/);
  }
  const meant = ['["Yes"]', 'NAME="a b"', 'Vinyl 12"'];
  expect(await operandsOnWindows(meant)).toEqual(meant);
});
