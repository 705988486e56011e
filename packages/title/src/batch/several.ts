import type { Progress, Source, TaskOptions } from "@ctrkit/core";
import { readAhead, unitsOf } from "@ctrkit/core/utils";
import { isZ3ds } from "@ctrkit/z3ds";
import type { HeldTitle, OpenHeldOptions } from "../held/held.ts";

/** A larger title keeps every core busy by itself, and takes most of the memory that a job may have. */
const SMALL_TITLE = 16 * 2 ** 20;
const AT_ONCE = 3;
const CACHED_AT_ONCE = 64 * 1024;

/** A packed file does not say how large its title is. One that cannot be read fails when it is worked on. */
async function isSmall({ zipped, files }: HeldTitle): Promise<boolean> {
  if (zipped || files.reduce((sum, { data }) => sum + data.size, 0) > SMALL_TITLE) return false;
  return !(await isZ3ds(files[0]!.data).catch(() => true));
}

/** The results of `work` in the order of the titles. Small titles are worked on several at a time. */
export async function* eachTitle<Title extends HeldTitle, Result>(
  titles: readonly Title[],
  work: (title: Title) => Promise<Result>,
  { threads, signal }: Omit<TaskOptions, "onProgress">,
): AsyncGenerator<Result> {
  const running: Promise<Result>[] = [];
  try {
    for (const title of titles) {
      const room = threads !== 1 && (await isSmall(title)) ? AT_ONCE : 1;
      while (running.length >= room) yield await running.shift()!;
      signal?.throwIfAborted();
      running.push(work(title));
      // Its rejection is heard when its turn comes.
      running.at(-1)!.catch(() => undefined);
      if (room === 1) yield await running.shift()!;
    }
    while (running.length > 0) yield await running.shift()!;
  } finally {
    await Promise.allSettled(running);
  }
}

/** Opens a title for the time of `work`. */
export async function withOpen<Result>(
  title: HeldTitle,
  options: OpenHeldOptions,
  work: (source: Source) => Promise<Result>,
): Promise<Result> {
  const source = await title.open(options);
  try {
    // A job reads the headers of a title dozens of times, which is most of the work on a small one.
    const load = (target: Uint8Array, offset: number): Promise<void> => source.read(target, offset);
    return await work((await isSmall(title)) ? readAhead(source, unitsOf(source, CACHED_AT_ONCE), load) : source);
  } finally {
    source.close();
  }
}

/** What every job over many titles takes. */
export interface BatchOptions extends Omit<OpenHeldOptions, "onProgress"> {
  /** Called after each chunk, with the name of the title that it belongs to. */
  onProgress?: (progress: Progress, name: string) => void;
}

/** The options for one title of a batch. */
export function optionsFor<Options extends BatchOptions>(
  { name }: HeldTitle,
  options: Options,
): Omit<Options, "onProgress"> & TaskOptions {
  return { ...options, onProgress: (progress) => options.onProgress?.(progress, name) };
}
