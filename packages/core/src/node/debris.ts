import { closeSync, openSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { checkArgument } from "../arguments.ts";
import { discard } from "./disk.ts";
import { onExit } from "./exit.ts";
import { ioError } from "./io-error.ts";

/** A new name in `folder` for a file that is not meant to stay. */
export function temporaryPath(folder: string): string {
  return join(folder, `.ctrkit-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

/**
 * Removes the file or folder at `path` if the process ends before the returned function is called. `close` runs first,
 * since Windows keeps a removed file in its folder until it is closed.
 */
export function removeOnExit(path: string, close?: () => void): () => void {
  checkArgument(path, "string", "path");
  return onExit(() => {
    close?.();
    discard(path);
  });
}

/**
 * Opens a new file for reading and writing, and gives its descriptor. The file loses its name at once, so it goes when
 * it is closed or the process ends, however that happens. The default folder is the system's temporary one.
 */
export function openScratchFile(folder: string = tmpdir()): number {
  const path = temporaryPath(folder);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "wx+", 0o600);
    unlinkSync(path);
    return descriptor;
  } catch (error) {
    if (descriptor !== undefined) closeSync(descriptor);
    throw ioError(error, "write into", folder);
  }
}
