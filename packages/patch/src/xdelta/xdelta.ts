import { bytesSource, createSource, hasMagic, readAll, type Source } from "@ctrkit/core";
import { checkArgument, countBelow } from "@ctrkit/core/utils";
import { createAdler32, type IHasher } from "hash-wasm";
import { brokenPatch, wrongOriginal } from "../reader.ts";
import { runWindow } from "./instructions.ts";
import { sectionReader } from "./sections.ts";
import { readWindows, XDELTA_MAGIC, type Window } from "./windows.ts";

/** A patch up to this size is loaded, since one in a zip is slow to read out of order. */
const MOST_LOADED = 16 * 2 ** 20;
/** Readers go back and forth between tables, hashes and data, so a result keeps a few windows. */
const KEPT_WINDOWS = 4;
const MOST_KEPT = 32 * 2 ** 20;
const LEAST_BULK_READ = 2 ** 16;

let hasher: Promise<IHasher> | undefined;

async function adler32(data: Uint8Array): Promise<number> {
  return parseInt((await (hasher ??= createAdler32())).init().update(data).digest(), 16);
}

/** An xdelta patch. It states neither the size nor a hash of the file that it is for. */
export interface Xdelta {
  /** The size of the result. */
  readonly targetSize: number;
  /** A smaller file cannot be the original. It is 0 if the patch copies nothing, and so fits every file. */
  readonly leastSourceSize: number;
  /** Whether every window has a checksum. Without them, a wrong original gives a wrong result and no error. */
  readonly hasChecksums: boolean;
  /** Whether its last window is as long as those before it. A patch that was cut between two shows no other sign. */
  readonly mayBeCut: boolean;
  /** What its author called the original. It is only a hint, and never a path to open. */
  readonly sourceName: string | undefined;
  /** Whether the first windows that copy from `original` come out right. Another revision may fail only later. */
  seemsToFit(original: Source): Promise<boolean>;
  /**
   * The result. Each window is made and checked when it is read, so reading throws if the original is the wrong one.
   * Where a window does not fit `original`, the `alternatives` are tried, such as other forms of the same dump.
   */
  apply(original: Source, ...alternatives: Source[]): Source;
}

/** Whether a source starts as an xdelta patch does. */
export function isXdelta(source: Source): Promise<boolean> {
  return hasMagic(source, XDELTA_MAGIC);
}

/** Opens a patch of xdelta3 or Delta Patcher, which errors call `name`. Only the headers of its windows are decoded. */
export async function openXdelta(file: Source, name: string = file?.name ?? "The patch"): Promise<Xdelta> {
  checkArgument(file, "source", "patch");
  const patch = file.size <= MOST_LOADED ? bytesSource(await readAll(file)) : file;
  const { note, windows } = await readWindows(patch, name);
  const sectionsOf = sectionReader(patch, name, windows);
  const starts = windows.map(({ offset }) => offset);
  const last = windows.at(-1)!;
  const targetSize = last.offset + last.size;
  const copying = windows.filter(({ segmentSize }) => segmentSize > 0);
  const leastSourceSize = copying.reduce((most, each) => Math.max(most, each.segmentOffset + each.segmentSize), 0);

  // All results of a patch share its streams and buffers, so they take turns.
  let turn: Promise<unknown> = Promise.resolve();
  const inTurn = <T>(work: () => Promise<T>): Promise<T> => {
    const done = turn.then(work);
    turn = done.catch(() => undefined);
    return done;
  };
  const kept: { window: Window; original: Source; data: Uint8Array }[] = [];
  const recall = (window: Window, originals: readonly Source[]): Uint8Array | undefined => {
    const index = kept.findIndex((each) => each.window === window && originals.includes(each.original));
    return index < 0 ? undefined : kept[kept.push(...kept.splice(index, 1)) - 1]!.data;
  };
  const make = async (window: Window, original: Source): Promise<Uint8Array | undefined> => {
    const known = recall(window, [original]);
    if (known) return known;
    if (original.size < window.segmentOffset + window.segmentSize) return undefined;
    const keptSize = kept.reduce((sum, { data }) => sum + data.length, window.size);
    const spare =
      kept.length >= KEPT_WINDOWS || (kept.length > 1 && keptSize > MOST_KEPT) ? kept.shift()?.data : undefined;
    const data = spare?.length === window.size ? spare : new Uint8Array(window.size);
    await runWindow(window, await sectionsOf(window), original, data);
    if (window.checksum !== undefined && (await adler32(data)) !== window.checksum) return undefined;
    kept.push({ window, original, data });
    return data;
  };

  return {
    targetSize,
    leastSourceSize,
    hasChecksums: windows.every(({ checksum }) => checksum !== undefined),
    mayBeCut: windows.length > 1 ? last.size === windows[0]!.size : last.size % 2 ** 14 === 0,
    sourceName: /^(?!\^\*)[^/]*\/[^/]*\/([^/#]+)/.exec(new TextDecoder().decode(note))?.[1],

    async seemsToFit(original) {
      checkArgument(original, "source", "original");
      if (original.size < leastSourceSize) return false;
      for (const window of copying.slice(0, 2)) if (!(await inTurn(() => make(window, original)))) return false;
      return true;
    },

    apply(...originals) {
      for (const original of originals) checkArgument(original, "source", "original");
      const makeFromAny = async (window: Window): Promise<Uint8Array> => {
        let data = recall(window, originals);
        for (const original of originals) data ??= await make(window, original);
        if (!data) throw window.segmentSize > 0 ? wrongOriginal(originals[0], name) : brokenPatch(name);
        return data;
      };
      let lastEnd = -1;
      let ahead: Window | undefined;
      const fill = async (target: Uint8Array, offset: number): Promise<void> => {
        const goesOn = offset === lastEnd && target.length >= LEAST_BULK_READ;
        lastEnd = offset + target.length;
        let index = countBelow(starts, offset + 1) - 1;
        for (let filled = 0; filled < target.length; index++) {
          const window = windows[index]!;
          const take = (data: Uint8Array): void => {
            const piece = data.subarray(offset + filled - window.offset).subarray(0, target.length - filled);
            target.set(piece, filled);
            filled += piece.length;
          };
          const data = recall(window, originals);
          if (data) take(data);
          else await inTurn(async () => take(await makeFromAny(window)));
        }
        // The original is read for the next window while the caller works. Whoever needs that window meets its error.
        const next = windows[index];
        if (!goesOn || !next || next === ahead) return;
        ahead = next;
        inTurn(() => makeFromAny(next)).catch(() => undefined);
      };
      return createSource(targetSize, fill, name);
    },
  };
}
