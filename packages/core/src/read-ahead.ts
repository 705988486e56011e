/**
 * For a view that works on whole units, such as hashed blocks or compressed frames. It loads stretches of them, keeps the
 * latest, and while a reader goes front to back, loads the next ones meanwhile. So small reads are cheap, and any reader
 * keeps the pool of threads busy.
 */
import { copyBytes } from "./bulk-bytes.ts";
import { createSource, type Source } from "./source.ts";
import { borrowBytes, giveBack } from "./threads/spare.ts";

/** The size that a stretch grows to, if the units allow. */
const STRETCH_SIZE = 2 ** 20;
/** How far loading may be ahead of the reader. Until it has read as much, it is ahead by as much as was read. */
const MOST_AHEAD = 6 * STRETCH_SIZE;
const MOST_STRETCHES = 24;
/** The most bytes that are kept of stretches that a reader has finished. */
const MOST_BEHIND = 3 * STRETCH_SIZE;
/** Of units that are larger than a stretch should be, one is kept for a file's data and one for its hashes. */
const MOST_OVERSIZED = 2;

/** A range of a source. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
}

interface Entry extends Stretch {
  readonly view: symbol;
  readonly bytes: Uint8Array;
  /** How many bytes were loaded in a row before it. */
  readonly run: number;
  readonly loaded: Promise<void>;
  /** Its loading, and the reads that wait for it. */
  users: number;
  isFinished: boolean;
}

/** The stretches of all views, least recently used first. Memory is then the same for any number of open files. */
const entries = new Set<Entry>();

function isOversized({ start, end }: Stretch): boolean {
  return end - start > STRETCH_SIZE;
}

/** Drops old stretches, and gives the bytes for a new one. */
function roomFor(stretch: Stretch): Uint8Array {
  const size = stretch.end - stretch.start;
  const peers = [...entries].filter((entry) => isOversized(entry) === isOversized(stretch));
  let count = 1;
  let behind = 0;
  let freed: Uint8Array | undefined;
  for (const entry of peers.reverse()) {
    if (entry.isFinished && !isOversized(entry)) behind += entry.bytes.length;
    const isKept = ++count <= (isOversized(entry) ? MOST_OVERSIZED : MOST_STRETCHES);
    if (entry.users > 0 || (isKept && !(entry.isFinished && behind > MOST_BEHIND))) continue;
    entries.delete(entry);
    if (!freed && entry.bytes.length === size) freed = entry.bytes;
    else giveBack(entry.bytes);
  }
  return freed ?? borrowBytes(size);
}

function touch(entry: Entry): Entry {
  entries.delete(entry);
  entries.add(entry);
  entry.isFinished = false;
  return entry;
}

/** The `unitAt` for units of one size. */
export function unitsOf({ size }: Pick<Source, "size">, unit: number): (offset: number) => Stretch {
  return (offset) => {
    const start = offset - (offset % unit);
    return { start, end: Math.min(size, start + unit) };
  };
}

/**
 * A source whose bytes come from `load`, which is asked only for whole units. `unitAt` gives the unit that holds an offset.
 * `load` may use all of `room`, which starts with `target` and is at least 1/64 larger. If loading ahead fails, no reader
 * hears of it: only the units that are read can fail a read.
 */
export function readAhead(
  { size, name }: Pick<Source, "size" | "name">,
  unitAt: (offset: number) => Stretch,
  load: (target: Uint8Array, offset: number, room: Uint8Array) => Promise<void>,
  mostAhead: number = MOST_AHEAD,
): Source {
  const view = Symbol();
  let latestStart = -1;

  const find = (offset: number): Entry | undefined => {
    for (const entry of entries) if (entry.view === view && entry.start <= offset && offset < entry.end) return entry;
    return undefined;
  };

  /** The whole units from the one at `offset` on that cover `length` bytes, or as many as make a stretch. */
  const stretchAt = (offset: number, length: number): Stretch => {
    const { start, end: least } = unitAt(offset);
    const last = unitAt(Math.min(size, offset + length, start + STRETCH_SIZE) - 1);
    return { start, end: Math.max(least, last.end - start > STRETCH_SIZE ? last.start : last.end) };
  };

  const begin = (stretch: Stretch, run: number): Entry => {
    const bytes = roomFor(stretch);
    const loaded = load(bytes, stretch.start, new Uint8Array(bytes.buffer));
    const entry = { view, start: stretch.start, end: stretch.end, bytes, run, loaded, users: 1, isFinished: false };
    const release = (): void => void entry.users--;
    loaded.then(release, release);
    return entry;
  };

  const runAfter = ({ run, start, end }: Entry): number => Math.min(mostAhead, run + end - start);

  /** Starts on what follows `entry`, up to `wanted` at least. */
  const loadAhead = (entry: Entry, wanted: number): void => {
    const until = Math.min(size, entry.end + mostAhead, Math.max(wanted, entry.end + entry.run));
    for (let last = entry; last.end < until; touch(last)) {
      const next = stretchAt(last.end, Math.max(runAfter(last), wanted - last.end));
      if (isOversized(next)) break;
      last = find(last.end) ?? begin(next, runAfter(last));
    }
  };

  const enter = (offset: number, wanted: number): Entry => {
    let entry = find(offset);
    if (!entry) {
      const before = find(unitAt(offset).start - 1);
      const run = before ? runAfter(before) : 0;
      entry = begin(stretchAt(offset, Math.max(run, wanted - offset)), run);
    }
    touch(entry).users++;
    if (entry.start === latestStart && wanted <= entry.end) return entry;
    latestStart = entry.start;
    const before = find(entry.start - 1);
    if (before) before.isFinished = true;
    loadAhead(entry, wanted);
    return entry;
  };

  const fill = async (target: Uint8Array, offset: number): Promise<void> => {
    const wanted = offset + target.length;
    for (let at = offset; at < wanted;) {
      const entry = enter(at, wanted);
      const end = Math.min(wanted, entry.end);
      try {
        await entry.loaded;
        copyBytes(entry.bytes.subarray(at - entry.start, end - entry.start), target.subarray(at - offset));
        at = end;
      } catch (error) {
        entries.delete(entry);
        const needed = stretchAt(at, end - at);
        if (needed.start === entry.start && needed.end === entry.end) throw error;
        // The fault may lie in units that this read does not need.
        touch(begin(needed, 0));
      } finally {
        entry.users--;
      }
    }
  };
  return createSource(size, fill, name);
}
