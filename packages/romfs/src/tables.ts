import { checkRange, CtrkitError, formatSize, hex, readBytes, type Source } from "@ctrkit/core";
import { damagedTables, EntryTable } from "./entry-table.ts";
import {
  FileFields,
  FolderFields,
  isValidName,
  Level3Header,
  MAX_PATH_LENGTH,
  MAX_TABLES_SIZE,
  mostFileBytes,
  mostPathUnits,
  NONE,
  quote,
  ROOT,
} from "./format.ts";
import type { Extent } from "./ivfc.ts";

/** Everything of level 3 but the files' data. */
export interface Tables {
  readonly level3: Source;
  readonly folders: EntryTable;
  readonly files: EntryTable;
  /** Where the tables end. */
  readonly size: number;
  /** The bytes of level 3 up to there, which the tables are views of. */
  readonly image: Uint8Array;
  readonly dataOffset: number;
}

/** Called for each folder below the root and each file. `folder` is the path of the one that holds it, or "". */
export type Visitor = (table: EntryTable, entry: number, name: string, folder: string, parent: number) => void;

/** Reads the tables and checks the whole tree, so that nothing that is done with it later can go astray. */
export async function readTables(level3: Source): Promise<Tables> {
  const header = await Level3Header.read(level3);
  if (header.headerSize !== Level3Header.size) {
    throw damagedTables(`their header claims ${hex(header.headerSize)} bytes, not ${hex(Level3Header.size)}`);
  }
  const extents = [header.folderBuckets, header.folders, header.fileBuckets, header.files];
  const size = Math.max(Level3Header.size, ...extents.map((extent) => extent.offset + extent.size));
  checkRange(level3, 0, size, "The RomFS file table");
  if (size > MAX_TABLES_SIZE) {
    const sizes = `${formatSize(size)}, and the most is ${formatSize(MAX_TABLES_SIZE)}`;
    throw new CtrkitError("limit", `RomFS tables: they claim ${sizes}. The image is damaged: get a fresh copy.`);
  }

  const image: Uint8Array = await readBytes(level3, 0, size);
  const view = (extent: Extent): DataView => new DataView(image.buffer, extent.offset, extent.size);
  const tables = {
    level3,
    folders: new EntryTable(FolderFields, view(header.folderBuckets), view(header.folders)),
    files: new EntryTable(FileFields, view(header.fileBuckets), view(header.files)),
    size,
    image,
    dataOffset: header.dataOffset,
  };
  checkTree(tables);
  return tables;
}

/** Visits the tree in the order it is stored: a folder's files, its folders, and then what each of those holds. */
export function walk({ folders, files }: Tables, visit: Visitor, withFiles = true): void {
  const pending = [{ parent: ROOT, path: "" }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { parent, path } = next;
    const firstFile = withFiles ? folders.get(parent, FolderFields.firstFile) : NONE;
    for (let at = firstFile; at !== NONE; at = files.get(at, FileFields.sibling)) {
      files.check(at);
      visit(files, at, files.name(at), path, parent);
    }
    const children: typeof pending = [];
    let at = folders.get(parent, FolderFields.firstFolder);
    for (; at !== NONE; at = folders.get(at, FolderFields.sibling)) {
      folders.check(at);
      const name = folders.name(at);
      visit(folders, at, name, path, parent);
      children.push({ parent: at, path: `${path}/${name}` });
    }
    while (children.length > 0) pending.push(children.pop()!);
  }
}

/** Where a file's data is in level 3. Tools disagree on the offset of an empty file, so that is ignored. */
export function extentOf({ files, dataOffset }: Tables, entry: number): Extent {
  const size = files.getSize(entry, FileFields.dataSize);
  return { offset: size === 0 ? 0 : dataOffset + files.getSize(entry, FileFields.dataOffset), size };
}

function checkTree(tables: Tables): void {
  const { level3, folders, files } = tables;
  // No word of a table may belong to two entries. That rules out cycles, and bounds the work by the tables' size.
  const takenByFolders = new Uint8Array(Math.ceil(folders.entries.byteLength / 4));
  const takenByFiles = new Uint8Array(Math.ceil(files.entries.byteLength / 4));
  folders.check(ROOT);
  takenByFolders.fill(1, 0, FolderFields.name / 4);
  const names = new Set<string>();
  let namesParent = ROOT;
  let pathsLeft = mostPathUnits(tables.size);
  let dataLeft = mostFileBytes(level3.size);

  walk(tables, (table, entry, name, folder, parent) => {
    const { kind } = table.fields;
    const taken = table === files ? takenByFiles : takenByFolders;
    for (let word = entry / 4, end = word + table.size(entry) / 4; word < end; word++) {
      if (taken[word]!++ === 0) continue;
      const link = `${quote(folder || "/")} links to the ${kind} ${quote(name)} at ${hex(entry)}`;
      throw damagedTables(`${link}, which is in use already: a cycle or a shared entry`);
    }

    if (!isValidName(name)) {
      throw damagedTables(`${quote(folder || "/")} holds a ${kind} with the forbidden name ${quote(name)}`);
    }
    if (folder.length + 1 + name.length > MAX_PATH_LENGTH) {
      const reason = `the path ${quote(`${folder}/${name}`)} is longer than ${MAX_PATH_LENGTH} characters`;
      throw new CtrkitError("limit", `RomFS tables: ${reason}. The image is damaged: get a fresh copy.`);
    }
    if ((pathsLeft -= folder.length + 1 + name.length) < 0) {
      const most = `${mostPathUnits(tables.size)} characters, in tables of ${formatSize(tables.size)}`;
      throw expands("paths", `its paths add up to more than ${most}`);
    }
    if (parent !== namesParent) names.clear();
    namesParent = parent;
    if (names.has(name)) throw damagedTables(`${quote(`${folder}/${name}`)} is there twice`);
    names.add(name);

    if (table !== files) return;
    const { offset, size } = extentOf(tables, entry);
    if (offset + size > level3.size) checkRange(level3, offset, size, `The RomFS file ${quote(`${folder}/${name}`)}`);
    if ((dataLeft -= size) < 0) {
      const most = `${formatSize(mostFileBytes(level3.size))}, in an image of ${formatSize(level3.size)}`;
      throw expands("overlap", `its files overlap, and add up to more than ${most}`);
    }
  });
}

function expands(limit: string, reason: string): CtrkitError {
  const message = `RomFS: ${reason}. No game is like that: the image is damaged or hostile.`;
  return new CtrkitError("limit", message, { fields: { limit } });
}
