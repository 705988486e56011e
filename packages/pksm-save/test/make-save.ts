// Generates saves for tests. It shares no code with src/, so its checksums and signature are a second opinion.
import { createCipheriv, createHash } from "node:crypto";

export const GAMES = ["DP", "PT", "HGSS", "BW", "B2W2", "XY", "ORAS", "SM", "USUM", "LGPE"] as const;
export type TestGame = (typeof GAMES)[number];

export const VERSIONS = { DP: 10, PT: 12, HGSS: 7, BW: 21, B2W2: 22, XY: 24, ORAS: 26, SM: 30, USUM: 32, LGPE: 42 };

export interface SaveOptions {
  /** The default is 3000. */
  money?: number;
  /** The default is 12, with 34 minutes and 56 seconds. */
  hours?: number;
  /** Generation 4: the half with the newer general block, 0 or 0x40000. The older copy has 1 as its money. */
  generalOffset?: number;
  /** Generation 4: the half with the newer storage block. */
  storageOffset?: number;
  /** How often the game has saved. */
  counter?: number;
  /** DS games: append DeSmuME's footer. */
  desmume?: boolean;
  /** Changes the file before its checksums are made. */
  edit?: (file: Buffer) => void;
}

const hexList = (text: string) =>
  text
    .trim()
    .split(/\s+/)
    .map((digits) => parseInt(digits, 16));

const GENERATION_4 = {
  DP: { trainer: 0x64, general: 0xc100, storageAt: 0xc100, storage: 0x121e0, footer: 20 },
  PT: { trainer: 0x68, general: 0xcf2c, storageAt: 0xcf2c, storage: 0x121e4, footer: 20 },
  HGSS: { trainer: 0x64, general: 0xf628, storageAt: 0xf700, storage: 0x12310, footer: 16 },
};

const GENERATION_5 = {
  BW: {
    money: 0x21200,
    tableSize: 0x8c,
    sizes: `3e0 ${"ff0 ".repeat(24)} 9c0 534 68 9c 1338 7c4 d54 2c 658 a94 1ac 3ec 5c 1e0 a8 460 1400 2a4 2dc 34c 3ec
      f8 2fc 94 35c 1cc 168 ec 1b0 1c 4d4 34 3c 1ac b90 9c 850 28 284 10 5c 16c 40 fc`,
  },
  B2W2: {
    money: 0x21100,
    tableSize: 0x94,
    sizes: `3e0 ${"ff0 ".repeat(24)} 9ec 534 b0 a8 1338 7c4 d54 94 658 a94 1ac 3ec 5c 1e0 a8 460 1400 2a4 e0 34c 4e0
      f8 2fc 94 35c 1d4 1e0 f0 1b4 4dc 34 3c 1ac b90 ac 850 284 10 a8 16c 80 fc 16a8 498 60 fc 3e4 f0`,
  },
};

// prettier-ignore
const WITH_FOOTER = {
  XY: {
    size: 0x65600, trainer: 0x14000, name: 0x48, language: 0x2d, money: 0x4208, time: 0x1800,
    sizes: `2c8 b88 2c 38 150 4 8 1c0 be 24 2100 140 440 574 4e28 4e28 4e28 170 61c 504 6a0 644 104 4 420 64 3f0 70c
      180 4 c 48 54 644 5c8 2f8 1b40 1f4 1f0 216 390 1a90 308 618 25c 834 318 7d0 c48 78 200 c84 628 34ad0 e058`,
  },
  ORAS: {
    size: 0x76000, trainer: 0x14000, name: 0x48, language: 0x2d, money: 0x4208, time: 0x1800,
    sizes: `2c8 b90 2c 38 150 4 8 1c0 be 24 2100 130 440 574 4e28 4e28 4e28 170 61c 504 11cc 644 104 4 420 64 3f0 70c
      180 4 c 48 54 644 5c8 2f8 1b40 1f4 3e0 216 640 1a90 400 618 25c 834 318 7d0 c48 78 200 c84 628 400 7ad0 78b0
      34ad0 e058`,
  },
  SM: {
    size: 0x6be00, trainer: 0x1200, name: 0x38, language: 0x35, money: 0x4004, time: 0x40c00,
    sizes: `de0 7c 14 c0 61c e00 f78 228 104 200 20 4 58 5e6 36600 572c 8 1080 1a08 6408 6408 3998 100 100 10528 204
      b60 3f50 358 728 200 718 1fc 200 120 1c8 200`,
  },
  USUM: {
    size: 0x6cc00, trainer: 0x1400, name: 0x38, language: 0x35, money: 0x4404, time: 0x41000,
    sizes: `e28 7c 14 c0 61c e00 f78 228 30c 1fc 4c 4 58 5e6 36600 572c 8 1218 1a08 6408 6408 3998 100 100 10528 204
      b60 3f50 358 728 200 718 1fc 200 120 1c8 200 39c 400`,
  },
  LGPE: {
    size: 0x100000, trainer: 0x1000, name: 0x38, language: 0x35, money: 0x4c04, time: 0x45400,
    sizes: "d90 200 168 1800 20e8 930 4 130 12 3f7a0 8 e90 10a4 f0 6010 200 98 68 69780 b0 940",
  },
};

