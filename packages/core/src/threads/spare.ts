/** Shared buffers are kept for the next job, since fresh memory costs a short one as much as its hashing. */
import { sharedBytes } from "./platform.ts";

/** Buffers come in multiples of this: a MiB, and room for what packing can add to one. */
const UNIT = 2 ** 20 + 2 ** 14;
const MOST_SPARE = 24 * UNIT;

const spare: ArrayBufferLike[] = [];

/**
 * Like `sharedBytes`, but they may hold anything, and their buffer is at least 1/64 larger. Hand them to `giveBack` once
 * nothing uses them.
 */
export function borrowBytes(size: number): Uint8Array {
  const room = Math.max(1, Math.ceil(size / 2 ** 20)) * UNIT;
  const index = spare.findLastIndex(({ byteLength }) => byteLength === room);
  return new Uint8Array(index < 0 ? sharedBytes(room).buffer : spare.splice(index, 1)[0]!, 0, size);
}

export function giveBack({ buffer }: Uint8Array): void {
  if (buffer.byteLength > MOST_SPARE) return;
  spare.push(buffer);
  while (spare.reduce((sum, { byteLength }) => sum + byteLength, 0) > MOST_SPARE) spare.shift();
}

/** `borrowBytes`, for the time of `use`. */
export async function withSharedBytes<T>(size: number, use: (bytes: Uint8Array) => Promise<T>): Promise<T> {
  const bytes = borrowBytes(size);
  try {
    return await use(bytes);
  } finally {
    giveBack(bytes);
  }
}
