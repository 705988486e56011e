/** The hash tree as views: each level is checked against the one above it as it is read. */
import { alignUp, assembleSource, equalBytes, readBytes, sliceSource, type Source } from "@ctrkit/core";
import { readAhead, unitsOf } from "@ctrkit/core/utils";
import { HASH_SIZE, hashEachBlock } from "@ctrkit/crypto";
import type { Extent, HashTree, Level } from "./ivfc.ts";

/** Reads of hashes grow to this size, which covers 8 MiB. */
const HASHES_AT_ONCE = 64 * 1024;

export interface CheckedLevel {
  /** The bytes as they are stored. Each view reads ahead by how much was read of it. */
  view(mostAhead?: number): Source;
  /** Where in the level the first damaged block of an extent starts. Only what was read from a view is known. */
  damageIn(extent: Extent): number | undefined;
}

/** A level with the padding of its last block, which is hashed too. A file may end without it. */
export function blocksOf(source: Source, { offset, size, blockSize }: Level): Source {
  const padded = alignUp(size, blockSize);
  const data = sliceSource(source, offset, Math.min(padded, source.size - offset));
  return data.size === padded ? data : assembleSource(padded, [{ offset: 0, data }]);
}

/** Level 2, with zeros in place of the hashes that the master hash does not vouch for. No block matches those. */
export function trustedHashes(source: Source, { master, level1, level2 }: HashTree): Source {
  return [level1, level2].reduce(
    (above, level) => {
      const blocks = blocksOf(source, level);
      const load = async (target: Uint8Array, offset: number): Promise<void> => {
        for (const start of await readAndCheck(blocks, level, above, target, offset, 1)) {
          target.fill(0, start - offset, start - offset + level.blockSize);
        }
      };
      return readAhead(blocks, unitsOf(blocks, level.blockSize), load, HASHES_AT_ONCE);
    },
    sliceSource(source, master.offset, master.size),
  );
}

export function checkedLevel3(source: Source, tree: HashTree, threads: number | undefined): CheckedLevel {
  const { level3 } = tree;
  const { blockSize } = level3;
  const blocks = blocksOf(source, level3);
  const hashes = trustedHashes(source, tree);
  const damaged = new Set<number>();
  const load = async (target: Uint8Array, offset: number): Promise<void> => {
    for (const start of await readAndCheck(blocks, level3, hashes, target, offset, threads)) damaged.add(start);
  };
  return {
    view: (mostAhead) =>
      readAhead({ size: level3.size, name: source.name }, unitsOf(blocks, blockSize), load, mostAhead),
    damageIn({ offset, size }) {
      if (damaged.size === 0 || size === 0) return undefined;
      for (let at = offset - (offset % blockSize); at < offset + size; at += blockSize) if (damaged.has(at)) return at;
      return undefined;
    },
  };
}

/** Fills `target` with whole blocks, and gives the offsets of those that do not match their hashes. */
async function readAndCheck(
  blocks: Source,
  { blockSize }: Level,
  hashes: Source,
  target: Uint8Array,
  offset: number,
  threads: number | undefined,
): Promise<number[]> {
  await blocks.read(target, offset);
  const found = await hashEachBlock(target, blockSize, { threads });
  const stored = await readBytes(hashes, (offset / blockSize) * HASH_SIZE, found.length);
  if (equalBytes(found, stored)) return [];
  const starts: number[] = [];
  for (let at = 0; at < found.length; at += HASH_SIZE) {
    const matches = equalBytes(found.subarray(at, at + HASH_SIZE), stored.subarray(at, at + HASH_SIZE));
    if (!matches) starts.push(offset + (at / HASH_SIZE) * blockSize);
  }
  return starts;
}
