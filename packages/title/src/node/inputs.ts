import { CtrkitError, isLitter, type FileEntry } from "@ctrkit/core";
import { checkArgument, parentOf } from "@ctrkit/core/utils";
import { fileSource, readFolder } from "@ctrkit/core/node";
import { isZip } from "@ctrkit/zip";
import { statSync, type Stats } from "node:fs";
import { basename, dirname, join } from "node:path";
import { filesInZip, findTitles, heldTitle, singleFile, titlesInZip, type FindTitlesOptions } from "../held/find.ts";
import {
  unreadable,
  type FoundTitles,
  type HeldTitle,
  type LeftOut,
  type OpenHeld,
  type OpenHeldOptions,
} from "../held/held.ts";
import { belongsWith, listed, needsCompany, onlyTitle, titlesOr3dsx } from "../held/pick.ts";
import { unpackToDisk } from "./unpack.ts";

export interface TitleOnDisk extends HeldTitle {
  /** The folder that its `stem` starts from. */
  readonly root: string;
  /** The files that it is read from, for `fileSink`'s `protect`. */
  readonly paths: readonly string[];
  /** Whether a path named this very title, and not a folder or zip that holds it among others. */
  readonly named: boolean;
}

export interface TitlesOnDisk {
  readonly titles: TitleOnDisk[];
  readonly leftOut: LeftOut[];
  /** Whether there was one path, and it is one title: a file, a zip with one title, or a folder with a TMD. */
  readonly isOne: boolean;
}

/**
 * Opens what a person names as an input: any file; a zip with one title, or `ARCHIVE/NAME`; a part of a split dump; a TMD;
 * or a folder with one title. `paths` are the files that it reads.
 */
export async function openInput(
  path: string,
  options: OpenHeldOptions = {},
): Promise<OpenHeld & Pick<TitleOnDisk, "paths">> {
  checkArgument(path, "string", "path");
  const title = onlyTitle(path, await titlesAt(path, { signal: options.signal }));
  return { ...(await title.open(options)), paths: title.paths };
}

/**
 * The titles that these paths name, and those in the folders and zips among them at any depth. Every other file is in
 * `leftOut`, and so is what cannot be read. A file that is named counts as a title whatever it holds.
 */
export async function findInputs(paths: readonly string[], options: FindTitlesOptions = {}): Promise<TitlesOnDisk> {
  checkArgument(paths, "list", "paths");
  const found: TitlesOnDisk[] = [];
  for (const path of paths) {
    try {
      const here = await titlesAt(path, options);
      found.push(here);
      if (here.titles.length > 0 || here.leftOut.some(({ error }) => error)) continue;
      const wanted = options.with3dsx ? "3DSX" : "CIA, card image or NCCH";
      throw new CtrkitError("not-found", `${path}: there is no ${wanted} there. Check the path.`);
    } catch (error) {
      if (!(error instanceof CtrkitError)) throw error;
      found.push({ titles: [], leftOut: [unreadable(path, error)], isOne: false });
    }
  }
  const isOne = found.length === 1 && found[0]!.isOne;
  return { titles: found.flatMap(({ titles }) => titles), leftOut: found.flatMap(({ leftOut }) => leftOut), isOne };
}

async function titlesAt(path: string, options: FindTitlesOptions): Promise<TitlesOnDisk> {
  const stats = statOf(path);
  if (stats?.isDirectory()) {
    const found = await inFolder(path, options);
    return onDisk(found, path, found.titles.length === 1 && isAtRoot(found.titles[0]!));
  }
  const location = stats ? path : ((await zipAbove(path)) ?? path);
  const file = { path: `/${basename(location)}`, data: await fileSource(location) };
  const found =
    location === path
      ? await inFile(file, dirname(path), options)
      : await inZip(file, path.slice(location.length).replaceAll("\\", "/").replace(/\/+$/, ""), options);
  if (found.titles.length === 0) onlyTitle(path, found);
  if (found.titles.length > 1) return onDisk(found, dirname(location), false);
  // Whoever names a zip does not ask about the text beside its title.
  return onDisk({ ...found, leftOut: found.leftOut.filter(({ error }) => error) }, dirname(location), true);
}

/** A folder that cannot be read does not hide the others. */
async function inFolder(
  root: string,
  options: FindTitlesOptions,
  wants: (path: string) => boolean = () => true,
): Promise<FoundTitles> {
  const failed: LeftOut[] = [];
  const tree = await readFolder(root, {
    filter: (path, name) => !isLitter(name) && wants(path),
    followLinks: true,
    onUnreadable: (error, path) => failed.push(unreadable(join(root, path), error)),
  });
  const files = tree.files.map(({ path, data }) => ({ path, data: { ...data, name: join(root, path) } }));
  const { titles, leftOut } = await findTitles(files, options);
  return { titles, leftOut: [...failed, ...leftOut] };
}

async function inFile(file: FileEntry, folder: string, options: FindTitlesOptions): Promise<FoundTitles> {
  if (needsCompany(file.path)) return inFolder(folder, options, (path) => belongsWith(file.path, path));
  if (await isZip(file.data)) return titlesOr3dsx(file, options);
  return { titles: [heldTitle(singleFile(file))], leftOut: [] };
}

async function inZip(zip: FileEntry, path: string, options: FindTitlesOptions): Promise<FoundTitles> {
  const files = await filesInZip(zip);
  const file = files.find((each) => each.path.normalize() === path.normalize());
  if (file && !needsCompany(path)) return { titles: [heldTitle(singleFile(file), zip)], leftOut: [] };
  const picked = files.filter((each) => (file ? belongsWith(file.path, each.path) : each.path.startsWith(`${path}/`)));
  if (picked.length > 0) return titlesInZip(zip, options, picked);
  const { titles } = await titlesInZip(zip, options);
  const advice = titles.length > 0 ? ` It has ${listed(titles)}` : "";
  throw new CtrkitError("not-found", `${zip.data.name}: it holds no ${path.slice(1)}.${advice}`, { fields: { path } });
}

/** Whether a title's TMD lies directly in the folder that was named, which then is that title. */
function isAtRoot({ heldAs, zipped, files }: HeldTitle): boolean {
  return heldAs === "TMD folder" && !zipped && parentOf(files[0]!.path) === "";
}

function onDisk({ titles, leftOut }: FoundTitles, root: string, isOne: boolean): TitlesOnDisk {
  const located = titles.map((title): TitleOnDisk => ({
    ...title,
    root,
    named: isOne,
    paths: title.files.map(({ data }) => data.name!),
    open: (options = {}) => title.open({ ...options, unpack: options.unpack ?? unpackToDisk }),
  }));
  return { titles: located, leftOut, isOne };
}

/** Whoever opens the path next says why it cannot be read. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** The zip that a path leads into, if there is one. */
async function zipAbove(path: string): Promise<string | undefined> {
  const parent = dirname(path);
  const stats = parent === path ? undefined : statOf(parent);
  if (stats) return stats.isFile() && (await isZip(await fileSource(parent))) ? parent : undefined;
  return parent === path ? undefined : zipAbove(parent);
}
