import { bytesSource, counted, createTree, type Code, type FileEntry, type FileTree, type Warning } from "@ctrkit/core";
import { decodeExheader, patchExheader, splitTitleId } from "@ctrkit/ncch";
import { createBps } from "@ctrkit/patch";
import { EXEFS_FILES } from "../patch/assets.ts";
import { fold, modIdOf } from "../patch/find-root.ts";
import type { Program } from "../patch/draft.ts";
import type { FieldChange } from "../rules/field-changes.ts";
import type { Parts } from "./parts.ts";

export interface FileChange {
  /** What the second title does with it. */
  readonly action: "added" | "changed" | "removed";
  /** As `listImage` names it in a CIA: `0/romfs/maps/1.bin`. A whole content, or an empty folder, ends with `/`. */
  readonly path: string;
  /** Its size in the first title. */
  readonly sizeBefore?: number;
  /** Its size in the second. */
  readonly sizeAfter?: number;
}

/** A mod, for `writeTree` or `writeZip`. It is empty if a mod can carry none of the differences. */
export interface ModTree extends FileTree {
  /** The folder that holds all of it: `luma/titles/ID`. */
  readonly root: string;
}

interface Compared {
  readonly titleId: bigint;
  /** That of the first content. */
  readonly index: number;
  /** The contents that both have, as each title has them. */
  readonly contents: ReadonlyMap<number, readonly [Parts, Parts]>;
}

const ASSETS = new Map([
  ["exefs/icon.bin", EXEFS_FILES.icon],
  ["exefs/banner.bin", EXEFS_FILES.banner],
  ["logo.bin", EXEFS_FILES.logo],
]);
const MOST_NAMED = 5;

/** Writes only what both loaders read, where it can: whole files in romfs/, one code.*, and an exheader.bin of 0x800 bytes. */
export function makeMod(
  diff: { fields: readonly FieldChange[]; files: readonly FileChange[] },
  { titleId, index, contents }: Compared,
  onWarning?: (warning: Warning) => void,
): ModTree {
  const root = `luma/titles/${modIdOf(titleId).toUpperCase()}`;
  const files = new Map<string, FileEntry["data"]>();
  const folders: string[] = [];
  const lost = { azaharOnly: [] as string[], noLoader: [] as string[], notInMod: [] as string[] };
  const [before, after] = contents.get(index)!;
  const old = before.program;
  const now = after.program;
  const isDlc = splitTitleId(titleId).category === "AddOnContents";

  for (const { action, path: full } of diff.files) {
    const own = parseInt(full);
    const path = full.slice(full.indexOf("/") + 1);
    const data = contents.get(own)?.[1].files.get(path);
    // Azahar lays a DLC's mod over each of its contents. Of other titles, only the first content gets it.
    const isLoaded = isDlc
      ? [...contents].every(([other, [{ files }]]) => other === own || !files.has(path))
      : own === index;
    const folder = isLoaded ? "" : `${own}/`;
    let limit: string[] | undefined;
    if (path.startsWith("romfs/") && data) files.set(folder + path, data);
    else if (path.startsWith("romfs/") && action === "added") folders.push(`${root}/${folder}${path.slice(0, -1)}`);
    else if (path.startsWith("romfs/") && !path.endsWith("/")) {
      files.set(`${folder}${path.replace("romfs", "romfs_ext")}.stub`, bytesSource(""));
      limit = path.split("/").length > 2 ? lost.noLoader : lost.azaharOnly;
    } else if (ASSETS.has(path) && data) {
      files.set(`${folder}exefs/${ASSETS.get(path)}`, data);
      limit = lost.azaharOnly;
    } else if (path === "exefs/code.bin" && own === index && old && now) files.set(...codeOf(old, now));
    else limit = lost.notInMod;
    (isLoaded || limit === lost.notInMod ? limit : lost.noLoader)?.push(full);
  }
  // A lone spelling would replace the game's file of another spelling.
  const written = new Set([...files.keys()].map(fold));
  for (const [path, data] of after.files)
    if (path.startsWith("romfs/") && written.has(fold(path))) files.set(path, data);

  // As on an SD card, a folder keeps the spelling that it has.
  const spellings = new Map([...after.folders, ...before.folders].map((path) => [fold(path), path]));
  const existing = new Set(before.folders);
  for (const path of after.folders) {
    if (!existing.has(path) && spellings.get(fold(path)) !== path)
      lost.notInMod.push(`the letter case of ${index}/${path}/`);
  }

  for (const { field, content } of diff.fields) {
    const part = content === undefined ? field.split(".")[0] : undefined;
    if (part === "exheader" && old && now) files.set("exheader.bin", bytesSource(exheaderOf(old, now)));
    else if (part !== "icon" && part !== "accessDescriptor")
      lost.notInMod.push(content === undefined ? field : `${field} of content ${content}`);
  }

  const warn = (code: Code, items: string[], text: string): void => {
    const more = items.length > MOST_NAMED ? ` and ${counted(items.length - MOST_NAMED, "other")}` : "";
    if (items.length > 0)
      onWarning?.({ code, message: `${text}: ${items.slice(0, MOST_NAMED).join(", ")}${more}.`, fields: { items } });
  };
  warn(
    "azahar-only",
    lost.azaharOnly,
    "Luma3DS cannot remove files or replace the icon, banner or logo. Azahar and baking do",
  );
  warn(
    "no-loader",
    lost.noLoader,
    "No loader obeys a stub in a subfolder, or changes one content alone, so only baking does these",
  );
  warn("not-in-mod", lost.notInMod, "A mod cannot carry these differences");
  const entries = Array.from(files, ([path, data]) => ({ path: `${root}/${path}`, data }));
  return Object.assign(createTree({ files: entries, folders }), { root });
}

/** A BPS shows a wrong revision, and holds little of the game. For grown code only the whole file suits both loaders. */
function codeOf(old: Program, now: Program): [path: string, data: FileEntry["data"]] {
  return old.code.length === now.code.length
    ? ["code.bps", bytesSource(createBps(old.code, now.code))]
    : ["code.bin", bytesSource(now.code)];
}

/** The loaders take the flag for compression from the mod's exheader, and apply it to the game's own code. */
function exheaderOf(old: Program, now: Program): Uint8Array {
  const { compressedCode, sdApplication, jumpId, accessControl } = decodeExheader(old.exheader);
  return patchExheader(now.exheader, { compressedCode, sdApplication, jumpId, programId: accessControl.programId });
}