function ccitt(data: Uint8Array) {
  let crc = 0xffff;
  for (let i = 0; i < data.length; i++) {
    let x = (crc >> 8) ^ data[i]!;
    x ^= x >> 4;
    crc = ((crc << 8) ^ (x << 12) ^ (x << 5) ^ x) & 0xffff;
  }
  return crc;
}

function reflected(data: Uint8Array, crc: number) {
  for (let i = 0; i < data.length; i++) {
    crc ^= data[i]!;
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (-(crc & 1) & 0xa001);
  }
  return crc;
}

const N =
  0xb61e192091f90a8f76a6eaaa9a3ce58c863f39ae253f037816f5975854e07a9a456601e7c94c29759fe155c064eddfa111443f81ef1a428cf6cd32f9dac9d48e94cfb3f690120e8e6b9111addaf11e7c96208c37c0143ff2bf3d7e831141a973n;
const D =
  0x775455668fff3cba3026c2d0b26b8085895958341157aeb03b6b0495ee57803e2186eb6cb2eb62a71df18a3c9c6579077670961b3a6102dabe5a194ab58c3250aed597fc78978a326db1d7b28dcccb2a3e014edbd397ad33b8f28cd525054251n;

function sign(table: Uint8Array) {
  const toBytes = (value: bigint, size: number) => Buffer.from(value.toString(16).padStart(size * 2, "0"), "hex");
  const hash = createHash("sha256").update(table).digest();
  const der = Buffer.from(`307c300d06092a864886f70d0101010500036b003068026100${N.toString(16)}0203010001`, "hex");
  const key = createHash("sha1").update(der).update(hash).digest().subarray(0, 16);
  const cipher = createCipheriv("aes-128-ecb", key, null);
  const aes = (block: bigint) => BigInt(`0x${cipher.update(toBytes(block, 16)).toString("hex")}`);
  const check = createHash("sha1").update(hash).update(Buffer.alloc(0x58)).digest().readBigUInt64BE();
  let previous = 0n;
  const forwards = [0n, 0n, 0n, 0n, 0n, check].map((block) => (previous = aes(block ^ previous)));
  const doubled = (forwards[0]! ^ forwards[5]!) << 1n;
  const mask = doubled >> 128n ? doubled ^ (1n << 128n) ^ 0x87n : doubled;
  let message = 0n;
  forwards.forEach((block, i) => {
    message = (message << 128n) | (aes(block ^ mask) ^ (i < 5 ? forwards[i + 1]! ^ mask : 0n));
  });
  message = BigInt.asUintN(767, message);
  let result = 1n;
  for (const bit of D.toString(2)) result = (result * result * (bit === "1" ? message : 1n)) % N;
  return Buffer.concat([hash, toBytes(result, 96)]);
}

function writeIds(file: Buffer, at: number) {
  file.writeUInt16LE(12345, at);
  file.writeUInt16LE(54321, at + 2);
}

function writeTime(file: Buffer, at: number, { hours = 12 }: SaveOptions) {
  file.writeUInt16LE(hours, at);
  file.set([34, 56], at + 2);
}

function generation4(game: keyof typeof GENERATION_4, options: SaveOptions) {
  const { trainer, general, storageAt, storage, footer } = GENERATION_4[game];
  const { generalOffset = 0, storageOffset = 0, counter = 5, money = 3000 } = options;
  const file = Buffer.alloc(0x80000, 0xff);
  for (const half of [0, 0x40000]) {
    file.fill(0, half, half + storageAt + storage);
    [0x12b, 0x157, 0x14c, 0xffff].forEach((code, i) => file.writeUInt16LE(code, half + trainer + i * 2));
    writeIds(file, half + trainer + 0x10);
    file.writeUInt32LE(half === generalOffset ? money : 1, half + trainer + 0x14);
    file[half + trainer + 0x19] = 2;
    writeTime(file, half + trainer + 0x22, options);
  }
  options.edit?.(file);
  for (const half of [0, 0x40000]) {
    [
      { start: half, size: general, active: generalOffset },
      { start: half + storageAt, size: storage, active: storageOffset },
    ].forEach(({ start, size, active }, id) => {
      const end = start + size;
      for (let at = end - footer; at < end - 12; at += 4) file.writeUInt32LE(counter - (half === active ? 0 : 1), at);
      file.writeUInt32LE(size, end - 12);
      file.writeUInt32LE(0x20060623, end - 8);
      file.writeUInt16LE(id, end - 4);
      file.writeUInt16LE(ccitt(file.subarray(start, end - footer)), end - 2);
    });
  }
  return file;
}

