import { constants, realpathSync, statSync, accessSync, type Stats } from "node:fs";
import { open, rename, rm, type FileHandle } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { CtrkitError } from "../error.ts";
import type { Sink } from "../sink.ts";
import { removeOnExit } from "./debris.ts";
import { ioError } from "./io-error.ts";

/** Options of `fileSink`. */
export interface FileSinkOptions {
  /** Paths that the output must not replace, under any name: usually the inputs. */
  protect?: Iterable<string>;
  /** Whether an existing file may be replaced. The default is true. */
  overwrite?: boolean;
}

/**
 * A file as a sink. It writes beside the target and renames on commit, so that a failure or Ctrl-C leaves the old file
 * and nothing else. Nothing is created before the first write.
 */
// eslint-disable-next-line @typescript-eslint/require-await -- a failure should be a rejection, as with every other opener
export async function fileSink(path: string, options: FileSinkOptions = {}): Promise<Sink> {
  let existing: Stats | undefined;
  let target: string;
  try {
    existing = statSync(path, { throwIfNoEntry: false });
    if (existing) checkReplaceable(path, existing, options);
    // Following a link keeps it a link.
    target = existing ? realpathSync(path) : resolve(path);
    accessSync(dirname(target), constants.W_OK);
  } catch (error) {
    throw ioError(error, "write", path);
  }

  const temporary = join(dirname(target), `.ctrkit-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  let opening: Promise<FileHandle> | undefined;
  let keep: (() => void) | undefined;
  const handle = (): Promise<FileHandle> => {
    keep ??= removeOnExit(temporary);
    return (opening ??= open(temporary, "wx", existing?.mode));
  };

  return {
    async write(data, offset) {
      try {
        const file = await handle();
        for (let done = 0; done < data.length;) {
          done += (await file.write(data, done, Math.min(data.length - done, 2 ** 30), offset + done)).bytesWritten;
        }
      } catch (error) {
        throw ioError(error, "write", path);
      }
    },
    async commit() {
      try {
        await (await handle()).close();
        await rename(temporary, target);
        keep?.();
      } catch (error) {
        throw ioError(error, "write", path);
      }
    },
    async abort() {
      await opening?.then((file) => file.close()).catch(() => undefined);
      await rm(temporary, { force: true });
      keep?.();
    },
  };
}

function checkReplaceable(path: string, existing: Stats, { protect = [], overwrite = true }: FileSinkOptions): void {
  const refuse = (reason: string): CtrkitError => new CtrkitError("invalid-input", `${path}: ${reason}`);
  if (!existing.isFile()) {
    throw refuse(`it is ${existing.isDirectory() ? "a folder" : "a pipe or a device"}. Name a file for the output.`);
  }
  const identity = identityOf(path);
  for (const input of protect) {
    if (identityOf(input) === identity)
      throw refuse("the output is also an input. Choose another name for the output.");
  }
  if (!overwrite) throw refuse("it exists already. Choose another name, or allow overwriting.");
}

/** The same for every name of a file. Some Windows file systems have no inode numbers. */
function identityOf(path: string): string | undefined {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && (stats.ino === 0n ? realpathSync.native(path) : `${stats.dev}:${stats.ino}`);
}
