import { bytesSource, concatSource, paddingSource } from "@ctrkit/core";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import {
  CFA,
  CXI,
  digest,
  edited,
  encrypted,
  failure,
  flipped,
  ICON,
  load,
  madeUpKeys,
  OFFSETS,
  summary,
} from "../../ncch/test/support.ts";
import { isCia, openCia, verifyCia } from "../src/index.ts";
import { handCia, madeUpCommonKey, splitCia, SRL, SRL_TITLE_ID, TITLE_KEY } from "./support.ts";

const keys = madeUpKeys();
const open = (cia, options) => openCia(bytesSource(cia, "game.cia"), options);
const verify = async (cia, options) =>
  summary(await verifyCia(bytesSource(cia), options)).filter((line) => !line.startsWith("note"));
const game = (more, options) =>
  handCia(
    [
      { index: 0, data: CXI, ...more },
      { index: 0x102, data: CFA, ...more },
    ],
    options,
  );
const PLAIN = game();
const { at } = splitCia(PLAIN);

async function expectContents(cia) {
  expect(cia.locked).toBeUndefined();
  expect(digest(await load(cia.content(0)))).toBe(digest(CXI));
  expect(digest(await load(cia.content(0x102)))).toBe(digest(CFA));
}

test("finds the contents of a plain CIA, whose empty signatures are only a note", async () => {
  const cia = await open(PLAIN);
  await expectContents(cia);
  expect(cia).toMatchObject({ encrypted: false, titleKey: undefined, meta: undefined, parts: { version: 0x0c21 } });
  expect(() => cia.content(1)).toThrow("game.cia: it holds no content 1.");
  expect(summary(await verifyCia(bytesSource(PLAIN)))).toEqual(["note: certificates", "note: content 0, header"]);
  expect([await isCia(bytesSource(PLAIN)), await isCia(bytesSource(CXI))]).toEqual([true, false]);
});

test("reads the meta block, unless it is the stub of a system title", async () => {
  const head = edited(Buffer.alloc(0x400), (data) => [0, 0x300].forEach((offset) => (data[offset] = 2)));
  const { meta } = await open(game({}, { meta: Buffer.concat([head, ICON]) }));
  expect({ ...meta, icon: digest(meta.icon) }).toEqual({ dependencies: [2n], coreVersion: 2, icon: digest(ICON) });
  expect((await open(game({}, { meta: Buffer.alloc(8) }))).meta).toBeUndefined();
});

test.each([
  [0x4000, "note: TMD"],
  [0, "warning: TMD"],
])("reads round absent contents of type %i", async (type, finding) => {
  const image = handCia([
    { index: 0, data: CXI },
    { index: 1, data: CXI, type, absent: true },
    { index: 0x102, data: CFA },
  ]);
  const cia = await open(image);
  await expectContents(cia);
  expect(cia.parts.absentContents).toMatchObject([{ index: 1, size: CXI.length }]);
  expect(summary(await verifyCia(bytesSource(image)))).toEqual([
    "note: certificates",
    finding,
    "note: content 0, header",
  ]);
});

test("finds a content and the meta block past 4 GiB", async () => {
  const size = 5 * 2 ** 30;
  const head = edited(PLAIN.subarray(0, at.body), (data) => {
    data.writeUInt32LE(0x401, 0x14);
    data.writeBigUInt64LE(BigInt(size + CFA.length), 0x18);
    data.writeBigUInt64BE(BigInt(size), at.tmd + 0xb0c);
  });
  const cia = await openCia(
    concatSource([bytesSource(head), paddingSource(size), bytesSource(CFA), paddingSource(0x401, 9)]),
  );
  expect(cia.content(0).size).toBe(size);
  expect(digest(await load(cia.content(0x102)))).toBe(digest(CFA));
  expect(cia.meta.icon).toEqual(Uint8Array.of(9));
});

