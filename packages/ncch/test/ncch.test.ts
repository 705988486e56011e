import { bytesSource, readBytes } from "@ctrkit/core";
import { compressCode } from "@ctrkit/exefs";
import { generateKeyPairSync } from "node:crypto";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { buildNcch, isNcch, openNcch, patchNcch, readExheader, readIcon, readLogo, verifyNcch } from "../src/index.ts";
import {
  asParts,
  CFA,
  CXI,
  digest,
  edited,
  EXEFS_FILES,
  failure,
  flipped,
  handExeFs,
  handNcch,
  hexAt,
  hugeCfaHead,
  ICON,
  isSignedBy,
  labelled,
  load,
  OFFSETS,
  PARTS,
  sha256,
  summary,
  TITLE_ID,
  virtualSource,
} from "./support.ts";

const open = (image) => openNcch(bytesSource(image, "game.cxi"));
const verify = async (image, options) => summary(await verifyNcch(bytesSource(image), options));
/** Without the signatures and the public key, which the hand-made images lack. */
const unsigned = (image) =>
  edited(image, (copy) => (copy.readUInt32LE(0x180) ? copy.fill(0, 0x600, 0x800) : copy).fill(0, 0, 0x100));
const isSelfSigned = (image) =>
  isSignedBy(image.subarray(0x700, 0x800), image.subarray(0x100, 0x200), image.subarray(0, 0x100));

describe("buildNcch with a stored header", () => {
  const signed = (image) => edited(image, (copy) => copy.fill(0x5a, 0, 0x100).fill(0x77, 0x120, 0x130));
  const rebuilt = async (image, changes = {}, options = {}) => {
    const { parts, source } = await open(image);
    return load(buildNcch({ ...parts, header: source, ...changes }, options));
  };

  test.each([
    ["a CXI", CXI],
    ["a CFA", CFA],
    ["a CXI without a RomFS", handNcch({ exheader: PARTS.exheader, exefs: PARTS.exefs })],
    ["larger media units", handNcch(PARTS, { unit: 0x1000 })],
    ["a gap at the end", edited(Buffer.concat([CFA, Buffer.alloc(0x600)]), (copy) => (copy[0x104] += 3))],
  ])("gives %s back byte for byte", async (_, image) => {
    expect(digest(await rebuilt(signed(image)))).toBe(digest(signed(image)));
  });

  test("keeps the signature and unknown fields when a part changes, and sets places, hashes and flags", async () => {
    const parts = { ...PARTS, logo: undefined, romfs: undefined };
    const built = await rebuilt(signed(CXI), { logo: undefined, romfs: undefined });
    const expected = signed(handNcch(parts));
    expect(hexAt(built, 0, 0x104)).toBe(hexAt(expected, 0, 0x104));
    expect(hexAt(built, 0x108, 0x4f8)).toBe(hexAt(expected, 0x108, 0x4f8));
    expect(await verify(built)).toEqual(["note: header"]);
  });

  test("gives an intact NCCH for parts of any size, which then comes back as it is", async () => {
    for (let seed = 0; seed < 20; seed++) {
      const [logoSize, plainSize, codeSize] = noise(3, `sizes ${seed}`).map((byte) => (byte < 64 ? 0 : byte));
      const built = await rebuilt(seed % 2 ? CXI : handNcch(PARTS, { unit: 0x1000 }), {
        logo: bytesSource(noise(logoSize * 37)),
        plain: bytesSource(noise(plainSize * 5)),
        exefs: bytesSource(handExeFs({ ".code": noise(codeSize * 101 + 1) })),
      });
      expect((await verify(built)).filter((finding) => finding.startsWith("damaged"))).toEqual([]);
      expect(digest(await rebuilt(built))).toBe(digest(built));
    }
  });

  test("clears the flags of a header that says encrypted", async () => {
    const header = bytesSource(labelled(CXI, { kind: "secure", method: 0x0b, seed: true }).subarray(0, 0x200));
    const built = await rebuilt(CXI, { header });
    expect([built[0x18b], built[0x18f]]).toEqual([0, 0x04]);
  });

  test("sets the compression flag to fit new code, and says so", async () => {
    const code = Buffer.alloc(0x1000, "code");
    const exheader = edited(PARTS.exheader, (copy) => {
      copy.writeUInt32LE(1, 0x14);
      copy.writeUInt32LE(code.length, 0x18);
    });
    const plain = handNcch({ exheader, exefs: handExeFs({ ".code": code }) });
    const warnings = [];
    const exefs = bytesSource(handExeFs({ ".code": Buffer.from(await compressCode(code)) }));
    const packed = await rebuilt(plain, { exefs }, { onWarning: ({ code }) => warnings.push(code) });
    const again = await rebuilt(packed, { exefs: (await open(plain)).parts.exefs });
    expect([plain, packed, again].map((image) => image[0x20d] & 1)).toEqual([0, 1, 0]);
    expect(warnings).toEqual(["compression-flag"]);
  });

  test("refuses a header that is none, and a CXI's without an exheader", async () => {
    const header = bytesSource(PARTS.logo, "logo.bin");
    await expect(rebuilt(CXI, { header })).rejects.toMatchObject(failure("malformed", "logo.bin"));
    await expect(rebuilt(CXI, { exheader: undefined })).rejects.toMatchObject(failure("invalid-input", "exheader"));
  });
});

