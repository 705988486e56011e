import { checkArgument } from "./arguments.ts";
import type { Source } from "./source.ts";
import type { TaskOptions } from "./task.ts";
import { borrowBytes, giveBack } from "./threads/spare.ts";

/** Large enough to hide the cost of a system call, small enough to stay in the processor's cache. */
export const CHUNK_SIZE: number = 2 ** 20;
/** Enough for other threads to stay busy while the calling one waits for a read and does a job of its own. */
export const HELD_FOR_THREADS = 8;

export interface ChunkOptions extends TaskOptions {
  /** The `stage` that progress is reported under. */
  stage?: string;
  /** How many chunks `consume` may hold at once, beside the one being read. The default is 3, or more if `shared`. */
  held?: number;
  /** In Node, keep the chunks in `SharedArrayBuffer`s, so that other threads can read them without a copy. */
  shared?: boolean;
}

/**
 * Passes a source to `consume` in order, in chunks of 1 MiB, while the next chunk is being read.
 *
 * The buffers are reused. A chunk stays valid until the promise that `consume` returns settles, and later chunks do not
 * wait for that promise: so hash at once, and return the write.
 */
export async function forEachChunk(
  source: Source,
  consume: (chunk: Uint8Array, offset: number) => void | Promise<void>,
  { signal, onProgress, stage = "Reading", shared = false, held = shared ? HELD_FOR_THREADS : 3 }: ChunkOptions = {},
): Promise<void> {
  checkArgument(source, "source", "source");
  checkArgument(consume, "function", "consume");
  checkArgument(signal, "object?", "signal");
  checkArgument(onProgress, "function?", "onProgress");
  const count = Math.ceil(source.size / CHUNK_SIZE);
  const bufferCount = Math.max(1, held) + 1;
  const buffers: Uint8Array[] = [];
  const consuming: Promise<void>[] = [];

  const load = async (index: number): Promise<Uint8Array> => {
    const slot = index % bufferCount;
    const length = Math.min(CHUNK_SIZE, source.size - index * CHUNK_SIZE);
    if (index >= bufferCount) await consuming[slot];
    const chunk = (buffers[slot] ??= shared ? borrowBytes(length) : new Uint8Array(length)).subarray(0, length);
    await source.read(chunk, index * CHUNK_SIZE);
    return chunk;
  };

  let loading: Promise<Uint8Array> | undefined;
  try {
    signal?.throwIfAborted();
    for (let index = 0; index < count; index++) {
      const chunk = await (loading ?? load(index));
      signal?.throwIfAborted();
      loading = index + 1 < count ? awaitedLater(load(index + 1)) : undefined;
      await letReadStart();
      consuming[index % bufferCount] = awaitedLater(Promise.resolve(consume(chunk, index * CHUNK_SIZE)));
      onProgress?.({ stage, done: index * CHUNK_SIZE + chunk.length, total: source.size });
    }
    await Promise.all(consuming);
  } catch (error) {
    // The caller is about to clean up, so nothing may still be reading or writing.
    await Promise.allSettled([loading, ...consuming]);
    throw error;
  } finally {
    if (shared) buffers.forEach(giveBack);
  }
}

/** Keeps a rejection from counting as unhandled before the loop gets to it. */
function awaitedLater<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined);
  return promise;
}

/** `load` awaits its buffer before it reads. This lets it get that far before `consume` takes the thread. */
function letReadStart(): Promise<void> {
  return Promise.resolve();
}
