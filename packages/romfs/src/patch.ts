import {
  alignUp,
  assembleSource,
  bytesSource,
  concatSource,
  CtrkitError,
  forEachChunk,
  hex,
  sliceSource,
  within,
  type FileEntry,
  type Placement,
  type Source,
  type TaskOptions,
} from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { HASH_SIZE, hashBlocks } from "@ctrkit/crypto";
import { buildTables, DATA_ALIGNMENT, type OnData } from "./build-level3.ts";
import { checkedLevel3, trustedHashes } from "./checked-levels.ts";
import { folderTree } from "./folder-tree.ts";
import { checkHashTree, findHashTree, level3Of } from "./image.ts";
import { BLOCK_SIZE, withHashes, type Extent, type HashTree } from "./ivfc.ts";
import { extentOf, readTables, walk, type Tables } from "./tables.ts";

/** What `patchRomFs` changes. In its paths, letter case counts. */
export interface RomFsChanges {
  /** Files to replace or add. */
  readonly files?: readonly FileEntry[];
  /** Files to remove, and empty folders. */
  readonly remove?: readonly string[];
  /** Folders to add, besides those that hold a file. */
  readonly folders?: readonly string[];
}

/** Files that stay, and lie end to end in both images. */
interface Run {
  readonly from: number;
  size: number;
  readonly entries: { setOffset: (offset: number) => void; offset: number }[];
  /** For a run that is one new file. */
  readonly data?: Source;
}

/** A run of this size is worth up to a block of padding, after which its blocks have their old hashes. */
const SHORTEST_ALIGNED_RUN = 16 * BLOCK_SIZE;

/**
 * A RomFS with some files changed, and the others in their old order. Most of the old blocks keep their hashes and are
 * not read now. The others are checked first, so damage is never hidden: this throws, or reading the result does.
 */
export async function patchRomFs(source: Source, changes: RomFsChanges, options: TaskOptions = {}): Promise<Source> {
  checkArgument(source, "source", "source");
  checkArgument(changes, "object", "changes");
  const { signal, onProgress, threads } = options;
  const [tree, old] = await within(source.name, async () => {
    const found = await findHashTree(source);
    if (!found) throw new CtrkitError("invalid-input", "This RomFS has no hash tree. Add one with wrapRomFs.");
    checkHashTree(source, found);
    return [found, await readTables(level3Of(source, found))] as const;
  });
  const { level3, moves } = rearrange(old, changes);

  const hashes = new Uint8Array(Math.ceil(level3.size / BLOCK_SIZE) * HASH_SIZE);
  const kept: Extent[] = [];
  const oldHashes = trustedHashes(source, tree);
  const rehashed: Extent[] = [{ offset: 0, size: old.size }];
  for (const { from, to, size } of moves) {
    const skip = alignUp(from, BLOCK_SIZE) - from;
    const whole = Math.floor((size - skip) / BLOCK_SIZE) * BLOCK_SIZE;
    if (whole <= 0 || (to - from) % BLOCK_SIZE !== 0 || tree.level3.blockSize !== BLOCK_SIZE) {
      rehashed.push({ offset: from, size });
      continue;
    }
    await oldHashes.read(
      hashesOf(hashes, { offset: to + skip, size: whole }),
      ((from + skip) / BLOCK_SIZE) * HASH_SIZE,
    );
    kept.push({ offset: to + skip, size: whole });
    rehashed.push({ offset: from, size: skip }, { offset: from + skip + whole, size: size - skip - whole });
  }
  await checkBlocks(source, tree, rehashed, { signal, threads });

  const fresh = gapsBetween(kept, level3.size);
  const slices = fresh.map(({ offset, size }) => sliceSource(level3, offset, size));
  let computed = await hashBlocks(concatSource(slices), BLOCK_SIZE, { signal, onProgress, threads });
  for (const extent of fresh) {
    const part = hashesOf(hashes, extent);
    part.set(computed.subarray(0, part.length));
    computed = computed.subarray(part.length);
  }
  return withHashes(level3, hashes, signal);
}

