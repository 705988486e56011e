import { CtrkitError, isLitter, type FileEntry, type Source } from "@ctrkit/core";
import { formatTitleId, splitTitleId } from "@ctrkit/ncch";
import { openRomFs } from "@ctrkit/romfs";
import { isCheckedPatch, type Mod, type ModdedTitle } from "./mod.ts";
import { noMod, otherTitle, severalVariants } from "./refusals.ts";

/** The folder of a download that a player would copy to `luma/titles/ID` or `load/mods/ID`, or that `extract` wrote. */
export interface ModRoot {
  /** Its path in the mod, or the empty string. */
  readonly path: string;
  /** The title that its path names. */
  readonly id: string | undefined;
}

export interface ChosenRoot extends ModRoot {
  /** What the mod's own name adds in front of its paths: `/romfs` if it is that very folder. */
  readonly prefix: string;
  /** The loader that its path names. */
  readonly place: "luma" | "azahar" | undefined;
  /** The folder in which files count as the mod's at all. */
  readonly scope: string;
  /** The roots that are for other titles. */
  readonly foreign: readonly ModRoot[];
  /** The roots for this title that it hides, such as optional parts. */
  readonly extras: readonly ModRoot[];
  /** The numbered folders in it, each of which is for the content of that index. */
  readonly contents: readonly number[];
  /** The patches, if it holds some and nothing that a loader reads. Its folders then mean nothing. */
  readonly onlyPatches?: ReadonlySet<Source>;
}

export const CHECKED_PATCH = /\.(?:xdelta\d?|vcdiff|bps)$/i;
/** A whole content, as `extract --raw` names it. */
export const CONTENT_FILE = /\/(\d{1,5})\.(?:cxi|cfa)$/i;
const MARKER =
  /\/(?:(?:(?:extracted)?(?:romfs|exefs)|romfs_ext)\/|(?:code\.(?:bin|ips|bps)|(?:decrypted|custom)?(?:exheader|romfs|exefs)\.bin|\d{1,5}\.(?:cxi|cfa)|(?<=\/0\/)(?:icon|banner)\.(?:png|wav))$)/i;
/** These names turn up in people's working folders too, so they count only where nothing else does. */
const WEAK_MARKER = /\/(?:icon\.bin|banner\.(?:bnr|bin)|logo\.(?:bcma\.lz|bin))$/i;
const NUMBERED = /^(.*)\/(\d{1,5})$/s;
const TITLE_ID = /(?<![0-9a-f])0004[0-9a-f]{12}(?![0-9a-f])/gi;
const UPDATE_BITS = 0xen << 32n;
/** The most folders of one download that may each be a mod. */
const MOST_ROOTS = 1000;
/** A zip has to unpack a file to show its start. */
const MOST_SNIFFED = 100;

/** A name as a FAT card compares it. macOS also stores accents apart from their letters. */
export function fold(name: string): string {
  return name.normalize("NFC").toLowerCase();
}

export function isInside(path: string, folder: string): boolean {
  return path.startsWith(folder) && (path[folder.length] ?? "/") === "/";
}

export function absolute(path: string): string {
  return path.startsWith("/") ? path : `/${path}`;
}

/** The id under which both loaders look for a title's mods: an update's lie under its game's. */
export function modIdOf(titleId: bigint): string {
  return formatTitleId(splitTitleId(titleId).category === "Patch" ? titleId & ~UPDATE_BITS : titleId);
}

