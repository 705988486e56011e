import { bytesSource } from "@ctrkit/core";
import { createHash, generateKeyPairSync, sign } from "node:crypto";
import { crc32 } from "node:zlib";
import { describe, expect, test } from "vitest";
import { mutations } from "../../../test/mutations.ts";
import { handCia } from "../../cia/test/support.ts";
import {
  digest,
  edited,
  encrypted,
  failure,
  flipped,
  load,
  madeUpKeys,
  PARTS,
  SEED,
  sha256,
} from "../../ncch/test/support.ts";
import { imageViews, matchDat, openTitle, partViews, readDat } from "../src/index.ts";
import { card2, converted, GAME, keys, locked, partition, SAVE, SAVE_ADDRESS, zipOf } from "./dumps.ts";

const CAPACITY = 0x80000;
const sized = (card) => edited(card, (image) => image.writeUInt32LE(CAPACITY / 0x200, 0x104));
const padded = (card) => Buffer.concat([card, Buffer.alloc(CAPACITY - card.length, 0xff)]);
const blanked = (card) => edited(card, (image) => image.fill(0xff, 0x1200, 0x1250).fill(0xff, SAVE_ADDRESS));
const trimmed = (card) => card.subarray(0, (card.readUInt32LE(0x158) + card.readUInt32LE(0x15c)) * 0x200);
/** As a flashcart's dump has them, and as No-Intro lists them. */
const [OWN, OWN_DUMP] = [card2(), card2(locked)].map(sized);
const [FULL, DUMP] = [OWN, OWN_DUMP].map((card) => padded(blanked(card)));

const viewsOf = async (image, given = keys) => imageViews(await openTitle(bytesSource(image), { keys: given }));
const digestsOf = async (views) =>
  Object.fromEntries(await Promise.all(views.map(async ({ label, data }) => [label, digest(await load(data))])));

describe("the views of a dump", () => {
  test("an encrypted card gives each form that people hold, and none twice", async () => {
    const views = await digestsOf(await viewsOf(OWN_DUMP));
    expect(views).toMatchObject({
      "the card image as it is": digest(OWN_DUMP),
      "the card image, decrypted": digest(OWN),
      "the card image, trimmed": digest(trimmed(OWN_DUMP)),
      "the card image, padded, without its private header and save": digest(DUMP),
      "the card image, decrypted and padded, without its private header and save": digest(FULL),
    });
    expect(new Set(Object.values(views)).size).toBe(12);
  });

  test("a missing key hides a view, which keeps its size", async () => {
    const [, hidden] = (await viewsOf(trimmed(DUMP), madeUpKeys({ without: ["slot0x25KeyX"] }))).slice(1);
    expect([hidden.encryption, hidden.data.size]).toEqual(["decrypted", trimmed(DUMP).length]);
    expect(hidden.locked).toMatchObject(failure("missing-key", "slot0x25KeyX"));
    await expect(load(hidden.data)).rejects.toMatchObject(failure("missing-key"));
  });

  test("a CIA is decrypted as GodMode9 does it", async () => {
    const views = await viewsOf(handCia([{ index: 0, data: locked(GAME), type: 1 }]));
    expect(views.map(({ encryption }) => encryption)).toEqual(["as it is", "decrypted"]);
    expect(digest(await load(views[1].data))).toBe(digest(handCia([{ index: 0, data: GAME }])));
  });

  test("the parts are decrypted, and the CXI comes first", async () => {
    const views = await partViews(await openTitle(bytesSource(DUMP), { keys }));
    expect(views.slice(0, 3).map(({ label }) => label)).toEqual([
      "the CXI, decrypted",
      "content 1, decrypted",
      "the RomFS",
    ]);
    expect(await digestsOf(views)).toMatchObject({
      "the CXI, decrypted": digest(GAME),
      "the exheader": digest(PARTS.exheader),
    });
  });
});

describe("back to the original", () => {
  const card = async (image, options) => digest((await converted(image, { to: "cci", ...options })).output);

  test("trimming and padding change only the length, and need no key", async () => {
    for (const whole of [FULL, DUMP]) {
      expect(await card(whole, { trim: true, keys: undefined })).toBe(digest(trimmed(whole)));
      expect(await card(trimmed(whole), { pad: true })).toBe(digest(whole));
    }
  });

  test("trimming keeps all of a save's room, and a stray byte that padding would not give back", async () => {
    const withSave = padded(OWN);
    expect(await card(withSave, { trim: true })).toBe(digest(withSave.subarray(0, SAVE_ADDRESS + 0x20000)));
    expect(withSave.subarray(SAVE_ADDRESS, SAVE_ADDRESS + SAVE.length)).toEqual(SAVE);
    const stray = flipped(FULL, SAVE_ADDRESS - 0x300);
    expect(await card(stray, { trim: true })).toBe(digest(stray.subarray(0, SAVE_ADDRESS - 0x200)));
  });

  test("a card is encrypted as the copy of its header says", async () => {
    expect(await card(trimmed(FULL), { encrypt: true, pad: true })).toBe(digest(DUMP));
  });

  test("a CXI is encrypted with the flags that its signature fits, and only with its own seed", async () => {
    const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
    const encryption = { kind: "secure", method: 0x0a, seed: true };
    const plain = edited(GAME, (ncch) => {
      ncch.write(publicKey.export({ format: "jwk" }).n, 0x700, "base64url");
      ncch.set(sha256(SEED, ncch.subarray(0x118, 0x120)).subarray(0, 4), 0x114);
      ncch.set(sign("sha256", encrypted(ncch, encryption).subarray(0x100, 0x200), privateKey));
    });
    const restore = (image, given = keys) => converted(image, { to: "cxi", encrypt: true, keys: given });
    expect(digest((await restore(plain)).output)).toBe(digest(encrypted(plain, encryption)));
    await expect(restore(plain, madeUpKeys({ wrong: ["seed"] }))).rejects.toMatchObject(failure("missing-key", "seed"));
    await expect(restore(flipped(plain, 0x80))).rejects.toMatchObject(failure("unsupported", "signature"));
  });

  test.each([
    ["a changed game", edited(FULL, (image) => (partition(image, 0)[0x150] ^= 1)), { encrypt: true }, "original"],
    ["a CIA", handCia([{ index: 0, data: GAME }]), { encrypt: true, to: "cia" }, "TMD"],
    ["a cut update", trimmed(FULL).subarray(0, -1), { pad: true }, "cut off"],
    ["a capacity of 2 TiB", edited(FULL, (image) => image.fill(0xff, 0x104, 0x108)), { pad: true }, "cannot be padded"],
    ["both lengths", FULL, { pad: true, trim: true }, "both"],
    ["another container", FULL, { trim: true, to: "cia" }, "Only a card image"],
  ])("refuses %s", (_, image, options, message) => expect(card(image, options)).rejects.toThrow(message));
});

