import type { Drive, DriveEntry } from "./drive.ts";
import { PagedFile, PagePool, type MemoryOptions } from "./pages.ts";
import { foldName, splitPath } from "./path.ts";
import { createDrive, type Item } from "./store.ts";

class TreeItem implements Item {
  name: string;
  /** Only a file has it. */
  readonly data: PagedFile | undefined;
  /** The folder of the drive underneath that shows through this one. */
  readonly origin: string | undefined;
  /** By folded name. `undefined` hides what the drive underneath has of that name. */
  readonly children = new Map<string, TreeItem | undefined>();

  constructor(name: string, data?: PagedFile, origin?: string) {
    this.name = name;
    this.data = data;
    this.origin = origin;
  }

  get entry(): DriveEntry {
    return { name: this.name, kind: this.data ? "file" : "folder", size: this.data?.size ?? 0 };
  }

  adopt(child: TreeItem): TreeItem {
    this.children.set(foldName(child.name), child);
    return child;
  }

  disown(child: TreeItem): void {
    if (this.origin === undefined) this.children.delete(foldName(child.name));
    else this.children.set(foldName(child.name), undefined);
  }

  release(): void {
    this.data?.resize(0);
    for (const child of this.children.values()) child?.release();
  }
}

/** A drive that keeps its changes to itself. `base`, which it only reads, shows through where there are none. */
export function overlayDrive(base: Drive | undefined, options: MemoryOptions): Drive {
  const pool = new PagePool(options);
  const root = new TreeItem("", undefined, base && "");
  return createDrive<TreeItem>({
    root: () => root,
    child(folder, name) {
      const key = foldName(name);
      if (folder.children.has(key) || folder.origin === undefined) return folder.children.get(key);
      const entry = base!.stat(`${folder.origin}/${name}`);
      if (!entry) return undefined;
      const path = `${folder.origin}/${entry.name}`;
      if (entry.kind === "folder") return folder.adopt(new TreeItem(entry.name, undefined, path));
      const data = new PagedFile(pool, entry.size, (target, offset) => base!.read(path, target, offset));
      return folder.adopt(new TreeItem(entry.name, data));
    },
    list: ({ origin, children }) => [
      ...(origin === undefined ? [] : base!.list(origin)).filter(({ name }) => !children.has(foldName(name))),
      ...[...children.values()].flatMap((child) => (child ? [child.entry] : [])),
    ],
    read: (file, target, offset) => file.data!.read(target, offset),
    write: (file, data, offset) => file.data!.write(data, offset),
    resize: (file, size) => file.data!.resize(size),
    add: (folder, name, kind) => folder.adopt(new TreeItem(name, kind === "file" ? new PagedFile(pool) : undefined)),
    create(folder, name, existing) {
      const data = new PagedFile(pool);
      return {
        write: (bytes, offset) => data.write(bytes, offset),
        read: (target, offset) => data.read(target, offset),
        commit() {
          existing?.release();
          folder.adopt(new TreeItem(existing?.name ?? name, data));
        },
        abort: () => data.resize(0),
      };
    },
    remove(folder, item) {
      folder.disown(item);
      item.release();
    },
    move(folder, item, newFolder, newName) {
      folder.disown(item);
      item.name = newName;
      newFolder.adopt(item);
    },
  });
}

/** A drive in memory that starts with `files`, by path. Text is stored as UTF-8. Bytes never written take no room. */
export function memoryDrive(
  files: Readonly<Record<string, string | Uint8Array>> = {},
  options: MemoryOptions = {},
): Drive {
  const drive = overlayDrive(undefined, options);
  for (const [path, body] of Object.entries(files)) {
    drive.makeFolder(splitPath(path).slice(0, -1).join("/"));
    drive.write(path, typeof body === "string" ? new TextEncoder().encode(body) : body, 0);
  }
  return drive;
}
