/** Level 3: a header, a hash table and an entry table for the folders, the same two for the files, and the data. */
import { alignUp, layout, u32le } from "@ctrkit/core";

const Table = layout("RomFS table", 8, { offset: [0, u32le], size: [4, u32le] });

export const Level3Header = layout("RomFS level 3 header", 0x28, {
  headerSize: [0x00, u32le],
  folderBuckets: [0x04, Table],
  folders: [0x0c, Table],
  fileBuckets: [0x14, Table],
  files: [0x1c, Table],
  dataOffset: [0x24, u32le],
});

// Entries are read and written in place, by these offsets, because there can be hundreds of thousands. A link is the
// offset of an entry in its table.

export const FolderFields = {
  kind: "folder",
  parent: 0x00,
  sibling: 0x04,
  firstFolder: 0x08,
  firstFile: 0x0c,
  nextInBucket: 0x10,
  nameSize: 0x14,
  name: 0x18,
} as const;

export const FileFields = {
  kind: "file",
  parent: 0x00,
  sibling: 0x04,
  dataOffset: 0x08,
  dataSize: 0x10,
  nextInBucket: 0x18,
  nameSize: 0x1c,
  name: 0x20,
} as const;

export type EntryFields = typeof FolderFields | typeof FileFields;

/** The link that leads nowhere. */
export const NONE = 0xffffffff;
/** The link to the root folder. */
export const ROOT = 0;

/** The tables are held in memory. This is room for about half a million files, several times what a game has. */
export const MAX_TABLES_SIZE = 32 * 2 ** 20;
/** In UTF-16 units. It bounds the depth of folders too. */
export const MAX_PATH_LENGTH = 4096;

/**
 * A folder's name is stored once, and repeated in every path below it. This allows several hundred units for each entry,
 * and one chain of folders that is as deep as a path can be.
 */
export function mostPathUnits(tablesSize: number): number {
  return 8 * tablesSize + MAX_PATH_LENGTH ** 2 / 4;
}

/** Files may share their data, but not so that a small image fills a disk. */
export function mostFileBytes(level3Size: number): number {
  return 16 * level3Size + 2 ** 20;
}

export function entrySize(fields: EntryFields, name: string): number {
  return fields.name + alignUp(name.length * 2, 4);
}

/** Where the bucket of a name is, in a hash table of `tableSize` bytes. */
export function bucketOffset(parent: number, name: string, tableSize: number): number {
  let hash = parent ^ 123456789;
  for (let i = 0; i < name.length; i++) hash = ((hash >>> 5) | (hash << 27)) ^ name.charCodeAt(i);
  return ((hash >>> 0) % (tableSize >>> 2)) * 4;
}

/** Whether a name means one thing inside its folder, and nothing outside it. */
export function isValidName(name: string): boolean {
  return name !== "" && name !== "." && name !== ".." && !name.includes("/") && !name.includes("\0");
}

/** A name or a path for a message: short, and with nothing that a terminal would act on. */
export function quote(text: string): string {
  const shown = JSON.stringify(text.length > 200 ? `${text.slice(0, 100)}...${text.slice(-100)}` : text);
  return shown.replace(/[\x7f-\x9f]/g, (character) => `\\u00${character.charCodeAt(0).toString(16)}`);
}