describe("a DAT", () => {
  const NAME = "Tom & Zoë's Game (Europe)";
  const hash = (algorithm, data) =>
    algorithm === "crc" ? crc32(data).toString(16).padStart(8, "0") : createHash(algorithm).update(data).digest("hex");
  const xml = (data, algorithm = "sha1", more = "") =>
    `<?xml version="1.0"?>\n<!DOCTYPE datafile PUBLIC "-//Logiqx//DTD" "datafile.dtd">\n<datafile>\n` +
    `<header><name>Made up (${data === DUMP ? "Encrypted" : "Decrypted"})</name></header>\n` +
    `<!-- <game name="No"><rom size="${data.length}" ${algorithm}="${hash(algorithm, data)}"/></game> -->\n` +
    `<game name="Tom &amp; Zo&#xEB;'s Game (Europe)">\n<rom name='a > b' size="${data.length}"\n ${algorithm}="${hash(algorithm, data).toUpperCase()}" ${more}/>\n</game>\n</datafile>\n`;
  const cmp = (data) =>
    `clrmamepro (\n\tname "Made up"\n)\n\ngame (\n\tname "${NAME}"\n\trom ( name "a (1).3ds" size ${data.length} crc ${hash("crc", data)} )\n)\n`;
  const read = (text) => readDat(bytesSource(text, "games.dat"));
  const match = async (image, text, given = keys) => matchDat(bytesSource(image), await read(text), { keys: given });

  test.each(["sha1", "sha256", "crc"])("names the game in any form, by %s", async (algorithm) => {
    for (const listed of [FULL, DUMP])
      for (const held of [trimmed(FULL), OWN_DUMP])
        expect(await match(held, xml(listed, algorithm))).toMatchObject({ code: "listed", fields: { game: NAME } });
  });

  test("reads a dump once if the DAT's name tells the form", async () => {
    let read = 0;
    const file = bytesSource(FULL);
    const counted = { size: file.size, read: (target, offset) => ((read += target.length), file.read(target, offset)) };
    const found = await matchDat(counted, await readDat(bytesSource(xml(DUMP))), { keys });
    expect(found.fields.view).toBe("the card image, encrypted again");
    expect(read).toBeLessThan(2 * FULL.length);
  });

  test("tells an unlisted dump from a missing key and from a bad dump", async () => {
    expect(await match(flipped(FULL, 0x1010), xml(FULL))).toMatchObject({ kind: "unchecked", code: "unlisted" });
    expect((await match(DUMP, xml(FULL), madeUpKeys({ without: ["slot0x25KeyX"] }))).message).toMatch(/slot0x25KeyX/);
    expect(await match(FULL, xml(FULL, "sha1", 'status="baddump"'))).toMatchObject({ kind: "damaged" });
  });

  test("takes a file that is no title as it is", async () => {
    expect(await match(PARTS.romfs, xml(PARTS.romfs))).toMatchObject({ fields: { view: "the file as it is" } });
  });

  test("is the same however it was saved", async () => {
    for (const text of [xml(FULL), cmp(FULL)]) {
      const windows = `\ufeff\r\n${text.replaceAll("\n", "\r\n")}`;
      const forms = [windows, Buffer.from(windows, "utf16le"), await zipOf({ "DAT/a.dat": text, "readme.txt": "<" })];
      const clean = await read(text);
      expect(clean).toMatchObject([{ game: NAME, size: CAPACITY }]);
      for (const form of forms) expect(await read(form)).toEqual(clean);
    }
  });

  test.each([
    ["a web page", "<html><body>Not found</body></html>", "no DAT"],
    ["half an XML file", xml(FULL).slice(0, -20), "incomplete"],
    ["half a clrmamepro file", cmp(FULL).slice(0, -2), "incomplete"],
    ["endless nesting", "<a>".repeat(100), "too deep"],
    ["a game", FULL, "not text"],
  ])("refuses %s", (_, text, message) => expect(read(text)).rejects.toThrow(new RegExp(`^games.dat: .*${message}`)));

  test("a damaged one gives entries or a CtrkitError", async () => {
    for (const text of [xml(FULL), cmp(FULL)])
      for (const mutant of mutations(Buffer.from(text), 100))
        await read(mutant).catch((error) => expect(error.name).toBe("CtrkitError"));
  });
});