/** Finds the one folder that is meant for this title. Throws if there is none, or a choice. */
export async function findRoot(mod: Mod, title: ModdedTitle): Promise<ChosenRoot> {
  const [, outside = "", own = ""] =
    /^(.*?)((?:\/\d{1,5})?(?:\/(?:(?:extracted)?(?:romfs|exefs)|romfs_ext))?)\/*$/is.exec(
      `/${mod.name.replaceAll("\\", "/")}`,
    )!;
  const all = mod.files.map(({ path }) => absolute(path)).filter((path) => !isLitter(path));
  // A folder of that name may also be just the wrapping of a whole mod.
  const prefix = all.some((path) => /\/(?:luma\/titles|load\/mods)\//i.test(path)) ? "" : own;
  const scope = scopeOf(mod, all);
  const files = mod.files
    .filter(({ path }) => !isLitter(path) && isInside(absolute(path), scope))
    .map(({ path, data }) => ({ path: prefix + absolute(path), data }));
  const paths = files.map(({ path }) => path);

  const marked = rootsOf(paths, MARKER);
  const onlyPatches = marked.length === 0 ? await patchesAmong(files) : undefined;
  const found = onlyPatches ? [""] : marked.length > 0 ? marked : rootsOf(paths, WEAK_MARKER);
  if (found.length === 0) throw noMod(mod, paths);
  const folders = await withContents(found, files, title);
  if (folders.size > MOST_ROOTS) throw new CtrkitError("limit", `It holds over ${MOST_ROOTS} mods. Name one's folder.`);
  // A patch's checksums say more than an id in its name.
  const idOf = (path: string): string | undefined =>
    onlyPatches ? undefined : `${outside.split("/").at(-1)}${path}`.match(TITLE_ID)?.at(-1)?.toLowerCase();
  const roots = Array.from(folders.keys(), (path) => ({ path, id: idOf(path) }));

  const ids = [modIdOf(title.titleId), formatTitleId(title.titleId)];
  const wanted = ids.find((id) => roots.some((root) => root.id === id));
  const foreign = roots.filter(({ id }) => id !== undefined && id !== wanted);
  // A folder without an id, beside one for another title, is that mod's copy for the other loader.
  if (wanted === undefined && foreign.length > 0)
    throw await otherTitle(mod.name, [...new Set(foreign.map(({ id }) => id!))], title);
  const fitting = roots.filter((root) => !foreign.includes(root));
  // A loader would not look into a root's other folders, unless one of them is named for the title.
  const hides = (winner: ModRoot, loser: ModRoot): boolean =>
    winner.id === loser.id ? isInside(loser.path, winner.path) : !loser.id && isInside(winner.path, loser.path);
  const variants = fitting.filter((root) => !fitting.some((other) => other !== root && hides(other, root)));
  if (variants.length > 1)
    throw severalVariants(
      mod.name,
      variants.map(({ path }) => path.slice(prefix.length)),
    );

  const root = variants[0]!;
  const loader = /\/(?:(luma\/titles)|load\/mods)\/[^/]+$/i.exec(outside + root.path);
  const place = loader ? (loader[1] ? "luma" : "azahar") : undefined;
  const extras = fitting.filter((other) => other !== root);
  return { ...root, prefix, scope, foreign, extras, place, onlyPatches, contents: folders.get(root.path)! };
}

/** Patchers leave the name to the author, so `.patch`, `.xd` and none at all turn up too. */
async function patchesAmong(files: readonly FileEntry[]): Promise<Set<Source> | undefined> {
  const patches = new Set(files.filter(({ path }) => CHECKED_PATCH.test(path)).map(({ data }) => data));
  for (const { data } of files.length > MOST_SNIFFED ? [] : files)
    if (!patches.has(data) && (await isCheckedPatch(data))) patches.add(data);
  return patches.size > 0 ? patches : undefined;
}

function rootsOf(paths: readonly string[], marker: RegExp): string[] {
  const roots = new Set<string>();
  for (const path of paths) {
    // What lies before a title's own folder is wrapping, even if it is called romfs.
    const start = /\/(?:titles|mods)\/[0-9a-f]{16}(?=\/)/i.exec(path)?.index ?? 0;
    const at = path.slice(start).search(marker);
    if (at >= 0) roots.add(path.slice(0, start + at));
  }
  return [...roots].sort();
}

/**
 * The roots, each with the numbered folders that belong to it. People also number a mod's variants, so beside a game a
 * folder counts as a content only in the company of content 0, in the title's own folder, or if it has a file of that
 * content.
 */
async function withContents(
  roots: readonly string[],
  files: readonly FileEntry[],
  title: ModdedTitle,
): Promise<Map<string, number[]>> {
  const isDlc = splitTitleId(title.titleId).category === "AddOnContents";
  const known = new Set(roots);
  const folders = new Map<string, number[]>();
  for (const root of roots) {
    const [, parent, number] = NUMBERED.exec(root) ?? [];
    const hasOwnFile = async (): Promise<boolean> => {
      for (const file of files.filter(({ path }) => isInside(path, root)))
        for (const path of await romFsPathsOf(file.path.slice(root.length), file.data))
          if (await title.hasFile(Number(number), path)) return true;
      return false;
    };
    const isContent =
      parent !== undefined &&
      (isDlc || known.has(`${parent}/0`) || /\/titles\/[0-9a-f]{16}$/i.test(parent) || (await hasOwnFile()));
    const folder = isContent ? parent : root;
    if (!folders.has(folder)) folders.set(folder, []);
    if (isContent) folders.get(folder)!.push(Number(number));
  }
  return folders;
}

/** The RomFS files that a mod's file is for, or holds. */
async function romFsPathsOf(path: string, data: Source): Promise<string[]> {
  if (/^\/romfs\.bin$/i.test(path))
    return (await openRomFs(data, { keepDamaged: true })).files().map((file) => file.path);
  return /^\/romfs(?:_ext)?(\/.*?)(?:\.(?:stub|ips|bps|xdelta))?$/is.exec(path)?.slice(1) ?? [];
}

function scopeOf({ name, variant }: Mod, paths: readonly string[]): string {
  const parts = (variant ?? "").split(/[/\\]/).filter((part) => part !== "" && part !== ".");
  if (parts.length === 0) return "";
  const asked = `/${parts.join("/")}`;
  const found = paths.find((path) => isInside(path, asked)) ?? paths.find((path) => isInside(fold(path), fold(asked)));
  if (found) return found.split("/", parts.length + 1).join("/");
  const message = `${name}: it has no folder or file ${JSON.stringify(variant)}.`;
  throw new CtrkitError("not-found", message, { fields: { variant } });
}
