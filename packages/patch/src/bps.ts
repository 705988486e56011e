import { createSource, CtrkitError, forEachChunk, viewOf, type Source, type TaskOptions } from "@ctrkit/core";
import { crc32, countBelow } from "@ctrkit/core/utils";
import { Copies, copyBytes, repeatWithin } from "./copies.ts";
import { brokenPatch, PatchReader, wrongOriginal } from "./reader.ts";

export const SOURCE_READ = 0;
export const TARGET_READ = 1;
export const SOURCE_COPY = 2;
export const TARGET_COPY = 3;
/** The checksums of the source, the target and the patch. */
const FOOTER_SIZE = 12;
const BUFFER_SIZE = 4 * 2 ** 20;
const LARGEST_TARGET = 2 ** 32;
const MOST_REPEATS = 2 ** 14;
const MOST_MARKS = 2 ** 17;
/** How often one read of a result may go back for earlier bytes, beyond once for each of its own. */
const MOST_DETOURS = 2 ** 16;
const DEEPEST_DETOUR = 2 ** 14;

/** Where a BPS patch writes. It has to be readable too, because a patch may repeat what it wrote earlier. */
export interface PatchOutput {
  /** Takes the next bytes. `data` is reused afterwards. */
  write(data: Uint8Array, offset: number): void | Promise<void>;
  /** Fills `target` from what has been written. */
  read(target: Uint8Array, offset: number): void | Promise<void>;
}

export async function crc32OfSource(source: Source, task: TaskOptions): Promise<number> {
  let crc = 0;
  await forEachChunk(source, (chunk) => void (crc = crc32(chunk, crc)), { ...task, stage: "Checking" });
  return crc;
}

/** A reader for a BPS or BPM patch, past its magic, once the checksum that ends it has been found right. */
export function checkedReader(patch: Uint8Array, name: string, format: "BPS" | "BPM"): PatchReader {
  const reader = new PatchReader(patch, name);
  reader.expect(`${format}1`, format);
  if (crc32(patch.subarray(0, -4)) !== viewOf(patch).getUint32(patch.length - 4, true)) {
    throw reader.damaged("the patch is damaged: its own checksum is wrong");
  }
  return reader;
}

/** What a BPS patch says of the file that it is for, and of the file that it makes. */
export interface BpsHeader {
  /** The size of the original. */
  readonly sourceSize: number;
  /** The CRC-32 of the original. */
  readonly sourceCrc: number;
  /** The size of the result. */
  readonly targetSize: number;
  /** The CRC-32 of the result. */
  readonly targetCrc: number;
}

/** Reads the sizes and checksums of a BPS patch, and checks the patch's own. `name` is what errors call it. */
export function decodeBpsHeader(patch: Uint8Array, name: string): BpsHeader {
  return openBps(patch, name).header;
}

function openBps(patch: Uint8Array, name: string): { header: BpsHeader; reader: PatchReader } {
  const reader = checkedReader(patch, name, "BPS");
  const sourceSize = reader.varint();
  const targetSize = reader.varint();
  reader.bytes(reader.varint());
  if (reader.left < FOOTER_SIZE) throw reader.cutShort();
  if (targetSize > LARGEST_TARGET) throw reader.damaged("the patched file would pass 4 GiB");
  const footer = new PatchReader(patch.subarray(-FOOTER_SIZE), name);
  return { header: { sourceSize, targetSize, sourceCrc: footer.u32le(), targetCrc: footer.u32le() }, reader };
}

/** A place between two actions, from which the patch can be followed. */
interface Mark {
  /** In the result. */
  offset: number;
  /** The bytes of the patch that follow. */
  left: number;
  sourceAt: number;
  targetAt: number;
}

interface Copy {
  readonly from: number;
  readonly to: number;
  readonly size: number;
}

/** Reads one action, and moves `mark` past it. `from` counts in the original, the patch or the result, by its kind. */
function nextAction(reader: PatchReader, mark: Mark): Copy & { kind: number } {
  const { kind, length: size } = reader.action();
  const to = mark.offset;
  let from = kind === TARGET_READ ? reader.skip(size) : to;
  if (kind === SOURCE_COPY || kind === TARGET_COPY) {
    const cursor = kind === SOURCE_COPY ? "sourceAt" : "targetAt";
    const step = reader.varint();
    from = mark[cursor] + Math.floor(step / 2) * (step % 2 ? -1 : 1);
    mark[cursor] = from + size;
  }
  mark.offset += size;
  mark.left = reader.left;
  return { kind, from, to, size };
}

type Fill = (target: Uint8Array, offset: number, earlier: PatchOutput["read"]) => Promise<void>;

