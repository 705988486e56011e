import { checkArgument } from "./arguments.ts";
import { holdSameBytes } from "./bulk-bytes.ts";
import { CtrkitError } from "./error.ts";

/**
 * A `Uint8Array` on a plain `ArrayBuffer`, as ctrkit returns them: `new Blob()` and Web Crypto take it without a cast.
 * It is not typed `Uint8Array<ArrayBuffer>`, since a variable or field of that type would refuse an ordinary `Uint8Array`.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- only `any` is assignable in both directions
export interface Bytes extends Uint8Array<any> {
  /** A view of a part, which is of the same kind. */
  subarray(begin?: number, end?: number): Bytes;
}

/** The smallest multiple of `unit` that is not below `value`. Exact past 4 GiB. */
export function alignUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}

/** A number for messages: `hex(31, 4)` is `0x001f`. */
export function hex(value: number | bigint, digits = 1): string {
  return `0x${value.toString(16).padStart(digits, "0")}`;
}

const DIGITS = "0123456789abcdef";

/** Two lower-case hex digits for each byte. */
export function toHex(data: Uint8Array): string {
  checkArgument(data, "bytes", "data");
  let digits = "";
  for (const byte of data) digits += DIGITS[byte >> 4]! + DIGITS[byte & 15]!;
  return digits;
}

/** The bytes that pairs of hex digits stand for. */
export function fromHex(digits: string): Bytes {
  checkArgument(digits, "string", "digits");
  if (digits.length % 2 !== 0 || /[^0-9a-f]/i.test(digits)) {
    throw new CtrkitError("invalid-input", `"${digits}" is not a whole number of bytes in hex digits.`);
  }
  return Uint8Array.from({ length: digits.length / 2 }, (_, i) => parseInt(digits.slice(i * 2, i * 2 + 2), 16));
}

/** Whether two arrays hold the same bytes. Not constant-time. */
export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  checkArgument(a, "bytes", "a");
  checkArgument(b, "bytes", "b");
  return a.length === b.length && holdSameBytes(a, b);
}

/** A new array with the parts one after another. */
export function concatBytes(parts: readonly Uint8Array[]): Bytes {
  checkArgument(parts, "list", "parts");
  for (const part of parts) checkArgument(part, "bytes", "parts[]");
  const joined = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

/** A `DataView` of exactly the bytes of `data`. */
export function viewOf(data: Uint8Array): DataView {
  checkArgument(data, "bytes", "data");
  return new DataView(data.buffer, data.byteOffset, data.byteLength);
}

/** A size for people: `812 bytes`, `1.5 MiB`. */
export function formatSize(size: number): string {
  if (size < 1024) return size === 1 ? "1 byte" : `${size} bytes`;
  const power = Math.min(4, Math.floor(Math.log2(size) / 10));
  return `${Number((size / 1024 ** power).toFixed(1))} ${"KMGT".charAt(power - 1)}iB`;
}
