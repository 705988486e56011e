import { accessSync, constants, statSync, type Stats } from "node:fs";
import { dirname, extname, resolve } from "node:path";
import { checkArgument } from "../arguments.ts";
import { CtrkitError } from "../error.ts";
import { existsAlready, guardOldFile, type OverwriteOptions } from "../old-file.ts";
import type { Sink } from "../sink.ts";
import { temporaryPath } from "./debris.ts";
import { discard, exists, flushNames, realPath, rename } from "./disk.ts";
import { onExit } from "./exit.ts";
import { FileSource } from "./file-source.ts";
import { ioError } from "./io-error.ts";
import { NewFile } from "./new-file.ts";
import { createFolder, removeIfEmpty } from "./undo.ts";

export interface FileSinkOptions extends OverwriteOptions {
  /** Paths that the output must not replace, under any name and whatever `overwrite` says: usually the inputs. */
  protect?: Iterable<string>;
  /**
   * Wait until the bytes are on the disk before the file appears. By default that is done when the file that it replaces
   * cannot be made again.
   */
  flush?: boolean;
}

/**
 * A file as a sink. It writes beside the target and renames on commit, so that a failure or Ctrl-C leaves the old file
 * and nothing else. Nothing is created before the first write, missing folders included.
 */
export async function fileSink(path: string, options: FileSinkOptions = {}): Promise<Sink> {
  return (await prepareFile(path, options)).sink;
}

export interface PreparedFile {
  readonly sink: Sink;
  readonly target: string;
  /** The slow half of a commit, after which only the rename is left. */
  finish(): Promise<void>;
  place(): void;
}

export async function prepareFile(path: string, options: FileSinkOptions): Promise<PreparedFile> {
  checkArgument(path, "string", "path");
  checkArgument(options, "object", "options");
  checkArgument(options.protect, "list?", "options.protect");
  const explained = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      return fail(error);
    }
  };
  const fail = (error: unknown): never => {
    throw ioError(error, "write", path);
  };
  const existing = explained(() => replaceableAt(path, options.protect));
  // Following a link keeps it a link.
  const target = existing ? explained(() => realPath(path)) : resolve(path);
  explained(() => accessSync(nearestExisting(dirname(target)), constants.W_OK));

  const old = existing && new FileSource(path, existing);
  const guard = await guardOldFile(path, old, options);
  const temporary = temporaryPath(dirname(target));
  const createdFolders: string[] = [];
  let file: NewFile | undefined;
  let release: (() => void) | undefined;

  const flushes = (): boolean => options.flush ?? guard.isPrecious;
  const opened = (): NewFile => {
    if (file) return file;
    release ??= onExit(cleanUp);
    createFolder(dirname(target), createdFolders);
    return (file = new NewFile(temporary, existing?.mode));
  };
  const cleanUp = (): void => {
    try {
      file?.close();
    } finally {
      discard(temporary);
      createdFolders.toReversed().forEach(removeIfEmpty);
    }
  };
  const finish = async (): Promise<void> => {
    guard.checkEnd();
    await explained(opened).finish({ flush: flushes() }).catch(fail);
  };
  const place = (): void => {
    // Another program may have taken the name while this file was written.
    if (!existing && options.overwrite !== true && exists(target)) throw existsAlready(path);
    rename(temporary, target);
    if (flushes()) flushNames(dirname(target));
  };

  const sink: Sink = {
    name: path,
    allowReplacing: guard.allowReplacing,
    beside: (ending) => fileSink(path.slice(0, path.length - extname(path).length) + ending, { flush: true }),
    async write(data, offset) {
      checkArgument(data, "bytes", "data");
      checkArgument(offset, "number", "offset");
      await guard.checkWrite(data, offset);
      await explained(opened).write(data, offset).catch(fail);
    },
    async commit() {
      await finish();
      explained(place);
      release?.();
    },
    async abort() {
      await file?.finish().catch(() => undefined);
      if (release) cleanUp();
      release?.();
    },
  };
  return { sink, target, finish, place: () => explained(place) };
}

function nearestExisting(folder: string): string {
  return exists(folder) || dirname(folder) === folder ? folder : nearestExisting(dirname(folder));
}

/** The file at `path`, if there is one. Throws if no bytes at all may take its place. */
export function replaceableAt(path: string, protect: Iterable<string> = []): Stats | undefined {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (!existing) return undefined;
  const refuse = (reason: string): CtrkitError => new CtrkitError("invalid-input", `${path}: ${reason}`);
  if (!existing.isFile()) {
    throw refuse(`it is ${existing.isDirectory() ? "a folder" : "a pipe or a device"}. Name a file for the output.`);
  }
  const identity = fileIdentity(path);
  for (const input of protect) {
    if (fileIdentity(input) === identity)
      throw refuse("the output is also an input. Choose another name for the output.");
  }
  return existing;
}

/** The same for every name of a file, and undefined if there is none. Some Windows file systems have no inode numbers. */
export function fileIdentity(path: string): string | undefined {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && (stats.ino === 0n ? realPath(path) : `${stats.dev}:${stats.ino}`);
}
