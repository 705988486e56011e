import { alignUp, viewOf } from "@ctrkit/core";

const WORD = 8;

/** Big-endian bytes as a number. */
export function toBigInt(data: Uint8Array): bigint {
  const words = new Uint8Array(alignUp(data.length, WORD));
  words.set(data, words.length - data.length);
  const view = viewOf(words);
  let value = 0n;
  for (let at = 0; at < words.length; at += WORD) value = (value << 64n) | view.getBigUint64(at);
  return value;
}

/** The low `size` bytes of a number, big-endian. */
export function fromBigInt(value: bigint, size: number): Uint8Array {
  const words = new Uint8Array(alignUp(size, WORD));
  const view = viewOf(words);
  for (let at = words.length - WORD; at >= 0; at -= WORD, value >>= 64n) view.setBigUint64(at, value);
  return words.slice(words.length - size);
}