describe("buildNcch", () => {
  test.each([
    ["a CXI with every part", PARTS],
    ["a CXI with code alone", { exheader: PARTS.exheader, exefs: PARTS.exefs }],
    ["a CXI with a ragged logo and plain region", { ...PARTS, logo: Buffer.from("logo"), plain: Buffer.from("[SDK]") }],
    ["a CFA", { romfs: PARTS.romfs }],
    ["a CFA with an ExeFS", { exefs: PARTS.exefs, romfs: PARTS.romfs }],
  ])("lays out %s as documented", async (_, parts) => {
    const [built, expected] = [await load(buildNcch(asParts(parts))), handNcch(parts)];
    expect(hexAt(built, 0x100, 0x100)).toBe(hexAt(expected, 0x100, 0x100));
    expect(digest(unsigned(built))).toBe(digest(unsigned(expected)));
    expect(await verify(built)).toEqual([]);
  });

  test("stores every header field", async () => {
    const header = {
      titleId: 0x000500000ff3a100n,
      programId: TITLE_ID,
      productCode: "KTR-N-0123456789",
      makerCode: "Z9",
      platform: "snake",
      contentType: "Manual",
    };
    const built = await load(buildNcch(asParts({ romfs: PARTS.romfs }, header)));
    expect(hexAt(built, 0x108, 0x18)).toBe("00a1f30f00000500" + "5a39000000000000" + "00a1f30f00000400");
    expect(built.toString("latin1", 0x150, 0x160)).toBe("KTR-N-0123456789");
    expect(hexAt(built, 0x188, 8)).toBe("0000000002090005");
    expect((await open(built)).header).toEqual(header);
  });

  test("signs the header with the key in the access descriptor, the same way each time", async () => {
    const built = await load(buildNcch(asParts(PARTS)));
    expect(isSelfSigned(built)).toBe(true);
    expect(isSignedBy(built.subarray(0x700, 0x800), built.subarray(0x700, 0xa00), built.subarray(0x600, 0x700))).toBe(
      true,
    );
    expect(digest(await load(buildNcch((await open(built)).parts)))).toBe(digest(built));
  });

  test("signs with the caller's key, and keeps a descriptor that has it", async () => {
    const jwk = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" });
    const [p, q] = [jwk.p, jwk.q].map((prime) => BigInt(`0x${Buffer.from(prime, "base64url").toString("hex")}`));
    const exheader = edited(PARTS.exheader, (data) =>
      data.fill(7, 0x400, 0x500).set(Buffer.from(jwk.n, "base64url"), 0x500),
    );
    const built = await load(buildNcch(asParts({ ...PARTS, exheader }), { signingKey: { p, q } }));
    expect(isSelfSigned(built)).toBe(true);
    expect(digest(built.subarray(0x200, 0xa00))).toBe(digest(exheader));
  });

  test("takes an empty RomFS as none", async () => {
    const built = await load(buildNcch(asParts({ ...PARTS, romfs: Buffer.alloc(0) })));
    expect(hexAt(built, 0x18d, 3)).toBe("020007");
  });

  test.each([
    [{ exheader: PARTS.exheader }, "A CXI needs an ExeFS"],
    [{ exheader: PARTS.exheader, exefs: Buffer.alloc(0) }, "A CXI needs an ExeFS"],
    [{ exefs: PARTS.exefs }, "A CFA needs a RomFS"],
    [{ ...PARTS, exheader: PARTS.exheader.subarray(0, 0x400) }, "takes 2048 bytes, not 1024"],
    [{ romfs: PARTS.romfs.subarray(0x1000) }, "no hash tree"],
  ])("refuses parts that make no NCCH: %#", (parts, message) =>
    expect(buildNcch(asParts(parts))).rejects.toMatchObject(failure("invalid-input", message)),
  );

  test("holds a RomFS of 5 GiB", async () => {
    const built = await buildNcch({ header: { titleId: TITLE_ID }, romfs: virtualSource(PARTS.romfs, 5 * 2 ** 30) });
    expect(built.size).toBe(5 * 2 ** 30 + 0x1000);
    expect(hexAt(await readBytes(built, 0x100, 0x100), 0, 0x100)).toBe(hexAt(hugeCfaHead(), 0x100, 0x100));
    expect((await openNcch(built)).part("romfs").size).toBe(5 * 2 ** 30);
  });
});

