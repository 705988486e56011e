import { bytesSource, readBytes } from "@ctrkit/core";
import { rsaModulus, TEST_SIGNING_KEY } from "@ctrkit/crypto";
import { createDecipheriv } from "node:crypto";
import { describe, expect, test, vi } from "vitest";
import { noise } from "../../../test/support.ts";
import {
  CFA,
  crypt,
  CXI,
  digest,
  edited,
  encrypted,
  failure,
  handNcch,
  hexAt,
  hugeCfaHead,
  isSignedBy,
  load,
  madeUpKey,
  madeUpKeys,
  PARTS,
  scramble,
  TITLE_ID,
  virtualSource,
} from "../../ncch/test/support.ts";
import { buildCci, openCci } from "../src/index.ts";
import { handCci } from "./support.ts";

const MIB = 2 ** 20;
const keys = madeUpKeys();
const contentsOf = (partitions) =>
  Object.entries(partitions).map(([index, data]) => ({ index: Number(index), data: bytesSource(data) }));
const build = (parts, options) => buildCci({ contents: contentsOf({ 0: CXI }), ...parts }, options);
const headOf = async (image) => Buffer.from(await readBytes(await image, 0, 0x4000));

test("lays out the headers as documented, signed and the same each time", async () => {
  const parts = { contents: contentsOf({ 0: CXI, 1: CFA }).reverse() };
  const image = await load(build(parts, { keepIds: true }));
  expect(isSignedBy(rsaModulus(TEST_SIGNING_KEY), image.subarray(0x100, 0x200), image.subarray(0, 0x100))).toBe(true);
  expect(digest(await load(build((await openCci(bytesSource(image))).parts, { keepIds: true })))).toBe(digest(image));
  image.fill(0, 0, 0x100).fill(0, 0x1010, 0x103c).fill(0, 0x1400, 0x1410);
  expect(hexAt(image, 0x100, 0x240)).toBe(hexAt(handCci(), 0x100, 0x240));
  expect(digest(image)).toBe(digest(handCci()));
});

test("gives the partitions the ids that cards use, and the update its version", async () => {
  const other = handNcch({ romfs: PARTS.romfs }, { titleId: 0x0004000000000100n });
  const systemVersion = { titleId: 0x000400db00017102n, version: 0x2c10 };
  const image = await build({
    contents: contentsOf({ 0: CXI, 1: other, 2: other, 6: other, 7: other }),
    systemVersion,
  });
  const [head, cci] = [await headOf(image), await openCci(image)];
  for (const [index, top] of [
    [1, "0500"],
    [2, "0600"],
    [6, "0a00"],
    [7, "102c"],
  ]) {
    const ncch = await load(cci.content(index));
    expect([hexAt(head, 0x190 + 8 * index, 8), hexAt(ncch, 0x108, 8)]).toEqual(Array(2).fill(`00a1f30f0000${top}`));
    expect(ncch.readBigUInt64LE(0x118)).toBe(TITLE_ID);
  }
  expect(hexAt(head, 0x320, 10)).toBe("02710100db000400" + "102c");
  expect(cci.parts.systemVersion).toEqual(systemVersion);
});

test("encrypts a partition again under its new id, or needs keepIds", async () => {
  const secure = { kind: "secure", method: 1 };
  const contents = contentsOf({ 0: encrypted(CXI, secure), 1: encrypted(CFA, secure) });
  const manual = await load((await openCci(await build({ contents }, { keys }))).content(1));
  expect(digest(crypt(manual, { decrypt: true }).subarray(0x1000))).toBe(digest(PARTS.romfs));
  await expect(build({ contents, saveDataSize: 0 })).rejects.toMatchObject(failure("missing-key", "slot0x25KeyX"));
  await expect(build({ contents }, { keepIds: true })).rejects.toMatchObject(failure("missing-key", "slot0x2CKeyX"));
  const kept = await load(build({ contents, saveDataSize: 0 }, { keepIds: true }));
  expect(digest(kept.subarray(-CFA.length))).toBe(digest(encrypted(CFA, secure)));
});

