import { bytesSink, bytesSource } from "@ctrkit/core";
import { testCertificates } from "@ctrkit/cia";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { HAND_CHAIN, handCia, splitCia } from "../../cia/test/support.ts";
import {
  digest,
  edited,
  handExeFs,
  handExheader,
  handNcch,
  EXEFS_FILES,
  ICON,
  PARTS,
  sha256,
  TITLE_ID,
} from "../../ncch/test/support.ts";
import { convertImage, describeImage, makeTitle, openTitle, toJson, writeTitle } from "../src/index.ts";
import { converted, damageOf, findingsOf, GAME, locked, MANUAL } from "./dumps.ts";

const META = Buffer.concat([noise(0x400, "meta"), ICON]);
const TMD_FIELDS = [0x181, 0x18c];
const PLAY_LIMITS = [0x264, 0x2a4];

/** An installed title's dump, with fields that a rebuild cannot guess, an absent content, and bytes after its end. */
function dump(change = (ncch) => ncch, type = 0) {
  const contents = [
    { index: 0, data: change(GAME), type },
    { index: 1, data: change(MANUAL), type: 0x8000 | type },
    { index: 2, data: MANUAL, type: 0x4001, absent: true },
  ];
  const cia = Buffer.concat([handCia(contents, { meta: META }), Buffer.from("trailer")]);
  const { tmd, ticket } = splitCia(cia);
  tmd.fill(0x5a, ...TMD_FIELDS);
  ticket.fill(0x5a, ...PLAY_LIMITS).writeUInt16BE(7, 0x1e6);
  return cia;
}
const [PLAIN, LOCKED] = [dump(), dump(locked, 1)];

describe("decrypting a CIA to a CIA", () => {
  test("with the signatures kept, changes only the contents and their records", async () => {
    const { output } = await converted(LOCKED, { keepSignature: true, certificates: testCertificates() });
    expect(digest(output)).toBe(digest(PLAIN));
  });

  test("otherwise clears what is personal, and keeps the other fields", async () => {
    const { output } = await converted(LOCKED);
    const [{ ticket, tmd, meta }, before] = [splitCia(output), splitCia(PLAIN)];
    const personal = (data) =>
      edited(data, (copy) =>
        copy
          .fill(0, 0, 0x140)
          .fill(0, 0x1d0, 0x1dc)
          .fill(0, 0x21c, 0x220)
          .fill(0, ...PLAY_LIMITS),
      );
    expect(personal(ticket)).toEqual(personal(before.ticket));
    expect([ticket.readUInt32BE(0x1d8), ticket.readUInt32BE(0x21c), ticket[PLAY_LIMITS[0]]]).toEqual([0, 0, 0]);
    expect(ticket.readBigUInt64BE(0x1d0)).not.toBe(before.ticket.readBigUInt64BE(0x1d0));
    expect(tmd.subarray(0x140, 0x1e4)).toEqual(before.tmd.subarray(0x140, 0x1e4));
    expect([0, 1, 2].map((i) => tmd.readUInt16BE(0xb0a + 0x30 * i))).toEqual([0, 0x8000, 0x4001]);
    const signatures = (parts) => [parts.ticket.subarray(0, 0x140), parts.tmd.subarray(0, 0x140)];
    expect(signatures({ ticket, tmd })).toEqual(signatures(splitCia(LOCKED)));
    expect([digest(meta), output.toString("latin1", output.length - 7)]).toEqual([digest(META), "trailer"]);
    expect(await damageOf(output)).toEqual([]);
  });

  test("puts the given chain in place of an unusual one", async () => {
    const certificates = testCertificates({ development: true });
    const { output } = await converted(LOCKED, { certificates });
    expect([output.includes(certificates), output.includes(HAND_CHAIN)]).toEqual([true, false]);
    const { cia } = await openTitle(bytesSource(output));
    expect([cia.ticket.issuer, cia.ticket.version]).toEqual(["Root-CA00000004-XS00000009", 7]);
    expect(await damageOf(output)).toEqual([]);
  });

  test("bare DSi data only loses the title key", async () => {
    const cia = (type) =>
      handCia([{ index: 0, data: Buffer.from(noise(0x2000)), type }], { titleId: 0x0004800f484e4841n });
    expect(digest((await converted(cia(1), { keepSignature: true })).output)).toBe(digest(cia(0)));
    await expect(converted(cia(0), { to: "cci" })).rejects.toMatchObject({ remedy: "extract-srl" });
  });

  test.each([
    [TITLE_ID, 2],
    [TITLE_ID | (1n << 32n), 0],
  ])("title %s gets the SD flag %i", async (titleId, flag) => {
    const data = handNcch({ ...PARTS, exheader: handExheader(titleId) }, { titleId });
    const { output } = await converted(handCia([{ index: 0, data }], { titleId }));
    expect(output[output.indexOf("NCCH") + 0x10d] & 2).toBe(flag);
    expect((await findingsOf(output)).map(({ code }) => code)).not.toContain("no-sd-flag");
  });
});

