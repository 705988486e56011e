import { bytesSource, readBytes } from "@ctrkit/core";
import { openExeFs } from "@ctrkit/exefs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import {
  buildNcch,
  encodeNcchInfo,
  exheaderPadName,
  openNcch,
  patchNcch,
  readExheader,
  readIcon,
  verifyNcch,
} from "../src/index.ts";
import {
  aesCtr,
  asParts,
  CFA,
  crypt,
  CXI,
  digest,
  edited,
  encrypted,
  failure,
  flipped,
  handExeFs,
  handExheader,
  handNcch,
  hexAt,
  hugeCfaHead,
  ICON,
  labelled,
  load,
  madeUpKeys,
  ncchCounter,
  ncchKeys,
  OFFSETS,
  PARTS,
  sha256,
  summary,
  SYSTEM_ID,
  TITLE_ID,
  virtualSource,
} from "./support.ts";

const keys = madeUpKeys();
const secure = (method, seed = false) => ({ kind: "secure", method, seed });
const ENCRYPTIONS = [
  { kind: "fixed" },
  ...[0, 1, 0x0a, 0x0b].flatMap((method) => [secure(method), secure(method, true)]),
];
const NO_ROMFS = handNcch({ exheader: PARTS.exheader, exefs: PARTS.exefs });

const open = (image, options = { keys }) => openNcch(bytesSource(image), options);
const verify = async (image, options = { keys }) =>
  summary(await verifyNcch(bytesSource(image), options)).filter((line) => !line.startsWith("note"));

async function expectParts(ncch, parts = PARTS) {
  expect(ncch.locked).toBeUndefined();
  for (const [name, data] of Object.entries(parts))
    expect(digest(await load(ncch.part(name))), name).toBe(digest(data));
}

describe.each(ENCRYPTIONS)("%j", (encryption) => {
  test("is written as node:crypto reads it", async () => {
    const [built, plain] = await Promise.all(
      [{ encryption, keys }, {}].map((options) => load(buildNcch(asParts(PARTS), options))),
    );
    expect(hexAt(built, 0x100, 0x100)).toBe(hexAt(labelled(plain, encryption), 0x100, 0x100));
    expect(digest(crypt(built, { decrypt: true }).subarray(0x200))).toBe(digest(plain.subarray(0x200)));
    expect(await verifyNcch(bytesSource(built), { keys })).toEqual([]);
  });

  test("is read as node:crypto writes it, whichever key the padding is under", async () => {
    for (const padding of [false, true]) {
      const ncch = await open(encrypted(CXI, encryption, { padding }));
      expect(ncch).toMatchObject({ encryption, mislabelled: false });
      await expectParts(ncch);
    }
    await expectParts(await open(encrypted(CFA, encryption)), { romfs: PARTS.romfs });
    await expectParts(await open(encrypted(NO_ROMFS, encryption)), { exefs: PARTS.exefs });
  });

  test("is read with the counters of version 1", async () => {
    for (const unit of [0x200, 1])
      await expectParts(await open(encrypted(handNcch(PARTS, { version: 1, unit }), encryption, { unit })));
  });

  test("is taken off and put on by patchNcch", async () => {
    const decrypted = await load(patchNcch(await open(encrypted(CXI, encryption)), { encryption: "none" }));
    expect(hexAt(decrypted, 0x188, 8)).toBe("0000000001030004");
    expect(hexAt(decrypted, 0, 0x100)).toBe(hexAt(CXI, 0, 0x100));
    expect(digest(decrypted.subarray(0x200))).toBe(digest(CXI.subarray(0x200)));
    const again = await load(patchNcch(await open(encrypted(CXI, secure(1))), { encryption }, { keys }));
    expect(hexAt(again, 0x100, 0x100)).toBe(hexAt(labelled(CXI, encryption), 0x100, 0x100));
    expect(digest(crypt(again, { decrypt: true }).subarray(0x800))).toBe(digest(CXI.subarray(0x800)));
  });

  test("follows a change of the partition's id", async () => {
    const patched = await load(patchNcch(await open(encrypted(CFA, encryption)), { titleId: 5n << 48n }, { keys }));
    expect(patched.readBigUInt64LE(0x108)).toBe(5n << 48n);
    expect(digest(crypt(patched, { decrypt: true }).subarray(0x1000))).toBe(digest(PARTS.romfs));
  });

  test("in the flags of plain bytes is seen through, and fixed", async () => {
    for (const image of [CXI, CFA]) {
      const ncch = await open(labelled(image, encryption), {});
      expect(ncch).toMatchObject({ encryption: undefined, mislabelled: true, locked: undefined });
      expect(await verify(labelled(image, encryption), {})).toEqual(["warning: "]);
      expect(hexAt(await load(patchNcch(ncch, {})), 0x188, 8)).toBe(hexAt(image, 0x188, 8));
    }
  });
});

