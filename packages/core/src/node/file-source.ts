import { closeSync, fstatSync, openSync, statSync, type Stats } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { checkArgument } from "../arguments.ts";
import { CtrkitError } from "../error.ts";
import { checkRead, type Source } from "../source.ts";
import { ioError } from "./io-error.ts";
import { readAt } from "./read-at.ts";

/**
 * Opens its file for each read. So there is nothing to close, any number of them can exist at once, and Windows lets the
 * file be replaced. It is a class because a RomFS can have hundreds of thousands.
 */
export class FileSource implements Source {
  readonly name: string;
  readonly size: number;
  readonly #path: string;
  readonly #modified: number;

  constructor(path: string, stats: Stats) {
    this.name = path;
    this.size = stats.size;
    this.#path = isAbsolute(path) ? path : resolve(path);
    this.#modified = stats.mtimeMs;
  }

  // An own property, so that `{ ...source, name }` is still a source.
  readonly read = async (target: Uint8Array, offset: number): Promise<void> => {
    checkRead(this, target, offset);
    if (target.length === 0) return;
    let descriptor: number | undefined;
    try {
      descriptor = openSync(this.#path, "r");
      for (let filled = 0; filled < target.length;) {
        const rest = filled === 0 ? target : target.subarray(filled);
        const reading = readAt(descriptor, rest, offset + filled);
        const count = typeof reading === "number" ? reading : await reading;
        if (count === 0) throw this.#changedError();
        filled += count;
      }
      // After the read, so that a change during it is seen too. Not ctime: sync clients change that with an attribute.
      const { size, mtimeMs } = fstatSync(descriptor);
      if (size !== this.size || mtimeMs !== this.#modified) throw this.#changedError();
    } catch (error) {
      throw ioError(error, "read", this.name);
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  };

  #changedError(): CtrkitError {
    const message = `${this.name}: it changed while it was in use. Wait for whatever is writing it, then try again.`;
    return new CtrkitError("input-changed", message);
  }
}

/** A file as a source. It holds no handle, so it needs no closing. Reading it after it has changed is an error. */
// eslint-disable-next-line @typescript-eslint/require-await -- a failure should be a rejection, as with every other opener
export async function fileSource(path: string): Promise<Source> {
  checkArgument(path, "string", "path");
  let stats: Stats;
  try {
    stats = statSync(path);
  } catch (error) {
    throw ioError(error, "read", path);
  }
  if (stats.isFile()) return new FileSource(path, stats);
  const kind = stats.isDirectory() ? "a folder" : "a pipe or a device";
  throw new CtrkitError("invalid-input", `${path}: it is ${kind}. Name a file.`);
}