describe("the title key", () => {
  const image = game({ type: 1 }, { commonKeyIndex: 1 });

  test.each([keys, { aes: new Map([["common1N", madeUpCommonKey(1)]]) }])("opens the contents: %#", async (keys) => {
    const cia = await open(image, { keys });
    await expectContents(cia);
    expect(cia).toMatchObject({ encrypted: true, titleKey: TITLE_KEY });
    expect(await verify(image, { keys })).toEqual([]);
  });

  test.each([
    [undefined, "common1 is missing"],
    [madeUpKeys({ without: ["slot0x3DKeyX"] }), "slot0x3DKeyX is missing"],
    [madeUpKeys({ wrong: ["common1"] }), "common1 with slot0x3DKeyX does not decrypt"],
    [{ aes: new Map([["common1N", noise(16)]]) }, "common1N does not decrypt"],
  ])("that is missing or wrong is no damage: %#", async (keys, message) => {
    const cia = await open(image, { keys });
    expect(cia).toMatchObject({ encrypted: true, titleKey: undefined, locked: failure("missing-key", message) });
    await expect(load(cia.content(0))).rejects.toMatchObject(failure("missing-key", message));
    expect(await verify(image, { keys })).toEqual(["unchecked: contents"]);
  });

  test("is not blamed for a damaged magic", async () => {
    expect(await verify(flipped(image, at.body + 0x100), { keys })).toEqual([
      "damaged: content 0",
      "damaged: content 0",
    ]);
  });

  test("is not applied to plain contents that the TMD calls encrypted", async () => {
    const cia = await open(game({ type: 1, mislabelled: true }));
    expect(cia.encrypted).toBe(false);
    await expectContents(cia);
    const srl = handCia([{ index: 0, data: SRL, type: 1, mislabelled: true }], { titleId: SRL_TITLE_ID });
    expect(await verify(srl, { keys })).toEqual([]);
  });

  test.each([SRL, noise(0x400)])("of a DSi title is checked too: %#", async (data) => {
    const dsi = handCia([{ index: 0, data, type: 1 }], { titleId: SRL_TITLE_ID });
    expect(await verify(dsi, { keys })).toEqual([]);
    expect(await verify(dsi, { keys: madeUpKeys({ wrong: ["common0"] }) })).toEqual(["unchecked: contents"]);
  });

  test("lies on top of an NCCH's own keys", async () => {
    const twice = handCia([{ index: 0, data: encrypted(CXI, { kind: "secure", method: 1 }), type: 1 }]);
    expect(await verify(twice, { keys })).toEqual([]);
    expect(await verify(twice, { keys: madeUpKeys({ without: ["slot0x25KeyX"] }) })).toEqual([
      "unchecked: content 0, ExeFS",
      "unchecked: content 0, RomFS",
    ]);
  });
});

test.each([
  ["another format", CXI, "malformed", "game.cia: This is not a CIA"],
  ["a cut file", PLAIN.subarray(0, -1), "truncated", "Incomplete: 93.3 KiB"],
  ["a huge TMD", flipped(PLAIN, 0x13, 0x80), "malformed", "The TMD claims 2 GiB"],
  ["a huge content", flipped(PLAIN, at.tmd + 0xb0f), "truncated", "Content 0"],
  [
    "an index listed twice",
    handCia([
      { index: 0, data: CXI },
      { index: 0, data: CFA },
    ]),
    "malformed",
    "twice",
  ],
  ["a CIA without contents", game({ absent: true }), "malformed", "none of the contents"],
])("refuses %s", async (_, image, code, message) => {
  await expect(open(image)).rejects.toMatchObject(failure(code, message));
  expect((await verify(image))[0]).toMatch(/^damaged/);
});

test.each([
  ["the ticket's signature type", at.ticket, ["damaged: ticket"]],
  ["the ticket's title", at.ticket + 0x1e3, ["damaged: ticket"]],
  ["a certificate's key type", at.chain + 0x180, ["damaged: certificates"]],
  ["a content's size", at.tmd + 0xb0f, ["damaged: TMD", "damaged: "]],
  ["the plain region, which only the TMD hashes", at.body + OFFSETS.plain, ["damaged: content 0"]],
  ["a RomFS file", at.body + CXI.length + 0x3800, ["damaged: content 258", "damaged: content 258, RomFS, /maps/1.bin"]],
])("names damage to %s", async (_, offset, findings) => expect(await verify(flipped(PLAIN, offset))).toEqual(findings));

test("a quick check leaves out the bulk", async () => {
  expect(await verify(flipped(PLAIN, at.body + OFFSETS.romfs + 0x2800), { quick: true })).toEqual([]);
  expect(await verify(flipped(PLAIN, at.body + 0x200), { quick: true })).toEqual(["damaged: content 0, exheader"]);
});