test("any range of any ExeFS decrypts", () => {
  const names = fc.shuffledSubarray([".code", "icon", "banner", "logo", ".firm"], { minLength: 1 });
  const sizes = fc.array(fc.oneof(fc.constantFrom(0, 0x200), fc.nat(0x500)), { minLength: 5, maxLength: 5 });
  return fc.assert(
    fc.asyncProperty(
      names,
      sizes,
      fc.constantFrom(...ENCRYPTIONS),
      fc.nat(),
      fc.nat(),
      async (names, sizes, encryption, a, b) => {
        const exefs = handExeFs(Object.fromEntries(names.map((name, i) => [name, noise(sizes[i], name)])));
        const ncch = await open(encrypted(handNcch({ exheader: PARTS.exheader, exefs }), encryption));
        const [from, to] = [a % exefs.length, b % exefs.length].sort((x, y) => x - y);
        expect(digest(await readBytes(ncch.part("exefs"), from, to - from))).toBe(digest(exefs.subarray(from, to)));
      },
    ),
  );
});

test("an ExeFS whose reserved bytes are in use still gives its code", async () => {
  const parts = { ...PARTS, exefs: flipped(PARTS.exefs, 0xa0) };
  await expectParts(await open(encrypted(handNcch(parts), secure(1))), parts);
});

test("a mod with stale hashes and stale flags counts as plain and damaged", async () => {
  const image = flipped(labelled(CXI, secure(0)), 0x200);
  expect(await verify(image, {})).toEqual(["damaged: exheader", "warning: "]);
});

test("the counter runs on past 4 GiB", async () => {
  const head = encrypted(hugeCfaHead(), secure(1));
  const romfs = (await openNcch(virtualSource(head, 6 * 2 ** 30), { keys })).part("romfs");
  const counter = Buffer.from("000400000ff3a100" + "0300000012345678", "hex");
  const stream = aesCtr(ncchKeys(head)[1], counter, Buffer.alloc(64));
  expect(hexAt(await readBytes(romfs, 0x123456785, 59), 0, 59)).toBe(hexAt(stream, 5, 59));
});

describe("the fixed key of a system title", () => {
  const parts = { ...PARTS, exheader: handExheader(SYSTEM_ID) };
  const plain = labelled(handNcch(parts, { titleId: SYSTEM_ID }), { kind: "fixed" });

  test("is the user's, both ways", async () => {
    await expectParts(await open(crypt(plain)), parts);
    const built = await load(
      buildNcch(asParts(parts, { titleId: SYSTEM_ID }), { encryption: { kind: "fixed" }, keys }),
    );
    expect(digest(built.subarray(0xa00))).toBe(digest(crypt(plain).subarray(0xa00)));
  });

  test("is zeros in homebrew", async () =>
    expectParts(await open(crypt(plain, { keys: Array(2).fill(Buffer.alloc(16)) }), {}), parts));

  test.each(["without", "wrong"])("is named when it fails (%s)", async (fault) => {
    const ncch = await open(crypt(plain), { keys: madeUpKeys({ [fault]: ["systemFixedKey"] }) });
    expect(ncch.locked).toMatchObject(failure("missing-key", "systemFixedKey"));
  });
});

