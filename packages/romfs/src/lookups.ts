/** A game opens its files by name, through the hash tables. A tree can be walked and still fail at that. */
import { bytesSource, CtrkitError, patchSource, type Source } from "@ctrkit/core";
import { damagedTables } from "./entry-table.ts";
import { Level3Header, quote, ROOT } from "./format.ts";
import { walk, type Tables } from "./tables.ts";

/** Why the hash tables do not lead to everything that the folders list, if that is so. */
export function lookupFault(tables: Tables): string | undefined {
  let lost: string | undefined;
  try {
    const hasFolder = tables.folders.findable();
    const hasFile = tables.files.findable();
    walk(tables, (table, entry, name, folder, parent) => {
      const has = table === tables.files ? hasFile : hasFolder;
      if (!has(entry) || table.get(entry, table.fields.parent) !== parent) lost ??= `${folder}/${name}`;
    });
  } catch (error) {
    if (error instanceof CtrkitError) return error.message;
    throw error;
  }
  return lost && `RomFS tables: ${quote(lost)} is listed, but a lookup by its name fails.`;
}

/** Level 3 with hash tables that fit its folders. It changes `tables`. If they fit already, no byte changes. */
export function withFixedLookups(tables: Tables): Source {
  if (lookupFault(tables) === undefined) return tables.level3;
  const { folderBuckets, folders, fileBuckets, files } = Level3Header.decode(tables.image);
  let end = Level3Header.size;
  for (const { offset, size } of [folderBuckets, folders, fileBuckets, files].sort((a, b) => a.offset - b.offset)) {
    if (offset < end || offset + size > tables.dataOffset) throw damagedTables("they overlap each other or the data");
    end = offset + size;
  }
  const addFolder = tables.folders.refill();
  const addFile = tables.files.refill();
  addFolder(ROOT, ROOT, "");
  walk(tables, (table, entry, name, _folder, parent) => {
    (table === tables.files ? addFile : addFolder)(entry, parent, name);
  });
  return patchSource(tables.level3, 0, bytesSource(tables.image));
}
