import { bytesSink, bytesSource } from "@ctrkit/core";
import { scrambleKey } from "@ctrkit/crypto";
import { findKeys } from "@ctrkit/crypto/node";
import { createDecipheriv } from "node:crypto";
import { mkdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { convertImage } from "@ctrkit/title";
import { noise } from "../../../test/support.ts";
import { HELLO, keyFile, project, region, ROMFS, sha256, splitCci, splitCia, TITLE_ID } from "./project.ts";

const decrypt = (mode, key, iv, data) =>
  createDecipheriv(`aes-128-${mode}`, key, Buffer.from(iv.padEnd(32, "0"), "hex"))
    .setAutoPadding(false)
    .update(data);
const slotKey = (slot, keyY) => scrambleKey(noise(16, `slot0x${slot}KeyX`), keyY.subarray(0, 16));

/** The hello project with plain.cia built, and then set to build encrypted titles without the SD flag. */
function encrypting(files = {}) {
  const app = project(files);
  app.ok(`-f cia -o plain.cia ${HELLO}`);
  app.replace("hello.rsf", "EnableCrypt: false", "EnableCrypt: true");
  app.replace("hello.rsf", "UseOnSD: true", "UseOnSD: false");
  return app;
}

describe("building", () => {
  test("without keys, any target warns once, names the key and builds plain", () => {
    const app = encrypting();
    expect(app.ok(`-f cia ${HELLO}`).stderr.match(/not encrypted/g)).toHaveLength(1);
    expect(splitCia(app.read("hello.cia")).contents[0].data[0x18f] & 4).toBe(4);
    expect(app.ok(`${HELLO} -target p`).stderr).toMatch(/not encrypted.*slot0x2CKeyX is missing.*boot9\.bin.*\.3ds/);
    expect(app.read("hello.cxi")[0x18f] & 4).toBe(4);
    expect(app.ok(`${HELLO} -target p -keys keys -ncchseckey 0x0a`).stderr).toMatch(
      /slot0x18KeyX is missing.*keys\.$/m,
    );
  });

  test("the code's key follows -ncchseckey, and the CIA's -titlekey and -ckeyid", () => {
    const app = encrypting();
    const titleKey = Buffer.from(noise(16));
    app.ok(`-f cia ${HELLO} -target p --keys keys -ncchseckey 1 -ckeyid 1 -titlekey ${titleKey.toString("hex")}`);
    const { ticket, contents } = splitCia(app.read("hello.cia"));
    expect(decrypt("cbc", slotKey("3D", noise(16, "common1")), TITLE_ID, ticket.subarray(0x1bf, 0x1cf))).toEqual(
      titleKey,
    );
    const ncch = decrypt("cbc", titleKey, "", contents[0].data);
    expect([contents[0].type, contents[0].hash]).toEqual([1, sha256(ncch)]);
    expect(decrypt("ctr", slotKey("2C", ncch), `${TITLE_ID}01`, ncch.subarray(0x200, 0x205)).toString()).toBe("Hello");
    expect(decrypt("ctr", slotKey("25", ncch), `${TITLE_ID}03`, region(ncch, ROMFS)).toString("latin1", 0, 4)).toBe(
      "IVFC",
    );
  });

  test("-rand draws another title key each time", () => {
    const app = encrypting();
    const keys = [1, 2].map(
      () => (
        app.ok(`-f cia ${HELLO} -keys keys -rand`),
        app.info("hello.cia", " --keys keys --personal").cia.ticket.encryptedTitleKey
      ),
    );
    expect(keys[0]).not.toBe(keys[1]);
    app.ok("verify hello.cia --keys keys");
  });

  test("-showkeys prints what was found", () => {
    expect(project().ok("-showkeys -keys keys").stdout).toContain(
      `slot0x2CKeyX  ${Buffer.from(noise(16, "slot0x2CKeyX")).toString("hex").toUpperCase()}`,
    );
  });
});

describe("converting", () => {
  const seedDb = Buffer.concat([
    Buffer.of(1),
    Buffer.alloc(15),
    Buffer.from(TITLE_ID, "hex").reverse(),
    noise(16),
    Buffer.alloc(8),
  ]);

  test.each([
    ["cci", "-keys keys", " --keys keys"],
    ["cci", "-keys keys -ncchseckey 1 -seed", " --keys keys"],
    ["cci", "-fixedkey", ""],
    ["cia", "-keys keys", " --keys keys"],
  ])("a %s built with %s decrypts to the plain title", (format, flags, keys) => {
    const app = encrypting({ "keys/seeddb.bin": seedDb });
    app.ok(`-f ${format} -o secret ${HELLO} ${flags}`);
    app.ok(`convert secret${keys}`);
    const [made, plain] = ["secret.cia", "plain.cia"].map((name) => splitCia(app.read(name)).contents[0]);
    expect(made.type).toBe(0);
    expect([made.data[0x18b], made.data[0x18f], made.data[0x20d] & 2]).toEqual([0, format === "cia" ? 4 : 5, 2]);
    expect(made.data.subarray(0xa00).equals(plain.data.subarray(0xa00))).toBe(true);
    // The last row is the ARM9 rights, to which UseOnSD adds a bit that converters leave alone.
    expect(made.data.toString("hex", 0x200, 0x5f0)).toBe(plain.data.toString("hex", 0x200, 0x5f0));
  });

  test("--keep-signature changes only the flags of the header, and encrypting again restores the file", async () => {
    const app = encrypting();
    app.ok(`${HELLO} -keys keys`);
    app.ok("convert hello.cxi --to cxi -o plain.cxi --keys keys --keep-signature");
    const [original, plain] = [app.read("hello.cxi"), app.read("plain.cxi")];
    expect(plain.subarray(0, 0x200)).toEqual(Buffer.from(original.subarray(0, 0x200)).fill(4, 0x18f, 0x190));
    const [sink, keys] = [bytesSink(), await findKeys({ folder: app.path("keys") })];
    await convertImage(sink, bytesSource(plain), {
      to: "cxi",
      encryption: { kind: "secure", method: 0 },
      keepSignature: true,
      keys,
    });
    expect(original.equals(sink.bytes)).toBe(true);
  });

  test("without keys it says what is missing and where it looked, and verify does not call it intact", () => {
    const app = encrypting();
    app.ok(`-f cci ${HELLO} -keys keys`);
    app.refuses("convert hello.cci", /hello\.cci: It is encrypted.*boot9\.bin.*\.3ds/);
    app.refuses("extract hello.cci out", /It is encrypted/);
    const { status, stdout } = app.run("verify hello.cci");
    expect([status, stdout]).toEqual([2, expect.stringMatching(/not fully checked[^]*slot0x2CKeyX[^]*Azahar/)]);
    expect(stdout).not.toMatch(/intact|damaged/);
    expect(app.info("hello.cci")).toMatchObject({
      titleId: TITLE_ID,
      encrypted: true,
      locked: expect.stringContaining("slot0x2CKeyX"),
    });
  });

  test("a wrong key is not called damage", () => {
    const app = encrypting({ "wrong/aes_keys.txt": `slot0x2CKeyX=${"1".repeat(32)}` });
    app.ok(`-f cci ${HELLO} -keys keys`);
    app.refuses("convert hello.cci --keys wrong", /slot0x2CKeyX does not decrypt it/);
    expect(app.run("verify hello.cci --keys wrong").status).toBe(2);
  });

  test("a card is not left encrypted unasked", () => {
    const app = encrypting({ "some/aes_keys.txt": keyFile(["slot0x2CKeyX"]) });
    app.ok(`-f cci ${HELLO} -keys keys -ncchseckey 1`);
    app.refuses("convert hello.cci --keys some", /slot0x25KeyX is missing.*--keep-encrypted/);
  });

  test.each([
    ["--keys some --keep-encrypted", /emulator/],
    ["--xorpads pads", /stays encrypted/],
    ["--keys keys --keep-encrypted", /emulator/],
  ])("with %s only the SD flag and its hash change", (flags, warning) => {
    const app = encrypting({ "some/aes_keys.txt": keyFile(["slot0x2CKeyX"]) });
    app.ok(`-f cci ${HELLO} -keys keys -ncchseckey 1`);
    const before = splitCci(app.read("hello.cci"))[0];
    mkdirSync(app.path("pads/sub"), { recursive: true });
    app.write(
      `pads/sub/${TITLE_ID}.main.EXHEADER.xorpad`,
      decrypt("ctr", slotKey("2C", before), `${TITLE_ID}01`, Buffer.alloc(0x400)),
    );

    expect(app.ok(`convert hello.cci ${flags}`).stderr).toMatch(warning);
    const expected = Buffer.from(before);
    expected[0x20d] ^= 2;
    expected.set(
      sha256(decrypt("ctr", slotKey("2C", before), `${TITLE_ID}01`, expected.subarray(0x200, 0x600))),
      0x160,
    );
    expect(splitCia(app.read("hello.cia")).contents[0].data.equals(expected)).toBe(true);
    app.ok("verify hello.cia --keys keys");
  });

  test("ncchinfo.bin asks for the exheader's pad", () => {
    const app = encrypting();
    app.ok(`-f cci ${HELLO} -keys keys`);
    app.ok("ncchinfo hello.cci plain.cia");
    const file = app.read("ncchinfo.bin");
    expect(file.toString("hex", 0, 0x30)).toBe(
      `ffffffff040000f00100000000000000${TITLE_ID}0100000000000000${app.read("hello.cci").toString("hex", 0x4000, 0x4010)}`,
    );
    expect(file.toString("latin1", 0x48)).toBe("/000400000FF3E100.Main.exheader.xorpad".padEnd(112, "\0"));
  });
});
