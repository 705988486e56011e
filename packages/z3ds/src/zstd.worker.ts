import { copyBytes, type Work } from "@ctrkit/core/utils";
import { createXXHash64 } from "hash-wasm";
import { isNoise } from "./noise.ts";

/** An entry of the seek table. The checksum is the low half of the plain bytes' XXH64. */
export interface Frame {
  readonly packed: number;
  readonly plain: number;
  readonly checksum: number | undefined;
}

/**
 * To pack the input into frames of one size, or to unpack these frames. Either gives the frames that were done, so fewer
 * than were asked for means that the next is damaged. The output is written last, and may overlap the input.
 */
export type ZstdJob = { readonly frameSize: number; readonly level: number } | { readonly frames: readonly Frame[] };

/** zstd can unpack a frame over its own end, if that lies far enough behind the plain bytes. Large frames need that. */
const OVERLAP_MARGIN = 2 * 2 ** 20;

/** The exports of @bokuweb/zstd-wasm 0.0.27. Its build shortens their names, so that version is pinned. Its own wrapper
 * copies more, and cannot be loaded without a file. The one other build that runs everywhere takes 2.5 times as long. */
interface Exports {
  f: WebAssembly.Memory;
  g: () => void;
  h: (result: number) => number;
  i: (size: number) => number;
  j: () => number;
  l: (
    context: number,
    to: number,
    room: number,
    from: number,
    size: number,
    dict: 0,
    dictSize: 0,
    level: number,
  ) => number;
  n: () => number;
  q: (context: number, to: number, room: number, from: number, size: number, dict: 0, dictSize: 0) => number;
  s: (size: number) => number;
  t: (address: number) => void;
}

export async function start(wasm: Uint8Array<ArrayBuffer>): Promise<Work<ZstdJob, Frame[]>> {
  const halt = (): never => {
    throw new RangeError("zstd has run out of memory.");
  };
  const grow = (size: number): boolean => memory.grow(Math.ceil((size - memory.buffer.byteLength) / 0x10000)) >= 0;
  const { instance } = await WebAssembly.instantiate(wasm, { a: { a: halt, b: halt, c: halt, d: halt, e: grow } });
  const exported = instance.exports as unknown as Exports;
  const { f: memory, g: initialise, h: isError, i: packedBound, s: malloc, t: free } = exported;
  const { j: newPacker, l: compress, n: newUnpacker, q: decompress } = exported;
  initialise();
  const packer = newPacker();
  const unpacker = newUnpacker();
  const xxhash = await createXXHash64();
  const bytesAt = (address: number, size: number): Uint8Array => new Uint8Array(memory.buffer, address, size);
  const checksumOf = (plain: Uint8Array): number => parseInt(xxhash.init().update(plain).digest().slice(8), 16);

  let area = 0;
  let areaSize = 0;
  /** Makes the work area hold `room` bytes, copies `input` to the end of those, and gives its address. */
  const load = (input: Uint8Array, room: number): number => {
    if (areaSize < room) {
      free(area);
      area = malloc(room) || halt();
      areaSize = room;
    }
    copyBytes(input, bytesAt(area + room - input.length, input.length));
    return area + room - input.length;
  };

  /** Writes a frame of raw blocks, as zstd itself does with what it cannot pack, and gives its size. */
  const store = (frame: Uint8Array, to: number): number => {
    const heap = new Uint8Array(memory.buffer);
    const view = new DataView(memory.buffer);
    // The magic, "one segment, whose size takes four bytes", and that size.
    heap.set([0x28, 0xb5, 0x2f, 0xfd, 0xa0], to);
    view.setUint32(to + 5, frame.length, true);
    let end = to + 9;
    for (let at = 0; at < frame.length; at += 0x20000) {
      const block = frame.subarray(at, at + 0x20000);
      // Three bytes: the block's size, two bits of 0 for "raw", and one for "last".
      view.setUint32(end, (block.length << 3) | Number(at + block.length === frame.length), true);
      heap.set(block, end + 3);
      end += 3 + block.length;
    }
    return end - to;
  };

  const pack = (input: Uint8Array, output: Uint8Array, frameSize: number, level: number): Frame[] => {
    const most = packedBound(frameSize);
    const from = load(input, most * Math.ceil(input.length / frameSize) + input.length);
    const frames: Frame[] = [];
    let end = area;
    for (let at = 0; at < input.length; at += frameSize) {
      const plain = Math.min(frameSize, input.length - at);
      const frame = bytesAt(from + at, plain);
      const checksum = checksumOf(frame);
      const packed =
        level <= 3 && isNoise(frame) ? store(frame, end) : compress(packer, end, most, from + at, plain, 0, 0, level);
      if (isError(packed)) halt();
      frames.push({ packed, plain, checksum });
      end += packed;
    }
    copyBytes(bytesAt(area, end - area), output);
    return frames;
  };

  const unpack = (input: Uint8Array, output: Uint8Array, frames: readonly Frame[]): Frame[] => {
    const shorter = Math.min(input.length, output.length);
    let from = load(input, input.length + output.length - Math.max(0, shorter - OVERLAP_MARGIN));
    let end = area;
    for (const [index, { packed, plain, checksum }] of frames.entries()) {
      // An error's code is no size that a frame can have.
      if (plain > 0 && decompress(unpacker, end, plain, from, packed, 0, 0) !== plain) return frames.slice(0, index);
      if (plain > 0 && checksum !== undefined && checksumOf(bytesAt(end, plain)) !== checksum)
        return frames.slice(0, index);
      from += packed;
      end += plain;
    }
    copyBytes(bytesAt(area, output.length), output);
    return [...frames];
  };

  return (input, output, job) =>
    "frames" in job ? unpack(input, output, job.frames) : pack(input, output, job.frameSize, job.level);
}
