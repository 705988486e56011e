import { bytesSink, bytesSource, CtrkitError } from "@ctrkit/core";
import { buildNcch } from "@ctrkit/ncch";
import { buildRomFs } from "@ctrkit/romfs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { splitCia } from "../../cia/test/support.ts";
import { digest, edited, encrypted, flipped, OFFSETS, TITLE_ID } from "../../ncch/test/support.ts";
import { checkListing, describeImage, listImage, openContent, openTitle, writeTitle } from "../src/index.ts";
import {
  card2,
  converted,
  damageOf,
  findingsOf,
  GAME,
  keys,
  locked,
  MANUAL,
  partition,
  SAVE,
  SAVE_ADDRESS,
} from "./dumps.ts";

const [PLAIN, LOCKED] = [card2(), card2(locked)];
const UPDATE_START = PLAIN.readUInt32LE(0x158) * 0x200;

describe("decrypting a card to a card", () => {
  test("changes only the partitions, and keeps the signatures", async () => {
    const { output, warnings } = await converted(LOCKED, { to: "cci" });
    expect([digest(output), warnings]).toEqual([digest(PLAIN), []]);
  });

  test("signed anew, keeps the headers, the save and the padding", async () => {
    const { output } = await converted(LOCKED, { to: "cci", keepSignature: false });
    for (const [from, to] of [[0, 0x1100], [0x1200, 0x4000], [0x4a00, 0x4000 + GAME.length], [SAVE_ADDRESS - 0x1000]])
      expect(digest(output.subarray(from, to))).toBe(digest(PLAIN.subarray(from, to)));
    expect(output.subarray(0x1100, 0x1200)).toEqual(output.subarray(0x4100, 0x4200));
    expect(await damageOf(output)).toEqual([]);
  });

  test("takes any card info, even one that no card could be built with", () =>
    fc.assert(
      fc.asyncProperty(fc.uint8Array({ minLength: 0x130, maxLength: 0x130 }), fc.nat(255), async (info, device) => {
        const odd = (card) => edited(card, (image) => (image.set(info, 0x200), (image[0x18b] = device)));
        const { output } = await converted(odd(LOCKED), { to: "cci", keepSignature: true });
        expect(digest(output)).toBe(digest(odd(PLAIN)));
      }),
      { numRuns: 15 },
    ));
});

describe("a changed card", () => {
  async function withFile(size, header = {}) {
    const title = await openTitle(bytesSource(PLAIN));
    const { parts } = await openContent(title);
    const romfs = await buildRomFs([{ path: "/new.bin", data: bytesSource(noise(size)) }]);
    const data = await buildNcch({ ...parts, header: { ...parts.header, ...header }, romfs });
    const sink = bytesSink();
    await writeTitle(sink, { ...title, contents: [{ index: 0, data }, ...title.contents.slice(1)] }, { to: "cci" });
    return Buffer.from(sink.bytes);
  }

  test.each([0x10, 0x8000, 0x50000])(
    "with a file of %i bytes keeps its save and its other partitions, and loses its private header",
    async (size) => {
      const card = await withFile(size);
      const address = card.readUInt32LE(0x200) * 0x200;
      expect(address).toBe(Math.max(SAVE_ADDRESS, card.readUInt32LE(0x300)));
      expect(digest(card.subarray(address, address + SAVE.length))).toBe(digest(SAVE));
      expect([digest(partition(card, 1)), card.readUInt16LE(0x310)]).toEqual([digest(MANUAL), 1040]);
      expect(card.subarray(0x1200, 0x1250)).toEqual(Buffer.alloc(0x50, 0xff));
      expect(await damageOf(card)).toEqual([]);
    },
  );

  test("repeats its program's new id", async () => {
    const card = await withFile(0x10, { titleId: TITLE_ID + 0x100n });
    expect([0x108, 0x190, 0x1000, 0x1108].map((at) => card.readBigUInt64LE(at) - TITLE_ID)).toEqual(
      Array(4).fill(0x100n),
    );
  });
});

