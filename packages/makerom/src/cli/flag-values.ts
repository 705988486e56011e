// The values of a build's flags, read as makerom 0.19 reads them.
import { assignment, oneOf, usageError } from "@ctrkit/cli";
import { fromHex, hex } from "@ctrkit/core";
import { scanNumber, type ScanOptions } from "@ctrkit/rsf";
import { existsSync } from "node:fs";
import type { ContentFile } from "../node/options.ts";
import { onWarning } from "./shared-flags.ts";

const WORD = { bits: 32 };

function advice(word: string, { base }: ScanOptions): string {
  if (base === 16) return "Use up to 8 hex digits.";
  if (/^0\d*[89]\d*$/.test(word)) return "A number that starts with 0 is octal.";
  return /^\d*[a-f][\da-f]*$/i.test(word) ? `If it is hex, write 0x${word}.` : "Write one whole number.";
}

/** A `parse` function for a number up to `most`. It warns if the word says more than that number, or something else. */
export function looseNumber(subject: string, most: number, options: ScanOptions = WORD): (word: string) => number {
  return (word) => {
    const { value, isExact } = scanNumber(word, options);
    if (value > most) throw usageError(`Use a whole number from 0 to ${most}.`);
    const used = options.base === 16 ? hex(value) : value;
    if (!isExact) onWarning(`${subject} ${JSON.stringify(word)} is read as ${used}. ${advice(word, options)}`);
    return Number(value);
  };
}

export function hexId(flag: string): (word: string) => number {
  return looseNumber(flag, 0xffffffff, { bits: 32, base: 16 });
}

export function titleKey(word: string): Uint8Array {
  // Of a shorter key, makerom takes the rest from whatever follows it in memory.
  const digits = /^[\da-f]{32}/i.exec(word)?.[0];
  if (digits === undefined) throw usageError("Use 32 hex digits.");
  if (digits !== word) onWarning("-titlekey has more than 32 characters, so only the first 32 count.");
  return fromHex(digits);
}

/** `NAME=VALUE`. A Makefile may leave even the name empty, which defines nothing of use. */
export function definition(word: string): [name: string, value: string] {
  return word.startsWith("=") ? ["", word.slice(1)] : assignment(word);
}

/** `3ds` is the usual extension of a card image, so people type it for `cci`. */
export function format(word: string): "ncch" | "cxi" | "cfa" | "cia" | "cci" {
  const name = oneOf(["ncch", "cxi", "cfa", "cia", "cci", "3ds"])(word);
  return name === "3ds" ? "cci" : name;
}

/** `TYPE:FW` with the firmware as a plain number. */
export function template(word: string): string {
  const [, kind, firmware] = /^([^:]*):(\s*\+?\d.*)$/s.exec(word) ?? [];
  return firmware === undefined ? word : `${kind}:${looseNumber("The firmware of -desc", 0xffffffff)(firmware)}`;
}

/** The index and the id follow the last colons, so a path may hold others. */
export function contentFile(word: string): ContentFile {
  const [, before, last] = /^(.+):([^:/\\]*)$/s.exec(word) ?? [];
  const [, path, middle] = /^(.+):([^:/\\]*)$/s.exec(before ?? "") ?? [];
  const index = looseNumber("The content index", 0xffff, { bits: 16 });
  const isPathWhole = middle === undefined || (!/^\d/.test(middle) && (existsSync(before!) || !existsSync(path!)));
  if (!isPathWhole) return { path: path!, index: index(middle), id: looseNumber("The content id", 0xffffffff)(last!) };
  if (before !== undefined && /^\d/.test(last!)) return { path: before, index: index(last!) };
  const example = /^[\da-f]+$/i.test(last ?? "") ? ` Hex needs 0x before it, as in 0x${last}.` : "";
  throw usageError(`Write FILE:INDEX or FILE:INDEX:ID.${example}`);
}
