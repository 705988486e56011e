import { closeSync, openSync, readSync, writeSync } from "node:fs";
import type { Work } from "../threads/host.worker.ts";

export const SMALL_FILE: number = 64 * 1024;
export const FILES_PER_BATCH = 64;

export interface Batch {
  readonly paths: readonly string[];
  /** The scratch file's descriptor, which all threads share. */
  readonly scratch: number;
}

/**
 * Appends the small ones among some files to the scratch file, whose size so far is in `end`. It gives where each copy
 * starts and how long it is, or NaN. Whatever fails is left to the caller, who finds out why.
 */
export function start(): Work<Batch, Float64Array> {
  const buffer = new Uint8Array(SMALL_FILE * FILES_PER_BATCH);

  const sizeOfCopy = (path: string, at: number): number => {
    let file: number | undefined;
    try {
      file = openSync(path, "r");
      let size = 0;
      for (let count = 1; count > 0 && size < SMALL_FILE; size += count) {
        count = readSync(file, buffer, at + size, SMALL_FILE - size, size);
      }
      return size < SMALL_FILE ? size : NaN;
    } catch {
      return NaN;
    } finally {
      if (file !== undefined) closeSync(file);
    }
  };

  return (_input, end, { paths, scratch }) => {
    const extents = new Float64Array(2 * paths.length);
    let used = 0;
    paths.forEach((path, index) => {
      extents[2 * index] = used;
      used += (extents[2 * index + 1] = sizeOfCopy(path, used)) || 0;
    });
    const offset = Number(Atomics.add(new BigInt64Array(end.buffer), 0, BigInt(used)));
    try {
      if (writeSync(scratch, buffer, 0, used, offset) < used) return extents.fill(NaN);
    } catch {
      return extents.fill(NaN);
    }
    return extents.map((value, index) => (index % 2 === 0 ? offset + value : value));
  };
}
