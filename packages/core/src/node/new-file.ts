import { closeSync, openSync, write, writeSync } from "node:fs";
import { flushOpen } from "./disk.ts";
import { hasCode } from "./io-error.ts";

/** Node reads or writes no more bytes in one call. */
export const MOST_PER_CALL = 2 ** 30;
/** Below this, handing a read or a write to the thread pool costs more than doing it. */
export const LEAST_IN_BACKGROUND = 256 * 1024;
const FAT32_LIMIT = 2 ** 32;

/** A file that did not exist, open for writing. */
export class NewFile {
  #descriptor: number | undefined;
  readonly #writing = new Set<Promise<void>>();
  /** The end of the furthest write that succeeded. */
  #size = 0;

  constructor(path: string, mode?: number) {
    this.#descriptor = openSync(path, "wx", mode);
  }

  write(data: Uint8Array, offset: number): Promise<void> {
    const writing = this.#write(data, offset).finally(() => this.#writing.delete(writing));
    this.#writing.add(writing);
    return writing;
  }

  /** Closes it once no write is under way: a later one could land in whichever file got the descriptor next. */
  async finish({ flush = false } = {}): Promise<void> {
    while (this.#writing.size > 0) await Promise.allSettled(this.#writing);
    if (flush && this.#descriptor !== undefined) flushOpen(this.#descriptor);
    this.close();
  }

  /** For when the process ends: Windows keeps a removed file in its folder until it is closed. */
  close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  async #write(data: Uint8Array, offset: number): Promise<void> {
    const end = offset + data.length;
    try {
      for (let done = 0; done < data.length;) {
        const length = Math.min(MOST_PER_CALL, data.length - done);
        done +=
          length < LEAST_IN_BACKGROUND
            ? writeSync(this.#descriptor!, data, done, length, offset + done)
            : await writeInBackground(this.#descriptor!, data.subarray(done, done + length), offset + done);
      }
      this.#size = Math.max(this.#size, end);
    } catch (error) {
      // Windows reports the limit of FAT32 as a full disk.
      const isAtLimit = hasCode(error, "ENOSPC") && this.#size < FAT32_LIMIT && end >= FAT32_LIMIT;
      throw isAtLimit ? Object.assign(error, { code: "EFBIG" }) : error;
    }
  }
}

function writeInBackground(descriptor: number, data: Uint8Array, position: number): Promise<number> {
  return new Promise((succeed, fail) => {
    write(descriptor, data, 0, data.length, position, (error, count) => (error ? fail(error) : succeed(count)));
  });
}
