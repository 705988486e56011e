import { matchesWildcard } from "@ctrkit/core";
import { parentOf } from "@ctrkit/core/utils";
import type { Listed } from "../protocol.ts";

export type Entry = Listed["entries"][number];

const collator = new Intl.Collator("en", { numeric: true });

function foldersFirst(a: Entry, b: Entry): number {
  return Number(a.size !== undefined) - Number(b.size !== undefined) || collator.compare(a.path, b.path);
}

export function entriesIn(entries: readonly Entry[], folder: string): Entry[] {
  return entries.filter(({ path }) => parentOf(path) === folder).sort(foldersFirst);
}

/** The files anywhere whose paths hold this text or end in this pattern. A path may be written as in code or on Windows. */
export function search(entries: readonly Entry[], text: string): Entry[] {
  const wanted = text
    .toLowerCase()
    .replaceAll("\\", "/")
    .replace(/^rom(?:fs)?:\//, "romfs/");
  const fits = /[*?]/.test(wanted)
    ? (path: string): boolean => matchesWildcard(path, `*/${wanted.replace(/^\//, "")}`)
    : (path: string): boolean => path.includes(wanted);
  return entries.filter(({ path, size }) => size !== undefined && fits(path.toLowerCase())).sort(foldersFirst);
}

/** Most people come for a game's own files. */
export function startFolder(entries: readonly Entry[]): string {
  const isFolder = (wanted: string): boolean => entries.some(({ path, size }) => path === wanted && size === undefined);
  return ["/0/romfs", "/romfs", "/0"].find(isFolder) ?? "";
}
