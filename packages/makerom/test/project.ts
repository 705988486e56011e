import { createHash } from "node:crypto";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { noise, repository, runCommand, scratchFolder } from "../../../test/support.ts";

export const HELLO = "-rsf hello.rsf -elf hello.elf -icon icon.icn";
export const TITLE_ID = "000400000ff3e100";
export const sha256 = (data) => createHash("sha256").update(data).digest();
const align = (value, unit) => Math.ceil(value / unit) * unit;

/** Has a logo's size and first byte. It is no real logo. */
export const madeUpLogo = (seed = "logo") => Buffer.concat([Buffer.of(0x11), noise(0x1fff, seed)]);

export const MADE_UP_KEYS = ["slot0x2CKeyX", "slot0x25KeyX", "slot0x3DKeyX", "common0", "common1"];
export const keyFile = (names = MADE_UP_KEYS) =>
  names.map((name) => `${name}=${Buffer.from(noise(16, name)).toString("hex")}\n`).join("");

const DATA_RSF =
  "BasicInfo:\n  ContentType: $(TYPE)\nTitleInfo:\n  Category: $(CATEGORY)\n  UniqueId: 0xff3e1\nRomFs:\n  RootPath: romfs\n";

/** A copy of examples/hello with these files added, and ways to run the built commands in it. */
export function project(files = {}) {
  const folder = scratchFolder({
    "data.rsf": DATA_RSF,
    "logo.bin": madeUpLogo(),
    "keys/aes_keys.txt": keyFile(),
    ...files,
  });
  for (const name of ["hello.elf", "hello.rsf", "icon.icn", "romfs"]) {
    cpSync(join(repository, "examples", "hello", name), join(folder, name), { recursive: true, force: false });
  }
  const words = (line) => (Array.isArray(line) ? line : line.split(" "));
  const tree = () => readdirSync(folder, { recursive: true }).sort();
  const self = {
    folder,
    tree,
    path: (name) => join(folder, name),
    has: (name) => existsSync(join(folder, name)),
    read: (name) => readFileSync(join(folder, name)),
    write: (name, data) => writeFileSync(join(folder, name), data),
    /** Changes a text file. */
    replace: (name, from, to) => self.write(name, self.read(name).toString().replace(from, to)),
    run: (line, command = "makerom", options = {}) => runCommand(command, words(line), folder, options),
    ok(line, command = "makerom", options = {}) {
      const result = self.run(line, command, options);
      expect(result, result.stderr).toMatchObject({ status: 0 });
      return result;
    },
    /** Expects one error, no stack trace and no new file. */
    refuses(line, message, command = "makerom") {
      const before = tree();
      const { status, stderr } = self.run(line, command);
      expect(stderr.match(/^error: .*/gm), stderr).toEqual([expect.stringMatching(message)]);
      expect(stderr).not.toMatch(/\n {4}at |is a fault in/);
      expect([status, tree()]).toEqual([1, before]);
    },
    cfa: (name, type = "Manual", category = "Application") =>
      self.ok(`-o ${name} -rsf data.rsf -DTYPE=${type} -DCATEGORY=${category}`),
    info: (name, more = "") => JSON.parse(self.ok(`info ${name} --json${more}`).stdout),
  };
  return self;
}

/** A CIA taken apart by the offsets of the format's documentation, with none of our readers. */
export function splitCia(cia: Buffer) {
  let offset = 0x2040;
  const [chain, ticket, tmd, body, meta] = [8, 12, 16, 24, 20].map((field) => {
    const section = cia.subarray(offset, offset + cia.readUInt32LE(field));
    offset = align(offset + section.length, 64);
    return section;
  });
  let start = 0;
  const contents = Array.from({ length: tmd.readUInt16BE(0x1de) }, (_, i) => {
    const record = tmd.subarray(0xb04 + i * 0x30);
    const data = body.subarray(start, (start += record.readUInt32BE(12)));
    return {
      id: record.readUInt32BE(0),
      index: record.readUInt16BE(4),
      type: record.readUInt16BE(6),
      hash: record.subarray(16, 48),
      data,
    };
  });
  return { chain, ticket, tmd, meta, contents, version: tmd.readUInt16BE(0x1dc) };
}

/** The partitions of a card image, by index. */
export function splitCci(cci: Buffer) {
  const extents = Array.from({ length: 8 }, (_, i) => [
    cci.readUInt32LE(0x120 + i * 8) * 0x200,
    cci.readUInt32LE(0x124 + i * 8) * 0x200,
  ]);
  return Object.fromEntries(
    extents.flatMap(([offset, size], i) => (size ? [[i, cci.subarray(offset, offset + size)]] : [])),
  );
}

/** A region of an NCCH, by the offset of its field in the header. */
export function region(ncch: Buffer, field: number) {
  return ncch.subarray(ncch.readUInt32LE(field) * 0x200).subarray(0, ncch.readUInt32LE(field + 4) * 0x200);
}
export const [LOGO, EXEFS, ROMFS] = [0x198, 0x1a0, 0x1b0];