/** Checks the actions and the original, and returns the function that makes any range of the result. */
async function prepare(patch: Uint8Array, name: string, original: Source, task: TaskOptions): Promise<Fill> {
  const { header, reader } = openBps(patch, name);
  const end = { offset: 0, left: reader.left, sourceAt: 0, targetAt: 0 };
  const marks: Mark[] = [];
  const starts: number[] = [];
  const stride = Math.max(8, Math.ceil(patch.length / MOST_MARKS));
  for (let count = 0; reader.left > FOOTER_SIZE; count++) {
    if (count % stride === 0) {
      marks.push({ ...end });
      starts.push(end.offset);
    }
    const { kind, from, to, size } = nextAction(reader, end);
    const fits = kind === TARGET_COPY ? from < to : kind === TARGET_READ || from + size <= header.sourceSize;
    if (!fits || from < 0) throw reader.damaged("the patch reaches outside its files");
  }
  if (end.offset !== header.targetSize || reader.left < FOOTER_SIZE) throw reader.broken();
  if (original.size !== header.sourceSize || (await crc32OfSource(original, task)) !== header.sourceCrc) {
    throw wrongOriginal(original, name);
  }

  return async (target, offset, earlier) => {
    const recall = async (from: number, to: number, size: number): Promise<void> => {
      const before = Math.max(0, Math.min(size, offset - from));
      if (before > 0) await earlier(target.subarray(to, to + before), from);
      repeatWithin(target, from + before - offset, to + before, size - before);
    };
    const mark = { ...marks[countBelow(starts, offset + 1) - 1]! };
    const actions = new PatchReader(patch, name);
    actions.skip(patch.length - mark.left);
    const fromOriginal = new Copies();
    while (mark.offset < offset + target.length) {
      const fromResult: (Copy & { skipped: number; period: number })[] = [];
      while (mark.offset < offset + target.length && !fromOriginal.isFull && fromResult.length < MOST_REPEATS) {
        const { kind, from, ...action } = nextAction(actions, mark);
        const skipped = Math.max(0, offset - action.to);
        const to = action.to + skipped - offset;
        const size = Math.min(action.size - skipped, target.length - to);
        if (size <= 0) continue;
        if (kind === TARGET_READ) copyBytes(patch, from + skipped, target, to, size);
        else if (kind === TARGET_COPY) fromResult.push({ from, to, size, skipped, period: action.to - from });
        else fromOriginal.add(from + skipped, to, size);
      }
      await fromOriginal.readFrom(original, target);
      // A copy that overlaps its own output repeats the bytes before it, so a read may start anywhere in that period.
      for (const { from, to, size, skipped, period } of fromResult) {
        const once = Math.min(size, period);
        const first = Math.min(once, period - (skipped % period));
        await recall(from + (skipped % period), to, first);
        if (first < once) await recall(from, to + first, once - first);
        repeatWithin(target, to, to + once, size - once);
      }
    }
  };
}

/** Applies a BPS patch, with only the last few MiB of the result in memory. `name` is what errors call the patch. */
export async function applyBps(
  patch: Uint8Array,
  name: string,
  original: Source,
  output: PatchOutput,
  task: TaskOptions = {},
): Promise<void> {
  const fill = await prepare(patch, name, original, task);
  const { targetSize, targetCrc } = decodeBpsHeader(patch, name);
  const buffer = new Uint8Array(Math.min(BUFFER_SIZE, targetSize));
  let crc = 0;
  for (let offset = 0; offset < targetSize; offset += BUFFER_SIZE) {
    const chunk = buffer.subarray(0, targetSize - offset);
    await fill(chunk, offset, (target, from) => output.read(target, from));
    await output.write(chunk, offset);
    crc = crc32(chunk, crc);
    task.signal?.throwIfAborted();
  }
  if (crc !== targetCrc) throw brokenPatch(name);
}

/** The result of a BPS patch, which is made whenever it is read. All three checksums are checked first. */
export async function bpsSource(
  patch: Uint8Array,
  name: string,
  original: Source,
  task: TaskOptions = {},
): Promise<Source> {
  const fill = await prepare(patch, name, original, task);
  const { targetSize, targetCrc } = decodeBpsHeader(patch, name);
  const read = (target: Uint8Array, offset: number): Promise<void> => {
    let detours = MOST_DETOURS + target.length;
    const follow = async (part: Uint8Array, from: number, depth: number): Promise<void> => {
      if (--detours < 0 || depth > DEEPEST_DETOUR)
        throw new CtrkitError("limit", `${name}: the patch nests its copies too deeply to be followed.`);
      await fill(part, from, (earlier, at) => follow(earlier, at, depth + 1));
    };
    return follow(target, offset, 0);
  };
  const result = createSource(targetSize, read, name);
  if ((await crc32OfSource(result, task)) !== targetCrc) throw brokenPatch(name);
  return result;
}
