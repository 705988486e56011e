import { alignUp, CtrkitError, formatSize, type Bytes } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { Footer, MAX_CODE_SIZE, MAX_PACKED_SIZE, MIN_LENGTH } from "./backward-lz.ts";
import { greedyStream, type Stream } from "./greedy.ts";
import { parse } from "./parse.ts";

export interface CompressCodeOptions {
  /** Give 3dstool's bytes, which patches and published hashes may depend on. They are a few more. */
  like3dstool?: boolean;
}

/**
 * Packs code with the backward LZ that the console's loader unpacks in place, into the fewest bytes that the format
 * allows. The result is `undefined` if that is no smaller than `code`, which should then be stored as it is.
 */
export function compressCode(code: Uint8Array, options: CompressCodeOptions = {}): Bytes | undefined {
  checkArgument(code, "bytes", "code");
  checkArgument(options, "object", "options");
  if (code.length > MAX_CODE_SIZE) {
    const sizes = `${formatSize(code.length)}, and a console loads at most ${formatSize(MAX_CODE_SIZE)}`;
    throw new CtrkitError("limit", `The code takes ${sizes}. Move data from it to the RomFS.`);
  }
  const stream = options.like3dstool ? greedyStream(code) : shortestStream(code);
  if (!stream) return undefined;
  const { start, bytes } = stream;
  const streamEnd = start + bytes.length;
  const size = alignUp(streamEnd, 4) + Footer.size;
  if (size >= code.length || size - start > MAX_PACKED_SIZE) return undefined;

  const packed = new Uint8Array(size);
  packed.set(code.subarray(0, start));
  packed.set(bytes, start);
  packed.fill(0xff, streamEnd);
  const footer = { packedSize: size - start, trailerSize: size - streamEnd, growth: code.length - size };
  Footer.patch(packed, footer, size - Footer.size);
  return packed;
}

/** Writes towards higher addresses, so each flag byte follows its items, and only the first group can be short. */
function shortestStream(code: Uint8Array): Stream {
  const { start, bits, isMatch, matches } = parse(code);
  const packed = new Uint8Array(Math.ceil(bits / 8));
  let write = 0;
  let flags = 0;
  // Each item takes whole bytes and one flag, so the odd bits count the items of the short group.
  let flag = 1 << (-bits & 7);
  for (let at = start; at < code.length;) {
    if ((isMatch[at >> 3]! >> (at & 7)) & 1) {
      const match = matches[at]!;
      packed[write++] = match & 0xff;
      packed[write++] = match >> 8;
      flags |= flag;
      at += (match >> 12) + MIN_LENGTH;
    } else {
      packed[write++] = code[at++]!;
    }
    flag <<= 1;
    if (flag === 0x100) {
      packed[write++] = flags;
      flags = 0;
      flag = 1;
    }
  }
  return { start, bytes: packed };
}
