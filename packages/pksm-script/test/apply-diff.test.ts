import { equalBytes, fromHex, toHex } from "@ctrkit/core";
import { openAnySave, verifySave } from "@ctrkit/pksm-save";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { makeGbaSave, sectionAt } from "../../pksm-save/test/make-gba-save.ts";
import { GAMES, makeSave } from "../../pksm-save/test/make-save.ts";
import { applyPatch, diffSaves, patchBetween } from "../src/index.ts";
import { workplace } from "./support.ts";

// prettier-ignore
const MONEY = { DP: 0x78, PT: 0x7c, HGSS: 0x78, BW: 0x21200, B2W2: 0x21100, XY: 0x4208, ORAS: 0x4208, SM: 0x4004, USUM: 0x4404, LGPE: 0x4c04 };
const record = (offset, digits, repeat = 1) => ({ offset, payload: fromHex(digits), repeat });
const splitHalves = { generalOffset: 0x40000, storageOffset: 0 };

describe("applyPatch", () => {
  test.each(GAMES)("sets the money of %s and leaves a valid save", (game) => {
    const save = openAnySave(makeSave(game, splitHalves));
    const [applied] = applyPatch(save, [record(MONEY[game], "3f420f00")]);
    expect(toHex(applied.before)).toBe("b80b0000");
    expect(save.trainer.money).toBe(999999);
    expect(verifySave(save)).toEqual([]);
    // The generator also rewrites Generation 5's backup copy, which PKSM leaves alone.
    if (save.generation !== 5)
      expect(equalBytes(save.bytes, makeSave(game, { ...splitHalves, money: 999999 }))).toBe(true);
  });

  test.each([
    [0xcf2f, 0x4cf2f],
    [0xcf30, 0xcf30],
    [0x1ee10, 0x1ee10],
    [0x1ee11, 0x5ee11],
  ])("places Platinum's offset %i by its first byte", (offset, fileOffset) => {
    const save = openAnySave(makeSave("PT", splitHalves));
    const warnings = [];
    applyPatch(save, [record(offset, "abcd", 3)], {
      keepDamaged: true,
      onWarning: ({ message }) => warnings.push(message),
    });
    expect(toHex(save.bytes.subarray(fileOffset, fileOffset + 7))).toBe("abcdabcdabcd00");
    expect(warnings).toHaveLength(fileOffset === offset ? 0 : 1);
  });

  test.each([
    ["past the end", "XY", record(0x655ff, "0000"), /Record 2 writes 0x655ff-0x65600, outside/],
    ["by a repeat that wraps in 32 bits", "XY", record(0, "00000000", 0x40000000), /outside/],
    ["into DeSmuME's footer", "DP", record(0x80000, "00"), /outside/],
    ["over the block table", "XY", record(0x65400, "00", 0x20), /breaks the save's structure/],
  ])("changes nothing if a record writes %s", (_, game, bad, message) => {
    const file = makeSave(game, { desmume: game === "DP" });
    const save = openAnySave(file);
    expect(() => applyPatch(save, [record(0x10, "ff"), bad])).toThrow(message);
    expect(equalBytes(save.bytes, file)).toBe(true);
  });

  test("records that write nothing may point anywhere", () => {
    const file = makeSave("XY");
    const save = openAnySave(file);
    applyPatch(save, [record(0xffffffff, "01", 0), record(0xffffffff, "", 0xffffffff)]);
    expect(equalBytes(save.bytes, file)).toBe(true);
  });
});

describe("diffSaves", () => {
  test.each(GAMES)("finds only the money of %s, though counters, time and halves change", (game) => {
    const saves = [0x100, 0x101, 0x201].map((money, step) =>
      openAnySave(makeSave(game, { money, hours: step, counter: 5 + step, generalOffset: (step % 2) * 0x40000 })),
    );
    expect(diffSaves(saves)).toEqual([{ offset: MONEY[game], values: ["0001", "0101", "0102"].map(fromHex) }]);
  });

  test("leaves out what changes in only some steps", () => {
    const saves = [0, 1, 1].map((value) => openAnySave(makeSave("XY", { edit: (file) => (file[0x500] = value) })));
    expect(diffSaves(saves)).toEqual([]);
  });

  test("refuses different games", () => {
    expect(() => diffSaves([openAnySave(makeSave("XY")), openAnySave(makeSave("DP"))])).toThrow(/save 2 is of Diamond/);
  });
});

describe("patchBetween", () => {
  test("turns one Platinum save into another, box names included, whichever halves are active", () => {
    const half = fc.constantFrom(0, 0x40000);
    const halves = fc.record({ generalOffset: half, storageOffset: half });
    const near = (start) => fc.integer({ min: start, max: start + 12 });
    const places = fc.array(fc.oneof(near(0x200), near(0xcf30), near(0x1ee0a), near(0x1ee80)), { maxLength: 12 });
    fc.assert(
      fc.property(halves, halves, places, (from, to, offsets) => {
        const edit = (file) => offsets.forEach((offset) => (file[offset] = file[offset + 0x40000] = 7));
        const [first, last] = [openAnySave(makeSave("PT", from)), openAnySave(makeSave("PT", { ...to, edit }))];
        applyPatch(first, patchBetween(first, last, { exact: true }), { keepDamaged: true });
        expect(equalBytes(first.activeBytes(), last.activeBytes())).toBe(true);
      }),
      { numRuns: 25 },
    );
  });

  test.each([
    ["PT", 0xcf2c, {}],
    ["PT", 0x1ee80, {}],
    ["PT", 0x1ee80, splitHalves],
    ["HGSS", 0x21780, {}],
  ])("leaves out %s's %i, which PKSM cannot reach alone in every save", (game, at, halves) => {
    const first = openAnySave(makeSave(game, halves));
    const edited = (money) => openAnySave(makeSave(game, { ...halves, money, edit: (file) => (file[at] = 3) }));
    const warnings = [];
    const records = patchBetween(first, edited(1), { onWarning: ({ code, fields }) => warnings.push([code, fields]) });
    expect(records).toEqual([record(MONEY[game], "01000000")]);
    expect(warnings).toEqual([["unreachable", { offset: at, size: 1 }]]);
    expect(() => patchBetween(first, edited(3000))).toThrow(/leaves out 0x.*Nothing else/);
  });
});

describe("a patch script for Generation 3", () => {
  const saveOf = (options) => openAnySave(makeGbaSave("RS", options));
  const exact = patchBetween(saveOf({}), saveOf({ counter: 6, money: 3001 }), { exact: true });

  test.each([
    ["whose sections have moved on", saveOf({ counter: 7 })],
    ["in the other slot", saveOf({ counter: 6 })],
    ["of another player, with its sections in the same places", saveOf({ edit: ([first]) => first[0xa]++ })],
    ["of a later game", openAnySave(makeSave("XY"))],
  ])("is refused on a save %s", (_, save) => {
    const file = save.bytes.slice();
    expect(() => applyPatch(save, exact)).toThrow(/fits only the save that it was made from/);
    expect(equalBytes(save.bytes, file)).toBe(true);
  });

  test("that was written by hand is refused if it meets the older slot", () => {
    const money = [record(sectionAt(1, 5) + 0x490, "01000000")];
    expect(() => applyPatch(saveOf({ counter: 6 }), money)).toThrow(/Record 1 writes into the older slot/);
    const save = saveOf({});
    applyPatch(save, money);
    expect(save.trainer.money).toBe(1);
  });

  test("keeps its save through the commands, which name sections", () => {
    const files = { a: saveOf({}).bytes, b: saveOf({ money: 3001 }).bytes, c: saveOf({ counter: 7 }).bytes };
    const { command } = workplace(files);
    command("diff", "a", "b", "-o", "x.pksm", "--exact");
    const [, ...words] = JSON.parse(command("show", "x.pksm", "--json").stdout).arguments;
    command("compile", "y", ...words);
    expect(command("apply", "y.pksm", "a", "--dry-run").stdout).toMatch(/\(section 1, 0x490\)[^]*money 3000 to 3001/);
    expect(command("apply", "y.pksm", "c", "--dry-run").stderr).toContain("Record 2 names another save");
  });
});
