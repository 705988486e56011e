import { CtrkitError, type Source } from "@ctrkit/core";
import { fitsPattern, Lister, type Listing, type ListOptions } from "../list/lister.ts";
import { openImage } from "../open/open-image.ts";
import { brokenUpdateWarnings, openTitle, unreadableUpdate } from "../open/open-title.ts";
import { readCardSave } from "../rules/card-save.ts";
import { isUpdatePartition } from "../rules/categories.ts";
import { isDsiTitle, openContent } from "../title.ts";
import { listRawParts } from "./raw-parts.ts";

/**
 * The files of any image, decrypted, and checked as they are read. An NCCH gives what `readFiles` does, and a CIA or card
 * image one such folder for each content index. A Card2 adds card.sav. A 3DSX gives code.bin (relocated), icon.bin,
 * icon.png and romfs/. A decrypted save gives its files, and a DIFF content.bin.
 */
export async function listImage(file: Source, options: ListOptions = {}): Promise<Listing> {
  const { row, source } = await openImage(file, options);
  const lister = new Lister(source.name, options);
  const { problems, warnings } = lister;
  if (row.list) {
    await row.list(source, lister);
    // Of a file that is one part, nothing is left to list.
    if (problems[0] && lister.finish().files.length === 0) throw problems[0];
    return lister.finish();
  }
  const title = await openTitle(source, options);
  warnings.push(...brokenUpdateWarnings(title));
  for (const { index, data } of title.contents) {
    const root = (title.cia ?? title.cci) ? `/${index}` : "";
    const known = problems.length;
    const open = (): Promise<Source> => data.read(new Uint8Array(1), 0).then(() => data);
    if (isDsiTitle(title)) await lister.file(`${root}/title.srl`, open);
    else if (options.raw) await lister.part(() => listRawParts(lister, root, title, index));
    else await lister.part(async () => lister.ncch(root, await openContent(title, { index })));
    if (isUpdatePartition(title, index))
      warnings.push(...problems.splice(known).map((problem) => unreadableUpdate(index, problem)));
  }
  await lister.file("/card.sav", () => readCardSave(title));
  return lister.finish();
}

/** Throws unless a listing has all that was asked for: every part, or something for each pattern. */
export function checkListing(
  source: Pick<Source, "name">,
  { files, folders, problems }: Pick<Listing, "files" | "folders" | "problems">,
  { patterns = [] }: ListOptions = {},
): void {
  const unmatched = patterns.find(
    (pattern) =>
      !files.some(({ path }) => fitsPattern(path, pattern)) && !folders.some((path) => fitsPattern(path, pattern)),
  );
  if (problems[0] && (patterns.length === 0 || unmatched !== undefined)) throw problems[0];
  if (unmatched === undefined) return;
  throw new CtrkitError("not-found", `${source.name ?? "The image"}: nothing in it fits "${unmatched}".`, {
    remedy: "list-files",
    fields: { pattern: unmatched },
  });
}
