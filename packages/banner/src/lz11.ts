import { alignUp, CtrkitError, formatSize, viewOf, type Bytes } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";

const TYPE = 0x11;
const HEADER_SIZE = 4;
/** The header has 24 bits for the size. */
export const LARGEST_LZ11 = 2 ** 24 - 1;
const WINDOW = 0x1000;
/** A match of distance 1 cannot be unpacked into VRAM, which is written 16 bits at a time. */
const NEAREST = 2;
const SHORTEST = 3;
const HASH_BITS = 15;
/** Bounds the time on data that repeats a few bytes in every order. */
const MOST_TRIES = 256;

/** A match's top 4 bits choose its form; from 2 up they are part of a short match's length. */
const FORMS = [
  { bytes: 3, least: 0x11, most: 0x110 },
  { bytes: 4, least: 0x111, most: 0x10110 },
  { bytes: 2, least: 1, most: 0x10 },
] as const;

export interface Lz11Options {
  /** Give 3dstool's bytes, which patches and published hashes may depend on. They are a few more, and not padded. */
  like3dstool?: boolean;
}

interface Match {
  readonly length: number;
  readonly distance: number;
}

/** Finds the longest match at each of a rising series of positions. 3dstool tries them all, the farthest first. */
function matchFinder(data: Uint8Array, like3dstool: boolean): (at: number) => Match {
  const latest = new Int32Array(2 ** HASH_BITS).fill(-WINDOW - 1);
  const earlier = new Int32Array(WINDOW);
  const hashAt = (at: number): number =>
    Math.imul((data[at]! << 16) | (data[at + 1]! << 8) | data[at + 2]!, 0x9e3779b1) >>> (32 - HASH_BITS);
  const candidates = new Int32Array(like3dstool ? WINDOW : MOST_TRIES);
  let known = 0;
  return (at) => {
    const most = Math.min(FORMS[1].most, data.length - at);
    let length = 0;
    let distance = 0;
    if (most < SHORTEST) return { length, distance };
    for (; known <= at - NEAREST; known++) {
      const hash = hashAt(known);
      earlier[known % WINDOW] = latest[hash]!;
      latest[hash] = known;
    }
    let count = 0;
    for (
      let from = latest[hashAt(at)]!;
      count < candidates.length && at - from <= WINDOW;
      from = earlier[from % WINDOW]!
    )
      candidates[count++] = from;
    for (let i = 0; i < count && length < most; i++) {
      const from = candidates[like3dstool ? count - 1 - i : i]!;
      let same = 0;
      if (data[from + length] === data[at + length])
        while (same < most && data[from + same] === data[at + same]) same++;
      if (same > length) {
        length = same;
        distance = at - from;
      }
    }
    return { length, distance };
  };
}

/** Packs less than 16 MiB as LZ11, padded to 4 bytes. */
export function compressLz11(data: Uint8Array, options: Lz11Options = {}): Bytes {
  checkArgument(data, "bytes", "data");
  checkArgument(options, "object", "options");
  const { like3dstool = false } = options;
  if (data.length > LARGEST_LZ11) {
    throw new CtrkitError("limit", `${formatSize(data.length)} is too much for LZ11, which holds less than 16 MiB.`);
  }
  const out = new Uint8Array(alignUp(HEADER_SIZE + Math.ceil(data.length * (9 / 8)), 4));
  viewOf(out).setUint32(0, (data.length << 8) | TYPE, true);
  const matchAt = matchFinder(data, like3dstool);
  let size = HEADER_SIZE;
  let flagsAt = 0;
  let match = matchAt(0);
  for (let at = 0, item = 0; at < data.length; item++) {
    if (item % 8 === 0) flagsAt = size++;
    const { length, distance } = match;
    // A literal is worth its byte if a clearly longer match follows. 3dstool does not look ahead.
    if (length < SHORTEST || !like3dstool) match = matchAt(at + 1);
    if (length < SHORTEST || match.length > length + 1) {
      out[size++] = data[at++]!;
      continue;
    }
    const kind = FORMS.findIndex(({ least, most }) => length >= least && length <= most);
    const { bytes, least } = FORMS[kind]!;
    const token = (kind === 1 ? 1 << 28 : 0) | ((length - least) << 12) | (distance - 1);
    for (let i = bytes - 1; i >= 0; i--) out[size++] = token >> (8 * i);
    out[flagsAt]! |= 0x80 >> (item % 8);
    match = matchAt((at += length));
  }
  return out.slice(0, like3dstool ? size : alignUp(size, 4));
}

/** The unpacked size that an LZ11 stream claims. */
export function lz11Size(packed: Uint8Array): number {
  if (packed.length < HEADER_SIZE || packed[0] !== TYPE) throw damaged("does not start with 0x11");
  const size = viewOf(packed).getUint32(0, true) >>> 8;
  // A size of 0 before more data announces a size of 16 MiB or more.
  if (size === 0 && packed.some((byte, at) => at >= HEADER_SIZE && byte !== 0)) throw damaged("gives no size");
  return size;
}

function damaged(what: string): CtrkitError {
  return new CtrkitError("malformed", `The LZ11 data ${what}. It is damaged, or packed in another way.`);
}

/** Unpacks LZ11. Bytes after its end are ignored. */
export function decompressLz11(packed: Uint8Array): Bytes {
  checkArgument(packed, "bytes", "packed");
  const out = new Uint8Array(lz11Size(packed));
  let read = HEADER_SIZE;
  const next = (): number => {
    if (read >= packed.length) throw new CtrkitError("truncated", "The LZ11 data is cut short. Get a fresh copy.");
    return packed[read++]!;
  };
  for (let at = 0, item = 0, flags = 0; at < out.length; item++) {
    if (item % 8 === 0) flags = next();
    let token = next();
    if (!(flags & (0x80 >> (item % 8)))) {
      out[at++] = token;
      continue;
    }
    const { bytes, least } = FORMS[Math.min(2, token >> 4)]!;
    for (let i = 1; i < bytes; i++) token = (token << 8) | next();
    const distance = (token & 0xfff) + 1;
    if (distance > at) throw damaged("points before its own start");
    const end = Math.min(out.length, at + least + ((token >> 12) & 0xffff));
    for (; at < end; at++) out[at] = out[at - distance]!;
  }
  return out;
}