describe("between card and CIA", () => {
  test.each([
    [1040, 1040],
    [0, 3 << 10],
    [0xffff, 3 << 10],
  ])("the card's version %i becomes %i, and goes back", async (stored, version) => {
    const card = edited(PLAIN, (image) => image.writeUInt16LE(stored, 0x310));
    const { output } = await converted(card);
    const { tmd, ticket } = splitCia(output);
    expect([tmd.readUInt16BE(0x1dc), ticket.readUInt16BE(0x1e6)]).toEqual([version, version]);
    expect((await describeImage(bytesSource(card))).version).toBe(version);
    expect((await converted(output, { to: "cci" })).output.readUInt16LE(0x310)).toBe(version);
  });

  test("a save goes to an output of its own, or else the job is refused; a blank one is no save", async () => {
    const cardSave = bytesSink();
    expect((await converted(PLAIN, { cardSave })).warnings).toEqual(["not-set-up", "card-save"]);
    expect(digest(cardSave.bytes.subarray(0, SAVE.length))).toBe(digest(SAVE));
    await expect(converted(PLAIN, { cardSave: undefined })).rejects.toMatchObject({ remedy: "keep-card-save" });
    const blank = edited(PLAIN, (image) => image.fill(0xff, SAVE_ADDRESS));
    expect((await converted(blank, { cardSave: undefined })).warnings).toEqual(["not-set-up"]);
    expect((await listImage(bytesSource(PLAIN))).has("card.sav")).toBe(true);
  });
});

describe.each([
  ["wiped", (card) => edited(card, (image) => image.fill(0xff, UPDATE_START))],
  ["zeroed", (card) => edited(card, (image) => image.fill(0, UPDATE_START))],
  ["cut off", (card) => card.subarray(0, UPDATE_START)],
  ["cut in half", (card) => card.subarray(0, UPDATE_START + 0x1200)],
])("a card whose update is %s", (_, spoil) => {
  const card = spoil(LOCKED);

  test("converts, with a warning", async () => {
    const { output, warnings } = await converted(card, { to: "cci", keepSignature: true });
    const expected = Buffer.concat([PLAIN.subarray(0, UPDATE_START), card.subarray(UPDATE_START)]);
    expect([digest(output), warnings]).toEqual([digest(expected), ["broken-update"]]);
    const cia = (await converted(card)).output;
    expect((await openTitle(bytesSource(cia))).contents.map(({ index }) => index)).toEqual([0, 1]);
  });

  test("is described and listed, and verify names the partition", async () => {
    const [source, warnings] = [bytesSource(card), [{ code: "broken-update", fields: { index: 7 } }]];
    expect(await describeImage(source, { keys })).toMatchObject({ titleId: TITLE_ID, warnings });
    expect(await listImage(source, { keys, patterns: ["1.bin"] })).toMatchObject({ files: { length: 2 }, warnings });
    expect(await damageOf(card)).toMatchObject([{ code: "broken-update", part: ["content 7"] }]);
  });

  test("loses that partition to new hashes, and is then intact", async () => {
    const { output } = await converted(card, { to: "cci", fixHashes: true });
    expect([partition(output, 7).length, await damageOf(output)]).toEqual([0, []]);
  });
});

describe.each([
  ["lies outside the file", [0x100000, 0x100]],
  ["runs over the save and the file's end", [UPDATE_START / 0x200, 0x800]],
  ["runs over the save", [UPDATE_START / 0x200, (SAVE_ADDRESS - UPDATE_START) / 0x200 + 1]],
  ["starts in the header", [0, 0x10]],
  ["starts in the game", [0x21, 0x10]],
])("a Card2 whose update %s", (_, [offset, size]) => {
  const card = edited(LOCKED, (image) => (image.writeUInt32LE(offset, 0x158), image.writeUInt32LE(size, 0x15c)));

  test("keeps its save and its headers under new hashes", async () => {
    const { output } = await converted(card, { to: "cci", fixHashes: true });
    const address = output.readUInt32LE(0x200) * 0x200;
    expect(digest(output.subarray(address, address + SAVE.length))).toBe(digest(SAVE));
    expect([output.readUInt32LE(0x120), await damageOf(output)]).toEqual([0x20, []]);
  });

  test("keeps its save on the way to a CIA", async () => {
    expect((await converted(card)).warnings).toContain("card-save");
  });
});

