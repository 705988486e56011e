import { copyFileSync } from "node:fs";
import { dirname } from "node:path";
import { checkArgument } from "../arguments.ts";
import { forEachChunk } from "../chunks.ts";
import { CtrkitError } from "../error.ts";
import type { Source } from "../source.ts";
import { temporaryPath } from "./debris.ts";
import { discard, exists, flush, rename } from "./disk.ts";
import { prepareFile, type FileSinkOptions, type PreparedFile } from "./file-sink.ts";
import { ioError } from "./io-error.ts";
import { stranded } from "./undo.ts";

export interface FileToWrite extends Omit<FileSinkOptions, "flush"> {
  readonly path: string;
  readonly data: Source;
}

/**
 * Writes files that belong together, in any folders, by the rules of `fileSink`, and flushes them. A failure or Ctrl-C
 * leaves all as they were. Only a power cut can come between two of them, so list a backup before the file that it keeps.
 */
export async function writeTogether(files: readonly FileToWrite[]): Promise<void> {
  checkArgument(files, "list", "files");
  const prepared: PreparedFile[] = [];
  try {
    for (const { path, data, ...options } of files) {
      const file = await prepareFile(path, { ...options, flush: true });
      if (prepared.some(({ target }) => target === file.target)) {
        throw new CtrkitError("invalid-input", `${path}: two outputs have this name. Choose another for one of them.`);
      }
      prepared.push(file);
      await forEachChunk(data, (chunk, offset) => file.sink.write(chunk, offset));
      await file.finish();
    }
    placeAll(prepared);
  } finally {
    // Of a file that is in place, this only ends the watch for Ctrl-C.
    for (const { sink } of prepared.toReversed()) await sink.abort();
  }
}

/** The old files are copied, not moved aside, so that each name holds a whole file at every moment. */
function placeAll([file, ...others]: readonly PreparedFile[]): void {
  if (!file) return;
  const { target } = file;
  const copy = others.length > 0 && exists(target) ? temporaryPath(dirname(target)) : undefined;
  try {
    if (copy) copyFileSync(target, copy);
    file.place();
  } catch (error) {
    if (copy) discard(copy);
    throw ioError(error, "write", target);
  }
  try {
    placeAll(others);
  } catch (error) {
    if (copy) putBack(copy, target);
    else discard(target);
    throw error;
  }
  if (copy) discard(copy);
}

function putBack(copy: string, target: string): void {
  try {
    flush(copy);
    rename(copy, target);
  } catch {
    throw stranded([`${target} is now ${copy}`]);
  }
}
