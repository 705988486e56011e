import type { FileEntry, Progress, TaskOptions } from "@ctrkit/core";
import { hashSource } from "@ctrkit/crypto";

/** The SHA-256 of each file, with progress reported as one pass over them all. */
export async function hashFiles(
  files: readonly FileEntry[],
  stage: string,
  options: TaskOptions,
): Promise<Uint8Array[]> {
  options.signal?.throwIfAborted();
  const total = files.reduce((sum, { data }) => sum + data.size, 0);
  let finished = 0;
  const onProgress = ({ done }: Progress): void => options.onProgress?.({ stage, done: finished + done, total });
  const hashes: Uint8Array[] = [];
  for (const { data } of files) {
    hashes.push(await hashSource(data, { ...options, onProgress }));
    finished += data.size;
  }
  return hashes;
}
