import { within, type Source, type TaskOptions, type TreeInput } from "@ctrkit/core";
import { checkArgument, partsOf } from "@ctrkit/core/utils";
import { buildLevel3 } from "./build-level3.ts";
import { folderTree } from "./folder-tree.ts";
import { findHashTree, level3Of } from "./image.ts";
import { addHashTree } from "./ivfc.ts";
import { withFixedLookups } from "./lookups.ts";
import { readTables } from "./tables.ts";

export interface BuildRomFsOptions extends TaskOptions {
  /** Folders that should exist even if they hold no file. */
  folders?: Iterable<string>;
  /** Leave the hash tree out, as a 3DSX wants it. No file is read until the result is. */
  bare?: boolean;
  /** Give 3dstool's bytes: names are sorted without regard to case, and an empty file has an offset like any other. */
  like3dstool?: boolean;
}

/**
 * A RomFS with its hash tree. Of two files with one path the later wins, so `[...romfs.files(), replacement]` patches
 * an image. Each file is read once now, for the hashes, and again when the result is read.
 */
export async function buildRomFs(tree: TreeInput, options: BuildRomFsOptions = {}): Promise<Source> {
  const { files, folders } = partsOf(tree, "files");
  checkArgument(options, "object", "options");
  checkArgument(options.folders, "list?", "options.folders");
  const level3 = buildLevel3(folderTree(files, [...folders, ...(options.folders ?? [])]), options.like3dstool);
  return options.bare ? level3 : addHashTree(level3, options);
}

export interface WrapRomFsOptions extends TaskOptions {
  /** Write the hash tables of the names again if a lookup would fail, as it does after a name was edited. */
  fixLookups?: boolean;
}

/**
 * A RomFS with a new hash tree, from a bare level 3 or from an image whose hashes are stale. Level 3 is not changed,
 * except by `fixLookups`.
 */
export async function wrapRomFs(source: Source, options: WrapRomFsOptions = {}): Promise<Source> {
  checkArgument(source, "source", "source");
  const level3 = await within(source.name, async () => {
    // New hashes would make broken tables look sound.
    const tables = await readTables(level3Of(source, await findHashTree(source)));
    return options.fixLookups ? withFixedLookups(tables) : tables.level3;
  });
  return addHashTree(level3, options);
}
