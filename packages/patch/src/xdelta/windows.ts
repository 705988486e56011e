import { CtrkitError, formatSize, readBytes, type Source } from "@ctrkit/core";
import { PatchReader } from "../reader.ts";

export const XDELTA_MAGIC = "\xd6\xc3\xc4\0";
/** That of xdelta 3.2. */
const LARGEST_WINDOW = 64 * 2 ** 20;
/** The largest card. */
const LARGEST_TARGET = 8 * 2 ** 30;
const MOST_WINDOWS = 2 ** 18;
/** More than the numbers before a window's sections can take. */
const HEADER_ROOM = 80;
const LONGEST_NOTE = 2 ** 16;
const LZMA = 2;
const COMPRESSORS: Readonly<Record<number, string>> = { 1: "DJW", 16: "FGK" };

const HeaderFlag = { compressor: 1, codeTable: 2, note: 4 } as const;
const WindowFlag = { fromSource: 1, fromTarget: 2, checksum: 4 } as const;

/** A window's new bytes, its instructions or its addresses, as the patch stores them. */
export interface Section {
  readonly offset: number;
  readonly size: number;
  /** Set if it is compressed. */
  readonly plainSize: number | undefined;
}

/** One piece of the result, which is made from the original and from nothing else before it. */
export interface Window {
  readonly offset: number;
  readonly size: number;
  /** The part of the original that it copies from. */
  readonly segmentOffset: number;
  readonly segmentSize: number;
  /** The Adler-32 of the piece. */
  readonly checksum: number | undefined;
  readonly sections: readonly Section[];
}

/** Reads the headers of a patch in RFC 3284's format, with xdelta3's additions. `note` is its application header. */
export async function readWindows(patch: Source, name: string): Promise<{ note: Uint8Array; windows: Window[] }> {
  let end = 0;
  const readerAt = async (offset: number, room = HEADER_ROOM): Promise<PatchReader> => {
    end = Math.min(patch.size, offset + room);
    return new PatchReader(await readBytes(patch, offset, end - offset), name);
  };
  const unsupported = (feature: string): CtrkitError =>
    new CtrkitError("unsupported", `${name}: this patch uses ${feature}, which only xdelta3 itself can apply.`);
  const tooLarge = (what: string): CtrkitError => new CtrkitError("limit", `${name}: the patch ${what}.`);

  const header = await readerAt(0, LONGEST_NOTE);
  header.expect(XDELTA_MAGIC, "xdelta");
  const headerFlags = header.byte();
  if (headerFlags > 7) throw header.broken();
  const compressor = headerFlags & HeaderFlag.compressor ? header.byte() : 0;
  if (headerFlags & HeaderFlag.codeTable) throw unsupported("a code table of its own");
  const note = header.bytes(headerFlags & HeaderFlag.note ? header.bigVarint() : 0).slice();

  const windows: Window[] = [];
  let at = end - header.left;
  let offset = 0;
  do {
    const reader = await readerAt(at);
    const flags = reader.byte();
    if (flags > 7 || flags & WindowFlag.fromTarget) throw reader.broken();
    const segmentSize = flags & WindowFlag.fromSource ? reader.bigVarint() : 0;
    const segmentOffset = flags & WindowFlag.fromSource ? reader.bigVarint() : 0;
    const next = reader.bigVarint() + end - reader.left;
    if (next > patch.size) throw reader.cutShort();
    const size = reader.bigVarint();
    const packed = reader.byte();
    const sizes = [reader.bigVarint(), reader.bigVarint(), reader.bigVarint()];
    const checksum = flags & WindowFlag.checksum ? reader.bigEndian(4) : undefined;
    at = end - reader.left;
    if (packed > 7 || sizes.reduce((sum, each) => sum + each, at) !== next) throw reader.broken();
    if (packed && compressor !== LZMA) {
      throw COMPRESSORS[compressor] ? unsupported(`${COMPRESSORS[compressor]} compression`) : reader.broken();
    }
    if (size > LARGEST_WINDOW) throw tooLarge(`has a window of over ${formatSize(LARGEST_WINDOW)}`);
    if (offset + size > LARGEST_TARGET) throw tooLarge(`would make a file of over ${formatSize(LARGEST_TARGET)}`);
    if (windows.length === MOST_WINDOWS) throw tooLarge(`has over ${MOST_WINDOWS} windows`);

    const sections: Section[] = [];
    for (const [kind, stored] of sizes.entries()) {
      const start = packed & (1 << kind) ? await readerAt(at, Math.min(stored, 8)) : undefined;
      const plainSize = start?.bigVarint();
      // No instruction takes twice the bytes that it makes.
      if (Math.max(stored, plainSize ?? 0) > 2 * size + 2 * HEADER_ROOM) throw reader.broken();
      const first = start ? end - start.left : at;
      at += stored;
      sections.push({ offset: first, size: at - first, plainSize });
    }
    windows.push({ offset, size, segmentOffset, segmentSize, checksum, sections });
    offset += size;
  } while (at < patch.size);
  return { note, windows };
}
