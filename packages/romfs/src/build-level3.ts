import { alignUp, bytesSource, concatSource, CtrkitError, formatSize, size64le, type Source } from "@ctrkit/core";
import { FileArea } from "./file-area.ts";
import { filesIn, type Folder, type FolderTree } from "./folder-tree.ts";
import {
  bucketOffset,
  entrySize,
  FileFields,
  FolderFields,
  Level3Header,
  MAX_TABLES_SIZE,
  NONE,
  ROOT,
  type EntryFields,
} from "./format.ts";
import type { Extent } from "./ivfc.ts";

export const DATA_ALIGNMENT = 0x10;

/** How many entries a table has, and the bytes they take. */
interface Tally {
  count: number;
  size: number;
}

/** Appends entries to a table, and links each into its bucket and to the sibling before it. */
class TableWriter {
  readonly entries: DataView;
  readonly #buckets: DataView;
  readonly #fields: EntryFields;
  #end = 0;

  constructor(fields: EntryFields, image: Uint8Array, buckets: Extent, entries: Extent) {
    this.#fields = fields;
    this.entries = new DataView(image.buffer, entries.offset, entries.size);
    this.#buckets = new DataView(image.buffer, buckets.offset, buckets.size);
    image.fill(0xff, buckets.offset, buckets.offset + buckets.size);
  }

  /** The link to the next entry that will be added. */
  get next(): number {
    return this.#end;
  }

  set(entry: number, field: number, value: number): void {
    this.entries.setUint32(entry + field, value, true);
  }

  add(parent: number, name: string, isLast: boolean): number {
    const fields = this.#fields;
    const entry = this.#end;
    this.#end += entrySize(fields, name);
    const bucket = bucketOffset(parent, name, this.#buckets.byteLength);
    this.set(entry, fields.parent, parent);
    this.set(entry, fields.sibling, isLast ? NONE : this.#end);
    this.set(entry, fields.nextInBucket, this.#buckets.getUint32(bucket, true));
    this.#buckets.setUint32(bucket, entry, true);
    this.set(entry, fields.nameSize, name.length * 2);
    for (let i = 0; i < name.length; i++) this.entries.setUint16(entry + fields.name + i * 2, name.charCodeAt(i), true);
    return entry;
  }
}

/** Sorts as if the ASCII letters were capitals, which puts `_` after them. */
function sortIgnoringCase(names: string[]): string[] {
  const keys = names.map((name) => `${name.replace(/[a-z]+/g, (letters) => letters.toUpperCase())}\0${name}`);
  return keys.sort().map((key) => key.slice(key.indexOf("\0") + 1));
}

/** Level 3 as a lazy source: the tables in memory, then the files. Names are sorted by their UTF-16 units. */
export function buildLevel3(tree: FolderTree, like3dstool = false): Source {
  const area = new FileArea(tree.fileCount, (file) => tree.entryAt(file).data);
  const append: OnData = (file, size, setOffset) => {
    if (size === 0 && !like3dstool) return;
    const offset = alignUp(area.size, DATA_ALIGNMENT);
    setOffset(offset);
    area.add(file, offset, size);
  };
  const tables = buildTables(tree, like3dstool ? sortIgnoringCase : (names) => names.sort(), append);
  return concatSource([bytesSource(tables), area.source()]);
}

/** Gets the number of each file, and says, now or later, how far behind the tables its data lies. */
export type OnData = (file: number, size: number, setOffset: (offset: number) => void) => void;

/** All of level 3 before the files' data. */
export function buildTables(tree: FolderTree, inOrder: (names: string[]) => string[], onData: OnData): Uint8Array {
  const { image, folders, files } = emptyTables(tree);

  const addContents = (folder: Folder, parent: number): void => {
    const contents = filesIn(tree, folder);
    const fileNames = inOrder([...contents.keys()]);
    folders.set(parent, FolderFields.firstFile, fileNames.length > 0 ? files.next : NONE);
    fileNames.forEach((name, index) => {
      const entry = files.add(parent, name, index === fileNames.length - 1);
      const { file, size } = contents.get(name)!;
      size64le.set(files.entries, entry + FileFields.dataSize, size, "The size of a RomFS file");
      onData(file, size, (offset) =>
        size64le.set(files.entries, entry + FileFields.dataOffset, offset, "The offset of a RomFS file"),
      );
    });

    const folderNames = inOrder([...folder.folders.keys()]);
    folders.set(parent, FolderFields.firstFolder, folderNames.length > 0 ? folders.next : NONE);
    const entries = folderNames.map((name, index) => folders.add(parent, name, index === folderNames.length - 1));
    for (let i = 0; i < entries.length; i++) addContents(folder.folders.get(folderNames[i]!)!, entries[i]!);
  };

  addContents(tree.root, folders.add(ROOT, "", true));
  return image;
}

interface EmptyTables {
  readonly image: Uint8Array;
  readonly folders: TableWriter;
  readonly files: TableWriter;
}

/** The header, and tables of just the size that the tree needs. */
function emptyTables(tree: FolderTree): EmptyTables {
  const folderTally: Tally = { count: 1, size: entrySize(FolderFields, "") };
  const fileTally: Tally = { count: 0, size: 0 };
  const pending = [tree.root];
  for (let folder = pending.pop(); folder; folder = pending.pop()) {
    const contents = filesIn(tree, folder);
    fileTally.count += contents.size;
    for (const name of contents.keys()) fileTally.size += entrySize(FileFields, name);
    folderTally.count += folder.folders.size;
    for (const [name, child] of folder.folders) {
      folderTally.size += entrySize(FolderFields, name);
      pending.push(child);
    }
  }

  let end = Level3Header.size;
  const place = (size: number): Extent => ({ offset: (end += size) - size, size });
  const folderBuckets = place(bucketCount(folderTally.count) * 4);
  const folders = place(folderTally.size);
  const fileBuckets = place(bucketCount(fileTally.count) * 4);
  const files = place(fileTally.size);
  if (end > MAX_TABLES_SIZE) {
    const sizes = `${formatSize(end)}, and the most is ${formatSize(MAX_TABLES_SIZE)}`;
    throw new CtrkitError("limit", `The tables of this RomFS would take ${sizes}. Use fewer files or shorter names.`);
  }

  const dataOffset = alignUp(end, DATA_ALIGNMENT);
  const image = new Uint8Array(dataOffset);
  Level3Header.patch(image, { headerSize: Level3Header.size, folderBuckets, folders, fileBuckets, files, dataOffset });
  return {
    image,
    folders: new TableWriter(FolderFields, image, folderBuckets, folders),
    files: new TableWriter(FileFields, image, fileBuckets, files),
  };
}

/** Any count would work. These are the ones that other tools choose: about one per entry, with no small factor. */
function bucketCount(entries: number): number {
  if (entries < 19) return Math.max(3, entries | 1);
  let count = entries;
  while ([2, 3, 5, 7, 11, 13, 17].some((prime) => count % prime === 0)) count++;
  return count;
}
