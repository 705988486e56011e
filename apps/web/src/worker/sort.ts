// Tells what each picked file is for. Nothing is passed over: what has no use becomes an item with the reason.

import { blobSource, hasMagic, isLitter, type Source } from "@ctrkit/core";
import { isKeyFile, LARGEST_KEY_FILE, readKeys } from "@ctrkit/crypto";
import { detectFormat, findTitles, isLoneMod, readDat, targetNamedBy, type HeldTitle } from "@ctrkit/title";
import { isZip, openZip } from "@ctrkit/zip";
import type { Folder, Item, Part, RequestOf } from "../protocol.ts";
import { unlessFaulty, type Context } from "./context.ts";
import { treeOf, withoutNumber } from "./inputs.ts";

type Entry = Folder["files"][number];
type Use = Item["use"];

/** A browser takes some 10 ms to look into a file. Of more than these, only the likely ones are opened. */
const MOST_FILES_OPENED = 100;
const SMALLEST_GAME = 16 * 2 ** 20;

const PROGRAM_NAME = /\.(z?3dsx|elf)$/i;
const PATCH_NAME = /\.(ips|bps|ups|xdelta\d?|vcdiff)$|(^|\/)(code|exheader|romfs|exefs)[^/]*\.bin$/i;
/** A game's own files may have any name. */
const INSIDE_GAME = /\/(romfs|romfs_ext|exefs)\//i;
const TMD_FOLDER_NAME = /\.(tmd|tik)$|\/((tmd|cetk)(\.\d+)?|[\da-f]{8}(\.app)?)$/i;
/** The contents that lie beside one of these are parts of the mod, and no games. */
const RAW_PART = /\/(romfs|exefs)\.bin$/i;

/** Which part of a new CIA a file is, by its name. Of two for one part, the earlier row is the likelier. */
const PART_NAMES: readonly [RegExp, Part][] = [
  [/\.bnr$|banner[^/]*\.bin$/i, "banner"],
  [/\.(cgfx|bcres)$|banner[^/]*\.(png|jpe?g)$/i, "banner"],
  [/\.(icn|smdh)$|icon[^/]*\.bin$/i, "icon"],
  [/icon[^/]*\.(png|jpe?g)$/i, "icon"],
  [/(audio|banner|sound)[^/]*\.(wav|ogg|b?cwav)$/i, "audio"],
  [/\.rsf$/i, "rsf"],
  // A project has other pictures and sounds too, so these count only outside its subfolders.
  [/^(\/[^/]*){1,2}\.(png|jpe?g)$/i, "icon"],
  [/^(\/[^/]*){1,2}\.(wav|ogg|b?cwav)$/i, "audio"],
];

function belongsToMod(path: string): boolean {
  return INSIDE_GAME.test(path) || PATCH_NAME.test(path);
}

/** Archives, numbered parts, and the files beside a TMD count too. */
function mayHoldTitle({ path, file }: Entry): boolean {
  const isHolder = /\.(zip|7z|rar|\d+)$/i.test(path) || TMD_FOLDER_NAME.test(path);
  return isHolder || targetNamedBy(path) !== undefined || file.size >= SMALLEST_GAME;
}

function isPart(use: Use): boolean {
  return PART_NAMES.some(([, part]) => part === use);
}

function partRow(path: string): number {
  return PART_NAMES.findIndex(([pattern]) => pattern.test(path));
}

function fileItem(use: Use, { path, file }: Entry): Item {
  return { use, name: path.slice(1), from: file, size: file.size };
}

function folderItem(use: Use, from: Folder): Item {
  return { use, name: from.name, from, size: from.files.reduce((sum, { file }) => sum + file.size, 0) };
}

function heldItem(held: HeldTitle, byPath: ReadonlyMap<string, Entry>): Item {
  const use = held.format === "3dsx" ? "program" : "title";
  const files = held.files.map(({ path }) => byPath.get(path)!);
  if (held.heldAs === "file" && !held.zipped) return fileItem(use, files[0]!);
  return {
    ...folderItem(use, { name: "", files, folders: [] }),
    name: held.name,
    isZipped: held.zipped,
    stem: held.stem.split("/").at(-1),
  };
}

async function holdsKeys(path: string, data: Source): Promise<boolean> {
  if (data.size > LARGEST_KEY_FILE) return false;
  const { aes, seeds } = await readKeys([{ path, data }], { anyName: true });
  return aes.size > 0 || Boolean(seeds?.size);
}

