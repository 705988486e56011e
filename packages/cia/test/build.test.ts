import { bytesSink, bytesSource, createSource, CtrkitError, readBytes } from "@ctrkit/core";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { noise } from "../../../test/support.ts";
import {
  CFA,
  CXI,
  digest,
  failure,
  handExeFs,
  handNcch,
  hexAt,
  ICON,
  load,
  madeUpKeys,
  padTo,
  PARTS,
  sha256,
  TITLE_ID,
} from "../../ncch/test/support.ts";
import { buildCia, decodeTicket, decodeTmd, openCia, verifyCia, writeCia } from "../src/index.ts";
import {
  decryptContent,
  HAND_CHAIN,
  handCia,
  handTicket,
  handTmd,
  setBits,
  splitCia,
  SRL,
  storedTitleKey,
  TITLE_KEY,
} from "./support.ts";

const keys = madeUpKeys();
const content = (index, data, more) => ({ index, data: bytesSource(data), ...more });
const program = content(0, CXI);

async function write(parts, options) {
  const sink = bytesSink();
  await writeCia(sink, parts, options);
  return Buffer.from(sink.bytes);
}

test("lays out every section as documented", async () => {
  const parts = {
    contents: [content(1, CFA, { id: 0x101, optional: true }), content(0, CXI, { id: 0x100 })],
    version: 0x0c21,
    saveDataSize: 0x80000,
    certificates: HAND_CHAIN,
    deviceId: 0xa1a2a3a4,
    accountId: 0xb1b2b3b4,
    commonKeyIndex: 1,
  };
  const meta = Buffer.concat([Buffer.alloc(0x400), ICON]);
  meta.writeBigUInt64LE(0x0004013000001c02n);
  meta[0x300] = 2;
  const listed = [
    { index: 0, data: CXI, type: 1 },
    { index: 1, data: CFA, type: 0x4001 },
  ];
  const expected = handCia(listed, { commonKeyIndex: 1, meta });

  const cia = await write(parts, { keys, titleKey: TITLE_KEY });
  const { ticket, tmd } = splitCia(cia);
  expect(hexAt(ticket, 0x1d0, 2)).toBe("0004");
  // The signatures and the ticket's id are ours to choose.
  for (const section of [ticket, tmd]) section.fill(0, 4, 0x104);
  ticket.set(handTicket().subarray(0x1d0, 0x1d8), 0x1d0);
  expect(hexAt(tmd, 0, 0x1000)).toBe(hexAt(handTmd(listed), 0, 0x1000));
  expect(digest(cia)).toBe(digest(expected));
});

test("takes its defaults from the program, is signed by its chain, and is the same each time", async () => {
  const cia = await write({ contents: [program] });
  expect(decodeTmd(splitCia(cia).tmd)).toMatchObject({ titleId: TITLE_ID, version: 3 << 10, saveDataSize: 0x20000 });
  expect((await verifyCia(bytesSource(cia))).map(({ part }) => part)).toEqual([["content 0", "header"]]);
  expect(digest(await write((await openCia(bytesSource(cia))).parts))).toBe(digest(cia));
});

test("has no meta block without an icon", async () => {
  const bare = handNcch({ ...PARTS, exefs: handExeFs({ ".code": noise(16) }) });
  const cia = await write({ contents: [content(0, bare)] });
  expect(cia.readUInt32LE(0x14)).toBe(0);
  expect(digest(cia.subarray(-bare.length))).toBe(digest(bare));
});

test("holds any set of contents, plain or encrypted, and buildCia gives the same bytes", () => {
  const index = fc.oneof(fc.integer({ min: 1, max: 0xffff }), fc.constantFrom(1, 8, 1023, 1024, 0xffff));
  const items = fc.uniqueArray(fc.record({ index, size: fc.nat(100) }), { selector: ({ index }) => index });
  const property = fc.asyncProperty(items, fc.boolean(), async (items, encrypt) => {
    const given = [...items.map(({ index, size }) => ({ index, data: noise(size, index) })), { index: 0, data: CFA }];
    const parts = { contents: given.map(({ index, data }) => content(index, data)) };
    const options = encrypt ? { keys, titleKey: TITLE_KEY } : {};
    const cia = await write(parts, options);
    expect(digest(await load(buildCia(parts, options)))).toBe(digest(cia));

    const { header, ticket, tmd, body } = splitCia(cia);
    const indexes = given.sort((a, b) => a.index - b.index).map(({ index }) => index);
    expect(setBits(header.subarray(0x20), { highFirst: true })).toEqual(indexes);
    expect(decodeTicket(ticket).contentIndexes).toEqual(indexes);
    let offset = 0;
    for (const [i, { index, data }] of given.entries()) {
      const padded = padTo(data, 16);
      const stored = body.subarray(offset, (offset += padded.length));
      expect(digest(encrypt ? decryptContent(stored, index) : stored)).toBe(digest(padded));
      expect(hexAt(tmd, 0xb14 + 0x30 * i, 32)).toBe(hexAt(sha256(padded), 0, 32));
    }
    expect(offset).toBe(body.length);
  });
  return fc.assert(property, { numRuns: 25 });
});

