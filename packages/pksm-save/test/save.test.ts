import { equalBytes, viewOf } from "@ctrkit/core";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { openAnySave, verifySave, type SaveRange } from "../src/index.ts";
import { crcArc, crcCcitt, crcUsb } from "../src/save/crc.ts";
import { GAMES, makeSave, VERSIONS } from "./make-save.ts";
import { failure } from "./support.ts";

const inside = (ranges: SaveRange[], at: number) =>
  ranges.some(({ scriptOffset, size }) => at >= scriptOffset && at < scriptOffset + size);

test("the CRCs give the catalogue's check values", () => {
  const digits = new TextEncoder().encode("123456789");
  expect([crcCcitt(digits), crcArc(digits), crcUsb(digits)]).toEqual([0x29b1, 0xbb3d, 0xb4c8]);
});

describe.each(GAMES)("%s", (game) => {
  const file = makeSave(game);

  test("is recognised, read and left as it is", () => {
    const save = openAnySave(file);
    expect(save).toMatchObject({ game, version: VERSIONS[game], size: file.length });
    expect(save.trainer).toMatchObject({ name: "Ash", tid: 12345, sid: 54321, gender: 0, language: 2, money: 3000 });
    expect(save.trainer).toMatchObject({ hours: 12, minutes: 34, seconds: 56 });
    expect(verifySave(save)).toEqual([]);
    save.resign();
    expect(equalBytes(save.bytes, file)).toBe(true);
  });

  test("reports an edit in each block, and signs it as the generator does", () => {
    const save = openAnySave(file);
    const blocks = save.checksummedRanges().filter(({ name }) => !/table|Memory Link/.test(name));
    const edit = (bytes: Uint8Array) => blocks.forEach(({ offset, size }) => (bytes[offset + size - 1]! ^= 0x55));
    edit(save.bytes);
    expect(
      verifySave(save)
        .filter(({ code }) => code === "save-checksum")
        .map(({ part }) => part[0]),
    ).toEqual(blocks.map(({ name }) => name));
    save.resign();
    expect(verifySave(save).filter(({ code }) => code !== "bad-egg")).toEqual([]);
    const end = { BW: 0x24000, B2W2: 0x26000 }[game as string];
    expect(equalBytes(save.bytes.subarray(0, end), makeSave(game, { edit }).subarray(0, end))).toBe(true);
    expect(verifySave(openAnySave(file))).toEqual([]);
  });

  test("differs from a later save only in money, once volatile ranges are left out", () => {
    const before = openAnySave(file);
    const after = openAnySave(makeSave(game, { money: 3001, hours: 13, counter: 6, generalOffset: 0x40000 }));
    const [a, b] = [before.activeBytes(), after.activeBytes()];
    const volatile = before.volatileRanges();
    const changed = [];
    for (let at = 0; at < a.length; at++) if (a[at] !== b[at] && !inside(volatile, at)) changed.push(at);
    expect(changed).toHaveLength(1);
    expect(viewOf(after.bytes).getUint32(after.fileOffset(changed[0]!), true)).toBe(3001);
  });
});

describe("Generation 4", () => {
  test.each([
    ["DP", 0xc104, 0x1dfe4],
    ["PT", 0xcf30, 0x1ee10],
    ["HGSS", 0xf700, 0x21700],
  ] as const)("%s sends the offsets of box slots to the storage block", (game, first, last) => {
    const save = openAnySave(makeSave(game, { storageOffset: 0x40000 }));
    expect([save.generalOffset, save.storageOffset]).toEqual([0, 0x40000]);
    expect([first - 1, first, last, last + 1].map((at) => save.fileOffset(at) - at)).toEqual([0, 0x40000, 0x40000, 0]);
  });

  test.each([
    [[7, 1], [7, 2], 0x40000],
    [[8, 1], [7, 2], 0],
    [[7, 1], [7, 1], 0],
    [[0xffffffff, 0xffffffff], [0, 0], 0x40000],
    [[0, 0], [0xffffffff, 0xffffffff], 0],
  ])("counters %j and %j choose the half at %i", (first, second, half) => {
    const file = makeSave("DP");
    first.forEach((count, i) => viewOf(file).setUint32(0xc0ec + i * 4, count, true));
    second.forEach((count, i) => viewOf(file).setUint32(0x4c0ec + i * 4, count, true));
    expect(openAnySave(file).generalOffset).toBe(half);
  });

  test("a game that has saved only to its second half is recognised", () => {
    const save = openAnySave(makeSave("HGSS").fill(0xff, 0, 0x40000));
    expect(save).toMatchObject({ game: "HGSS", generalOffset: 0x40000, storageOffset: 0x40000 });
    expect(verifySave(save)).toEqual([]);
  });
});

test.each(["PT", "BW"] as const)("DeSmuME's footer on %s is kept", (game) => {
  const file = makeSave(game, { desmume: true });
  const save = openAnySave(file);
  save.resign();
  expect(save.size).toBe(0x80000);
  expect(equalBytes(save.bytes, file)).toBe(true);
});

test("Let's Go may be trimmed to its data", () => {
  expect(verifySave(openAnySave(makeSave("LGPE").subarray(0, 0xb8800)))).toEqual([]);
});

test("Memory Link blocks are signed once they hold something", () => {
  const save = openAnySave(makeSave("B2W2"));
  save.bytes.set(noise(0x214), 0x7e80c);
  expect(verifySave(save)).toMatchObject([{ kind: "damaged", part: ["Memory Link block 2"] }]);
  save.resign();
  expect(viewOf(save.bytes).getUint16(0x7e808, true)).toBe(crcCcitt(noise(0x214)));
  expect(viewOf(save.bytes).getUint16(0x7e008, true)).toBe(0xffff);
});

test("a wrong signature is found and fixed", () => {
  const save = openAnySave(makeSave("USUM"));
  save.bytes[0x6c170]! ^= 1;
  expect(verifySave(save)).toMatchObject([{ kind: "damaged", part: ["signature"] }]);
  save.resign();
  expect(equalBytes(save.bytes, makeSave("USUM"))).toBe(true);
});

test("an edit that destroys the block table is not called valid", () => {
  const save = openAnySave(makeSave("XY"));
  save.bytes.fill(0xff, 0x65414, 0x65418);
  save.resign();
  expect(verifySave(save)).toMatchObject([{ kind: "damaged", message: expect.stringMatching(/table .* is damaged/) }]);
});

test.each([
  [0x20000, "malformed", /Generation 3/],
  [0x8000, "unsupported", /Generation 1 or 2/],
  [0x1876b1, "unsupported", /Sword\/Shield/],
  [0x80000, "malformed", /size of a DS save/],
  [0x6cc00, "malformed", /Ultra Sun\/Ultra Moon, but no block table/],
  [0, "malformed", /no known save has 0 bytes/],
])("%i blank bytes are refused as %s", (size, code, message) => {
  expect(() => openAnySave(new Uint8Array(size))).toThrow(failure(code, message));
});
