/**
 * The hash tree. Level 3 is the file system, level 2 has a hash of each of its blocks, level 1 does the same for level
 * 2, and the master hash for level 1. An image stores the header, the master hash, and then levels 3, 1 and 2.
 */
import {
  alignUp,
  array,
  assembleSource,
  bytesSource,
  CtrkitError,
  formatSize,
  hex,
  layout,
  magic,
  size64le,
  u32le,
  type Source,
  type TaskOptions,
} from "@ctrkit/core";
import { HASH_SIZE, hashBlocks } from "@ctrkit/crypto";

/** What tells the IVFC of a RomFS from that of a save. */
export const ROMFS_VERSION = 0x10000;
const BLOCK_SHIFT = 12;
export const BLOCK_SIZE = 2 ** BLOCK_SHIFT;
const MIN_BLOCK_SHIFT = 9;
const MAX_BLOCK_SHIFT = 20;
/** A level's hashes may be held in memory. This many blocks are twice the largest card. */
const MAX_BLOCKS = 2 ** 22;

const LevelHeader = layout("IVFC level", 0x18, {
  /** Where it would be if the levels were stored in order. */
  logicalOffset: [0x00, size64le],
  size: [0x08, size64le],
  blockShift: [0x10, u32le],
});

export const IvfcHeader = layout("RomFS header", 0x60, {
  magic: [0x00, magic("IVFC")],
  version: [0x04, u32le],
  masterHashSize: [0x08, u32le],
  levels: [0x0c, array(LevelHeader, 3)],
  headerSize: [0x54, u32le],
});

/** A range of an image. */
export interface Extent {
  readonly offset: number;
  readonly size: number;
}

export interface Level extends Extent {
  readonly blockSize: number;
}

export interface HashTree {
  readonly master: Extent;
  readonly level1: Level;
  readonly level2: Level;
  readonly level3: Level;
}

/** Where the header says that the levels are. They may lie past the end of the source. */
export async function readHashTree(source: Source): Promise<HashTree> {
  const { masterHashSize, levels } = await IvfcHeader.read(source);
  const master = { offset: IvfcHeader.size, size: masterHashSize };
  let end = master.offset + master.size;
  const place = (number: number): Level => {
    const { size, blockShift } = levels[number - 1]!;
    if (blockShift < MIN_BLOCK_SHIFT || blockShift > MAX_BLOCK_SHIFT) {
      throw damagedHeader(`level ${number} claims blocks of 2^${blockShift} bytes`);
    }
    const blockSize = 2 ** blockShift;
    if (size / blockSize > MAX_BLOCKS) {
      const reason = `level ${number} claims ${formatSize(size)} in blocks of ${formatSize(blockSize)}`;
      throw new CtrkitError("limit", `RomFS header: ${reason}. No title is like that: get a fresh copy.`);
    }
    const offset = alignUp(end, blockSize);
    end = offset + alignUp(size, blockSize);
    return { offset, size, blockSize };
  };
  return { master, level3: place(3), level1: place(1), level2: place(2) };
}

/** Throws unless each level has a hash for every block of the next. */
export function checkCoverage({ master, level1, level2, level3 }: HashTree): void {
  const levels = [level1, level2, level3];
  [master, level1, level2].forEach((hashes, index) => {
    const { size, blockSize } = levels[index]!;
    if (hashes.size < Math.ceil(size / blockSize) * HASH_SIZE) {
      throw damagedHeader(`${hex(hashes.size)} bytes of hashes cannot cover the ${hex(size)} of level ${index + 1}`);
    }
  });
}

function damagedHeader(reason: string): CtrkitError {
  return new CtrkitError("malformed", `RomFS header: ${reason}. The image is damaged: get a fresh copy.`);
}

/** An image of `level3` with a new hash tree. It keeps the hashes in memory, and nothing else. */
export async function addHashTree(level3: Source, { signal, onProgress, threads }: TaskOptions): Promise<Source> {
  return withHashes(level3, await hashBlocks(level3, BLOCK_SIZE, { signal, onProgress, threads }), signal);
}

/** An image of `level3`, given the hash of each of its blocks. */
export async function withHashes(level3: Source, hashes: Uint8Array, signal?: AbortSignal): Promise<Source> {
  const level2 = bytesSource(hashes);
  const level1 = bytesSource(await hashBlocks(level2, BLOCK_SIZE, { signal, threads: 1 }));
  const master = bytesSource(await hashBlocks(level1, BLOCK_SIZE, { signal, threads: 1 }));

  let logicalEnd = 0;
  const levels = [level1, level2, level3].map(({ size }) => {
    const logicalOffset = logicalEnd;
    logicalEnd += alignUp(size, BLOCK_SIZE);
    return { logicalOffset, size, blockShift: BLOCK_SHIFT };
  });
  const header = IvfcHeader.encode({ version: ROMFS_VERSION, masterHashSize: master.size, levels, headerSize: 0x5c });

  const parts = [
    { offset: 0, data: bytesSource(header) },
    { offset: header.length, data: master },
  ];
  let end = alignUp(header.length + master.size, BLOCK_SIZE);
  for (const data of [level3, level1, level2]) {
    parts.push({ offset: end, data });
    end += alignUp(data.size, BLOCK_SIZE);
  }
  return assembleSource(end, parts);
}
