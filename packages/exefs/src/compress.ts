import { alignUp, CtrkitError, formatSize, type Bytes } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { Footer, MAX_CODE_SIZE, MIN_LENGTH } from "./backward-lz.ts";
import { parse, type Parse } from "./parse.ts";

/**
 * Packs code with the backward LZ that the console's loader unpacks in place, into the fewest bytes that the format
 * allows. The result is `undefined` if that is no smaller than `code`, which should then be stored as it is.
 */
export function compressCode(code: Uint8Array): Bytes | undefined {
  checkArgument(code, "bytes", "code");
  if (code.length > MAX_CODE_SIZE) {
    const sizes = `${formatSize(code.length)}, and a console loads at most ${formatSize(MAX_CODE_SIZE)}`;
    throw new CtrkitError("limit", `The code takes ${sizes}. Move data from it to the RomFS.`);
  }
  const best = parse(code);
  const streamEnd = best.start + Math.ceil(best.bits / 8);
  const size = alignUp(streamEnd, 4) + Footer.size;
  if (size >= code.length) return undefined;

  const packed = new Uint8Array(size);
  packed.set(code.subarray(0, best.start));
  writeStream(packed, code, best);
  packed.fill(0xff, streamEnd);
  const footer = { packedSize: size - best.start, trailerSize: size - streamEnd, growth: code.length - size };
  Footer.patch(packed, footer, size - Footer.size);
  return packed;
}

/** Writes towards higher addresses, so each flag byte follows its items, and only the first group can be short. */
function writeStream(packed: Uint8Array, code: Uint8Array, { start, bits, isMatch, matches }: Parse): void {
  let write = start;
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
}
