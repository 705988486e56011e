/**
 * Loops over many bytes, which Node's `Buffer` does 15 times as fast or more. In shared memory V8 fills, and mostly copies,
 * a byte at a time, and no standard function compares at all.
 */

/** Below this, making a `Buffer` costs more than it saves. */
const LEAST = 512;

function bufferOver({ buffer, byteOffset }: Uint8Array, length: number): Buffer | undefined {
  return length < LEAST || typeof Buffer === "undefined" ? undefined : Buffer.from(buffer, byteOffset, length);
}

/** `target.set(source)`, for two arrays that do not overlap. */
export function copyBytes(source: Uint8Array, target: Uint8Array): void {
  if (source.length > target.length || !bufferOver(target, source.length)?.fill(source)) target.set(source);
}

/** `target.fill(byte)`. */
export function fillBytes(target: Uint8Array, byte: number): void {
  (bufferOver(target, target.length) ?? target).fill(byte);
}

/** Whether two arrays of one length hold the same bytes. */
export function holdSameBytes(one: Uint8Array, other: Uint8Array): boolean {
  const buffer = bufferOver(one, one.length);
  if (buffer) return buffer.equals(other);
  for (let i = 0; i < one.length; i++) if (one[i] !== other[i]) return false;
  return true;
}