function generation5(game: keyof typeof GENERATION_5, options: SaveOptions) {
  const { money, tableSize, sizes } = GENERATION_5[game];
  const table = game === "BW" ? 0x23f00 : 0x25f00;
  const file = Buffer.alloc(0x80000, 0xff).fill(0, 0, table + 0x100);
  file.write("Ash\uffff", 0x19404, "utf16le");
  writeIds(file, 0x19414);
  file.set([2, VERSIONS[game]], 0x1941e);
  writeTime(file, 0x19424, options);
  file.writeUInt32LE(options.money ?? 3000, money);
  // No wonder cards: zeros under the keystream of the seed that follows them, which is 0.
  for (let at = 0x1c800, seed = 0n; at < 0x1d290; at += 2) {
    seed = BigInt.asUintN(32, seed * 0x41c64e6dn + 0x6073n);
    file.writeUInt16LE(Number(seed >> 16n), at);
  }
  options.edit?.(file);
  let start = 0;
  hexList(sizes).forEach((size, index) => {
    const crc = ccitt(file.subarray(start, start + size));
    file.writeUInt16LE(options.counter ?? 5, start + size);
    file.writeUInt16LE(crc, start + size + 2);
    file.writeUInt16LE(crc, table + index * 2);
    start = (start + size + 4 + 0xff) & ~0xff;
  });
  file.writeUInt32LE(options.counter ?? 5, table + tableSize);
  file.writeUInt32LE(table + tableSize + 16, table + tableSize + 4);
  file.writeUInt32LE(0x31053527, table + tableSize + 8);
  file.writeUInt16LE(ccitt(file.subarray(table, table + tableSize)), table + tableSize + 14);
  file.copy(file, table + 0x100, 0, table + 0x100);
  return file;
}

function withFooter(game: keyof typeof WITH_FOOTER, options: SaveOptions) {
  const { size, trainer, name, language, money, time, sizes } = WITH_FOOTER[game];
  const file = Buffer.alloc(size);
  writeIds(file, trainer);
  file[trainer + 4] = VERSIONS[game];
  file[trainer + language] = 2;
  file.write("Ash", trainer + name, "utf16le");
  file.writeUInt32LE(options.money ?? 3000, money);
  writeTime(file, time, options);
  // Let's Go's party and follower are indexes into the box, and 1001 is nobody.
  if (game === "LGPE") for (let slot = 0; slot < 7; slot++) file.writeUInt16LE(1001, 0x5a00 + slot * 2);
  options.edit?.(file);
  const footer = game === "LGPE" ? 0xb8600 : size - 0x200;
  file.writeUInt32LE(options.counter ?? 5, footer);
  file.write("FEEB", footer + 0x10);
  let start = 0;
  hexList(sizes).forEach((length, id) => {
    const data = file.subarray(start, start + length);
    const generation7 = () => (game === "LGPE" ? reflected(data, 0) : ~reflected(data, 0xffff) & 0xffff);
    file.writeUInt32LE(length, footer + 0x14 + id * 8);
    file.writeUInt16LE(id, footer + 0x18 + id * 8);
    file.writeUInt16LE(game === "XY" || game === "ORAS" ? ccitt(data) : generation7(), footer + 0x1a + id * 8);
    start += (length + 0x1ff) & ~0x1ff;
  });
  if (game === "SM") file.set(sign(file.subarray(footer, footer + 0x140)), 0x6bb00);
  if (game === "USUM") file.set(sign(file.subarray(footer, footer + 0x150)), 0x6c100);
  return file;
}

/** A valid save with an empty party and empty boxes, of the English-speaking boy Ash, with ids 12345 and 54321. */
export function makeSave(game: TestGame, options: SaveOptions = {}): Uint8Array {
  const file =
    game === "DP" || game === "PT" || game === "HGSS"
      ? generation4(game, options)
      : game === "BW" || game === "B2W2"
        ? generation5(game, options)
        : withFooter(game, options);
  if (!options.desmume) return new Uint8Array(file);
  const footer = Buffer.alloc(122);
  footer.write("|<--Snip above here to create a raw sav by excluding this DeSmuME savedata footer:");
  footer.write("|-DESMUME SAVE-|", 106);
  return new Uint8Array(Buffer.concat([file, footer]));
}
