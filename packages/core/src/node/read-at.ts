/**
 * A read from the system's cache is quicker done than handed to another thread, which has to find a free core first. A
 * read from a slow disk is better left to that thread. So large reads are timed, and go whichever way suits the last ones.
 */
import { read, readSync } from "node:fs";
import { LEAST_IN_BACKGROUND, MOST_PER_CALL } from "./new-file.ts";

const MOST_AT_ONCE = 2 * 2 ** 20;
/** Slower than this is a disk, and not its cache. */
const CACHED_BYTES_PER_MS = 400_000;
/** After this many large reads one goes to the background anyway, so that timers and signals get their turn. */
const QUICK_IN_A_ROW = 24;
const SLOW_IN_A_ROW = 24;

let quickLeft = QUICK_IN_A_ROW;
let slowLeft = 0;

/** Reads into `target` from `position` of an open file, and gives the number of bytes, which may be fewer. */
export function readAt(descriptor: number, target: Uint8Array, position: number): number | Promise<number> {
  if (target.length < LEAST_IN_BACKGROUND) return readSync(descriptor, target, 0, target.length, position);
  if (target.length <= MOST_AT_ONCE && slowLeft === 0 && quickLeft-- > 0) {
    const started = Date.now();
    const count = readSync(descriptor, target, 0, target.length, position);
    if (Date.now() - started > 1 + count / CACHED_BYTES_PER_MS) slowLeft = SLOW_IN_A_ROW;
    return count;
  }
  quickLeft = QUICK_IN_A_ROW;
  slowLeft = Math.max(0, slowLeft - 1);
  return new Promise((succeed, fail) => {
    read(descriptor, target, 0, Math.min(target.length, MOST_PER_CALL), position, (error, count) =>
      error ? fail(error) : succeed(count),
    );
  });
}
