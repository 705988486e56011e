import { checkArgument } from "@ctrkit/core/utils";

export interface ScanOptions {
  /** How many bits the field has. The higher ones are dropped. */
  bits: number;
  /** The field's highest bit is its sign. */
  signed?: boolean;
  /** By default a number is hex after `0x`, octal after `0`, and else decimal. */
  base?: 10 | 16;
}

/** What `scanNumber` made of a text. */
export interface ScannedNumber {
  /** The number that the field gets. */
  readonly value: bigint;
  /** The text is that number and no more: it has digits, and neither characters nor bits were dropped. */
  readonly isExact: boolean;
}

const DIGITS = {
  any: /^(?:0x[\da-f]+|0[0-7]*|\d+)/i,
  10: /^\d+/,
  16: /^(?:0x)?[\da-f]+/i,
};
/** What may follow a number in C source, where it changes nothing. */
const SUFFIX = /^(?:u?l{0,2}|ll?u)$/i;
const LARGEST = 2n ** 64n - 1n;
/** More digits than this are beyond 64 bits in any base. */
const MOST_DIGITS = 30;

/**
 * Reads a number as makerom 0.19 does, in an RSF and on its command line: a sign, and then as many digits as there are.
 * No digit gives 0. So `1.4` is 1, `A1.4` is 0, `039` is 3, and `0x19E` in 8 bits is 0x9E.
 */
export function scanNumber(text: string, { bits, signed = false, base }: ScanOptions): ScannedNumber {
  checkArgument(text, "string", "text");
  const trimmed = text.trim();
  const unsigned = trimmed.replace(/^[+-]/, "");
  const digits = DIGITS[base ?? "any"].exec(unsigned)?.[0] ?? "";
  const prefix = base === 16 || /^0x/i.test(digits) ? "0x" : base === undefined && digits.startsWith("0") ? "0o" : "";
  const size = BigInt(`${prefix}0${digits.replace(/^(?:0x)?0*/i, "").slice(0, MOST_DIGITS)}`);
  const written = trimmed.startsWith("-") ? -size : size;
  // The C library answers a number beyond 64 bits with all ones.
  const whole = size > LARGEST ? LARGEST : written;
  const value = signed ? BigInt.asIntN(bits, whole) : BigInt.asUintN(bits, whole);
  return { value, isExact: digits !== "" && value === written && SUFFIX.test(unsigned.slice(digits.length)) };
}
