import { hex } from "@ctrkit/core";
import type { Drive, DriveEntry, PendingFile } from "./drive.ts";
import { foldName, pathError, splitPath } from "./path.ts";

export interface Item {
  readonly entry: DriveEntry;
}

/** Where a drive keeps its data. The drive has checked each call, so that every kind of drive fails alike. */
export interface Store<T extends Item> {
  root(): T;
  child(folder: T, name: string, path: string): T | undefined;
  list(folder: T): DriveEntry[];
  read(file: T, target: Uint8Array, offset: number): void;
  write(file: T, data: Uint8Array, offset: number): void;
  resize(file: T, size: number): void;
  add(folder: T, name: string, kind: DriveEntry["kind"]): T;
  create(folder: T, name: string, existing: T | undefined): PendingFile;
  remove(folder: T, item: T, recursive: boolean): void;
  move(folder: T, item: T, newFolder: T, newName: string): void;
  realPath?(item: T): string;
}

export function createDrive<T extends Item>(store: Store<T>): Drive {
  /** The items from the root down, as far as they exist. */
  const walk = (names: readonly string[], path: string): T[] => {
    const chain = [store.root()];
    for (const name of names) {
      const last = chain.at(-1)!;
      const child = last.entry.kind === "folder" ? store.child(last, name, path) : undefined;
      if (!child) break;
      chain.push(child);
    }
    return chain;
  };
  const find = (path: string): T | undefined => {
    const names = splitPath(path);
    return walk(names, path)[names.length];
  };
  const place = (path: string): { folder: T; name: string; item: T | undefined } => {
    const names = splitPath(path);
    if (names.length === 0) throw pathError("io", path, "it is the root of the drive.");
    const [folder, item] = walk(names, path).slice(names.length - 1);
    if (folder?.entry.kind !== "folder") throw pathError("not-found", path, "its folder does not exist.");
    return { folder, name: names.at(-1)!, item };
  };
  const spelling = (path: string): string =>
    walk(splitPath(path), path)
      .map(({ entry }) => entry.name)
      .join("/");
  const writable = (path: string): T => {
    const { folder, name, item } = place(path);
    return item ? ofKind(item, "file", path) : store.add(folder, name, "file");
  };

  return {
    stat: (path) => find(path)?.entry,
    list: (path) => byName(store.list(ofKind(find(path), "folder", path))),
    read(path, target, offset) {
      const file = ofKind(find(path), "file", path);
      if (checkOffset(offset, path) + target.length > file.entry.size) {
        const wanted = `${hex(target.length)} bytes at ${hex(offset)}`;
        throw pathError("truncated", path, `cannot read ${wanted}; it has ${hex(file.entry.size)} in all.`);
      }
      store.read(file, target, offset);
    },
    write(path, data, offset) {
      checkOffset(checkOffset(offset, path) + data.length, path);
      store.write(writable(path), data, offset);
    },
    resize(path, size) {
      checkOffset(size, path);
      store.resize(writable(path), size);
    },
    create(path) {
      const { folder, name, item } = place(path);
      return store.create(folder, name, item && ofKind(item, "file", path));
    },
    makeFolder(path) {
      const names = splitPath(path);
      const chain = walk(names, path);
      let folder = chain.at(-1)!;
      if (folder.entry.kind === "file") throw pathError("io", path, `${folder.entry.name} is a file.`);
      for (const name of names.slice(chain.length - 1)) folder = store.add(folder, name, "folder");
    },
    remove(path, { recursive = true } = {}) {
      const { folder, item } = place(path);
      if (!recursive && item?.entry.kind === "folder" && store.list(item).length > 0) {
        throw pathError("io", path, "the folder is not empty.");
      }
      store.remove(folder, present(item, path), recursive);
    },
    rename(from, to) {
      const source = place(from);
      const target = place(to);
      const item = present(source.item, from);
      const oldKey = keyOf(from);
      const newKey = keyOf(to);
      // A real folder can hold two names that differ only in case.
      if (target.item && (oldKey !== newKey || spelling(from) !== spelling(to)))
        throw pathError("io", to, "it exists already.");
      if (newKey.startsWith(`${oldKey}/`)) throw pathError("io", from, "a folder cannot move into itself.");
      store.move(source.folder, item, target.folder, target.name);
    },
    realPath(path) {
      const names = splitPath(path);
      const chain = walk(names, path);
      const real = store.realPath?.(chain.at(-1)!);
      return real === undefined ? undefined : [real, ...names.slice(chain.length - 1)].join("/");
    },
  };
}

/** The same text for all spellings of a path. */
export function keyOf(path: string): string {
  return foldName(splitPath(path).join("/"));
}

function byName(entries: DriveEntry[]): DriveEntry[] {
  const keyed = entries.map((entry) => ({ entry, key: `${foldName(entry.name)}\0${entry.name}` }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ entry }) => entry);
}

function present<T>(item: T | undefined, path: string): T {
  if (!item) throw pathError("not-found", path, "there is no such file or folder.");
  return item;
}

function ofKind<T extends Item>(item: T | undefined, kind: DriveEntry["kind"], path: string): T {
  const found = present(item, path);
  if (found.entry.kind !== kind) throw pathError("io", path, `it is a ${found.entry.kind}, not a ${kind}.`);
  return found;
}

function checkOffset(offset: number, path: string): number {
  if (Number.isSafeInteger(offset) && offset >= 0) return offset;
  throw pathError("io", path, `${offset} cannot be an offset or a size.`);
}
