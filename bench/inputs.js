import { createCipheriv, createHash } from "node:crypto";
import { closeSync, mkdirSync, openSync, readFileSync, writeFileSync, writeSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const MIB = 2 ** 20;
export const repository = fileURLToPath(new URL("..", import.meta.url));
const hello = join(repository, "examples", "hello");

/** Repeatable bytes that do not compress, in pieces of any size. */
function noise(seed) {
  const key = createHash("md5").update(seed).digest();
  const stream = createCipheriv("aes-128-ctr", key, key);
  return (size) => stream.update(Buffer.alloc(size));
}

export function writeNoise(path, size) {
  mkdirSync(dirname(path), { recursive: true });
  const file = openSync(path, "w");
  const next = noise(path);
  for (let left = size; left > 0; left -= 16 * MIB) writeSync(file, next(Math.min(left, 16 * MIB)));
  closeSync(file);
}

/** `count` files of `size` bytes on average, `perFolder` to a folder. */
export function writeSmallFiles(root, count, size, perFolder) {
  const next = noise(root);
  for (let i = 0; i < count; i++) {
    const folder = join(root, `folder${Math.floor(i / perFolder)}`);
    if (i % perFolder === 0) mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `file${i}.bin`), next(Math.round(size * (0.5 + (i % 101) / 100))));
  }
}

/** Sizes as in a game: a few films, and many assets. Every other file is packed already, and the rest are like programs. */
export function writeGameFiles(root, total) {
  const next = noise(root);
  const random = () => (next(4).readUInt32LE() + 1) / 2 ** 32;
  const program = readFileSync(process.execPath);
  for (let count = 0, left = total; left > 0; count++) {
    const normal = Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
    const size = Math.floor(Math.min(60_000 * Math.exp(2 * normal), 48 * MIB, program.length, left));
    const start = Math.floor(random() * (program.length - size));
    const folder = join(root, `folder${count % 40}`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `file${count}.bin`), count % 2 ? next(size) : program.subarray(start, start + size));
    left -= size;
  }
}

/** Words and phrases from a small vocabulary, which compress about as well as ARM code. */
export function codeLike(size) {
  const next = noise("code");
  const words = next(4 * 1500);
  const choices = new Uint16Array(next(size).buffer, 0, size / 2);
  const code = Buffer.alloc(size);
  for (let at = 0, i = 0; at < size; i += 2) {
    const word = Math.floor((choices[i] / 65536) ** 2 * 1490);
    at += words.copy(code, at, 4 * word, 4 * (word + 1 + (choices[i + 1] % 3)));
  }
  return code;
}

/** An ARM executable with one segment of code. */
export function writeElf(path, code) {
  const header = Buffer.alloc(0x1000);
  header.write("\x7fELF\x01\x01\x01", "latin1");
  [2, 40].forEach((value, i) => header.writeUInt16LE(value, 0x10 + 2 * i));
  [1, 0x100000, 52].forEach((value, i) => header.writeUInt32LE(value, 0x14 + 4 * i));
  [52, 32, 1].forEach((value, i) => header.writeUInt16LE(value, 0x28 + 2 * i));
  [1, 0x1000, 0x100000, 0x100000, code.length, code.length, 5, 0x1000].forEach((value, i) =>
    header.writeUInt32LE(value, 52 + 4 * i),
  );
  writeFileSync(path, Buffer.concat([header, code]));
}

/** The hello example's files, with variables in its RSF, and a made-up key. */
export function writeProject() {
  const rsf = readFileSync(join(hello, "hello.rsf"), "utf8")
    .replace(/RootPath: \S+/, () => "RootPath: $(ROMFS)")
    .replace(/UseOnSD: \S+/, () => "UseOnSD: $(SD)")
    .replace(/EnableCrypt: \S+/, () => "EnableCrypt: $(CRYPT)");
  writeFileSync("app.rsf", rsf);
  writeFileSync(
    "data.rsf",
    "TitleInfo:\n  Category: AddOnContents\n  UniqueId: 0xff3e1\nRomFs:\n  RootPath: $(ROMFS)\n",
  );
  for (const name of ["hello.elf", "icon.icn"]) writeFileSync(name, readFileSync(join(hello, name)));
  writeFileSync("aes_keys.txt", `slot0x2CKeyX=${noise("key")(16).toString("hex")}\n`);
}
