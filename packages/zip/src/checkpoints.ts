// Deflate can only be read from its start, unless the unpacker's state is saved on the way. zlib in Node cannot do that.
import type { Source } from "@ctrkit/core";
import { Z_BUF_ERROR, Z_NO_FLUSH, Z_OK, Z_STREAM_END, zlibInflate, zlibInflateInit2, ZStream } from "pako";
import { READ_SIZE, type Chunks } from "./backend.ts";

/** A window of 32 KiB, and no zlib header. */
const RAW_DEFLATE = -15;

/** A place from which unpacking can go on. It takes about 40 KiB. */
export interface Checkpoint {
  readonly offset: number;
  readonly stream: ZStream;
}

/** Unpacks from `start`, or else the beginning. With `saving`, it adds a checkpoint to that list every so many bytes. */
export async function* inflateFrom(
  packed: Source,
  size: number,
  start?: Checkpoint,
  saving?: { readonly checkpoints: Checkpoint[]; readonly every: number },
): Chunks {
  const stream = start ? structuredClone(start.stream) : new ZStream();
  if (!start) zlibInflateInit2(stream, RAW_DEFLATE);
  const buffer = new Uint8Array(Math.min(READ_SIZE, packed.size));
  for (;;) {
    if (stream.avail_in === 0) {
      const input = buffer.subarray(0, packed.size - stream.total_in);
      await packed.read(input, stream.total_in);
      Object.assign(stream, { input, next_in: 0, avail_in: input.length });
    }
    // The extra byte shows a stream that is too long.
    const output = new Uint8Array(Math.min(READ_SIZE, size - stream.total_out + 1));
    Object.assign(stream, { output, next_out: 0, avail_out: output.length });
    const status = zlibInflate(stream, Z_NO_FLUSH);
    if (status === Z_BUF_ERROR) return;
    yield status === Z_OK || status === Z_STREAM_END ? output.subarray(0, stream.next_out) : undefined;
    if (status !== Z_OK) return;
    if (saving && stream.total_out >= (saving.checkpoints.at(-1)?.offset ?? 0) + saving.every) {
      Object.assign(stream, { input: undefined, avail_in: 0, output: undefined });
      saving.checkpoints.push({ offset: stream.total_out, stream: structuredClone(stream) });
    }
  }
}