test("a changed CIA follows its program's id and icon, and grants a new content", async () => {
  const titleId = TITLE_ID + 0x100n;
  const icon = edited(ICON, (copy) => copy.write("Changed", 0x208, "utf16le"));
  const program = handNcch(
    { ...PARTS, exheader: handExheader(titleId), exefs: handExeFs({ ...EXEFS_FILES, icon }) },
    { titleId },
  );
  const contents = [
    { index: 0, data: bytesSource(program) },
    { index: 9, data: bytesSource(MANUAL) },
  ];
  const sink = bytesSink();
  await writeTitle(sink, { ...(await openTitle(bytesSource(PLAIN))), contents, version: 99 }, { keepSignature: true });
  const { cia } = await openTitle(bytesSource(sink.bytes));
  expect(cia.ticket).toMatchObject({ titleId, version: 99, contentIndexes: [0, 1, 2, 9] });
  expect(cia.tmd).toMatchObject({ titleId, version: 99, contents: [{ index: 0 }, { index: 2 }, { index: 9 }] });
  expect([Buffer.from(cia.tmd.contents[0].hash), Buffer.from(cia.meta.icon)]).toEqual([sha256(program), icon]);
  expect(await damageOf(sink.bytes)).toEqual([]);
});

test("new hashes come with lookups that work, and are refused where they would leave damage", async () => {
  const renamed = (name) => edited(PLAIN, (cia) => cia.write(name, cia.indexOf("maps", 0, "utf16le"), "utf16le"));
  expect(await damageOf((await converted(renamed("MAPS"), { fixHashes: true })).output)).toEqual([]);
  const error = await converted(renamed("ma/s"), { fixHashes: true }).catch((caught) => caught);
  expect([error.code, error.remedy]).toEqual([expect.stringMatching(/damaged|malformed/), undefined]);
  const strangeTicket = edited(PLAIN, (cia) => (splitCia(cia).ticket[0x1e2] ^= 1));
  expect(await damageOf(strangeTicket)).toHaveLength(1);
  expect(await damageOf((await converted(strangeTicket, { fixHashes: true })).output)).toEqual([]);
});

test("verify reports a TMD of another title, and an icon or banner that is none", async () => {
  const data = handNcch({ ...PARTS, exefs: handExeFs({ ...EXEFS_FILES, icon: noise(0x36c0) }) });
  const findings = await findingsOf(handCia([{ index: 0, data }], { titleId: TITLE_ID + 0x100n }));
  expect(findings.map(({ code }) => code)).toEqual(
    expect.arrayContaining(["id-mismatch", "not-an-icon", "not-a-banner"]),
  );
  const update = handCia([{ index: 0, data: GAME }], { titleId: TITLE_ID | (0xen << 32n) });
  expect((await findingsOf(update)).map(({ code }) => code)).not.toContain("id-mismatch");
});

test("toJson gives ids and bytes as hex digits", () => {
  expect(toJson({ id: TITLE_ID, list: [Uint8Array.of(1, 255), Buffer.of(2)], none: undefined })).toStrictEqual({
    id: "000400000ff3a100",
    list: ["01ff", "02"],
  });
});

test.each([
  ["source", () => describeImage("game.cia")],
  ["source", () => openTitle(PLAIN)],
  ["sink", () => convertImage("out.cia", bytesSource(PLAIN))],
  ["to", () => converted(PLAIN, { to: "3ds" })],
  ["title", () => writeTitle(bytesSink(), openTitle(bytesSource(PLAIN)))],
  ["inputs.elf", () => makeTitle({ settings: {}, elf: "app.elf" })],
])("a wrong %s from plain JavaScript is named", (argument, call) =>
  expect(call()).rejects.toMatchObject({ name: "CtrkitError", code: "invalid-input", fields: { argument } }),
);

test("the program is content 0, wherever the TMD lists it", async () => {
  const cia = handCia([
    { index: 1, data: MANUAL },
    { index: 0, data: GAME },
  ]);
  expect(digest((await converted(cia, { to: "cxi" })).output)).toBe(digest(GAME));
  expect(digest((await converted(cia, { keepSignature: true })).output)).toBe(digest(cia));
});

test("a plain content keeps a size that AES could not have", async () => {
  const cia = handCia([{ index: 0, data: Buffer.concat([GAME, Buffer.from("odd")]) }]);
  expect(digest((await converted(cia, { keepSignature: true })).output)).toBe(digest(cia));
});