test("what follows the partitions stays when they move, though the header names no save there", async () => {
  const card = edited(
    PLAIN,
    (image) => (image.writeUInt32LE(0x20, 0x200), image.fill(0xff, UPDATE_START, SAVE_ADDRESS)),
  );
  const { output } = await converted(card, { to: "cci", fixHashes: true });
  expect(digest(output.subarray(SAVE_ADDRESS))).toBe(digest(card.subarray(SAVE_ADDRESS)));
});

test("an encrypted update that is wiped behind its header is not blamed on the keys", async () => {
  const card = edited(LOCKED, (image) => image.fill(0xff, UPDATE_START + 0x200, SAVE_ADDRESS));
  const messages: string[] = [];
  await converted(card, { to: "cci", onWarning: ({ message }) => messages.push(message) });
  expect(messages).toEqual([expect.stringMatching(/partition 7 stays encrypted: it is wiped.* does not need it/)]);
});

test("a wiped manual is named, and the program can still be had", async () => {
  const card = edited(PLAIN, (image) => partition(image, 1).fill(0xff));
  await expect(converted(card)).rejects.toMatchObject({ remedy: "program-alone", fields: { index: 1 } });
  expect(digest((await converted(card, { to: "cxi" })).output)).toBe(digest(GAME));
});

test("the padding after the code is decrypted as GodMode9 does, if the signatures are kept", async () => {
  const end = OFFSETS.exefs + 0x200 + GAME.readUInt32LE(OFFSETS.exefs + 12);
  const plain = edited(GAME, (image) => (image[end] = 0x77));
  const stored = encrypted(plain, { kind: "secure", method: 1 });
  expect(digest((await converted(stored, { to: "cxi" })).output)).toBe(digest(plain));
  expect((await converted(stored, { to: "cxi", keepSignature: false })).output[end]).toBe(0);
});

test("new hashes after any changed header byte give an intact card that has its save, or a refusal", () =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom(0x100, 0x4100, 0x4100 + GAME.length, UPDATE_START + 0x100),
      fc.nat(0xbf),
      async (header, at) => {
        const result = await converted(flipped(PLAIN, header + at), { to: "cci", fixHashes: true }).catch((e) => e);
        if (result instanceof CtrkitError) return;
        expect([result.output.includes(SAVE), await damageOf(result.output)]).toEqual([true, []]);
      },
    ),
    { numRuns: 25, seed: 12 },
  ));

test("damage inside an update only warns, and damage inside the game is refused", async () => {
  const card = edited(PLAIN, (image) => image.fill(0, UPDATE_START + 0x1010, UPDATE_START + 0x3000));
  expect((await converted(card, { to: "cci" })).warnings).toEqual(["broken-update"]);
  const listing = await listImage(bytesSource(card), { patterns: ["1.bin"] });
  expect(listing).toMatchObject({ problems: [], warnings: [{ code: "broken-update" }] });
  expect(() => checkListing({}, listing, { patterns: ["2.bin"] })).toThrow(/nothing in it fits "2.bin"/);
  await expect(converted(flipped(PLAIN, 0x4000 + OFFSETS.romfs + 0x2000), { to: "cci" })).rejects.toMatchObject({
    code: "damaged",
    remedy: "fix-hashes",
  });
  await expect(converted(PLAIN.subarray(0, 0x8000))).rejects.toMatchObject({ code: "truncated" });
});

test("verify reports a card header that names another title", async () => {
  const codes = async (card) => (await findingsOf(card)).map(({ code }) => code);
  expect(await codes(flipped(PLAIN, 0x109))).toContain("id-mismatch");
  expect(await codes(PLAIN)).not.toContain("id-mismatch");
});
