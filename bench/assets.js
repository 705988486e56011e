import { writeFileSync } from "node:fs";
import { crc32, deflateSync } from "node:zlib";
import { codeLike } from "./inputs.js";

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

/** All of it is code, which is the slowest case, and every sixteenth word is an address to relocate. */
export function write3dsx(path, size) {
  const code = codeLike(size);
  const count = size / 64;
  for (let i = 0; i < count; i++) code.writeUInt32LE(code.readUInt32LE(64 * i + 60) % size, 64 * i + 60);
  const header = Buffer.concat([Buffer.from("3DSX"), words(0x80020, 0, 0, size, 0, 0, 0, count, 0, 0, 0, 0, 0)]);
  writeFileSync(path, Buffer.concat([header, code, Buffer.alloc(4 * count, words(0x1000f))]));
}

export function writePng(path, width, height) {
  const chunk = (type, body) => {
    const rest = Buffer.concat([Buffer.from(type), body]);
    return Buffer.concat([words(body.length).reverse(), rest, words(crc32(rest)).reverse()]);
  };
  const header = Buffer.concat([words(height, width).reverse(), Buffer.of(8, 6, 0, 0, 0)]);
  const rows = codeLike((4 * width + 1) * height).map((byte, i) => (i % (4 * width + 1) === 0 ? 0 : byte));
  const chunks = [chunk("IHDR", header), chunk("IDAT", deflateSync(rows)), chunk("IEND", Buffer.alloc(0))];
  writeFileSync(path, Buffer.concat([Buffer.from("89504e470d0a1a0a", "hex"), ...chunks]));
}

/** 3 s of 16-bit stereo. */
export function writeWav(path, rate = 44_100) {
  const size = 3 * 4 * rate;
  const format = words(16, 0x20001, rate, 4 * rate, 0x100004);
  const parts = ["RIFF", words(36 + size), "WAVEfmt ", format, "data", words(size), codeLike(size)];
  writeFileSync(path, Buffer.concat(parts.map((part) => Buffer.from(part))));
}
