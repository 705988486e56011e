import { concatBytes, viewOf } from "@ctrkit/core";
import { crc32 } from "@ctrkit/core/utils";
import { SOURCE_COPY, SOURCE_READ, TARGET_COPY, TARGET_READ } from "./bps.ts";

/** A shorter match costs about as much as its bytes. */
const MIN_MATCH = 8;
/** The original is indexed at every fourth byte, which is where ARM instructions start. */
const INDEX_STEP = 4;

/** A BPS patch that turns `original` into `changed`. It finds moved parts and runs, and has no metadata. */
export function createBps(original: Uint8Array, changed: Uint8Array): Uint8Array<ArrayBuffer> {
  const parts = [new TextEncoder().encode("BPS1"), number(original.length), number(changed.length), number(0)];
  const findInOriginal = indexOf(original, changed);
  const cursors: Record<number, number> = { [SOURCE_COPY]: 0, [TARGET_COPY]: 0 };
  let written = 0;

  const literalsUpTo = (end: number): void => {
    if (end > written) parts.push(action(TARGET_READ, end - written), changed.subarray(written, end));
  };

  for (let at = 0; at < changed.length;) {
    const lengthFrom = (data: Uint8Array, from: number): number => {
      let length = 0;
      while (at + length < changed.length && data[from + length] === changed[at + length]) length++;
      return length;
    };
    let best = { kind: SOURCE_READ, from: at, length: lengthFrom(original, at) };
    const tryCopy = (kind: number, data: Uint8Array, from: number): void => {
      const length = lengthFrom(data, from);
      if (length > best.length) best = { kind, from, length };
    };
    if (best.length < MIN_MATCH) {
      tryCopy(SOURCE_COPY, original, findInOriginal(at));
      tryCopy(TARGET_COPY, changed, at - 1);
    }
    const { kind, from, length } = best;
    if (length < MIN_MATCH) {
      at++;
      continue;
    }
    literalsUpTo(at);
    parts.push(action(kind, length));
    if (kind !== SOURCE_READ) {
      const step = from - cursors[kind]!;
      parts.push(number(Math.abs(step) * 2 + Number(step < 0)));
      cursors[kind] = from + length;
    }
    written = at += length;
  }
  literalsUpTo(changed.length);

  const patch = concatBytes([...parts, new Uint8Array(12)]);
  const footer = viewOf(patch.subarray(-12));
  footer.setUint32(0, crc32(original), true);
  footer.setUint32(4, crc32(changed), true);
  footer.setUint32(8, crc32(patch.subarray(0, -4)), true);
  return patch;
}

/** Gives, for an offset in `changed`, where `original` may hold the same eight bytes. */
function indexOf(original: Uint8Array, changed: Uint8Array): (at: number) => number {
  const bits = Math.min(24, Math.max(16, Math.ceil(Math.log2(original.length + 1)) - 1));
  const table = new Uint32Array(2 ** bits);
  const originalView = viewOf(original);
  const changedView = viewOf(changed);
  const hash = (view: DataView, at: number): number =>
    (Math.imul(view.getInt32(at), 0x9e3779b1) ^ Math.imul(view.getInt32(at + 4), 0x85ebca6b)) >>> (32 - bits);
  for (let at = 0; at + MIN_MATCH <= original.length; at += INDEX_STEP) table[hash(originalView, at)] ||= at;
  return (at) => (at + MIN_MATCH <= changed.length ? table[hash(changedView, at)]! : 0);
}

function action(kind: number, length: number): Uint8Array {
  return number((length - 1) * 4 + kind);
}

function number(value: number): Uint8Array {
  const bytes: number[] = [];
  for (; value >= 0x80; value = Math.floor(value / 0x80) - 1) bytes.push(value % 0x80);
  return Uint8Array.of(...bytes, value | 0x80);
}
