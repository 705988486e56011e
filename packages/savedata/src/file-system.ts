import {
  bytes,
  CtrkitError,
  hasMagic,
  layout,
  size64le,
  sliceSource,
  u32le,
  u64le,
  type Layout,
  type Source,
  type ValuesOf,
  type WarningOptions,
} from "@ctrkit/core";
import { malformed } from "./damage.ts";
import { chainReader, FAT_ENTRY_SIZE } from "./fat.ts";
import type { Partition } from "./partition.ts";

const ROOT = 1;
const SMALLEST_BLOCK = 0x200;
/** A console takes paths of up to 256 characters. */
const LONGEST_PATH = 1024;

const ImageHeader = layout("file system header", 0x10, { infoOffset: [0x08, size64le] });
const Region = layout("region", 0x0c, { offset: [0x0, size64le], count: [0x8, u32le] });
/** With one partition a table is stored like a file. With two, the same two words are the halves of its offset. */
const Table = layout("table", 0x0c, { firstBlock: [0x0, u32le], blocks: [0x4, u32le], most: [0x8, u32le] });

// prettier-ignore
const Info = layout("file system record", 0x68, {
  blockSize: [0x04, u32le],
  fat:       [0x28, Region],
  data:      [0x38, Region],
  folders:   [0x48, Table],
  files:     [0x58, Table],
});

// prettier-ignore
const FolderEntry = layout("folder entry", 0x28, {
  name:        [0x04, bytes(16)],
  next:        [0x14, u32le],
  firstFolder: [0x18, u32le],
  firstFile:   [0x1c, u32le],
});

// prettier-ignore
const FileEntry = layout("file entry", 0x30, {
  name:       [0x04, bytes(16)],
  next:       [0x14, u32le],
  firstBlock: [0x1c, u32le],
  size:       [0x20, u64le],
});

/** A file as its table lists it. In an extdata, `size` holds the unique id of the file's DIFF. */
export interface ListedFile extends ValuesOf<typeof FileEntry> {
  readonly path: string;
  readonly index: number;
}

export interface FileSystem {
  readonly files: readonly ListedFile[];
  readonly folders: string[];
  readonly maxFolders: number;
  readonly maxFiles: number;
  /** The bytes of a file of a save. */
  dataOf(file: ListedFile): Promise<Source>;
}

/** Opens the file system of a save or of an extdata. A save may keep its files' blocks in a partition of their own. */
export async function openFileSystem(
  kind: "SAVE" | "VSXE",
  [image, dataPartition]: readonly [Partition, Partition?],
  options: WarningOptions,
): Promise<FileSystem> {
  if (!(await hasMagic(image.tables, kind))) throw malformed(`Its content does not start with "${kind}"`);
  const info = await Info.read(image.tables, (await ImageHeader.read(image.tables)).infoOffset);
  if (info.blockSize < SMALLEST_BLOCK) throw malformed(`It claims blocks of ${info.blockSize} bytes`);
  const fat = sliceSource(image.tables, info.fat.offset, (info.fat.count + 1) * FAT_ENTRY_SIZE, "The FAT");
  const readChain = chainReader(fat, info.blockSize);
  const regionOf = (view: Source): Source =>
    sliceSource(view, info.data.offset, info.data.count * info.blockSize, "The data region");
  const region = dataPartition?.data ?? regionOf(image.data);

  const openTable = async (what: "folders" | "files", entrySize: number, reserved: number): Promise<Source> => {
    const { firstBlock, blocks, most } = info[what];
    const table = dataPartition
      ? sliceSource(image.tables, blocks * 2 ** 32 + firstBlock, (most + reserved) * entrySize, `The table of ${what}`)
      : await readChain(regionOf(image.tables), firstBlock, blocks * info.blockSize, `the table of ${what}`);
    if (most * entrySize > table.size) throw malformed(`It claims room for ${most} ${what}, more than their table has`);
    return table;
  };
  const folderTable = await openTable("folders", FolderEntry.size, ROOT + 1);
  const fileTable = await openTable("files", FileEntry.size, 1);

  return {
    ...(await walk(folderTable, fileTable, options)),
    maxFolders: info.folders.most,
    maxFiles: info.files.most,
    dataOf: ({ path, firstBlock, size }) => readChain(region, firstBlock, Number(size), JSON.stringify(path)),
  };
}

/** Only what the root leads to counts: the tables hold deleted entries too. */
async function walk(
  folderTable: Source,
  fileTable: Source,
  { onWarning }: WarningOptions,
): Promise<Pick<FileSystem, "files" | "folders">> {
  const paths = new Set<string>();
  const seen = new Map([
    [folderTable, new Set([ROOT])],
    [fileTable, new Set<number>()],
  ]);
  const siblings = async <T extends { name: Uint8Array; next: number }>(
    table: Source,
    entries: Layout<T>,
    first: number,
    parent: string,
  ): Promise<(T & { path: string; index: number })[]> => {
    const found = [];
    for (let index = first; index !== 0;) {
      if (seen.get(table)!.has(index)) throw malformed(`The entries in "${parent}/" form a loop`);
      seen.get(table)!.add(index);
      const entry = await entries.read(table, index * entries.size);
      const name = decodeName(entry.name);
      const path = `${parent}/${name.replaceAll("/", "%2F")}`;
      if (name.includes("/")) {
        const message = `The name ${JSON.stringify(name)} has a slash, which no file on a computer can have. It is now ${JSON.stringify(path)}, where the game will not look.`;
        onWarning?.({ code: "slash-in-name", message, fields: { path } });
      }
      if (path.length > LONGEST_PATH) throw new CtrkitError("limit", "Its folders nest deeper than a console allows.");
      if (paths.has(path)) throw malformed(`It holds ${JSON.stringify(path)} twice`);
      paths.add(path);
      found.push({ ...entry, path, index });
      index = entry.next;
    }
    return found;
  };

  const folders = [{ ...(await FolderEntry.read(folderTable, ROOT * FolderEntry.size)), path: "" }];
  const files: ListedFile[] = [];
  for (const { path, firstFile, firstFolder } of folders) {
    for (const file of await siblings(fileTable, FileEntry, firstFile, path)) files.push(file);
    for (const folder of await siblings(folderTable, FolderEntry, firstFolder, path)) folders.push(folder);
  }
  return {
    files: files.sort((a, b) => (a.path < b.path ? -1 : 1)),
    folders: folders
      .slice(1)
      .map(({ path }) => path)
      .sort(),
  };
}

/** Games use ASCII. Other bytes are taken as UTF-8, as an emulator takes them, and failing that as Latin-1. */
function decodeName(stored: Uint8Array): string {
  const used = stored.includes(0) ? stored.subarray(0, stored.indexOf(0)) : stored;
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(used);
  const name = text.includes("\ufffd") ? String.fromCharCode(...used) : text;
  if (/^\.{0,2}$/.test(name)) throw malformed(`It holds the name ${JSON.stringify(name)}, which no file can have`);
  return name;
}