/** The new level 3, and where each run of old files has moved to. */
function rearrange(
  old: Tables,
  { files = [], remove = [], folders = [] }: RomFsChanges,
): { level3: Source; moves: { from: number; to: number; size: number }[] } {
  const removed = new Set(remove.map(absolute));
  const oldOffsets: number[] = [];
  const oldFiles: FileEntry[] = [];
  const oldFolders: string[] = [];
  // Only the new tables are taken from this tree, so its files need no data.
  const unread = (): Promise<void> => Promise.reject(new Error("unread"));
  walk(old, (table, entry, name, folder) => {
    const path = `${folder}/${name}`;
    if (removed.size > 0 && removed.has(path)) return;
    if (table === old.folders) return void oldFolders.push(path);
    const { offset, size } = extentOf(old, entry);
    oldOffsets.push(offset);
    oldFiles.push({ path, data: { size, read: unread } });
  });

  const runs: Run[] = [];
  const addToRun: OnData = (file, size, setOffset) => {
    if (size === 0) return;
    const data = file < oldFiles.length ? undefined : files[file - oldFiles.length]!.data;
    const from = data ? NaN : oldOffsets[file]!;
    const last = runs.at(-1);
    if (last && from === alignUp(last.from + last.size, DATA_ALIGNMENT) && last.from % DATA_ALIGNMENT === 0) {
      last.entries.push({ setOffset, offset: from - last.from });
      last.size = from - last.from + size;
    } else runs.push({ from, size, entries: [{ setOffset, offset: 0 }], data });
  };
  const tree = folderTree([...oldFiles, ...files], [...oldFolders, ...folders]);
  const tables = buildTables(tree, (names) => names, addToRun);

  const placed: Placement[] = [{ offset: 0, data: bytesSource(tables) }];
  const moves = [];
  let end = tables.length;
  for (const { from, size, data, entries } of runs) {
    const keepsBlocks = size >= SHORTEST_ALIGNED_RUN && from % DATA_ALIGNMENT === 0;
    const to = keepsBlocks ? from + alignUp(end - from, BLOCK_SIZE) : alignUp(end, DATA_ALIGNMENT);
    for (const { setOffset, offset } of entries) setOffset(to + offset - tables.length);
    placed.push({ offset: to, data: data ?? sliceSource(old.level3, from, size) });
    if (!data) moves.push({ from, to, size });
    end = to + size;
  }
  return { level3: assembleSource(end, placed), moves };
}

function absolute(path: string): string {
  return path.startsWith("/") ? path : `/${path}`;
}

function hashesOf(hashes: Uint8Array, { offset, size }: Extent): Uint8Array {
  return hashes.subarray((offset / BLOCK_SIZE) * HASH_SIZE, Math.ceil((offset + size) / BLOCK_SIZE) * HASH_SIZE);
}

function gapsBetween(extents: readonly Extent[], total: number): Extent[] {
  let end = 0;
  return [...extents, { offset: total, size: 0 }].map(({ offset, size }) => {
    const gap = { offset: end, size: offset - end };
    end = offset + size;
    return gap;
  });
}

/** Throws unless every block of level 3 that these extents touch matches its hash. */
async function checkBlocks(source: Source, tree: HashTree, extents: Extent[], options: TaskOptions): Promise<void> {
  const level3 = checkedLevel3(source, tree, options.threads);
  const view = level3.view();
  const inOrder = extents.filter(({ size }) => size > 0).sort((a, b) => a.offset - b.offset);
  const slices = inOrder.map(({ offset, size }) => sliceSource(view, offset, size));
  await forEachChunk(concatSource(slices), () => undefined, options);
  for (const extent of inOrder) {
    const block = level3.damageIn(extent);
    if (block === undefined) continue;
    const problem = `The block at ${hex(tree.level3.offset + block)} of the RomFS does not match its hash.`;
    throw new CtrkitError("damaged", `${source.name ?? "RomFS"}: ${problem}`, { remedy: "fix-hashes" });
  }
}
