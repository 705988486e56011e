import { forEachChunk, type Source } from "@ctrkit/core";
import { hash } from "node:crypto";
import { availableParallelism } from "node:os";
import type { HashBlocksOptions } from "../backend.ts";
import { HashWorker } from "./hash-worker.ts";

/** A thread takes as long to start as this much takes to hash. */
const BYTES_PER_WORKER = 48 * 2 ** 20;
/** With more, reading is the limit, and each costs about 15 MiB. */
const MOST_WORKERS = 3;
/** Enough for a worker to stay busy while the calling thread does a chunk of its own. */
const BACKLOG = 3;

/** Workers take chunks as fast as they can, and the calling thread hashes whichever they have no room for. */
export async function hashBlocks(
  source: Source,
  blockSize: number,
  hashes: Uint8Array,
  options: HashBlocksOptions,
): Promise<void> {
  const worthwhile = Math.min(MOST_WORKERS, Math.floor(source.size / BYTES_PER_WORKER));
  const count = worthwhile > 0 ? Math.min(worthwhile, (options.threads ?? availableParallelism()) - 1) : 0;
  const workers = Array.from({ length: count }, () => new HashWorker());
  const output = Buffer.from(hashes.buffer, hashes.byteOffset, hashes.length);

  const consume = (chunk: Uint8Array, offset: number): Promise<void> | undefined => {
    const store = (text: string, at = 0): void => void output.write(text, ((offset + at) / blockSize) * 32, "latin1");
    const worker = workers.toSorted((a, b) => a.backlog - b.backlog).find(({ backlog }) => backlog < BACKLOG);
    if (worker) return worker.hash(chunk, blockSize).then(store);
    // A hash as a string is far cheaper to make than one in a buffer of its own.
    for (let at = 0; at < chunk.length; at += blockSize)
      store(hash("sha256", chunk.subarray(at, at + blockSize), "binary"), at);
    return undefined;
  };
  try {
    await forEachChunk(source, consume, { ...options, shared: count > 0, held: 1 + workers.length * BACKLOG });
  } finally {
    for (const worker of workers) worker.stop();
  }
}
