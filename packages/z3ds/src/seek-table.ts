import { CtrkitError, formatSize, layout, readBytes, u32le, u8, viewOf, type Source } from "@ctrkit/core";
import type { Frame } from "./zstd.worker.ts";

const TABLE_MAGIC = 0x184d2a5e;
const FOOTER_MAGIC = 0x8f92eab1;
const HAS_CHECKSUMS = 0x80;
const RESERVED_FLAGS = 0x7c;

const Start = layout("seek table", 8, { magic: [0, u32le], restSize: [4, u32le] });
const Entry = layout("seek table's entry", 12, { packed: [0, u32le], plain: [4, u32le], checksum: [8, u32le] });
const Footer = layout("seek table's footer", 9, { count: [0, u32le], flags: [4, u8], magic: [5, u32le] });

/** Sixteen times as many as the largest file has with Azahar's smallest frames. */
const MAX_FRAMES = 2 ** 20;
/** A frame is unpacked whole. These are the largest that Azahar writes. */
const MAX_FRAME_SIZE = 32 * 2 ** 20;
/** zstd grows what it cannot pack by less than 1 in 128. */
const MAX_PACKED_FRAME_SIZE = MAX_FRAME_SIZE + MAX_FRAME_SIZE / 128;

/** Where each frame starts. Both lists of offsets end with the total. */
export interface SeekTable {
  readonly packedOffsets: Float64Array;
  readonly plainOffsets: Float64Array;
  /** The low half of each frame's XXH64, if the writer stored them. */
  readonly checksums: Uint32Array | undefined;
}

export function damagedFile(problem: string, fields?: Record<string, unknown>): CtrkitError {
  return new CtrkitError("damaged", `${problem} The compressed file is damaged: get a fresh copy.`, { fields });
}

/** Reads the table that ends `body`, and checks it against the frames' room and the original's `size`. */
export async function readSeekTable(body: Source, size: number): Promise<SeekTable> {
  const footer = body.size >= Footer.size ? await Footer.read(body, body.size - Footer.size) : undefined;
  if (footer?.magic !== FOOTER_MAGIC || footer.flags & RESERVED_FLAGS) throw damagedFile("No seek table ends it.");
  const { count } = footer;
  const width = footer.flags & HAS_CHECKSUMS ? 12 : 8;
  const start = body.size - Footer.size - count * width - Start.size;
  if (start < 0) throw damagedFile(`The seek table claims ${count} frames, which do not fit.`);
  if (count > MAX_FRAMES) throw new CtrkitError("limit", `It has ${count} frames; the most is ${MAX_FRAMES}.`);
  const data = await readBytes(body, start, body.size - start);
  const { magic, restSize } = Start.decode(data);
  if (magic !== TABLE_MAGIC || restSize !== data.length - Start.size) throw damagedFile("The seek table has no start.");

  const view = viewOf(data);
  const packedOffsets = new Float64Array(count + 1);
  const plainOffsets = new Float64Array(count + 1);
  const checksums = width === 12 ? new Uint32Array(count) : undefined;
  let largest = 0;
  let largestPacked = 0;
  for (let index = 0, at = Start.size; index < count; index++, at += width) {
    const packed = view.getUint32(at, true);
    const plain = view.getUint32(at + 4, true);
    packedOffsets[index + 1] = packedOffsets[index]! + packed;
    plainOffsets[index + 1] = plainOffsets[index]! + plain;
    if (checksums) checksums[index] = view.getUint32(at + 8, true);
    largest = Math.max(largest, plain);
    largestPacked = Math.max(largestPacked, packed);
  }
  if (packedOffsets[count] !== start || plainOffsets[count] !== size) {
    throw damagedFile("The frames in the seek table do not add up to the sizes in the header.");
  }
  if (largest > MAX_FRAME_SIZE || largestPacked > MAX_PACKED_FRAME_SIZE) {
    const found = formatSize(Math.max(largest, largestPacked));
    const most = formatSize(MAX_FRAME_SIZE);
    throw new CtrkitError("limit", `A frame holds ${found}; the most is ${most}. Decompress the file in Azahar.`);
  }
  return { packedOffsets, plainOffsets, checksums };
}

export function encodeSeekTable(frames: readonly Frame[]): Uint8Array {
  const data = new Uint8Array(Start.size + frames.length * Entry.size + Footer.size);
  Start.patch(data, { magic: TABLE_MAGIC, restSize: data.length - Start.size });
  frames.forEach((frame, index) => Entry.patch(data, frame, Start.size + index * Entry.size));
  Footer.patch(data, { count: frames.length, flags: HAS_CHECKSUMS, magic: FOOTER_MAGIC }, data.length - Footer.size);
  return data;
}
