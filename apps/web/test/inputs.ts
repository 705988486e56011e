import { openCia, testCertificates, writeCia } from "@ctrkit/cia";
import { bytesSource, toHex, writeSource } from "@ctrkit/core";
import { fileSink, fileSource } from "@ctrkit/core/node";
import { sha256 } from "@ctrkit/crypto";
import { encodePng, encodeWav } from "@ctrkit/media";
import { buildNcch, openNcch } from "@ctrkit/ncch";
import { createBps } from "@ctrkit/patch";
import { buildRomFs } from "@ctrkit/romfs";
import { writeZip } from "@ctrkit/zip";
import { createHash } from "node:crypto";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, extname, join, sep } from "node:path";
import { expect } from "vitest";
import { card2, SAVE_ADDRESS } from "../../../packages/title/test/dumps.ts";
import { noise, repository, runCommand } from "../../../test/support.ts";

export const MARKUP = "<img src=x onerror=alert(1)>";

/** The smallest 3DSX: one instruction, no relocations, and an icon. */
function make3dsx(icon) {
  const header = Buffer.alloc(0x2c + 3 * 8);
  header.write("3DSX");
  [0x2c, 8].forEach((value, i) => header.writeUInt16LE(value, 4 + 2 * i));
  [4, 0, 0, 0, header.length + 4, icon.length].forEach((value, i) => header.writeUInt32LE(value, 0x10 + 4 * i));
  return Buffer.concat([header, Buffer.from("feffffea", "hex"), icon]);
}

/** An xdelta of one window without a checksum, between files of one size. It copies each equal unit of 512 bytes. */
function makeXdelta(original, changed) {
  const number = (value, more = 0) => [...(value > 127 ? number(value >> 7, 128) : []), (value & 127) | more];
  const code = { copy: 19, add: 1, fromSource: 1 };
  const sections = { added: [], instructions: [], addresses: [] };
  for (let at = 0; at < changed.length; at += 512) {
    const unit = changed.subarray(at, at + 512);
    const isEqual = unit.equals(original.subarray(at, at + 512));
    sections.instructions.push(isEqual ? code.copy : code.add, ...number(unit.length));
    if (isEqual) sections.addresses.push(...number(at));
    else sections.added.push(...unit);
  }
  const parts = Object.values(sections);
  const window = [...number(changed.length), 0, ...parts.flatMap(({ length }) => number(length)), ...parts.flat()];
  const header = [0xd6, 0xc3, 0xc4, 0, 0, code.fromSource, ...number(original.length), 0, ...number(window.length)];
  return Buffer.from([...header, ...window]);
}

