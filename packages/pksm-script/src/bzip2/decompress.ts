import { concatBytes, CtrkitError, formatSize } from "@ctrkit/core";
import {
  BLOCK_MAGIC,
  BLOCK_UNIT,
  canonicalOrder,
  combineCrcs,
  crcOf,
  END_MAGIC,
  GROUP_SIZE,
  MAX_CODE_LENGTH,
  moveToFront,
  RUN_START,
  STREAM_MAGIC,
} from "./format.ts";

/** More than the console has memory for. */
const MAX_OUTPUT_SIZE = 32 * 2 ** 20;

class Damaged extends Error {}

function check(condition: boolean): asserts condition {
  if (!condition) throw new Damaged();
}

type ReadBits = (count: number) => number;

function bitReader(data: Uint8Array): ReadBits {
  let position = 0;
  return (count) => {
    check(position + count <= data.length * 8);
    let value = 0;
    for (; count > 0; count--, position++) value = value * 2 + ((data[position >> 3]! >> (~position & 7)) & 1);
    return value;
  };
}

/** Reads a table's code lengths, and gives a reader of its symbols. */
function readTable(bits: ReadBits, symbolCount: number): () => number {
  let length = bits(5);
  const counts = Array<number>(MAX_CODE_LENGTH + 1).fill(0);
  const lengths = Array.from({ length: symbolCount }, () => {
    while (bits(1)) length += bits(1) ? -1 : 1;
    check(length >= 1 && length <= MAX_CODE_LENGTH);
    counts[length]!++;
    return length;
  });
  const symbols = canonicalOrder(lengths);
  return () => {
    for (let size = 1, code = 0, skipped = 0; size <= MAX_CODE_LENGTH; size++) {
      code = code * 2 + bits(1);
      if (code < counts[size]!) return symbols[skipped + code]!;
      code -= counts[size]!;
      skipped += counts[size]!;
    }
    throw new Damaged();
  };
}

/** The block as the Burrows-Wheeler transform left it. */
function readSorted(bits: ReadBits, maxSize: number): number[] {
  const sixteen = (): number[] => Array.from({ length: 16 }, (_, i) => i).filter(() => bits(1));
  const bytes = sixteen().flatMap((row) => sixteen().map((column) => row * 16 + column));
  const tableOrder = Array.from({ length: bits(3) }, (_, table) => table);
  const choices = Array.from({ length: bits(15) }, () => {
    let index = 0;
    while (bits(1)) index++;
    check(index < tableOrder.length);
    return moveToFront(tableOrder, index);
  });
  check(bytes.length > 0);
  const tables = tableOrder.map(() => readTable(bits, bytes.length + 2));
  const sorted: number[] = [];
  for (let count = 0, weight = 1; ; count++) {
    const table = tables[choices[Math.floor(count / GROUP_SIZE)] ?? -1];
    check(table !== undefined);
    const symbol = table();
    if (symbol === bytes.length + 1) return sorted;
    // Symbols 0 and 1 are the digits 1 and 2 of a binary count of repeats.
    const repeats = symbol < 2 ? weight * (symbol + 1) : 1;
    const byte = symbol < 2 ? bytes[0]! : moveToFront(bytes, symbol - 1);
    weight = symbol < 2 ? weight * 2 : 1;
    check(sorted.length + repeats <= maxSize);
    for (let i = 0; i < repeats; i++) sorted.push(byte);
  }
}

function readBlock(bits: ReadBits, maxSize: number, room: number): Uint8Array {
  check(bits(1) === 0);
  let at = bits(24);
  const sorted = readSorted(bits, maxSize);
  check(at < sorted.length);
  const next = sorted.map((_, index) => index).sort((a, b) => sorted[a]! - sorted[b]!);
  const [bytes, repeats]: [number[], number[]] = [[], []];
  let size = 0;
  for (let left = sorted.length, run = 0; left > 0; left--) {
    const byte = sorted[(at = next[at]!)]!;
    const counts = run === RUN_START;
    run = counts ? 0 : run > 0 && byte === bytes.at(-1) ? run + 1 : 1;
    bytes.push(counts ? bytes.at(-1)! : byte);
    repeats.push(counts ? byte : 1);
    size += repeats.at(-1)!;
  }
  if (size > room) throw new CtrkitError("limit", `The data unpacks to more than ${formatSize(MAX_OUTPUT_SIZE)}.`);
  const block = new Uint8Array(size);
  bytes.reduce((start, byte, i) => (block.fill(byte, start, start + repeats[i]!), start + repeats[i]!), 0);
  return block;
}

/** Nothing if the stream is damaged. */
export function decompress(data: Uint8Array): Uint8Array | undefined {
  const bits = bitReader(data);
  try {
    check(bits(24) === STREAM_MAGIC);
    const maxSize = (bits(8) - 0x30) * BLOCK_UNIT;
    check(maxSize > 0 && maxSize <= 9 * BLOCK_UNIT);
    const blocks: Uint8Array[] = [];
    for (let streamCrc = 0, room = MAX_OUTPUT_SIZE; ;) {
      const magic = String([bits(24), bits(24)]);
      const crc = bits(32);
      if (magic === String(END_MAGIC)) return crc === streamCrc ? concatBytes(blocks) : undefined;
      check(magic === String(BLOCK_MAGIC));
      const block = readBlock(bits, maxSize, room);
      check(crcOf(block) === crc);
      blocks.push(block);
      room -= block.length;
      streamCrc = combineCrcs(streamCrc, crc);
    }
  } catch (error) {
    if (error instanceof Damaged) return undefined;
    throw error;
  }
}
