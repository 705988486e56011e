// Installing a title replaces the one that has its id, without a question, and takes over its save.
import { CtrkitError, hex, viewOf } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { sha256 } from "@ctrkit/crypto";
import { splitTitleId } from "@ctrkit/ncch";
import { DEFAULT_UNIQUE_ID } from "../settings/header-fields.ts";

const FIRST_DERIVED = 0xc0000;
const DERIVED_COUNT = 0x38000;
/** The bits above mark a title for the New 3DS, which a console starts in place of the one without them. */
const HIGHEST = 0xfffff;

const TAKEN = [
  { first: 0, last: 0x2ff, by: "the system's own titles" },
  // The known ones end near 0x2000.
  { first: 0x300, last: 0x3fff, by: "retail games" },
  { first: 0xf7000, last: 0xf715f, by: "retail games for the New 3DS" },
  { first: DEFAULT_UNIQUE_ID, last: DEFAULT_UNIQUE_ID, by: "all programs that were built with makerom's default" },
];

function takerOf(uniqueId: number): string | undefined {
  return TAKEN.find(({ first, last }) => first <= uniqueId && uniqueId <= last)?.by;
}

/** Whether no title of Nintendo's has this UniqueId. */
export function isHomebrewId(uniqueId: number): boolean {
  const plain = uniqueId & HIGHEST;
  return plain === DEFAULT_UNIQUE_ID || takerOf(plain) === undefined;
}

/** Throws if a new title with this UniqueId could replace a system title, a retail game or many other programs. */
export function checkUniqueId(uniqueId: number): void {
  const particulars = { remedy: "choose-unique-id", fields: { uniqueId } } as const;
  if (!Number.isInteger(uniqueId) || uniqueId < 0 || uniqueId > HIGHEST)
    throw new CtrkitError("invalid-input", "A UniqueId has at most five hex digits.", particulars);
  const taker = takerOf(uniqueId);
  if (taker === undefined) return;
  const message = `The UniqueId ${hex(uniqueId)} is among those of ${taker}. Installing this title could replace one of them, and take over its save. Choose one from 0xc0000 to 0xeffff.`;
  throw new CtrkitError("invalid-input", message, particulars);
}

/** Reads a UniqueId as people type it, such as `0xf1234`, and checks it. Digits alone are decimal, as in an RSF. */
export function parseUniqueId(text: string, { allowTakenId = false } = {}): number {
  checkArgument(text, "string", "text");
  const word = text.trim();
  if (!/^(?:0x)?[\da-f]+$/i.test(word))
    throw new CtrkitError("invalid-input", "Write a UniqueId as 0x and five hex digits, such as 0xf1234.");
  const uniqueId = /^\d+$/.test(word) ? Number(word) : parseInt(word, 16);
  if (!allowTakenId) checkUniqueId(uniqueId);
  return uniqueId;
}

/**
 * The UniqueId that `packTitle` gives a title of this name. It will never change: under another id, an update would be
 * installed beside the old version, and would not find its saves.
 */
export function uniqueIdFor(name: string): number {
  checkArgument(name, "string", "name");
  // macOS hands out file names with their accents as separate characters.
  const digest = sha256(new TextEncoder().encode(name.normalize("NFC")));
  return FIRST_DERIVED + (viewOf(digest).getUint32(0) % DERIVED_COUNT);
}

/**
 * A UniqueId with which a changed title of this name installs beside the original. A game and its update get the same
 * one, and so does the next version of the mod, which then finds its saves.
 */
export function uniqueIdBeside(titleId: bigint, name: string): number {
  const original = splitTitleId(titleId).uniqueId;
  for (let attempt = 0; ; attempt++) {
    const uniqueId = uniqueIdFor(`${original}/${attempt}/${name}`);
    if (uniqueId !== original && takerOf(uniqueId) === undefined) return uniqueId;
  }
}
