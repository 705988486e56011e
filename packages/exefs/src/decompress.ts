import { CtrkitError, formatSize, hex, type Bytes } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { Footer, MAX_CODE_SIZE, MAX_LENGTH, MIN_DISTANCE, MIN_LENGTH } from "./backward-lz.ts";

/** The most that a byte of the stream stands for: eight of the longest matches take 17 bytes. */
const MAX_RATIO = (8 * MAX_LENGTH) / 17;
/** makerom keeps a result that is this much larger than its input, and lets the footer's growth wrap around. */
const MAX_SHRINKAGE = 4;

function damaged(reason: string): CtrkitError {
  return new CtrkitError("malformed", `.code: ${reason}. It is damaged, encrypted or not compressed.`);
}

interface Stream {
  readonly start: number;
  readonly end: number;
  /** The size of all the code, unpacked. */
  readonly size: number;
}

/** Unpacks a compressed `.code` the way the console's loader does, into a new array of at most 64 MiB. */
export function decompressCode(packed: Uint8Array): Bytes {
  const stream = streamIn(packed);
  const code = new Uint8Array(stream.size);
  code.set(packed.subarray(0, stream.start));
  follow(packed, stream, code);
  return code;
}

/** The length of what `decompressCode` would give. It throws whenever that would. */
export function checkedCodeSize(packed: Uint8Array): number {
  const stream = streamIn(packed);
  follow(packed, stream, undefined);
  return stream.size;
}

function streamIn(packed: Uint8Array): Stream {
  checkArgument(packed, "bytes", "packed");
  return streamOf(packed, packed.length);
}

/** What the footer says of packed code of this length. `end` is its last bytes. */
export function streamOf(end: Uint8Array, length: number): Stream {
  if (length < Footer.size) throw damaged(`${formatSize(length)} cannot hold a footer`);
  const { packedSize, trailerSize, growth } = Footer.decode(end, end.length - Footer.size);
  if (trailerSize < Footer.size || trailerSize > packedSize || packedSize > length) {
    throw damaged(`its footer does not describe its ${hex(length)} bytes`);
  }

  const size = length + (growth >= 2 ** 32 - MAX_SHRINKAGE ? growth - 2 ** 32 : growth);
  const streamStart = length - packedSize;
  const streamEnd = length - trailerSize;
  if (size > streamStart + (streamEnd - streamStart) * MAX_RATIO) {
    throw damaged(`it claims to unpack to ${formatSize(size)}, which ${formatSize(length)} cannot`);
  }
  if (size > MAX_CODE_SIZE) {
    const sizes = `${formatSize(size)}, and a console loads at most ${formatSize(MAX_CODE_SIZE)}`;
    throw new CtrkitError("limit", `.code: it claims to unpack to ${sizes}. It is damaged: get a fresh copy.`);
  }
  return { start: streamStart, end: streamEnd, size };
}

/** Follows the stream, and fills `code` if there is one. The loader unpacks in place, so writing must stay behind reading. */
function follow(packed: Uint8Array, { start, end, size }: Stream, code: Uint8Array | undefined): void {
  let read = end;
  let write = size;
  while (read > start) {
    // The flags stand at the top of the word, with a 1 behind them that ends the last run of literals.
    for (let flags = (packed[--read]! << 24) | 0x800000; read > start; flags <<= 1) {
      const literals = Math.min(Math.clz32(flags), read - start);
      if (code) for (let i = 1; i <= literals; i++) code[write - i] = packed[read - i]!;
      read -= literals;
      write -= literals;
      flags <<= literals;
      if (flags << 1 === 0 || read === start) break;

      read -= 2;
      if (read < start) throw damaged("its stream ends in the middle of a match");
      const match = packed[read]! | (packed[read + 1]! << 8);
      const distance = (match & 0xfff) + MIN_DISTANCE;
      const next = write - (match >> 12) - MIN_LENGTH;
      if (write + distance > size) throw damaged(`the match at ${hex(read)} copies from past the end`);
      if (next < read) throw damaged(`the match at ${hex(read)} overwrites what is still to be unpacked`);
      if (code) for (let at = write - 1; at >= next; at--) code[at] = code[at + distance]!;
      write = next;
    }
  }
  if (write !== start) throw damaged(`it unpacks to ${formatSize(write - start)} less than it claims`);
}
