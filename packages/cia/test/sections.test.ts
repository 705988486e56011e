import { bytesSource } from "@ctrkit/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import {
  CFA,
  CXI,
  digest,
  edited,
  encrypted,
  failure,
  handNcch,
  hexAt,
  ICON,
  isSignedBy,
  madeUpKeys,
  PARTS,
  sha256,
  TITLE_ID,
} from "../../ncch/test/support.ts";
import {
  commonKey,
  decodeCertificates,
  decodeTicket,
  decodeTmd,
  encodeTicket,
  encodeTmd,
  makeVersion,
  readTitleFields,
  splitVersion,
  testCertificates,
} from "../src/index.ts";
import {
  HAND_CHAIN,
  handTicket,
  handTmd,
  madeUpCommonKey,
  setBits,
  SRL,
  SRL_TITLE_ID,
  storedTitleKey,
} from "./support.ts";

const TEST_MODULUS = testCertificates().subarray(0x2c8, 0x3c8);

describe("tickets", () => {
  const fields = {
    issuer: "Root-CA00000003-XS0000000c",
    titleId: TITLE_ID,
    version: 0x0c21,
    ticketId: 0x0004112233445566n,
    deviceId: 0xa1a2a3a4,
    accountId: 0xb1b2b3b4,
    commonKeyIndex: 1,
    encryptedTitleKey: new Uint8Array(storedTitleKey(TITLE_ID, 1)),
    contentIndexes: [0, 1],
  };
  const hand = handTicket({ commonKeyIndex: 1 });

  test("are read and written as documented, and signed", () => {
    expect(decodeTicket(hand)).toEqual(fields);
    const ticket = encodeTicket(fields);
    expect(hexAt(ticket, 0x104, 0x400)).toBe(hexAt(hand, 0x104, 0x400));
    expect(isSignedBy(TEST_MODULUS, ticket.subarray(0x140), ticket.subarray(4, 0x104))).toBe(true);
  });

  test("grant exactly any set of indexes", () => {
    const index = fc.oneof(fc.nat(0xffff), fc.constantFrom(0, 7, 8, 1023, 1024, 0xfc00, 0xffff));
    fc.assert(
      fc.property(fc.array(index, { maxLength: 200, size: "max" }), (contentIndexes) => {
        const ticket = Buffer.from(encodeTicket({ ...fields, contentIndexes }));
        const rights = ticket.subarray(0x2a4);
        const expected = [...new Set(contentIndexes)].sort((a, b) => a - b);
        const groups = new Set(expected.map((index) => index >> 10)).size;
        expect([4, 0x18, 0x20].map((offset) => rights.readUInt32BE(offset))).toEqual([
          rights.length,
          groups,
          groups * 0x84,
        ]);
        const granted = [];
        for (let at = 0x28; at < rights.length; at += 0x84) {
          const first = rights.readUInt32BE(at);
          expect(first % 1024).toBe(0);
          granted.push(...setBits(rights.subarray(at + 4, at + 0x84), { highFirst: false }).map((bit) => first + bit));
        }
        expect(granted).toEqual(expected);
        expect(decodeTicket(ticket).contentIndexes).toEqual(expected);
      }),
    );
  });

  test.each([-1, 0.5, 0x10000])("cannot grant the index %d", (index) => {
    expect(() => encodeTicket({ ...fields, contentIndexes: [index] })).toThrow("Use 0 to 65535");
  });

  test.each([
    [0x10003, 0x240],
    [0x10005, 0x80],
  ])("are read behind the signature type %i", (type, bodyOffset) => {
    const signature = edited(Buffer.alloc(bodyOffset), (data) => data.writeUInt32BE(type));
    expect(decodeTicket(Buffer.concat([signature, hand.subarray(0x140)]))).toEqual(fields);
  });

  test("with absurd counts are refused", () => {
    const claiming = edited(hand, (ticket) => ticket.writeUInt32BE(30_000, 0x2bc));
    expect(() => decodeTicket(claiming)).toThrow("content index needs");
    expect(() => decodeTicket(Buffer.concat([claiming], 2 ** 22))).toThrow("claims 30000 groups");
  });

  test("the common key is scrambled, or taken as it is given", () => {
    expect(hexAt(commonKey(madeUpKeys(), 1), 0, 16)).toBe(hexAt(madeUpCommonKey(1), 0, 16));
    expect(commonKey({ aes: new Map([["common1N", noise(16)]]) }, 1)).toEqual(noise(16));
    expect(() => commonKey(madeUpKeys(), 2)).toThrow("common2 is missing");
  });
});