describe.each(["without", "wrong"])("keys that fail (%s)", (fault) => {
  const image = encrypted(CXI, secure(0x0a, true));
  const lacking = (name) => ({ keys: madeUpKeys({ [fault]: [name] }) });

  test("the primary key locks all but the RomFS", async () => {
    const options = lacking("slot0x2CKeyX");
    const ncch = await open(image, options);
    expect(ncch.locked).toMatchObject(failure("missing-key", "slot0x2CKeyX"));
    await expect(readExheader(ncch)).rejects.toMatchObject(failure("missing-key", "slot0x2CKeyX"));
    expect(await verify(image, options)).toEqual(["unchecked: exheader", "unchecked: ExeFS"]);
    expect((await open(encrypted(CFA, secure(0x0a)), options)).locked).toBeUndefined();
    expect(await verify(encrypted(CFA, secure(0)), options)).toEqual(["unchecked: RomFS"]);
  });

  test.each(["slot0x18KeyX", "seed"])("%s locks the code and the RomFS", async (name) => {
    const ncch = await open(image, lacking(name));
    expect(ncch.locked).toMatchObject(failure("missing-key", name));
    expect(digest(await readIcon(ncch))).toBe(digest(ICON));
    await expect(load((await openExeFs(ncch.part("exefs"))).file(".code"))).rejects.toMatchObject(
      failure("missing-key", name),
    );
    await expect(patchNcch(ncch, { encryption: "none" })).rejects.toMatchObject(failure("missing-key", name));
    expect(await verify(image, lacking(name))).toEqual(["unchecked: ExeFS", "unchecked: RomFS"]);
    expect(await verify(encrypted(NO_ROMFS, secure(0x0a, true)), lacking(name))).toEqual(["unchecked: ExeFS"]);
  });

  test("the SD flag needs only the primary key", async () => {
    const ncch = await open(image, lacking("slot0x18KeyX"));
    // An equal encryption is no change, though it is another object.
    const patched = await load(patchNcch(ncch, { sdApplication: true, encryption: secure(0x0a, true) }));
    expect(crypt(patched, { decrypt: true })[0x20d]).toBe(2);
    expect(await verify(patched)).toEqual([]);
  });
});

test("a missing key says where to put it, and stops a build", async () => {
  const none = { aes: new Map(), places: ["keys"] };
  const missing = failure("missing-key", "slot0x2CKeyX.bin from your console in keys");
  expect((await open(encrypted(CXI, secure(0)), { keys: none })).locked).toMatchObject(missing);
  await expect(buildNcch(asParts(PARTS), { encryption: secure(0), keys: none })).rejects.toMatchObject(missing);
});

test("an unknown method is unsupported, not damage", async () => {
  const image = edited(encrypted(CXI, secure(1)), (data) => (data[0x18b] = 7));
  expect((await open(image)).locked).toMatchObject(failure("unsupported", "method 0x07"));
  expect(await verify(image)).toEqual(["unchecked: ExeFS", "unchecked: RomFS"]);
  await expect(buildNcch(asParts(PARTS), { encryption: secure(7), keys })).rejects.toMatchObject(
    failure("unsupported"),
  );
});

test.each([
  ["the magic of a CFA's RomFS", encrypted(CFA, secure(1)), 0x1000, "RomFS"],
  ["the magic of a CXI's RomFS", encrypted(CXI, secure(1)), OFFSETS.romfs, "RomFS"],
  ["the size of the code", encrypted(CXI, secure(1)), OFFSETS.exefs + 15, "ExeFS"],
  ["a CFA's ExeFS header", encrypted(handNcch({ exefs: PARTS.exefs, romfs: PARTS.romfs }), secure(1)), 0x2a0, "ExeFS"],
])("damage to %s is not blamed on a key", async (_, image, offset, part) => {
  const findings = await verify(flipped(image, offset));
  expect(findings[0]).toBe(`damaged: ${part}`);
  expect(findings.filter((line) => !line.startsWith(`damaged: ${part}`))).toEqual([]);
});

