import { decodeGameText, writeGameText } from "../text.ts";
import type { NameField, SetOptions } from "./fields.ts";
import { layoutOf, stored, type PlainRecord } from "./places.ts";

// prettier-ignore
export const LANGUAGES = {
  japanese: 1, english: 2, french: 3, italian: 4, german: 5, spanish: 7, korean: 8, simplifiedChinese: 9,
  traditionalChinese: 10,
} as const;

/** Japanese games of Generation 3 show five characters, and need a terminator after them. */
const JAPANESE_LENGTH = 5;

export function nameBytes({ format, bytes }: PlainRecord, field: NameField): Uint8Array {
  const [offset, size] = layoutOf(format).names[field];
  return bytes.subarray(offset, offset + size);
}

function isJapanese(record: PlainRecord): boolean {
  return record.format === "pk3" && stored(record, "language") === LANGUAGES.japanese;
}

export function getName(record: PlainRecord, field: NameField): string {
  return decodeGameText(nameBytes(record, field), record.format, { japanese: isJapanese(record) });
}

export function setName(record: PlainRecord, field: NameField, name: string, options: SetOptions): void {
  const japanese = isJapanese(record);
  // Every game's eggs count as Japanese, whatever their trainer is.
  const text = japanese && !stored(record, "egg") ? name.normalize("NFC").slice(0, JAPANESE_LENGTH) : name;
  writeGameText(nameBytes(record, field), text, record.format, { ...options, japanese });
}
