import { CtrkitError, type FileEntry, type Source } from "@ctrkit/core";
import { parentOf } from "@ctrkit/core/utils";
import { titlesInZip, type FindTitlesOptions } from "./find.ts";
import type { FoundTitles, HeldTitle, OpenHeldOptions } from "./held.ts";
import { isSplitPart } from "./split-dump.ts";
import { isTmd, servesTmd } from "./tmd-folder.ts";

const MOST_LISTED = 20;

/** The one title that a folder or a zip called `name` holds. Of several, none is guessed. */
export function onlyTitle<T extends HeldTitle>(name: string, { titles, leftOut }: FoundTitles & { titles: T[] }): T {
  if (titles.length === 1) return titles[0]!;
  if (titles.length === 0) {
    const error = leftOut.find((each) => each.error)?.error;
    throw error ?? new CtrkitError("unsupported", `${name}: it holds no CIA, card image or NCCH.`);
  }
  const message = `${name}: it holds ${titles.length} titles. Name one of them: ${listed(titles)}`;
  throw new CtrkitError("unsupported", message, { fields: { titles: titles.map((title) => title.name) } });
}

export function listed(titles: readonly HeldTitle[]): string {
  const names = titles.slice(0, MOST_LISTED).map(({ name }) => name);
  return names.join(", ") + (titles.length > MOST_LISTED ? ` and ${titles.length - MOST_LISTED} more` : "");
}

/** Whether a file is read together with others. */
export function needsCompany(path: string): boolean {
  return isTmd(path) || isSplitPart(path);
}

/** Whether the file at `other` may belong to the same title as the TMD or the split dump's part at `path`. */
export function belongsWith(path: string, other: string): boolean {
  if (!isTmd(path)) return other.slice(0, -3) === path.slice(0, -3);
  return other === path || (other.startsWith(`${parentOf(path)}/`) && servesTmd(other));
}

/** A download of homebrew often has a 3DSX beside its CIA, so a 3DSX counts only where there is no title. */
export async function titlesOr3dsx(zip: FileEntry, options: FindTitlesOptions): Promise<FoundTitles> {
  const found = await titlesInZip(zip, options);
  return found.titles.length > 0 ? found : titlesInZip(zip, { ...options, with3dsx: true });
}

/** The one title in a zip. */
export async function unzipTitle(zip: Source, options: OpenHeldOptions): Promise<Source> {
  const name = zip.name ?? "The zip";
  const found = await titlesOr3dsx({ path: `/${name}`, data: zip }, { signal: options.signal });
  return onlyTitle(name, found).open(options);
}
