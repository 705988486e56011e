import { equalBytes } from "./bytes.ts";
import type { Source } from "./source.ts";

/** Files that differ mostly do so early, so the first read is small. */
const FIRST_CHUNK = 2 ** 14;
const CHUNK = 2 ** 20;
const spare: Uint8Array[] = [];

export async function sameBytes(one: Source, other: Source, signal?: AbortSignal): Promise<boolean> {
  if (one.size !== other.size) return false;
  const buffer = spare.pop() ?? new Uint8Array(2 * CHUNK);
  let isSame = true;
  for (let offset = 0, length; isSame && offset < one.size; offset += length) {
    signal?.throwIfAborted();
    length = Math.min(offset === 0 ? FIRST_CHUNK : CHUNK, one.size - offset);
    const left = buffer.subarray(0, length);
    const right = buffer.subarray(CHUNK, CHUNK + length);
    await Promise.all([one.read(left, offset), other.read(right, offset)]);
    isSame = equalBytes(left, right);
  }
  spare[0] = buffer;
  return isSame;
}