test("keeps the chain of blocks across chunks and seeks", async () => {
  const large = noise(5 * 2 ** 20 + 16);
  const parts = { contents: [program, content(0x1234, large)] };
  const cia = await write(parts, { keys, titleKey: TITLE_KEY });
  const { ticket, body } = splitCia(cia);
  expect(hexAt(ticket, 0x1bf, 16)).toBe(hexAt(storedTitleKey(TITLE_ID, 0), 0, 16));
  expect(digest(decryptContent(body.subarray(CXI.length), 0x1234))).toBe(digest(large));
  const built = await buildCia(parts, { keys, titleKey: TITLE_KEY });
  for (const offset of [4_000_003, 100_001, 2_500_000])
    expect(hexAt(await readBytes(built, offset, 99), 0, 99)).toBe(cia.toString("hex", offset, offset + 99));
});

test("holds 65,535 contents with ids of their own, and no more", async () => {
  const item = bytesSource(new Uint8Array(16));
  const contents = Array.from({ length: 0xffff }, (_, index) => (index === 0 ? program : { index, data: item }));
  const { ticket, tmd, parts } = await openCia(bytesSource(await write({ contents })));
  expect([ticket.contentIndexes.length, parts.contents.length]).toEqual([0xffff, 0xffff]);
  expect(new Set(tmd.contents.map(({ id }) => id)).size).toBe(0xffff);
  const absentContents = [{ ...tmd.contents[1], index: 0xffff }];
  await expect(buildCia({ contents, absentContents })).rejects.toMatchObject(
    failure("invalid-input", "at most 65,535"),
  );
});

test("keeps absent contents listed, until they are supplied", async () => {
  const dlc = handCia([
    { index: 0, data: CFA },
    { index: 5, data: CFA, type: 0x4001, absent: true },
  ]);
  const { parts } = await openCia(bytesSource(dlc));
  const { header, ticket, tmd } = splitCia(
    await write({ ...parts, absentContents: [...parts.absentContents, ...parts.absentContents] }),
  );
  expect(setBits(header.subarray(0x20), { highFirst: true })).toEqual([0]);
  expect(decodeTicket(ticket).contentIndexes).toEqual([0, 5]);
  expect(decodeTmd(tmd).contents.slice(1)).toMatchObject([{ index: 5, id: 0x105, optional: true, encrypted: false }]);

  const whole = splitCia(await write({ ...parts, contents: [...parts.contents, content(5, CFA), program] }));
  expect(digest(whole.body)).toBe(digest(Buffer.concat([CXI, CFA])));
  expect(whole.tmd.readUInt16BE(0x1de)).toBe(2);
});

test("takes an SRL", async () => {
  const cia = await write({ contents: [content(0, SRL)] });
  const { tmd } = splitCia(cia);
  expect(hexAt(tmd, 0x18c, 0x1b)).toBe(
    "000480044b414245" + "00000040" + "0000" + "00400000" + "00800000" + "00000000" + "02",
  );
  expect(await verifyCia(bytesSource(cia))).toEqual([]);
});

const absent = { index: 2, id: 7, size: 16, hash: new Uint8Array(32), optional: true, encrypted: false };
test.each([
  [{ contents: [] }, {}, "invalid-input", "needs a content"],
  [{ contents: [program, content(0x10000, CFA)] }, {}, "invalid-input", "cannot be 65536"],
  [
    { contents: [content(0, CXI, { id: 7 }), content(1, CFA, { id: 7 })] },
    {},
    "invalid-input",
    "0 and 1 both have the id 0x7",
  ],
  [
    { contents: [content(0, CXI, { id: 7 })], absentContents: [absent] },
    {},
    "invalid-input",
    "0 and 2 both have the id 0x7",
  ],
  [{ version: 0x10000 }, {}, "invalid-input", "version cannot be 65536"],
  [{ certificates: HAND_CHAIN.subarray(0x300) }, {}, "malformed", "lacks the certificate"],
  [{}, { titleKey: TITLE_KEY }, "missing-key", "common0"],
  [{}, { keys, titleKey: noise(32) }, "invalid-input", "16 bytes, not 32"],
  [
    { contents: [program, { index: 1, data: createSource(16, () => Promise.reject(new CtrkitError("io", "Gone"))) }] },
    {},
    "io",
    "Gone",
  ],
])("refuses bad parts and aborts the sink: %#", async (parts, options, code, message) => {
  const sink = { write: vi.fn(), commit: vi.fn(), abort: vi.fn(async () => {}) };
  await expect(writeCia(sink, { contents: [program], ...parts }, options)).rejects.toMatchObject(
    failure(code, message),
  );
  expect([sink.commit.mock.calls.length, sink.abort.mock.calls.length]).toEqual([0, 1]);
});

test("reports progress, and stops when it is told to", async () => {
  const onProgress = vi.fn();
  await write({ contents: [program] }, { onProgress });
  expect(onProgress).toHaveBeenLastCalledWith({ stage: "Writing", done: CXI.length, total: CXI.length });
  await expect(write({ contents: [program] }, { signal: AbortSignal.abort(new Error("Stop")) })).rejects.toThrow(
    "Stop",
  );
});
