import { bytesSink, bytesSource } from "@ctrkit/core";
import { writeZip } from "@ctrkit/zip";
import { noise } from "../../../test/support.ts";
import { handCci } from "../../cci/test/support.ts";
import { CFA, CXI, edited, encrypted, madeUpKeys } from "../../ncch/test/support.ts";
import { convertImage, verifyImage } from "../src/index.ts";

export const keys = madeUpKeys();
export const SAVE = Buffer.from(noise(0x3000, "save"));
export const SAVE_ADDRESS = 0x40000;

/** As a decrypted dump has it, with no fixed-key flag. */
const dumped = (ncch) => edited(ncch, (image) => (image[0x18f] &= ~1));
export const [GAME, MANUAL] = [dumped(CXI), dumped(CFA)];
export const UPDATE = edited(MANUAL, (image) => (image[0x18d] |= 1 << 2));
export const locked = (ncch) => encrypted(ncch, { kind: "secure", method: ncch === GAME ? 1 : 0 });

/** A Card2 with a private header, a title version, and a save between two stretches of padding. Its size is odd. */
export function card2(change = (ncch) => ncch) {
  const card = edited(handCci({ 0: change(GAME), 1: change(MANUAL), 7: change(UPDATE) }), (image) => {
    image.set(noise(0x100, "card signature"));
    image[0x18d] = 2;
    image.writeUInt32LE(SAVE_ADDRESS / 0x200, 0x200);
    image.writeUInt16LE(1040, 0x310);
    image.set(locked(GAME).subarray(0x100, 0x200), 0x1100);
    image.set(noise(0x50, "private header"), 0x1200);
  });
  return Buffer.concat([card, Buffer.alloc(SAVE_ADDRESS - card.length, 0xff), SAVE, Buffer.alloc(0x1ff, 0xff)]);
}

export function partition(card, index) {
  const start = card.readUInt32LE(0x120 + 8 * index) * 0x200;
  return card.subarray(start, start + card.readUInt32LE(0x124 + 8 * index) * 0x200);
}

/** The output, and the codes of the warnings. */
export async function converted(image, options = {}) {
  const [sink, warnings] = [bytesSink(), []];
  await convertImage(sink, bytesSource(image), {
    cardSave: bytesSink(),
    keys,
    onWarning: ({ code }) => warnings.push(code),
    ...options,
  });
  return { output: Buffer.from(sink.bytes), warnings };
}

export const findingsOf = (image) => verifyImage(bytesSource(image), { keys });
export const damageOf = async (image) => (await findingsOf(image)).filter(({ kind }) => kind === "damaged");

export const treeOf = (files) =>
  Object.entries(files).map(([path, data]) => ({ path, data: bytesSource(data as Uint8Array, path) }));

export async function zipOf(files) {
  const sink = bytesSink();
  await writeZip(sink, treeOf(files));
  return Buffer.from(sink.bytes);
}