describe("the card", () => {
  // The eight flags are: wait time, firmware 6, 0, device, platform, media type, unit, device of firmware 2.
  test.each([
    [{}, 0, 0x188, "0000000201010000"],
    [{}, 1, 0x188, "0000000101010000"],
    [{}, 512 * 1024, 0x188, "0000000101010000"],
    [{}, 512 * 1024 + 1, 0x188, "0000000201020000"],
    [{ mediaType: "Card1" }, MIB, 0x188, "0000000201010000"],
    [{ mediaType: "Card2" }, 1, 0x188, "0000000201020000"],
    [{ cardDevice: "BT" }, 0, 0x188, "0000000301010000"],
    [{ cardDevice: "None" }, 1, 0x188, "0000000201010000"],
    [{ backupWriteWaitTime: 255 }, 0, 0x188, "ff00000201010000"],
    [{ saveCrypto: "fw1" }, 1, 0x188, "0000000001010000"],
    [{ saveCrypto: "fw2" }, 1, 0x188, "0000000001010001"],
    [{ saveCrypto: "fw3" }, 1, 0x188, "0000000101010000"],
    [{ saveCrypto: "fw6" }, 1, 0x188, "0001000101010000"],
    [{ cardType: "S1", cryptoType: 1 }, 0, 0x200, "ffffffff00000040"],
    [{ cardType: "S2", cryptoType: 3 }, 0, 0x200, "ffffffff000000e0"],
    [{ mediaType: "Card2", writableAddress: 0x2000000 }, MIB, 0x200, "00000100"],
    [{ mediaSize: "256MB" }, 0, 0x104, "00000800"],
    [{ mediaSize: "8GB" }, 0, 0x104, "00000001"],
    [{}, 65 * MIB, 0x104, "00000800"],
  ])("%j with a save of %i bytes", async (card, saveDataSize, offset, expected) => {
    const image = await build({ card, saveDataSize });
    expect(hexAt(await headOf(image), offset, expected.length / 2)).toBe(expected);
    const { parts } = await openCci(image);
    expect(parts.card).toMatchObject(card);
    expect(digest(await headOf(buildCci({ ...parts, saveDataSize })))).toBe(digest(await headOf(image)));
  });

  test.each([
    [{ mediaSize: "128MB" }, 0x4000 + CXI.length],
    [{ mediaSize: "512MB" }, 0x1db80000],
    [{ mediaSize: "1GB" }, 0x3b880000],
    [{ mediaSize: "2GB" }, 0x77280000],
    [{ mediaSize: "4GB" }, 0xee600000],
    [{ mediaSize: "8GB" }, 0x1dcf00000],
    [{ mediaSize: "8GB", writableAddress: "packed" }, 0x4000 + CXI.length],
  ])("%j saves at %i", async (card, address) => {
    expect((await headOf(build({ card, saveDataSize: MIB }))).readUInt32LE(0x200) * 0x200).toBe(address);
  });

  test.each([0, MIB])(
    "warns of a writable region inside the partitions, with a save of %i bytes",
    async (saveDataSize) => {
      const onWarning = vi.fn();
      const card = { mediaType: "Card2", writableAddress: 0x4000 };
      expect((await headOf(build({ card, saveDataSize }, { onWarning }))).readUInt32LE(0x200)).toBe(0x20);
      expect(onWarning.mock.calls).toEqual([
        [{ code: "card-setting", message: expect.stringContaining("0x4000 lies inside the partitions") }],
      ]);
    },
  );

  test("warns that a Card2 has no flash chip", async () => {
    const onWarning = vi.fn();
    expect((await headOf(build({ card: { mediaType: "Card2", cardDevice: "NorFlash" } }, { onWarning })))[0x18b]).toBe(
      2,
    );
    expect(onWarning).toHaveBeenCalledExactlyOnceWith({
      code: "card-setting",
      message: expect.stringContaining("no NorFlash"),
    });
  });

  test("is padded with erased bytes", async () => {
    const image = await build({ card: { mediaSize: "8GB" } }, { padded: true });
    expect(image.size).toBe(2 ** 33);
    for (const offset of [0x4000 + CXI.length, 2 ** 33 - 2])
      expect(await readBytes(image, offset, 2)).toEqual(Uint8Array.of(255, 255));
  });
});

test.each([
  ["the user's key", 0, keys, (keyY) => scramble(madeUpKey("slot0x3BKeyX"), keyY)],
  ["a KeyX of zeros", 0, undefined, (keyY) => scramble(Buffer.alloc(16), keyY)],
  ["the zero key of development cards", 3, keys, () => Buffer.alloc(16)],
])("seals the card key with AES-CCM under %s", async (_, cryptoType, keys, keyOf) => {
  for (const cardKey of [undefined, noise(16)]) {
    const head = await headOf(build({ card: { cryptoType } }, { keys, cardKey }));
    const [keyY, sealed, mac, nonce] = [16, 16, 16, 12].map((size, i) =>
      head.subarray(0x1000 + 16 * i).subarray(0, size),
    );
    const decipher = createDecipheriv("aes-128-ccm", keyOf(keyY), nonce, { authTagLength: 16 }).setAuthTag(mac);
    expect(Buffer.concat([decipher.update(sealed), decipher.final()])).toEqual(head.subarray(0x1400, 0x1410));
    if (cardKey) expect(hexAt(head, 0x1400, 16) + hexAt(nonce, 0, 12)).toBe(hexAt(cardKey, 0, 16) + "00".repeat(12));
  }
});