function inMod(item: Item): Item {
  return { ...item, isInMod: true };
}

/** A zipped mod, and the titles that lie beside its files. `paths` are those in the zip. */
async function zippedMod(entry: Entry, paths: readonly string[]): Promise<Item[]> {
  const mod = fileItem("mod", entry);
  const hasTitle = paths.some((path) => targetNamedBy(path) && !INSIDE_GAME.test(path));
  if (!hasTitle || paths.length > MOST_FILES_OPENED || paths.some((path) => RAW_PART.test(path))) return [mod];
  const { titles } = await findTitles(treeOf({ name: "", files: [entry], folders: [] }));
  const beside = titles.filter(({ name }) => !belongsToMod(name));
  return [mod, ...beside.map((held) => inMod(heldItem(held, new Map([[entry.path, entry]]))))];
}

/** What a file gives if its name, or the names in it, settle its use. */
async function settledItems(entry: Entry, isLoose: boolean): Promise<Item[] | undefined> {
  const { path, file } = entry;
  const data = blobSource(file);
  if (isKeyFile(withoutNumber(path))) return [fileItem("keys", entry)];
  if (PROGRAM_NAME.test(path)) return [fileItem("program", entry)];
  if (isLoose && (await isLoneMod(data))) {
    // A romfs.bin can also be looked into.
    return [fileItem("mod", entry), ...((await detectFormat(data)) ? [inMod(fileItem("title", entry))] : [])];
  }
  const paths = /\.zip$/i.test(path) ? (await openZip(data)).files.map((member) => member.path) : [];
  const isHomebrew = paths.some((member) => /^\/[^/]*\.z?3dsx$/i.test(member));
  if (paths.some(belongsToMod) && !isHomebrew) return zippedMod(entry, paths);
  if (!paths.some((member) => isKeyFile(member)) || paths.some((member) => targetNamedBy(member))) return undefined;
  return [
    { ...fileItem("unreadable", entry), reason: "It holds key files. Unpack it first.", remedy: "unpack-archive" },
  ];
}

/** The use of a file that holds no title. Of the many files of a folder, only the names are looked at. */
async function lastUse({ path, file }: Entry, isLoose: boolean): Promise<Use | undefined> {
  const data = blobSource(file);
  if (partRow(path) >= 0) return PART_NAMES[partRow(path)]![1];
  if ((isLoose || /\.(dat|xml|zip)$/i.test(path)) && (await unlessFaulty(readDat(data)))) return "dat";
  if (!isLoose) return undefined;
  if (await hasMagic(data, "\x7fELF")) return "program";
  if (await holdsKeys(path, data)) return "keys";
  // The mod's plan says best why a zip is of no use.
  if (await isZip(data)) return "mod";
  // A RomFS or a save can still be looked into.
  return (await detectFormat(data)) && "title";
}

/** Of several for one place the last is used, so a higher rank goes first. A 3DSX brings more than an ELF does. */
function rankOf({ use, name }: Item): number {
  return use === "program" ? Number(/\.elf$/i.test(name)) : partRow(`/${name}`);
}

async function sortFiles(entries: readonly Entry[], isLoose: boolean, { options }: Context): Promise<Item[]> {
  const items: Item[] = [];
  const rest = new Map<string, Entry>();
  const addOther = async (entry: Entry, reason: string): Promise<void> => {
    const use = await unlessFaulty(lastUse(entry, isLoose));
    if (isLoose && TMD_FOLDER_NAME.test(entry.path))
      reason = "It is one file of a title with a TMD. Put all of them into one folder, and add that.";
    items.push(use ? fileItem(use, entry) : { ...fileItem("other", entry), reason });
  };
  for (const entry of entries) {
    const settled = await unlessFaulty(settledItems(entry, isLoose));
    if (settled) items.push(...settled);
    else if (entries.length <= MOST_FILES_OPENED || mayHoldTitle(entry)) rest.set(entry.path, entry);
    else await addOther(entry, "It is too small for a game, and not named like a title.");
  }
  const tree = treeOf({ name: "", files: [...rest.values()], folders: [] });
  const { titles, leftOut } = await findTitles(tree, { ...options, with3dsx: true });
  items.push(...titles.map((held) => heldItem(held, rest)));
  for (const { name, reason, error } of leftOut) {
    const entry = rest.get(`/${name}`);
    if (error) {
      const holder = entry ?? [...rest.values()].find(({ path }) => `/${name}`.startsWith(path))!;
      items.push({ ...fileItem("unreadable", holder), name, reason: error.message, remedy: error.remedy });
    } else if (entry) {
      // What else a title's zip holds is part of that item.
      await addOther(entry, reason);
    }
  }
  return items.sort((a, b) => rankOf(b) - rankOf(a));
}

