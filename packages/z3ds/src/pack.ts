import type { Source, TaskOptions } from "@ctrkit/core";
import { HELD_FOR_THREADS, readAlong, withSharedBytes } from "@ctrkit/core/utils";
import { runZstd } from "./zstd.ts";
import type { Frame } from "./zstd.worker.ts";

export interface PackOptions extends TaskOptions {
  /** Gets the source while it is packed, to check it. What it reads front to back is not read again; if it throws, so does the job. */
  inspect?: (source: Source) => Promise<void>;
}

/**
 * Packs a source frame by frame on all cores, and passes batches of frames to `consume` in order. A batch stays valid
 * until the promise that `consume` returns settles.
 */
export async function packFrames(
  source: Source,
  options: PackOptions & { readonly frameSize: number; readonly level: number },
  consume: (data: Uint8Array, frames: readonly Frame[]) => Promise<void>,
): Promise<void> {
  const { frameSize, level, threads, inspect = () => Promise.resolve() } = options;
  let earlier: Promise<unknown> = Promise.resolve();
  const pack = (chunk: Uint8Array): Promise<void> =>
    withSharedBytes(chunk.length, async ({ buffer }) => {
      // The buffer is larger by 1 in 64, and zstd grows what it cannot pack by less.
      const packed = new Uint8Array(buffer);
      const before = earlier;
      const turn = runZstd(chunk, packed, { frameSize, level }, threads).finally(() => before);
      earlier = turn;
      const frames = await turn;
      const size = frames.reduce((sum, frame) => sum + frame.packed, 0);
      await consume(packed.subarray(0, size), frames);
    });
  await readAlong(source, pack, inspect, { ...options, stage: "Compressing", held: HELD_FOR_THREADS });
}
