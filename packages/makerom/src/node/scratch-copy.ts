import { createSource, type Source } from "@ctrkit/core";
import { closeSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { join } from "node:path";

export interface ScratchCopy extends Source {
  close(): void;
}

/**
 * A source that copies what is read from it, front to back, into a file in `folder`, and answers from there the next time.
 * The file loses its name at once, so nothing is ever left of it. It is only a cache: if the disk refuses, it stops growing.
 */
export function scratchCopy(source: Source, folder: string): ScratchCopy {
  const path = join(folder, `.ctrkit-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const file = unlessRefused(() => openSync(path, "wx+"));
  unlessRefused(() => rmSync(path));
  let copied = 0;

  const fill = async (target: Uint8Array, offset: number): Promise<void> => {
    const end = offset + target.length;
    if (
      file !== undefined &&
      end <= copied &&
      unlessRefused(() => readSync(file, target, 0, target.length, offset)) === target.length
    )
      return;
    await source.read(target, offset);
    if (file === undefined || offset > copied || end <= copied) return;
    copied += unlessRefused(() => writeSync(file, target, copied - offset, end - copied, copied)) ?? 0;
  };
  return { ...createSource(source.size, fill, source.name), close: () => file === undefined || closeSync(file) };
}

function unlessRefused<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}