/** The RomFS of a project: its shallowest folder of that name. */
function romFsIn({ name, files, folders }: Folder): Folder | undefined {
  const roots = files.flatMap(({ path }) => /^.*?\/romfs(?=\/)/i.exec(path)?.[0] ?? []);
  const root = roots.reduce((best, path) => (path.length < best.length ? path : best), roots[0] ?? "");
  if (root === "") return undefined;
  const isInside = (path: string): boolean => path.startsWith(`${root}/`);
  return {
    name: name + root,
    files: files.flatMap(({ path, file }) => (isInside(path) ? { path: path.slice(root.length), file } : [])),
    folders: folders.filter(isInside).map((path) => path.slice(root.length)),
  };
}

/** A patch may have any name. */
async function holdsPatch(items: readonly Item[]): Promise<boolean> {
  for (const { use, from } of items.length > MOST_FILES_OPENED ? [] : items)
    if (use === "other" && (await unlessFaulty(isLoneMod(blobSource(from as File))))) return true;
  return false;
}

async function sortFolder(folder: Folder, context: Context): Promise<Item[]> {
  const all = folder.files.map(({ path, file }) => ({ path: `/${folder.name}${path}`, file }));
  const outside = all.filter(({ path }) => !isLitter(path) && !INSIDE_GAME.test(path));
  const items = await sortFiles(outside, false, context);
  const count = (...uses: Use[]): number => items.filter(({ use }) => uses.includes(use)).length;
  const looksLikeMod = all.some(({ path }) => belongsToMod(path)) || (await holdsPatch(items));
  // A project has a romfs folder too. A mod may bring a tool, but not as an ELF or at its top.
  const isProject = items.some(
    ({ use, name }) => use === "program" && (!looksLikeMod || /^[^/]*\/[^/]*$|\.elf$/i.test(name)),
  );
  if (isProject) {
    const romfs = romFsIn(folder);
    return romfs ? [...items, folderItem("romfs", romfs)] : items;
  }
  const whole = folderItem("mod", folder);
  if (all.some(({ path }) => RAW_PART.test(path))) return [whole];
  if (looksLikeMod && count("title") > 1) return [...items.filter(({ name }) => !belongsToMod(name)), whole];
  if (looksLikeMod) return [...items.filter(({ use }) => use === "title" || use === "keys").map(inMod), whole];
  const holdsOnlyParts = items.length > 0 && items.every(({ use }) => isPart(use)) && count("icon") <= 2;
  return count("title", "mod", "keys", "dat", "unreadable") > 0 || holdsOnlyParts ? items : [whole];
}

/** What a box or a button is for settles what the bytes leave open. A game that lands on the icon's row is still a game. */
function directed(item: Item, purpose: Use | undefined): Item {
  if (!purpose || purpose === "romfs") return item;
  const isOpen = item.use === "other" || (isPart(item.use) && isPart(purpose));
  return isOpen ? { ...item, use: purpose, reason: undefined } : item;
}

export async function sort({ picked, purpose }: RequestOf<"sort">, context: Context): Promise<Item[]> {
  const items: Item[] = [];
  // Files of one name cannot lie in one tree.
  const groups: Map<string, Entry>[] = [];
  for (const each of picked) {
    if (each instanceof File) {
      const path = `/${each.name}`;
      const group = groups.find((files) => !files.has(path)) ?? groups[groups.push(new Map()) - 1]!;
      group.set(path, { path, file: each });
    } else if (each.error) items.push({ ...folderItem("unreadable", each), reason: each.error });
    else if (purpose === "mod" || purpose === "romfs") items.push(folderItem(purpose, each));
    else items.push(...(await sortFolder(each, context)));
  }
  for (const group of groups)
    for (const item of await sortFiles([...group.values()], true, context)) items.push(directed(item, purpose));
  return items;
}
