import { mkdirSync } from "node:fs";
import { sep } from "node:path";
import { CtrkitError, type ErrorCode, type WarningOptions } from "../error.ts";
import type { Source } from "../source.ts";
import type { TaskOptions } from "../task.ts";
import { fileNameOf, parentOf, type FileEntry, type FileTree } from "../tree.ts";
import { discard } from "./disk.ts";
import { onExit } from "./exit.ts";
import { ioError } from "./io-error.ts";
import { isUsableAsIs, LocalNames } from "./local-name.ts";
import { NewFile } from "./new-file.ts";
import { SMALL_FILE, SmallFileWriter } from "./small-files.ts";

const PIECE_SIZE = 2 ** 20;
/** The thread pool writes these while the next is read. */
const PIECES_BEHIND = 4;
/** Synchronous writes would otherwise keep Ctrl-C waiting. */
const FILES_BETWEEN_PAUSES = 256;
const DAMAGE: readonly ErrorCode[] = ["damaged", "malformed", "truncated"];

export interface StageOptions extends TaskOptions, WarningOptions {
  /** Gets each file whose reading shows it to be damaged, which is then left out. Without it, that fails the whole tree. */
  onDamaged?: (error: CtrkitError, path: string) => void;
}

/** Writes a tree into the new folder `root`. The caller removes that if this fails. */
export async function stage(root: string, { files, folders }: FileTree, options: StageOptions): Promise<void> {
  const { signal, onProgress, onWarning, onDamaged, threads } = options;
  // A caller who hears no warning would take the file under the wrong name for the right one.
  const names = new LocalNames(onWarning !== undefined);
  const locations = new Map([["", root]]);
  const folderOf = (path: string): string => locations.get(parentOf(path))! + sep;
  const create = <T>(path: string, make: (location: string) => T): [location: string, made: T] => {
    const folder = folderOf(path);
    try {
      return names.create(path, (name) => [folder + name, make(folder + name)]);
    } catch (error) {
      throw ioError(error, "write", path);
    }
  };
  mkdirSync(root);
  for (const path of folders) locations.set(path, create(path, mkdirSync)[0]);

  const total = files.reduce((sum, { data }) => sum + data.size, 0);
  let done = 0;
  const advance = (size: number): void => {
    onProgress?.({ stage: "Writing", done: (done += size), total });
    signal?.throwIfAborted();
  };
  const copier = new Copier();
  const smallFiles = new SmallFileWriter(threads);
  const copy = async ({ path, data }: FileEntry, onCopied?: (size: number) => void): Promise<void> => {
    const [location, file] = create(path, (free) => new NewFile(free));
    try {
      await copier.copy(data, file, path, onCopied);
    } catch (error) {
      await file.finish();
      discard(location);
      throw error;
    }
  };
  const stop = (): void => {
    smallFiles.stop();
    copier.closeAll();
  };

  const release = onExit(stop);
  try {
    for (const [count, file] of files.entries()) {
      if (count % FILES_BETWEEN_PAUSES === 0) await new Promise(setImmediate);
      signal?.throwIfAborted();
      const { path, data } = file;
      if (locations.has(path))
        throw new CtrkitError("invalid-input", `${path}: it is both a file and a folder. Rename one.`);
      const name = fileNameOf(path);
      const end = done + data.size;
      const isBatched = isUsableAsIs(name) && data.size <= SMALL_FILE;
      try {
        if (isBatched) await smallFiles.add(file, folderOf(path) + name);
        else await copy(file, advance);
      } catch (error) {
        if (!onDamaged || !(error instanceof CtrkitError) || !DAMAGE.includes(error.code)) throw error;
        onDamaged(error, path);
      }
      advance(end - done);
    }
    await smallFiles.finish();
    for (const file of smallFiles.failed) await copy(file);
    await copier.drain();
  } finally {
    await copier.drain().catch(() => undefined);
    stop();
    release();
  }
  for (const warning of names.warnings()) onWarning?.(warning);
}

/** Reads one piece after another, into a few buffers that all files share, without waiting for the last writes. */
class Copier {
  readonly #open = new Set<NewFile>();
  /** Each buffer, with the write that uses it. The oldest comes first. */
  readonly #slots = Array.from({ length: PIECES_BEHIND }, () => ({
    buffer: new Uint8Array(PIECE_SIZE),
    writing: undefined as Promise<void> | undefined,
  }));
  #next = 0;

  async copy(data: Source, file: NewFile, path: string, onCopied?: (size: number) => void): Promise<void> {
    this.#open.add(file);
    let offset = 0;
    do {
      const slot = this.#slots[this.#next++ % PIECES_BEHIND]!;
      await slot.writing;
      const piece = slot.buffer.subarray(0, Math.min(PIECE_SIZE, data.size - offset));
      await data.read(piece, offset);
      slot.writing = this.#write(file, piece, offset, offset + piece.length === data.size, path);
      // A failure shows when the buffer is needed again, or in `drain`.
      slot.writing.catch(() => undefined);
      offset += piece.length;
      onCopied?.(piece.length);
    } while (offset < data.size);
  }

  async drain(): Promise<void> {
    const writes = this.#slots.map(({ writing }) => writing ?? Promise.resolve());
    await Promise.allSettled(writes);
    this.closeAll();
    await Promise.all(writes);
  }

  closeAll(): void {
    for (const file of this.#open) file.close();
    this.#open.clear();
  }

  async #write(file: NewFile, piece: Uint8Array, offset: number, isLast: boolean, path: string): Promise<void> {
    try {
      await file.write(piece, offset);
      if (!isLast) return;
      await file.finish();
      this.#open.delete(file);
    } catch (error) {
      throw ioError(error, "write", path);
    }
  }
}
