import { counted, formatSize } from "@ctrkit/core";
import { fileNameOf } from "@ctrkit/core/utils";
import type { Target } from "@ctrkit/title";
import type { Item, Summary } from "../protocol.ts";

/** An item's name without its folders and its extension. */
export function stemOf({ name, stem }: Pick<Item, "name" | "stem">): string {
  return stem ?? fileNameOf(name).replace(/(?<=.)\.[a-z\d]{2,6}$/i, "");
}

/** Never the input's own name, so that the two can be told apart. */
export function outputName(input: Pick<Item, "name" | "stem">, extension: string, change: string): string {
  const name = `${stemOf(input)}.${extension}`;
  return name.toLowerCase() === fileNameOf(input.name).toLowerCase() ? `${stemOf(input)}-${change}.${extension}` : name;
}

/** Numbered as downloads are. `taken` is in lower case. */
export function freeName(name: string, taken: ReadonlySet<string> = new Set()): string {
  for (let number = 1; ; number++) {
    const candidate = number === 1 ? name : name.replace(/(\.[^.]*)?$/, ` (${number})$&`);
    if (!taken.has(candidate.toLowerCase())) return candidate;
  }
}

/** `3 files` for a folder, `12 KiB` for a file. */
export function sizeOf({ from, size }: Item): string {
  return from instanceof File ? formatSize(size) : counted(from.files.length, "file");
}

export function verbFor({ own, info }: Summary, { to, compress }: Target, keepEncrypted = false): string {
  if (to !== own?.to) return "Convert";
  if (compress !== own.compress) return compress ? "Compress" : "Decompress";
  return info?.encrypted && !keepEncrypted ? "Decrypt" : "Convert";
}
