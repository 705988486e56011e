// Calls of the file system that need care on some systems.
import {
  closeSync,
  existsSync,
  fsyncSync,
  lstatSync,
  openSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { hasCode } from "./io-error.ts";

/** About ten seconds in all. */
const RENAME_PAUSES_MS = [10, 20, 50, 100, 200, 400, 800, 1000, 1500, 2000, 2000, 2000];

/** Renames a file or folder. Windows refuses that while a virus scanner or a sync client looks at it, so this waits there. */
export function rename(from: string, to: string): void {
  for (let attempt = 0; ; attempt++) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (process.platform !== "win32" || !hasCode(error, "EPERM", "EACCES", "EBUSY")) throw error;
      const pause = RENAME_PAUSES_MS[attempt];
      if (pause === undefined) throw Object.assign(error, { code: "EBUSY" });
      // It blocks, so that nothing comes between renames that belong together.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}

/** A path with its links followed. The native call gives each name its true case, but fails on some of Windows' drives. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return realpathSync(path);
  }
}

/** Whether a real path is `folder` or lies below it. */
export function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** Whether anything has this name, be it a link that leads nowhere. */
export function exists(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

/** Links are followed, and what cannot be reached is no folder. */
export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

/** Removes what is ours. A failure must not hide how the job went. */
export function discard(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true, maxRetries: 2 });
  } catch {
    // On Windows, a virus scanner may still hold a file.
  }
}

/** Waits until an open file is on the disk. Some shared folders and phones have no such call. */
export function flushOpen(descriptor: number): void {
  try {
    fsyncSync(descriptor);
  } catch (error) {
    if (!hasCode(error, "EINVAL", "ENOTSUP", "ENOSYS")) throw error;
  }
}

/** Waits until a file, or a folder with all that it holds, is on the disk. */
export function flush(path: string): void {
  if (!lstatSync(path).isDirectory()) return flushAs(path, "r+");
  for (const name of readdirSync(path)) flush(join(path, name));
  flushNames(path);
}

/** Waits until a folder's list of names is on the disk, and with it the renames in that folder. */
export function flushNames(folder: string): void {
  try {
    flushAs(folder, "r");
  } catch {
    // Windows flushes no folder.
  }
}

function flushAs(path: string, mode: string): void {
  const descriptor = openSync(path, mode);
  try {
    flushOpen(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
