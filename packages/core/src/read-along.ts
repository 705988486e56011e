import { copyBytes } from "./bulk-bytes.ts";
import { alignUp } from "./bytes.ts";
import { CHUNK_SIZE, forEachChunk, type ChunkOptions } from "./chunks.ts";
import { createSource, sliceSource, type Source } from "./source.ts";
import { borrowBytes, giveBack } from "./threads/spare.ts";

/** Smaller reads are headers, which a reader takes in any order. */
const LEAST_SHARED_READ = 256 * 1024;
/** A read further ahead than this is a look at the end, such as at a RomFS's hashes, and not the start of a pass. */
const LONGEST_GAP = 64 * 2 ** 20;

/**
 * Passes a source to `consume` as `forEachChunk` does, while `reader` reads it too. Whatever that reads front to back
 * serves both, and so is read and decrypted only once. `consume` must leave the chunks unchanged. With `held: 0` it gets
 * the reader's own, which saves a copy, and those may have any size.
 */
export async function readAlong(
  source: Source,
  consume: (chunk: Uint8Array, offset: number) => void | Promise<void>,
  reader: (view: Source) => Promise<void>,
  { signal, onProgress, stage = "Reading", held = 4 }: ChunkOptions = {},
): Promise<void> {
  let position = 0;
  let turn = Promise.resolve();
  let filling: Uint8Array | undefined;
  const consuming: Promise<void>[] = [];

  const take = async (chunk: Uint8Array, offset: number): Promise<void> => {
    signal?.throwIfAborted();
    onProgress?.({ stage, done: offset + chunk.length, total: source.size });
    await consume(chunk, offset);
  };
  /** Brings `position` to `end`, with bytes from `fill`. Chunks end at whole multiples of their size, or else at `end`. */
  const advance = async (end: number, fill: (target: Uint8Array, offset: number) => unknown): Promise<void> => {
    while (position < end) {
      const start = held === 0 ? position : position - (position % CHUNK_SIZE);
      const chunk = (filling ??= borrowBytes(Math.min(CHUNK_SIZE, (held === 0 ? end : source.size) - start)));
      const piece = chunk.subarray(position - start, end - start);
      await fill(piece, position);
      if ((position += piece.length) < start + chunk.length) return;
      filling = undefined;
      const taking = take(chunk, start).finally(() => giveBack(chunk));
      taking.catch(() => undefined);
      if (consuming.push(taking) > held) await consuming.shift();
    }
  };
  const catchUp = (end: number): Promise<void> => advance(end, (target, offset) => source.read(target, offset));
  const share = async (data: Uint8Array, offset: number): Promise<void> => {
    const end = offset + data.length;
    if (offset < position || offset > position + LONGEST_GAP) return;
    await catchUp(offset);
    if (held > 0)
      return advance(end, (target, at) => copyBytes(data.subarray(at - offset).subarray(0, target.length), target));
    position = end;
    await take(data, offset);
  };

  const read = async (target: Uint8Array, offset: number): Promise<void> => {
    await source.read(target, offset);
    if (target.length >= LEAST_SHARED_READ) await (turn = turn.then(() => share(target, offset)));
  };
  try {
    await reader(createSource(source.size, read, source.name));
    await (turn = turn.then(() => catchUp(Math.min(source.size, alignUp(position, CHUNK_SIZE)))));
  } finally {
    // Nothing may still be writing afterwards. And the reader may have taken an error of `consume` for a fault of the source.
    await Promise.allSettled([turn]);
    await Promise.allSettled(consuming);
    await Promise.all([turn, ...consuming]);
  }
  const rest = sliceSource(source, position, source.size - position);
  await forEachChunk(rest, (chunk, offset) => take(chunk, position + offset), { signal, shared: true, held });
}
