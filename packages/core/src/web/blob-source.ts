// Each read of a `Blob` has the browser open the file, set up a pipe and allocate a buffer, which takes longer than
// reading a mebibyte. So large files are read in pieces, the last few are kept, and pieces in a row share a stream.
import { checkArgument } from "../arguments.ts";
import { CtrkitError } from "../error.ts";
import { createSource, type Source } from "../source.ts";

const PIECE_SIZE = 2 ** 20;
const PIECES_KEPT = 4;
/** A browser may read a stream ahead as far as it likes, so each covers only this much of the file. */
const STREAM_SIZE = 64 * PIECE_SIZE;
/** An open stream holds the file open, which keeps its card from being ejected. */
const IDLE_MS = 1000;

interface Piece {
  readonly blob: Blob;
  readonly start: number;
  readonly data: Uint8Array<ArrayBuffer>;
}

/** All blobs share these, so memory does not grow with their number. The latest piece is the last. */
let pieces: Piece[] = [];
let stream: { blob: Blob; position: number; end: number; reader: ReadableStreamBYOBReader } | undefined;
let turn = Promise.resolve();
let idle: ReturnType<typeof setTimeout> | undefined;

/** A `Blob` or `File` as a source. Messages call it `name`, which is by default the file's. */
export function blobSource(blob: Blob, name?: string): Source {
  checkArgument(blob, "object", "blob");
  checkArgument((blob as { arrayBuffer: unknown }).arrayBuffer, "function", "blob.arrayBuffer");
  const label = name ?? (blob as Partial<File>).name;
  const fill = async (target: Uint8Array, offset: number): Promise<void> => {
    try {
      if (blob.size <= PIECE_SIZE) return await readPlainly(blob, target, offset);
      const reading = turn.then(() => copyPieces(blob, target, offset));
      turn = reading.catch(() => undefined);
      await reading;
    } catch (cause) {
      const message = `${label ?? "The file"}: it changed or was removed while it was being read. Open it again.`;
      throw new CtrkitError("input-changed", message, { cause });
    }
  };
  return createSource(blob.size, fill, label);
}

async function readPlainly(blob: Blob, target: Uint8Array, offset: number): Promise<void> {
  target.set(new Uint8Array(await blob.slice(offset, offset + target.length).arrayBuffer()));
}

async function copyPieces(blob: Blob, target: Uint8Array, offset: number): Promise<void> {
  clearTimeout(idle);
  try {
    for (let at = 0; at < target.length;) {
      const skipped = (offset + at) % PIECE_SIZE;
      const part = (await pieceAt(blob, offset + at - skipped)).subarray(skipped, skipped + target.length - at);
      target.set(part, at);
      at += part.length;
    }
  } finally {
    idle = setTimeout(() => {
      closeStream();
      pieces = [];
    }, IDLE_MS);
    // In Node, this timer would keep the process for a second.
    if (typeof idle === "object") idle.unref();
  }
}

async function pieceAt(blob: Blob, start: number): Promise<Uint8Array> {
  const find = (wanted: number): Piece | undefined =>
    pieces.find((piece) => piece.blob === blob && piece.start === wanted);
  const kept = find(start);
  if (kept) return kept.data;
  // WebKit without this reader would load each stream that is opened in vain.
  const isStreamed = find(start - PIECE_SIZE) !== undefined && typeof ReadableStreamBYOBReader === "function";
  const size = Math.min(PIECE_SIZE, blob.size - start);
  const spare = pieces.length < PIECES_KEPT ? new ArrayBuffer(PIECE_SIZE) : pieces.shift()!.data.buffer;
  // If the stream fails, a plain read works or says what is wrong.
  let data = isStreamed ? await readStreamed(blob, start, size, spare).catch(closeStream) : undefined;
  if (!data) {
    data = new Uint8Array(isStreamed ? new ArrayBuffer(PIECE_SIZE) : spare, 0, size);
    await readPlainly(blob, data, start);
  }
  pieces.push({ blob, start, data });
  return data;
}

/** The stream takes the buffer over, and gives it back as another. */
async function readStreamed(blob: Blob, start: number, size: number, buffer: ArrayBuffer): Promise<Piece["data"]> {
  if (stream?.blob !== blob || stream.position !== start || start === stream.end) {
    closeStream();
    const end = Math.min(blob.size, start + STREAM_SIZE);
    stream = { blob, position: start, end, reader: blob.slice(start, end).stream().getReader({ mode: "byob" }) };
  }
  for (let at = 0; at < size;) {
    const { done, value } = await stream.reader.read(new Uint8Array(buffer, at, size - at));
    if (done) throw new Error("The stream ended early.");
    at += value.length;
    buffer = value.buffer;
  }
  stream.position += size;
  return new Uint8Array(buffer, 0, size);
}

function closeStream(): undefined {
  stream?.reader.cancel().catch(() => undefined);
  stream = undefined;
}