const huge = (index) => ({ index, data: virtualSource(hugeCfaHead(), 6 * 2 ** 30) });

test("places a partition past 4 GiB", async () => {
  const image = await build({ contents: [...contentsOf({ 0: CXI, 2: CFA }), huge(1)] }, { keepIds: true });
  const [head, offset] = [await headOf(image), 0x4000 + CXI.length + 5 * 2 ** 30 + 0x1000];
  expect([head.readUInt32LE(0x104), head.readUInt32LE(0x130)]).toEqual([2 ** 24, offset / 0x200]);
  expect(head.readBigUInt64LE(0x300)).toBe(BigInt(offset + CFA.length));
  expect(digest(await load((await openCci(image)).content(2)))).toBe(digest(CFA));
});

test("rounds a prototype up to whole media units", async () => {
  const ragged = edited(Buffer.concat([handNcch(PARTS, { version: 1, unit: 1 }), Buffer.alloc(1)]), (ncch) =>
    ncch.writeUInt32LE(ncch.length, 0x104),
  );
  expect((await build({ contents: contentsOf({ 0: ragged }) })).size).toBe(0x4000 + CXI.length + 0x200);
});

test.each(
  [
    [{ contents: contentsOf({ 1: CFA }) }, "program at index 0"],
    [{ contents: contentsOf({ 0: CXI, 8: CFA }) }, "no partition 8"],
    [{ contents: contentsOf({ 0: CFA }) }, "is a data archive"],
    [{ contents: contentsOf({ 0: handNcch(PARTS, { titleId: 0x0004000e0ff3a100n }) }) }, "has the category Patch"],
    [
      { contents: [...contentsOf({ 0: CXI }), huge(1)], card: { mediaSize: "4GB" } },
      "4GB is too small for 5 GiB. Use 8GB",
    ],
    [{ contents: [...contentsOf({ 0: CXI }), huge(1), huge(2)] }, "No card holds 10 GiB"],
    [{ card: { mediaSize: "128MB" }, saveDataSize: 65 * MIB }, "and a save of 65 MiB. Use 256MB"],
    [{ card: { cardDevice: "NorFlash" }, saveDataSize: 0 }, "128KB or 512KB"],
    [{ card: { mediaType: "Card2", writableAddress: 0x200001 } }, "WritableAddress cannot be 0x200001"],
    [{ card: { mediaSize: "16GB" } }, "MediaSize cannot be 16GB"],
    [{ card: { mediaType: "card1" } }, "Use Card1 or Card2"],
    [{ card: { saveCrypto: "fw4" } }, "SaveCrypto cannot be fw4"],
    [{ card: { cardDevice: "Flash" } }, "cannot be Flash"],
    [{ card: { cardType: "S3" } }, "cannot be S3"],
    [{ card: { cryptoType: 4 } }, "cannot be 4"],
    [{ card: { backupWriteWaitTime: 256 } }, "cannot be 256"],
    [{ saveDataSize: -1 }, "SaveDataSize cannot be -1"],
    [{}, "A card key takes 16 bytes", { cardKey: noise(8) }],
  ].map(([parts, message, options]) => ({ parts, message, options })),
)("refuses: $message", ({ parts, message, options }) =>
  expect(build(parts, options)).rejects.toMatchObject(failure("invalid-input", message)),
);

describe("under a header alone", () => {
  const signed = (card) => edited(card, (copy) => copy.fill(0x5a, 0, 0x100).fill(0xff, 0x1200, 0x4000));
  const header = bytesSource(edited(signed(handCci()), (copy) => copy.fill(7, 0x1200, 0x1240)).subarray(0, 0x4000));
  const contentsOf = (...ncchs) => ncchs.map((data, index) => ({ index, data: bytesSource(data) }));

  test("it keeps the signature, follows the partitions, and leaves the cartridge's own id out", async () => {
    const small = handNcch({ exheader: PARTS.exheader, exefs: PARTS.exefs });
    for (const ncchs of [[CXI, CFA], [small], [small, CFA, CFA]]) {
      const built = await load(buildCci({ header, contents: contentsOf(...ncchs) }));
      expect(digest(built)).toBe(digest(signed(handCci({ ...ncchs }))));
    }
    expect((await buildCci({ header, contents: contentsOf(CXI) }, { padded: true })).size).toBe(128 * MIB);
  });

  test("it refuses a header or a partition that is none", async () => {
    const wrongHeader = buildCci({ header: bytesSource(CXI), contents: contentsOf(CXI) });
    await expect(wrongHeader).rejects.toMatchObject(failure("malformed", "NCSD"));
    const wrongPartition = buildCci({ header, contents: contentsOf(CXI, PARTS.romfs) });
    await expect(wrongPartition).rejects.toMatchObject(failure("malformed", "NCCH"));
  });
});
