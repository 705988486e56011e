import { checkArgument } from "./arguments.ts";
import { formatSize, hex, type Bytes } from "./bytes.ts";
import { CtrkitError } from "./error.ts";
import { copyBytes, fillBytes } from "./bulk-bytes.ts";

/**
 * Bytes that can be read at any offset. Several reads may be under way at once, and every read of a range must give the
 * same bytes or throw.
 */
export interface Source {
  readonly size: number;
  /** What messages call it: usually a file's path. */
  readonly name?: string;
  /** Fills `target` from `offset`, or throws. `target` may be a view of a `SharedArrayBuffer`. */
  read(target: Uint8Array, offset: number): Promise<void>;
}

/** The most that `readAll` loads unless told otherwise. */
const DEFAULT_READ_LIMIT = 2 ** 30;

/** Throws unless `length` bytes at `offset` lie inside `source`. `what` names them in the message. */
export function checkRange(
  source: Pick<Source, "size" | "name">,
  offset: number,
  length: number,
  what = "The data",
): void {
  if (
    Number.isSafeInteger(offset) &&
    Number.isSafeInteger(length) &&
    Math.min(offset, length) >= 0 &&
    offset + length <= source.size
  )
    return;
  const place = source.name === undefined ? "" : `${source.name}: `;
  throw new CtrkitError(
    "truncated",
    `${place}${what} needs ${hex(length)} bytes at ${hex(offset)}, but there are only ${hex(source.size)} in all. ` +
      "The file is cut short or damaged: get a fresh copy.",
  );
}

/** Throws if a file is shorter than the `size` that its header gives, as a download that broke off is. */
export function checkComplete(file: Pick<Source, "size" | "name">, size: number): void {
  if (file.size >= size) return;
  const held = formatSize(file.size);
  const amount =
    held === formatSize(size)
      ? `${held}, with ${formatSize(size - file.size)} missing`
      : `${held} of ${formatSize(size)}`;
  const place = file.name === undefined ? "" : `${file.name}: `;
  throw new CtrkitError(
    "truncated",
    `${place}Incomplete: ${amount}. It is cut short: download, copy or dump it again.`,
    {
      fields: { size: file.size, expected: size },
    },
  );
}

/** What the `read` of every source of ours starts with. */
export function checkRead(source: Source, target: Uint8Array, offset: number): void {
  checkArgument(target, "bytes", "target");
  checkArgument(offset, "number", "offset");
  checkRange(source, offset, target.length);
}

/** A source from a function, which is called only for ranges that are in bounds and not empty. */
export function createSource(
  size: number,
  fill: (target: Uint8Array, offset: number) => void | Promise<void>,
  name?: string,
): Source {
  checkArgument(size, "number", "size");
  checkArgument(fill, "function", "fill");
  const source: Source = {
    size,
    name,
    async read(target, offset) {
      checkRead(source, target, offset);
      if (target.length > 0) await fill(target, offset);
    },
  };
  return source;
}

/** Bytes in memory, or text as UTF-8, as a source. Bytes are not copied, so leave them unchanged while it is in use. */
export function bytesSource(content: Uint8Array | string, name?: string): Source {
  const data = typeof content === "string" ? new TextEncoder().encode(content) : content;
  checkArgument(data, "bytes", "content");
  return createSource(
    data.length,
    (target, offset) => copyBytes(data.subarray(offset, offset + target.length), target),
    name,
  );
}

/** `size` copies of one byte. */
export function paddingSource(size: number, byte = 0): Source {
  return createSource(size, (target) => fillBytes(target, byte));
}

/** A part of a source. Throws at once if it does not fit; `what` names the part in that message. */
export function sliceSource(source: Source, offset: number, size: number, what?: string): Source {
  checkArgument(source, "source", "source");
  checkArgument(offset, "number", "offset");
  checkArgument(size, "number", "size");
  checkRange(source, offset, size, what);
  return createSource(size, (target, start) => source.read(target, offset + start), source.name);
}

/** A source at an offset inside a larger one. */
export interface Placement {
  readonly offset: number;
  readonly data: Source;
}

/** A source of `size` bytes with `parts` at their offsets, in rising order, and `padding` bytes in the gaps. */
export function assembleSource(size: number, parts: readonly Placement[], padding = 0): Source {
  checkArgument(size, "number", "size");
  checkArgument(parts, "list", "parts");
  let end = 0;
  for (const part of parts) {
    checkArgument(part?.data, "source", "parts[].data");
    if (part.offset < end || part.offset + part.data.size > size) {
      throw new CtrkitError("invalid-input", `The part at ${hex(part.offset)} overlaps the one before it or the end.`);
    }
    end = part.offset + part.data.size;
  }
  return createSource(size, async (target, offset) => {
    let filled = 0;
    for (let i = firstEndingAfter(parts, offset); i < parts.length; i++) {
      const part = parts[i]!;
      const from = Math.max(0, part.offset - offset);
      if (from >= target.length) break;
      const to = Math.min(target.length, part.offset + part.data.size - offset);
      if (from > filled) fillBytes(target.subarray(filled, from), padding);
      await part.data.read(target.subarray(from, to), offset + from - part.offset);
      filled = to;
    }
    fillBytes(target.subarray(filled), padding);
  });
}

function firstEndingAfter(parts: readonly Placement[], offset: number): number {
  let low = 0;
  let high = parts.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const part = parts[middle]!;
    if (part.offset + part.data.size > offset) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Sources one after another. */
export function concatSource(sources: readonly Source[]): Source {
  checkArgument(sources, "list", "sources");
  let size = 0;
  const parts = sources.map((data) => {
    checkArgument(data, "source", "sources[]");
    size += data.size;
    return { offset: size - data.size, data };
  });
  return assembleSource(size, parts);
}

/** A source with `data` in place of what it holds at `offset`. */
export function patchSource(source: Source, offset: number, data: Source): Source {
  checkArgument(source, "source", "source");
  checkArgument(offset, "number", "offset");
  checkArgument(data, "source", "data");
  const end = offset + data.size;
  checkRange(source, offset, data.size, "The patch");
  const patched = concatSource([sliceSource(source, 0, offset), data, sliceSource(source, end, source.size - end)]);
  return { ...patched, name: source.name };
}

/** Reads a range into a new array, after checking that it exists. `what` names it in the message if it does not. */
export async function readBytes(source: Source, offset: number, length: number, what?: string): Promise<Bytes> {
  checkArgument(source, "source", "source");
  checkArgument(offset, "number", "offset");
  checkArgument(length, "number", "length");
  checkRange(source, offset, length, what);
  const data = new Uint8Array(length);
  await source.read(data, offset);
  return data;
}

/** Reads a whole source into memory, unless it is larger than `limit` (1 GiB by default). */
export async function readAll(source: Source, limit: number = DEFAULT_READ_LIMIT): Promise<Bytes> {
  checkArgument(source, "source", "source");
  if (source.size > limit) {
    throw new CtrkitError(
      "limit",
      `${source.name ?? "The data"}: ${formatSize(source.size)} is too large; the most is ${formatSize(limit)}. Is it the right file?`,
    );
  }
  return readBytes(source, 0, source.size);
}

/** Whether the characters of `magic`, one byte each, stand at `offset`. A source that is too short does not have them. */
export async function hasMagic(source: Source, magic: string, offset = 0): Promise<boolean> {
  checkArgument(source, "source", "source");
  checkArgument(magic, "string", "magic");
  if (offset + magic.length > source.size) return false;
  return String.fromCharCode(...(await readBytes(source, offset, magic.length))) === magic;
}
