import { createCipheriv, createDecipheriv } from "node:crypto";
import { noise } from "../../../test/support.ts";
import { edited, madeUpKey, padTo, scramble, sha256, TITLE_ID } from "../../ncch/test/support.ts";

export const TITLE_KEY = noise(16, "title key");

export function aesCbc(key, ivStart, data, create = createCipheriv) {
  return create("aes-128-cbc", key, Buffer.concat([ivStart], 16))
    .setAutoPadding(false)
    .update(data);
}
const indexBytes = (index) => Uint8Array.of(index >> 8, index);
export const decryptContent = (data, index) => aesCbc(TITLE_KEY, indexBytes(index), data, createDecipheriv);
export const madeUpCommonKey = (index) => scramble(madeUpKey("slot0x3DKeyX"), madeUpKey(`common${index}`));

export function storedTitleKey(titleId, commonKeyIndex) {
  return aesCbc(madeUpCommonKey(commonKeyIndex), Buffer.from(titleId.toString(16).padStart(16, "0"), "hex"), TITLE_KEY);
}

/** A signature of zeros, as 3dsconv writes it, and room for a body that starts with its issuer. */
function signed(size, issuer) {
  const data = Buffer.alloc(size);
  data.writeUInt32BE(0x10004);
  data.write(issuer, 0x140);
  return data;
}

export const HAND_CHAIN = Buffer.concat(
  ["XS0000000c", "CP0000000b"].map((name) =>
    edited(signed(0x300, "Root-CA00000003"), (certificate) => {
      certificate.writeUInt32BE(1, 0x180);
      certificate.write(name, 0x184);
      certificate.set(noise(0x100, name), 0x1c8);
    }),
  ),
);

/** After 3dbrew's "Ticket". It grants the contents 0 and 1. */
export function handTicket({ titleId = TITLE_ID, commonKeyIndex = 0 } = {}) {
  const ticket = signed(0x350, "Root-CA00000003-XS0000000c");
  ticket[0x1bc] = 1;
  ticket.set(storedTitleKey(titleId, commonKeyIndex), 0x1bf);
  ticket.writeBigUInt64BE(0x0004112233445566n, 0x1d0);
  ticket.writeUInt32BE(0xa1a2a3a4, 0x1d8);
  ticket.writeBigUInt64BE(titleId, 0x1dc);
  ticket.writeUInt16BE(0x0c21, 0x1e6);
  ticket[0x1f1] = commonKeyIndex;
  ticket.writeUInt32BE(0xb1b2b3b4, 0x21c);
  const rights =
    "00010014 000000ac 00000014 00010014 00000000 00000028 00000001 00000084 00000084 00030000 00000000 03";
  ticket.write(rights.replaceAll(" ", ""), 0x2a4, "hex");
  return ticket;
}

/** After 3dbrew's "Title metadata". */
export function handTmd(contents, titleId = TITLE_ID) {
  const tmd = signed(0xb04 + 0x30 * contents.length, "Root-CA00000003-CP0000000b");
  tmd[0x180] = 1;
  tmd.writeBigUInt64BE(titleId, 0x18c);
  tmd.writeUInt32BE(0x40, 0x194);
  tmd.writeUInt32LE(0x80000, 0x19a);
  tmd.writeUInt16BE(0x0c21, 0x1dc);
  tmd.writeUInt16BE(contents.length, 0x1de);
  contents.forEach(({ index, data, type = 0 }, i) => {
    const record = tmd.subarray(0xb04 + 0x30 * i);
    record.writeUInt32BE(0x100 + index);
    record.writeUInt16BE(index, 4);
    record.writeUInt16BE(type, 6);
    record.writeBigUInt64BE(BigInt(data.size ?? data.length), 8);
    if (data.length) record.set(sha256(data), 0x10);
  });
  tmd.writeUInt16BE(contents.length, 0x206);
  tmd.set(sha256(tmd.subarray(0xb04)), 0x208);
  tmd.set(sha256(tmd.subarray(0x204, 0xb04)), 0x1e4);
  return tmd;
}

/** After 3dbrew's "CIA". A content whose `type` has bit 0 is encrypted, unless it is `mislabelled`. */
export function handCia(contents, { titleId, commonKeyIndex, meta = Buffer.alloc(0) } = {}) {
  const present = contents.filter(({ absent }) => !absent);
  const stored = present.map(({ index, data, type, mislabelled }) =>
    type & 1 && !mislabelled ? aesCbc(TITLE_KEY, indexBytes(index), data) : data,
  );
  const [ticket, tmd, body] = [
    handTicket({ titleId, commonKeyIndex }),
    handTmd(contents, titleId),
    Buffer.concat(stored),
  ];
  const header = Buffer.alloc(0x2020);
  [0x2020, 0, HAND_CHAIN.length, ticket.length, tmd.length, meta.length, body.length].forEach((word, i) =>
    header.writeUInt32LE(word, 4 * i),
  );
  for (const { index } of present) header[0x20 + (index >> 3)] |= 0x80 >> (index % 8);
  return Buffer.concat([...[header, HAND_CHAIN, ticket, tmd, body].map((section) => padTo(section, 64)), meta]);
}

/** The sections of a CIA, and where each starts. */
export function splitCia(cia) {
  const sections = { at: {} };
  let end = 0;
  for (const [name, field] of Object.entries({ header: 0, chain: 8, ticket: 12, tmd: 16, body: 24, meta: 20 })) {
    const start = (sections.at[name] = Math.ceil(end / 64) * 64);
    end = start + cia.readUInt32LE(field);
    sections[name] = cia.subarray(start, end);
  }
  return sections;
}

/** The numbers of the bits that are set. */
export function setBits(data, { highFirst }) {
  const found = [];
  data.forEach((byte, i) => {
    for (let bit = 0; byte && bit < 8; bit++) if (byte & (highFirst ? 0x80 >> bit : 1 << bit)) found.push(8 * i + bit);
  });
  return found;
}

export const SRL_TITLE_ID = 0x000480044b414245n;
/** After GBATEK's "DSi Cartridge Header". */
export const SRL = edited(Buffer.concat([Buffer.alloc(0x1000), noise(0x1000, "srl")]), (srl) => {
  srl.write("SAMPLE");
  srl[0x1e] = 2;
  srl[0x1bf] = 0x0d;
  srl.writeBigUInt64LE(0x000300044b414245n, 0x230);
  srl.writeUInt32LE(0x4000, 0x238);
  srl.writeUInt32LE(0x8000, 0x23c);
});
