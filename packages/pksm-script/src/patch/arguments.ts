import { CtrkitError, formatSize, fromHex, hex, readBytes, toHex, type Source, type Bytes } from "@ctrkit/core";
import { MAX_PAYLOAD_SIZE, payloadTooLarge, type PatchRecord } from "./format.ts";

/** The four words after one `-i`. */
export type RecordArguments = readonly [offset: string, length: string, payload: string, repeat: string];

export interface CompileRecordOptions {
  /** Opens a payload file. The path has `/` between folders. Without this, payloads must be numbers. */
  openFile?: (path: string) => Source | Promise<Source>;
}

/** What Python's `int(word, 0)` takes, since that decides whether a payload is a number or the name of a file. */
const INTEGER = /^([+-]?)(0x[\da-f_]+|0o[0-7_]+|0b[01_]+|0[0_]*|[1-9][\d_]*)$/i;
const LEADING_ZERO = "A decimal number cannot start with 0: drop the zero, or write 0x for hex.";

function parseInteger(word: string): bigint | undefined {
  const [, sign, digits] = INTEGER.exec(word.trim()) ?? [];
  if (digits === undefined || digits.includes("__") || digits.endsWith("_")) return undefined;
  const value = BigInt(digits.replaceAll("_", ""));
  return sign === "-" ? -value : value;
}

function parseField(field: string, word: string): number {
  const value = parseInteger(word);
  if (value !== undefined && value >= 0n && value <= 0xffffffffn) return Number(value);
  const advice = /^0\d+$/.test(word) ? LEADING_ZERO : "Use a whole number from 0 to 0xffffffff.";
  throw new CtrkitError("invalid-input", `The ${field} cannot be "${word}". ${advice}`);
}

function encodeInteger(value: bigint, length: number, word: string): Bytes {
  if (value < 0n) {
    const fits = length > 0 && length <= 8 && BigInt.asIntN(length * 8, value) === value;
    const advice = fits ? `Write ${hex(BigInt.asUintN(length * 8, value))}.` : "Use a number from 0 up.";
    throw new CtrkitError("invalid-input", `The payload ${word} is negative. ${advice}`);
  }
  const digits = value === 0n ? "" : value.toString(16);
  const needed = Math.ceil(digits.length / 2);
  if (needed > length) {
    throw new CtrkitError(
      "invalid-input",
      `The payload ${word} does not fit in ${formatSize(length)}. Use a length of ${needed} or a smaller number.`,
    );
  }
  const payload = new Uint8Array(length);
  payload.set(fromHex(digits.padStart(needed * 2, "0")).reverse());
  return payload;
}

async function readPayload(word: string, length: number, { openFile }: CompileRecordOptions): Promise<Bytes> {
  const neither = (): CtrkitError => {
    const advice = /^0\d+$/.test(word) ? LEADING_ZERO : "Check the number or the path.";
    return new CtrkitError("not-found", `The payload "${word}" is neither a number nor a file. ${advice}`);
  };
  if (!openFile) throw neither();
  let file: Source;
  try {
    file = await openFile(word.replaceAll("\\", "/"));
  } catch (error) {
    throw error instanceof CtrkitError && error.code === "not-found" ? neither() : error;
  }
  if (file.size >= length) return readBytes(file, 0, length);
  throw new CtrkitError(
    "truncated",
    `The payload file "${word}" is too short: the length is ${length}, and it holds ${file.size}. Correct one of them.`,
  );
}

/** The record for `-i OFS LEN PLD RPT`. The payload is a little-endian number of any width, or the start of a file. */
export async function compileRecord(
  words: RecordArguments,
  options: CompileRecordOptions = {},
): Promise<PatchRecord<Bytes>> {
  const offset = parseField("offset", words[0]);
  const length = parseField("length", words[1]);
  const repeat = parseField("repeat count", words[3]);
  if (length > MAX_PAYLOAD_SIZE) throw payloadTooLarge("The length", length);
  const value = parseInteger(words[2]);
  const payload =
    value === undefined ? await readPayload(words[2], length, options) : encodeInteger(value, length, words[2]);
  return { offset, payload, repeat };
}

/** Bytes as one little-endian number: decimal up to four bytes, hex beyond. */
export function formatInteger(data: Uint8Array): string {
  const digits = `0x${toHex(data.toReversed()).replace(/^0+/, "") || "0"}`;
  return data.length <= 4 ? String(Number(digits)) : digits;
}

/** Words that `compileRecord` turns back into the same record, without any file. */
export function decompileRecord({ offset, payload, repeat }: PatchRecord): RecordArguments {
  return [hex(offset), String(payload.length), formatInteger(payload), String(repeat)];
}
