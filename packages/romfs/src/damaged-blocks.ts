import { bytesSource, equalBytes, readBytes, sliceSource, type Source, type TaskOptions } from "@ctrkit/core";
import { HASH_SIZE, hashBlocks } from "@ctrkit/crypto";
import { blocksOf } from "./checked-levels.ts";
import type { Extent, HashTree } from "./ivfc.ts";

/** Their hashes take 1 MiB, which is whole blocks of any level. */
const BLOCKS_AT_ONCE = 2 ** 15;

/** For levels 1, 2 and 3, the numbers of the blocks that are damaged, in rising order. */
export async function damagedBlocks(source: Source, tree: HashTree, options: TaskOptions): Promise<number[][]> {
  const { signal, onProgress, threads } = options;
  const quiet = { signal, threads: 1 };
  const stored = [tree.master, tree.level1, tree.level2];
  const levels = [tree.level1, tree.level2, tree.level3];
  const damaged: number[][] = [[], [], []];

  for (const [index, level] of levels.entries()) {
    const { blockSize } = level;
    const blocks = blocksOf(source, level);
    const above = levels[index - 1];
    for (let first = 0; first * blockSize < blocks.size; first += BLOCKS_AT_ONCE) {
      const start = first * blockSize;
      const part = sliceSource(blocks, start, Math.min(BLOCKS_AT_ONCE * blockSize, blocks.size - start));
      const loud: TaskOptions = {
        signal,
        threads,
        onProgress: ({ done }) => onProgress?.({ stage: "Verifying", done: start + done, total: blocks.size }),
      };
      const hashes = await hashBlocks(part, blockSize, level === tree.level3 ? loud : quiet);

      // A damaged hash accuses a sound block. If the new hashes are what the level above them vouches for, it is cleared.
      let isDoubtful: (block: number) => boolean = () => true;
      if (above) {
        const groupOf = (block: number): number => Math.floor((block * HASH_SIZE) / above.blockSize);
        const vouched = await hashBlocks(bytesSource(hashes), above.blockSize, quiet);
        const groups = new Set(await mismatches(source, stored[index - 1]!, groupOf(first), vouched));
        if (groups.size === 0) continue;
        isDoubtful = (block) => groups.has(groupOf(block));
      }
      damaged[index]!.push(...(await mismatches(source, stored[index]!, first, hashes)).filter(isDoubtful));
    }
  }
  return damaged;
}

/** The numbers of those of `hashes` that differ from the stored ones. The first has the number `first`. */
async function mismatches(source: Source, stored: Extent, first: number, hashes: Uint8Array): Promise<number[]> {
  const expected = await readBytes(source, stored.offset + first * HASH_SIZE, hashes.length);
  const numbers: number[] = [];
  for (let at = 0; at < hashes.length; at += HASH_SIZE) {
    const matches = equalBytes(hashes.subarray(at, at + HASH_SIZE), expected.subarray(at, at + HASH_SIZE));
    if (!matches) numbers.push(first + at / HASH_SIZE);
  }
  return numbers;
}
