import { checkArgument } from "../arguments.ts";
import type { Bytes } from "../bytes.ts";
import { CtrkitError } from "../error.ts";
import { guardOldFile, type OverwriteOptions } from "../old-file.ts";
import type { Sink } from "../sink.ts";
import { blobSource } from "./blob-source.ts";

/** The job goes on while the browser, in another process, writes copies of this many pieces. */
const PIECES_BEHIND = 4;

/** What is used of a browser's `FileSystemFileHandle`, so that these types need no DOM. */
export interface WritableFileHandle {
  readonly name: string;
  getFile(): Promise<Blob>;
  createWritable(): Promise<{
    write(chunk: { type: "write"; position: number; data: Bytes }): Promise<void>;
    close(): Promise<void>;
    abort(): Promise<void>;
  }>;
  remove?(): Promise<void>;
}

/**
 * A browser's file handle as a sink, by the same rule for replacing as `fileSink`. The browser writes beside the file, and
 * renames on commit. An empty file counts as none, because getting a handle creates one: it is removed on abort.
 */
export async function fileHandleSink(handle: WritableFileHandle, options: OverwriteOptions = {}): Promise<Sink> {
  checkArgument(handle, "object", "handle");
  checkArgument((handle as { createWritable: unknown }).createWritable, "function", "handle.createWritable");
  const { name } = handle;
  const fail = (cause: unknown): never => {
    throw writeError(cause, name);
  };
  const old = await handle.getFile().catch(fail);
  const guard = await guardOldFile(name, old.size > 0 ? blobSource(old, name) : undefined, options);
  const slots = Array.from({ length: PIECES_BEHIND }, () => Promise.resolve(new Uint8Array(0)));
  let opening: ReturnType<WritableFileHandle["createWritable"]> | undefined;
  let isCommitted = false;
  const opened = (): NonNullable<typeof opening> => (opening ??= handle.createWritable());

  return {
    name,
    allowReplacing: guard.allowReplacing,
    async write(data, position) {
      await guard.checkWrite(data, position);
      const copied = slots.shift()!.then((free) => {
        const buffer = free.length >= data.length ? free : new Uint8Array(data.length);
        buffer.set(data);
        return buffer;
      });
      const { length } = data;
      const written = copied.then(async (buffer) => {
        await (await opened()).write({ type: "write", position, data: buffer.subarray(0, length) });
        return buffer;
      });
      // A failure shows in a later write, or in `commit`.
      written.catch(() => undefined);
      slots.push(written);
      await copied.catch(fail);
    },
    async commit() {
      guard.checkEnd();
      await Promise.all(slots).catch(fail);
      await opened()
        .then((stream) => stream.close())
        .catch(fail);
      isCommitted = true;
    },
    async abort() {
      if (isCommitted) return;
      await Promise.allSettled(slots);
      await opening?.then((stream) => stream.abort()).catch(() => undefined);
      if (old.size === 0) await handle.remove?.().catch(() => undefined);
    },
  };
}

function writeError(cause: unknown, name: string): unknown {
  if (cause instanceof CtrkitError || !(cause instanceof Error)) return cause;
  const problem =
    cause.name === "QuotaExceededError"
      ? "the disk is full. Free some space, or save to another disk."
      : `it cannot be written (${cause.message}). Try again, or save to another folder.`;
  return new CtrkitError("io", `${name}: ${problem}`, { cause });
}
