import { alignUp, createSource, equalBytes, readBytes, viewOf, type Source } from "@ctrkit/core";
import { HASH_SIZE, sha256 } from "@ctrkit/crypto";
import { malformed } from "./damage.ts";

/** A DPFS level: each block comes from the copy that its bit in `choices` picks. */
export function chosenBlocks(copies: readonly [Source, Source], choices: Uint8Array, blockSize: number): Source {
  const { size } = copies[0];
  if (Math.floor(choices.length / 4) * 32 * blockSize < size) throw malformed("A DPFS level has more blocks than bits");
  const words = viewOf(choices);
  const copyAt = (offset: number): 0 | 1 => {
    const block = Math.floor(offset / blockSize);
    return (words.getUint32(Math.floor(block / 32) * 4, true) >>> (31 - (block % 32))) & 1 ? 1 : 0;
  };
  return createSource(size, async (target, offset) => {
    const end = offset + target.length;
    for (let from = offset; from < end;) {
      const copy = copyAt(from);
      let to = alignUp(from + 1, blockSize);
      while (to < end && copyAt(to) === copy) to += blockSize;
      await copies[copy].read(target.subarray(from - offset, to - offset), from);
      from = to;
    }
  });
}

/**
 * An IVFC level, of which each block is checked when it is read. A block that was never written has a hash of zeros, and
 * reads as zeros. So a level of hashes that was never written passes that on to all the blocks below it.
 */
export function checkedBlocks(
  data: Source,
  hashes: Source,
  blockSize: number,
  onMismatch: (offset: number) => void,
): Source {
  if (Math.floor(hashes.size / HASH_SIZE) * blockSize < data.size) {
    throw malformed("An IVFC level has more blocks than hashes");
  }
  return createSource(data.size, async (target, offset) => {
    const start = offset - (offset % blockSize);
    const blocks = new Uint8Array(alignUp(offset + target.length, blockSize) - start);
    const count = blocks.length / blockSize;
    const stored = await readBytes(hashes, (start / blockSize) * HASH_SIZE, count * HASH_SIZE);
    await data.read(blocks.subarray(0, data.size - start), start);
    for (let i = 0; i < count; i++) {
      const block = blocks.subarray(i * blockSize, (i + 1) * blockSize);
      const hash = stored.subarray(i * HASH_SIZE, (i + 1) * HASH_SIZE);
      if (hash.every((byte) => byte === 0)) block.fill(0);
      else if (!equalBytes(sha256(block), hash)) onMismatch(start + i * blockSize);
    }
    target.set(blocks.subarray(offset - start, offset - start + target.length));
  });
}

/** Keeps each page that is read: for tables, which are read a few bytes at a time. */
export function cached(source: Source, pageSize: number): Source {
  const pages = new Map<number, Promise<Uint8Array>>();
  return createSource(source.size, async (target, offset) => {
    for (let at = offset; at < offset + target.length;) {
      const start = at - (at % pageSize);
      let page = pages.get(start);
      if (!page) pages.set(start, (page = readBytes(source, start, Math.min(pageSize, source.size - start))));
      target.set((await page).subarray(at - start, offset + target.length - start), at - offset);
      at = start + pageSize;
    }
  });
}
