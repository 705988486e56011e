import {
  checkRange,
  createTree,
  CtrkitError,
  hex,
  within,
  type DamageOptions,
  type FileEntry,
  type Source,
  type TaskOptions,
  type Tree,
} from "@ctrkit/core";
import { checkArgument, damageHandler, type OnDamage } from "@ctrkit/core/utils";
import { checkedLevel3 } from "./checked-levels.ts";
import { isValidName, NONE, quote, ROOT } from "./format.ts";
import { checkHashTree, findHashTree, level3Of } from "./image.ts";
import type { Extent, HashTree } from "./ivfc.ts";
import { extentOf, readTables, walk, type Tables } from "./tables.ts";

/** A RomFS whose tables have been read. It makes no object for a file until it is asked for one. */
export interface RomFs extends Tree {
  /** The files, in the order they are stored: those of a folder, then those below it. */
  files(): FileEntry[];
  /** The folders below the root, empty ones included. Each comes before those it holds. */
  folders(): string[];
}

export type OpenRomFsOptions = DamageOptions & Pick<TaskOptions, "threads">;

/** The tables, and what is called after each read of a file's bytes. */
interface Contents {
  readonly tables: Tables;
  readonly check?: (entry: number, read: Extent) => void;
}

/**
 * Reads the tables of a RomFS. They, and all that is read from a file, are checked against the hash tree: a damaged file
 * throws `damaged` when it is read, and the others still read. A bare level 3 has no hashes to check.
 */
export async function openRomFs(source: Source, options: OpenRomFsOptions = {}): Promise<RomFs> {
  checkArgument(source, "source", "source");
  checkArgument(options, "object", "options");
  const contents = await within(source.name, async (): Promise<Contents> => {
    const tree = await findHashTree(source);
    if (tree) checkHashTree(source, tree);
    const onDamage = damageHandler(source.name, options);
    if (tree && onDamage) return checkedContents(source, tree, onDamage, options.threads);
    return { tables: await readTables(level3Of(source, tree)) };
  });
  const { tables } = contents;

  let listed: Tree | undefined;
  const romfs: RomFs = {
    [Symbol.iterator]: () => romfs.files().values(),
    list: (folder) => (listed ??= createTree(romfs, source.name)).list(folder),
    files() {
      const files: FileEntry[] = [];
      walk(tables, (table, entry, name, folder) => {
        if (table === tables.files) files.push({ path: `${folder}/${name}`, data: dataOf(contents, entry) });
      });
      return files;
    },
    folders() {
      const folders: string[] = [];
      walk(tables, (_table, _entry, name, folder) => folders.push(`${folder}/${name}`), false);
      return folders;
    },
    has: (path) => findFile(tables, path) !== NONE,
    file(path) {
      const entry = findFile(tables, path);
      if (entry !== NONE) return dataOf(contents, entry);
      const place = source.name === undefined ? "" : `${source.name}: `;
      throw new CtrkitError("not-found", `${place}The RomFS has no file ${quote(path)}. Check the path and its case.`);
    },
  };
  return romfs;
}

async function checkedContents(
  source: Source,
  tree: HashTree,
  onDamage: OnDamage,
  threads: number | undefined,
): Promise<Contents> {
  const level3 = checkedLevel3(source, tree, threads);
  // Having read large tables is no sign that the files behind them are wanted.
  const tables = { ...(await readTables(level3.view(0))), level3: level3.view() };
  const { blockSize } = tree.level3;
  const mismatch = (block: number): string => `the block at ${hex(tree.level3.offset + block)} does not match its hash`;

  // The tables' last block also holds the start of the data. Damage there costs only the files that it may concern.
  const first = level3.damageIn({ offset: 0, size: tables.size });
  if (first !== undefined && !holdsData(tables, first + blockSize)) {
    onDamage("tables", `In the RomFS's tables, ${mismatch(first)}.`);
  }

  let paths: Map<number, string> | undefined;
  const check = (entry: number, read: Extent): void => {
    const { files } = tables;
    const inData = level3.damageIn(read);
    const block = inData ?? level3.damageIn({ offset: files.entries.byteOffset + entry, size: files.size(entry) });
    if (block === undefined) return;
    const path = (paths ??= pathsOf(tables)).get(entry) ?? files.name(entry);
    const where = inData === undefined ? "the entry of the RomFS file" : "the RomFS file";
    onDamage(path, `In ${where} ${quote(path)}, ${mismatch(block)}.`);
  };
  return { tables, check };
}

/** Whether any file has bytes before `end`. */
function holdsData(tables: Tables, end: number): boolean {
  return [...pathsOf(tables).keys()].some((entry) => {
    const { offset, size } = extentOf(tables, entry);
    return size > 0 && offset >= tables.size && offset < end;
  });
}

function pathsOf(tables: Tables): Map<number, string> {
  const paths = new Map<number, string>();
  walk(tables, (table, entry, name, folder) => {
    if (table === tables.files) paths.set(entry, `${folder}/${name}`);
  });
  return paths;
}

/** A slice of level 3, in half the memory that `sliceSource` takes. */
function dataOf({ tables, check }: Contents, entry: number): Source {
  const { offset, size } = extentOf(tables, entry);
  const { level3 } = tables;
  const data: Source = {
    size,
    name: level3.name,
    async read(target, start) {
      checkRange(data, start, target.length);
      await level3.read(target, offset + start);
      check?.(entry, { offset: offset + start, size: target.length });
    },
  };
  return data;
}

function findFile({ folders, files }: Tables, path: string): number {
  checkArgument(path, "string", "path");
  const names = path.split("/").slice(path.startsWith("/") ? 1 : 0);
  if (!names.every(isValidName)) return NONE;
  let parent = ROOT;
  for (const name of names.slice(0, -1)) {
    parent = folders.find(parent, name);
    if (parent === NONE) return NONE;
  }
  return files.find(parent, names.at(-1)!);
}