describe("TMDs", () => {
  const hand = handTmd([
    { index: 0, data: CXI, type: 1 },
    { index: 0xfffe, data: { size: 5 * 2 ** 30 }, type: 0x4000 },
  ]);
  const fields = {
    issuer: "Root-CA00000003-CP0000000b",
    titleId: TITLE_ID,
    version: 0x0c21,
    saveDataSize: 0x80000,
    privateSaveDataSize: 0,
    twlFlags: 0,
    contents: [
      { id: 0x100, index: 0, encrypted: true, optional: false, size: CXI.length, hash: new Uint8Array(sha256(CXI)) },
      { id: 0x100fe, index: 0xfffe, encrypted: false, optional: true, size: 5 * 2 ** 30, hash: new Uint8Array(32) },
    ],
  };

  test("are read and written as documented, and their header is signed", () => {
    expect(decodeTmd(hand)).toEqual(fields);
    const tmd = encodeTmd(fields);
    expect(hexAt(tmd, 0x104, 0x1000)).toBe(hexAt(hand, 0x104, 0x1000));
    expect(isSignedBy(TEST_MODULUS, tmd.subarray(0x140, 0x204), tmd.subarray(4, 0x104))).toBe(true);
  });

  test("that are cut short or of another kind are refused", () => {
    expect(() => decodeTmd(hand.subarray(0, -1))).toThrow("list of 2 contents");
    expect(() => decodeTmd(CXI)).toThrow("unknown signature type");
  });

  test("versions have six, six and four bits", () => {
    expect(splitVersion(0x0c21)).toEqual({ major: 3, minor: 2, micro: 1 });
    expect([{ major: 63, minor: 63, micro: 15 }, { minor: 2 }].map(makeVersion)).toEqual([0xffff, 0x20]);
    for (const parts of [
      { major: 64 },
      { minor: 64 },
      { micro: 16 },
      { major: -1 },
      { micro: 0.5 },
      { major: 2 ** 32 },
    ])
      expect(() => makeVersion(parts)).toThrow("63.63.15");
  });
});

describe("certificates", () => {
  const names = (chain) => decodeCertificates(chain).map(({ issuer, name }) => `${issuer}-${name}`);

  test("are read as documented", () => {
    expect(decodeCertificates(HAND_CHAIN)).toEqual(
      ["XS0000000c", "CP0000000b"].map((name) => ({ issuer: "Root-CA00000003", name, publicKey: noise(0x100, name) })),
    );
    expect(() => decodeCertificates(HAND_CHAIN.subarray(0, -1))).toThrow("A certificate's key");
    expect(() => decodeCertificates(edited(HAND_CHAIN, (chain) => (chain[0x183] = 3)))).toThrow("key type 3");
  });

  test("the test chain has the usual size and names", () => {
    expect(testCertificates().length).toBe(0xa00);
    expect(names(testCertificates())).toEqual([
      "Root-CA00000003",
      "Root-CA00000003-XS0000000c",
      "Root-CA00000003-CP0000000b",
    ]);
    expect(names(testCertificates({ development: true }))).toEqual([
      "Root-CA00000004",
      "Root-CA00000004-XS00000009",
      "Root-CA00000004-CP0000000a",
    ]);
  });
});

describe("readTitleFields", () => {
  const read = (content, options) => readTitleFields(bytesSource(content, "game"), options);

  test("takes a CXI's exheader and icon, as far as the keys allow", async () => {
    const locked = encrypted(CXI, { kind: "secure", method: 1 });
    const fields = await read(locked, { keys: madeUpKeys({ without: ["slot0x25KeyX"] }) });
    expect(fields).toMatchObject({ titleId: TITLE_ID, version: 3 << 10, saveDataSize: 0x20000 });
    expect(fields.meta).toMatchObject({ dependencies: [0x0004013000001c02n], coreVersion: 2 });
    expect(digest(fields.meta.icon)).toBe(digest(ICON));
    for (const content of [locked, CFA])
      expect(await read(content)).toMatchObject({ titleId: TITLE_ID, version: 0, saveDataSize: 0, meta: undefined });
  });

  test("gives an update no save of its own", async () => {
    expect((await read(handNcch(PARTS, { titleId: 0x0004000e0ff3a100n }))).saveDataSize).toBe(0);
  });

  test("takes an SRL's header, and refuses a game for the DS", async () => {
    expect(await read(SRL)).toEqual({
      titleId: SRL_TITLE_ID,
      version: 2 << 10,
      saveDataSize: 0x4000,
      privateSaveDataSize: 0x8000,
      twlFlags: 2,
    });
    for (const content of [Buffer.alloc(0x1000), Buffer.alloc(0)])
      await expect(read(content)).rejects.toMatchObject(failure("malformed", "game: This is neither"));
  });
});
