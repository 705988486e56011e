import { closeSync, openSync, rmSync, writeSync } from "node:fs";
import type { Work } from "../threads/host.worker.ts";

/** The places in a job's `output`, which all jobs of one tree share. */
export const IS_STOPPED = 0;
export const BUSY_THREADS = 1;

/** New files, whose bytes lie one after another in the job's `input`. */
export interface Batch {
  readonly locations: readonly string[];
  readonly sizes: readonly number[];
}

/** Gives the indices of the files that it could not create. The caller tries those again, and so finds out why. */
export function start(): Work<Batch, number[]> {
  return (input, output, { locations, sizes }) => {
    const state = new Int32Array(output.buffer, output.byteOffset, 2);
    const failed: number[] = [];
    let offset = 0;
    Atomics.add(state, BUSY_THREADS, 1);
    for (const [index, size] of sizes.entries()) {
      if (Atomics.load(state, IS_STOPPED)) break;
      if (!create(locations[index]!, input, offset, size)) failed.push(index);
      offset += size;
    }
    Atomics.sub(state, BUSY_THREADS, 1);
    Atomics.notify(state, BUSY_THREADS);
    return failed;
  };
}

function create(location: string, data: Uint8Array, offset: number, size: number): boolean {
  let descriptor: number;
  try {
    descriptor = openSync(location, "wx");
  } catch {
    return false;
  }
  try {
    try {
      for (let done = 0; done < size;) done += writeSync(descriptor, data, offset + done, size - done);
    } finally {
      closeSync(descriptor);
    }
    return true;
  } catch {
    rmSync(location, { force: true });
    return false;
  }
}
