import { closeSync, readSync } from "node:fs";
import { CtrkitError } from "../error.ts";
import { createSource, type Source } from "../source.ts";
import { copyBytes } from "../bulk-bytes.ts";
import { sharedBytes } from "../threads/platform.ts";
import { threadTask } from "../threads/pool.ts";
import { openScratchFile } from "./debris.ts";
import { FILES_PER_BATCH, SMALL_FILE, start } from "./snapshot.worker.ts";
import program from "./snapshot.worker.ts?program";

/** Enough to keep several threads busy. */
const BATCHES_UNDER_WAY = 12;

const copyBatch = /* @__PURE__ */ threadTask(() => ({ start, program }));

/** Copies of some of those files, by their index. */
export interface Snapshot {
  has(index: number): boolean;
  sourceOf(index: number, name: string): Source;
}

const closer = /* @__PURE__ */ new FinalizationRegistry(closeSync);

/** The scratch file. Neighbours in it are mostly read one after another, so it keeps what follows the latest read. */
class Scratch {
  readonly #file: number;
  readonly #window = new Uint8Array(2 * SMALL_FILE);
  #start = 0;
  #end = 0;

  constructor(file: number) {
    this.#file = file;
    // Nobody closes a source, so the file is closed when the last of its sources has been collected.
    closer.register(this, file);
  }

  read(target: Uint8Array, offset: number): void {
    if (offset < this.#start || offset + target.length > this.#end) {
      this.#end = offset + readSync(this.#file, this.#window, 0, this.#window.length, offset);
      this.#start = offset;
      if (offset + target.length > this.#end)
        throw new CtrkitError("io", "The scratch file is cut short. Check the disk.");
    }
    copyBytes(this.#window.subarray(offset - this.#start, offset - this.#start + target.length), target);
  }
}

/**
 * Copies the small ones among these files into one scratch file in `folder`, unless that cannot be made.
 * Each is then opened once, however often it is read. The scratch file loses its name at once, so nothing
 * is ever left of it.
 */
export async function snapshotSmallFiles(
  count: number,
  pathOf: (index: number) => string,
  folder: string,
  threads: number | undefined,
): Promise<Snapshot | undefined> {
  let file: number;
  try {
    file = openScratchFile(folder);
  } catch {
    return undefined;
  }
  const scratch = new Scratch(file);
  const end = sharedBytes(8);
  /** For each file, where its copy starts and how long it is. */
  const extents = new Float64Array(2 * count);
  let next = 0;
  const copyBatches = async (): Promise<void> => {
    while (next < count) {
      const first = next;
      next = Math.min(count, next + FILES_PER_BATCH);
      const paths = Array.from({ length: next - first }, (_, i) => pathOf(first + i));
      extents.set(await copyBatch(end, end, { paths, scratch: file }, threads), 2 * first);
    }
  };
  await Promise.all(Array.from({ length: BATCHES_UNDER_WAY }, copyBatches));

  return {
    has: (index) => !Number.isNaN(extents[2 * index + 1]),
    sourceOf: (index, name) =>
      createSource(
        extents[2 * index + 1]!,
        (target, offset) => scratch.read(target, extents[2 * index]! + offset),
        name,
      ),
  };
}
