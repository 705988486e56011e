import { ioError, MOST_PER_CALL } from "@ctrkit/core/node";
import { readSync, writeSync } from "node:fs";
import { CtrkitError } from "@ctrkit/core";

/** Runs `work`, and turns what `node:fs` throws into a message about `path`. */
export function explained<T>(action: string, path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw ioError(error, action, path);
  }
}

export function readFully(descriptor: number, target: Uint8Array, offset: number, path: string): void {
  for (let done = 0; done < target.length;) {
    const count = readSync(descriptor, target, done, Math.min(target.length - done, MOST_PER_CALL), offset + done);
    if (count === 0) throw new CtrkitError("input-changed", `${path}: it shrank while it was being read. Try again.`);
    done += count;
  }
}

export function writeFully(descriptor: number, data: Uint8Array, offset: number): void {
  for (let done = 0; done < data.length;) {
    done += writeSync(descriptor, data, done, Math.min(data.length - done, MOST_PER_CALL), offset + done);
  }
}