test("damage to the code of a title without a RomFS is not blamed on a key", async () => {
  // mov r0, #0; bx lr
  const exefs = handExeFs({ ".code": Buffer.alloc(0x1000, "0000a0e31eff2fe1", "hex") });
  const image = flipped(encrypted(handNcch({ exheader: PARTS.exheader, exefs }), secure(1)), 0xc00);
  expect(await verify(image)).toEqual(["damaged: ExeFS, .code"]);
  expect(await verify(image, { keys: madeUpKeys({ wrong: ["slot0x25KeyX"] }) })).toEqual(["unchecked: ExeFS"]);
});

describe("xorpads", () => {
  const image = encrypted(CXI, secure(1));
  const pad = (size) => aesCtr(ncchKeys(image)[0], ncchCounter(image, 1), Buffer.alloc(size));
  const withPad = (data) => ({ exheaderPad: bytesSource(data, "game.xorpad") });

  test.each([0x400, 0x800, 2 ** 20])("one of %i bytes opens the exheader and sets the SD flag", async (size) => {
    const ncch = await open(image, withPad(pad(size)));
    expect(ncch.locked).toMatchObject(failure("missing-key", "slot0x2CKeyX"));
    expect(await readExheader(ncch)).toMatchObject({ name: "Sample", sdApplication: false });
    const whole = load(ncch.part("exheader"));
    if (size === 0x400) await expect(whole).rejects.toMatchObject(failure("missing-key"));
    else expect(digest(await whole)).toBe(digest(PARTS.exheader));
    expect(await verify(image, withPad(pad(size)))).toEqual(["unchecked: ExeFS", "unchecked: RomFS"]);

    const expected = flipped(image, 0x20d, 2);
    expected.set(sha256(flipped(PARTS.exheader, 0x0d, 2).subarray(0, 0x400)), 0x160);
    expect(digest(await load(patchNcch(ncch, { sdApplication: true })))).toBe(digest(expected));
  });

  test.each([
    [noise(0x800), "game.xorpad does not decrypt"],
    [pad(0x3ff), "game.xorpad is shorter"],
  ])("a bad one is named, and is no damage to the title: %#", async (data, message) => {
    expect((await open(image, withPad(data))).locked).toMatchObject(failure("missing-key", message));
    expect(await verify(image, withPad(data))).toEqual(["unchecked: exheader", "unchecked: ExeFS", "unchecked: RomFS"]);
    await expectParts(await open(image, { ...withPad(data), keys }));
  });

  test("ncchinfo.bin has version 4's layout", async () => {
    const info = Buffer.from(
      await encodeNcchInfo([await open(image, {}), await open(encrypted(CXI, { kind: "fixed" }))]),
    );
    expect(info.length).toBe(16 + 2 * 168);
    expect(hexAt(info, 0, 16)).toBe("ffffffff" + "040000f0" + "02000000" + "00000000");
    expect(hexAt(info, 0x10, 0x20)).toBe("000400000ff3a100" + "0100000000000000" + hexAt(image, 0, 16));
    expect(hexAt(info, 0x30, 0x18)).toBe("01000000" + "00080000" + "00000000" + "00000000" + "00a1f30f00000400");
    expect(info.toString("latin1", 0x48, 0xb8)).toBe("/000400000FF3A100.Main.exheader.xorpad".padEnd(112, "\0"));
    expect(info.readUInt32LE(16 + 168 + 0x28)).toBe(1);
    expect(exheaderPadName(TITLE_ID)).toBe("000400000FF3A100.Main.exheader.xorpad");
    await expect(encodeNcchInfo([await open(CFA)])).rejects.toMatchObject(
      failure("invalid-input", "a CFA has no exheader"),
    );
  });
});
