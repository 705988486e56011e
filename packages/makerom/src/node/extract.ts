import { CtrkitError, type Source, type TaskOptions, type WarningOptions } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { writeTree } from "@ctrkit/core/node";
import { checkListing, listImage, type Listing, type ListOptions } from "@ctrkit/title";

export interface ExtractOptions extends ListOptions, TaskOptions, WarningOptions {
  /** Replace files that are there already and differ. */
  overwrite?: boolean;
}

/**
 * Writes the files of `listImage` into a folder, and returns them. Nothing appears there until all are written, and no
 * name in the image can lead outside it. Damaged files are left out, and named by an error once the others are written.
 */
export async function extractImage(source: Source, folder: string, options: ExtractOptions = {}): Promise<Listing> {
  checkArgument(folder, "string", "folder");
  const listing = await listImage(source, options);
  const damage = listing.problems.filter(({ code }) => code === "damaged");
  const problems = listing.problems.filter((problem) => !damage.includes(problem));
  if (problems.length > 0 || damage.length === 0) checkListing(source, { ...listing, problems }, options);
  const protect = source.name === undefined ? [] : [source.name];
  await writeTree(folder, listing, { ...options, protect, onDamaged: (error) => damage.push(error) });
  const [first, ...others] = damage;
  for (const { code, message, part } of others) options.onWarning?.({ code, message, part });
  for (const warning of [...problems, ...listing.warnings]) options.onWarning?.(warning);
  if (!first) return listing;
  const message = `${first.message} The files that are intact are in ${folder}.`;
  throw new CtrkitError("damaged", message, { remedy: "keep-damaged", part: first.part, fields: { folder } });
}
