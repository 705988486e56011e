import { createSource, type Sink, type Source } from "@ctrkit/core";
import type { Drive, DriveEntry, PendingFile } from "@ctrkit/script-host";

/** What can be read under a drive letter. Reading an image is asynchronous, so this is no `Drive`. */
export interface Volume {
  stat(path: string): Promise<DriveEntry | undefined>;
  list(path: string): Promise<DriveEntry[]>;
  /** `name` is what messages call the file, which `stat` has found. `path` tells where it is by now. */
  open(path: () => string, name: string): Promise<Source>;
  /** Where writes go, if it takes any. */
  readonly drive?: Drive;
}

const LONG_READ = 2 ** 20;

/** Drives are synchronous, so without this neither Ctrl-C nor an abort signal would ever get its turn. */
export function letEventsRun(): Promise<void> {
  return new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(() => resolve()));
}

export function driveVolume(drive: Drive): Volume {
  return {
    drive,
    stat: (path) => Promise.resolve(drive.stat(path)),
    list: (path) => Promise.resolve(drive.list(path)),
    open(path, name) {
      const fill = async (target: Uint8Array, offset: number): Promise<void> => {
        if (target.length >= LONG_READ) await letEventsRun();
        drive.read(path(), target, offset);
      };
      return Promise.resolve(createSource(drive.stat(path())?.size ?? 0, fill, name));
    },
  };
}

/** `file`, with `check` told before each write where that would end. */
export function guarded(file: PendingFile, check: (end: number) => void): PendingFile {
  return {
    write(data, offset) {
      check(offset + data.length);
      file.write(data, offset);
    },
    read: (target, offset) => file.read(target, offset),
    commit: () => file.commit(),
    abort: () => file.abort(),
  };
}

export function pendingSink(file: PendingFile): Sink {
  const promised = (work: () => void): Promise<void> => new Promise((resolve) => resolve(work()));
  return {
    write: (data, offset) => promised(() => file.write(data, offset)),
    commit: () => letEventsRun().then(() => file.commit()),
    abort: () => promised(() => file.abort()),
  };
}