describe("openNcch", () => {
  test("finds every part, and leaves out what follows the NCCH", async () => {
    const ncch = await open(Buffer.concat([CXI, Buffer.alloc(100, 0xff)]));
    expect(ncch).toMatchObject({ kind: "cxi", encryption: undefined, mislabelled: false, locked: undefined });
    expect(ncch.source.size).toBe(CXI.length);
    for (const [name, data] of Object.entries(PARTS)) expect(digest(await load(ncch.part(name)))).toBe(digest(data));
    expect(await readExheader(ncch)).toMatchObject({ name: "Sample", remasterVersion: 3, saveDataSize: 0x20000 });
    expect(digest(await readIcon(ncch))).toBe(digest(ICON));
    expect(digest(await readLogo(ncch))).toBe(digest(PARTS.logo));
  });

  test("takes the logo from the ExeFS if it has no region", async () => {
    expect(await readLogo(await open(handNcch({ ...PARTS, logo: undefined })))).toEqual(EXEFS_FILES.logo);
  });

  test("says what a CFA lacks", async () => {
    const ncch = await open(CFA);
    expect(ncch.kind).toBe("cfa");
    for (const read of [readExheader, readIcon, readLogo]) expect(await read(ncch)).toBeUndefined();
    expect(() => ncch.part("exefs")).toThrow("game.cxi: it has no ExeFS.");
  });

  test.each([
    ["larger media units", { unit: 0x1000 }],
    ["version 1 in media units", { version: 1 }],
    ["version 1 in bytes", { version: 1, unit: 1 }],
  ])("reads %s", async (_, options) => {
    const image = handNcch(PARTS, options);
    expect(digest(await readIcon(await open(image)))).toBe(digest(ICON));
    expect(await verify(image)).toEqual(["note: header"]);
  });

  const withWords = (words) =>
    edited(CXI, (image) =>
      Object.entries(words).forEach(([offset, word]) => image.writeUInt32LE(word, Number(offset))),
    );
  test.each([
    ["another format", withWords({ 0x100: 0 }), "malformed", 'is not "NCCH"'],
    ["half a header", CXI.subarray(0, 0x180), "truncated", "game.cxi: The NCCH header"],
    ["a cut file", CXI.subarray(0, -1), "truncated", "game.cxi: Incomplete: 52 KiB"],
    ["a part past the end", withWords({ 0x1b4: 0xffffffff }), "truncated", "The RomFS needs"],
    ["parts that overlap", withWords({ 0x1a0: 6 }), "malformed", "The ExeFS overlaps"],
    ["an exheader of another size", withWords({ 0x180: 0x800 }), "malformed", "claims 2048 bytes"],
    ["an early prototype", withWords({ 0x110: 0x10000, 0x180: 0 }), "unsupported", "prototype"],
    ["a header without parts", edited(CXI, (image) => image.fill(0, 0x104, 0x200)), "malformed", "lists no part"],
  ])("refuses %s", (_, image, code, message) => expect(open(image)).rejects.toMatchObject(failure(code, message)));

  test("isNcch goes by the magic", async () => {
    const images = [CXI, CXI.subarray(0, 0x103), PARTS.romfs];
    expect(await Promise.all(images.map((image) => isNcch(bytesSource(image))))).toEqual([true, false, false]);
  });
});

describe("verifyNcch", () => {
  test("calls a foreign signature a note", async () => expect(await verify(CXI)).toEqual(["note: header"]));

  test("names each of several damaged parts", async () => {
    const image = [OFFSETS.logo, OFFSETS.exefs + 0x200, OFFSETS.romfs + 0x2800].reduce(
      (data, at) => flipped(data, at),
      CXI,
    );
    const outside = ["damaged: logo", "damaged: ExeFS, .code"];
    expect(await verify(image)).toEqual([...outside, "damaged: RomFS, /maps/1.bin", "note: header"]);
    expect(await verify(image, { quick: true })).toEqual([...outside, "note: header"]);
  });

  test("stops when it is told to", () =>
    expect(verify(CXI, { signal: AbortSignal.abort(new Error("Stop")) })).rejects.toThrow("Stop"));
});

describe("patchNcch", () => {
  test("gives the same bytes if nothing changes", async () => {
    const patched = patchNcch(await open(CXI), { titleId: TITLE_ID, sdApplication: false, encryption: "none" });
    expect(digest(await load(patched))).toBe(digest(CXI));
  });

  test("sets the SD flag and its hash, and nothing else", async () => {
    const patched = await load(patchNcch(await open(CXI), { sdApplication: true }));
    const expected = flipped(CXI, 0x20d, 2);
    expected.set(sha256(expected.subarray(0x200, 0x600)), 0x160);
    expect(digest(unsigned(patched))).toBe(digest(unsigned(expected)));
    expect(isSelfSigned(patched)).toBe(true);
  });

  test("moves a CXI to another title, exheader and descriptor included", async () => {
    const id = 0x0004000001234500n;
    const patched = await load(patchNcch(await open(CXI), { titleId: id, programId: id }));
    expect([0x108, 0x118, 0x3c8, 0x400, 0x800].map((offset) => patched.readBigUInt64LE(offset))).toEqual(
      Array(5).fill(id),
    );
    expect(await verify(patched)).toEqual([]);
  });
});