/** Every input of the tests, from examples/hello and made-up keys. */
export async function makeInputs() {
  const folder = mkdtempSync(join(tmpdir(), "ctrkit-web-"));
  cpSync(join(repository, "examples/hello"), folder, { recursive: true });
  const path = (name) => join(folder, name);
  const read = (name) => readFileSync(path(name));

  const write = (name, data) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), data);
  };

  /** Runs the command, and gives the bytes of its output. */
  const makerom = (line, output) => {
    const { status, stderr } = runCommand("makerom", [...line.split(" "), "-o", output], folder);
    expect(status, stderr).toBe(0);
    return read(output);
  };

  /** The same, once for all browsers. The output's extension picks the format; `setup` names a CIA to run that on first. */
  const known = new Map();
  const expected = (line, name, { setup } = {}) => {
    const key = [line, extname(name), setup].join();
    if (known.has(key)) return known.get(key);
    if (setup) expect(runCommand("makerom", ["setup", setup], folder).status).toBe(0);
    known.set(key, makerom(line, `expected-${known.size}${extname(name)}`));
    rmSync(path(".3ds"), { recursive: true, force: true });
    return known.get(key);
  };

  /** The files that the command extracts, as paths and hashes. */
  const extracted = (name) => {
    const root = mkdtempSync(path("extracted-"));
    expect(runCommand("makerom", ["extract", name, root], folder).status).toBe(0);
    const files = readdirSync(root, { recursive: true }).filter((file) => statSync(join(root, file)).isFile());
    const hashOf = (file) => toHex(sha256(readFileSync(join(root, file))));
    return Object.fromEntries(files.map((file) => [`/${file.replaceAll(sep, "/")}`, hashOf(file)]));
  };

  const program = "-elf hello.elf -icon icon.icn";
  const card = makerom(`-f cci -rsf hello.rsf ${program}`, "hello.3ds");
  makerom(`-f cia -rsf hello.rsf ${program}`, "hello.cia");
  makerom(`-f cxi -rsf hello.rsf ${program}`, "hello.cxi");

  /** With a changed byte and its old hashes. */
  const edited = (name, text = read("romfs/hello.txt")) => {
    const data = read(name);
    data[data.indexOf(text)] ^= 0x20;
    return data;
  };
  write("edited.3ds", edited("hello.3ds"));
  write("changed.cia", edited("hello.cia"));
  write("parts.split.000", card.subarray(0, 0x8000));
  write("parts.split.001", card.subarray(0x8000));
  write("card2.3ds", card2());
  const sha1 = createHash("sha1").update(card).digest("hex");
  const rom = `<rom name="hello.3ds" size="${card.length}" sha1="${sha1}"/>`;
  write("list.dat", `<?xml version="1.0"?><datafile><game name="Hello &amp; Co (World)">${rom}</game></datafile>`);
  writeFileSync(path("short.cia"), read("hello.cia").subarray(0, 0x4000));

  const keyList = (seed) =>
    ["slot0x2CKeyX", "slot0x3DKeyX", "common0"].map((name) => `${name}=${toHex(noise(16, seed + name))}\n`).join("");
  for (const name of ["right", "wrong"]) write(`${name}/aes_keys.txt`, keyList(name));
  write("aes_keys (1).txt", keyList("right"));
  write("my keys.txt", keyList("right"));
  write("boot9 (1).bin", noise(0x10000));
  write("bad/boot9.bin", "x");
  writeFileSync(path("secret.rsf"), read("hello.rsf").toString().replace("EnableCrypt: false", "EnableCrypt: true"));
  makerom(`-f cia -rsf secret.rsf ${program} -target p -keys right`, "secret.cia");
  makerom(`-f cci -rsf secret.rsf ${program} -target p -keys right`, "secret.3ds");

  const decrypted = makerom("convert secret.3ds --keys right", "decrypted.3ds");
  write("stale.3ds", edited("decrypted.3ds"));
  const translated = makerom("convert stale.3ds --fix-hashes", "translated.3ds");
  write("card.bps", createBps(decrypted, translated));
  write("card.xdelta", makeXdelta(decrypted, translated));

  const hello = await openNcch(await fileSource(path("hello.cxi")));
  const certificates = testCertificates();
  certificates.set(noise(16), 4);
  const logoBytes = Buffer.concat([Buffer.of(0x11), noise(0x1fff)]);
  const published = await buildNcch({ ...hello.parts, logo: bytesSource(logoBytes) });
  await writeCia(await fileSink(path("published.cia")), { certificates, contents: [{ index: 0, data: published }] });

  write(
    "module.rsf",
    read("hello.rsf").toString().replace("Category: Application", "Category: Base").replace("UseOnSD: true", ""),
  );
  makerom("-f cia -rsf module.rsf -elf hello.elf", "module.cia");
  for (const name of ["hello.3ds", "edited.3ds"]) write(`games/cards/${name}`, read(name));
  write("games/hello.cia", read("hello.cia"));
  cpSync(path("romfs"), path("data"), { recursive: true });
  mkdirSync(path("data/empty"));
  write("games/notes.txt", "No title.");

  const cia = await openCia(await fileSource(path("hello.cia")));
  const section = ({ offset, data }) => read("hello.cia").subarray(offset, offset + data.size);
  write("library/cdn/tmd", section(cia.sections.tmd));
  write("library/cdn/cetk", section(cia.sections.ticket));
  write(`library/cdn/${cia.tmd.contents[0].id.toString(16).padStart(8, "0")}`, section(cia.sections.contents));
  for (const name of ["hello.3ds", "module.cia"]) write(`library/${name}`, read(name));
  write("library/notes.txt", "No title.");
  write("library/more.7z", Buffer.from("377abcaf271c0004", "hex"));
  write("other.rsf", read("hello.rsf").toString().replace("0xFF3E1", "0xFF3E2"));
  makerom(`-f cia -rsf other.rsf ${program}`, "other.cia");

  const picture = (width, height) => encodePng({ width, height, pixels: noise(width * height * 4) });
  write("picture.png", await picture(48, 48));
  write("banner.png", await picture(256, 128));
  cpSync(join(repository, "packages/media/test/fixtures/tones.ogg"), path("tones.ogg"));
  write("project/icon.png", read("picture.png"));
  write("project/audio.wav", encodeWav({ rate: 8000, channels: [new Int16Array(800).fill(999), new Int16Array(800)] }));
  write("project/Makefile", "all:");
  for (const name of ["hello.elf", "banner.png", "romfs"])
    cpSync(path(name), path(`project/${name}`), { recursive: true });
  write("app.3dsx", make3dsx(read("icon.icn")));

  const mod = { "romfs/hello.txt": "Modded", "romfs/new.txt": "New", "README.txt": "Read me" };
  for (const [name, text] of Object.entries(mod)) write(`mod/${name}`, text);
  const zip = async (name, files) =>
    writeZip(
      await fileSink(path(name)),
      Object.entries(files).map(([path, body]) => ({ path: `/${path}`, data: bytesSource(body) })),
    );
  await zip("mod.zip", mod);
  await zip("variants.zip", { "Easy/romfs/hello.txt": "Easy", "Hard/romfs/hello.txt": "Hard" });
  await zip("other.zip", { "luma/titles/0004000000123400/romfs/hello.txt": "Other" });
  await zip("for-hello.zip", { "luma/titles/000400000FF3E100/romfs/own.txt": "Own" });
  await zip("zipped.zip", { "Hello (World).3ds": card, "readme.txt": "Read me" });
  for (const name of ["first", "second"]) write(`${name}/romfs/${name}.txt`, name);
  expect(runCommand("makerom", ["extract", "hello.cia", "unpacked"], folder).status).toBe(0);
  write("unpacked/0/romfs/hello.txt", "Edited");

  /** hello with another RomFS. */
  const withRomFs = async (name, files) => {
    const romfs = await buildRomFs(files.map(([path, body]) => ({ path, data: bytesSource(body) })));
    await writeSource(await fileSink(path(name)), await buildNcch({ ...hello.parts, romfs }));
    return path(name);
  };
  // Large enough for streamed reads and the second thread. No two of its blocks are alike.
  await withRomFs("large.cxi", [["/large.bin", noise(34 * 2 ** 20 + 5)]]);
  await withRomFs("blocks.cxi", [
    ["/spoilt.bin", "Spoil me".padStart(0x2000)],
    ["/middle.bin", noise(0x2000)],
    ["/good.bin", noise(0x2000, 1)],
  ]);
  write("blocks.cxi", edited("blocks.cxi", "Spoil me"));

  return {
    path,
    read,
    write,
    expected,
    extracted,
    withRomFs,
    zip,
    cardSave: read("card2.3ds").subarray(SAVE_ADDRESS),
    published: { logo: logoBytes, certificates: Buffer.from(certificates) },
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
