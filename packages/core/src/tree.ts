import { checkArgument, checkFileEntry } from "./arguments.ts";
import { CtrkitError } from "./error.ts";
import type { Source } from "./source.ts";

export interface FileEntry {
  /** Such as `/maps/1.bin`. A tree gives it with the first slash, and whatever takes one does without. */
  readonly path: string;
  readonly data: Source;
}

/** A file or a folder in a folder's listing. */
export interface TreeEntry {
  readonly name: string;
  readonly path: string;
  /** A folder has none. */
  readonly data?: Source;
}

/**
 * Files in folders: a RomFS, an ExeFS, a zip, a save, a folder on disk, a mod or a title's contents. Iterating over it
 * gives every file. Letter case counts in paths, and their first slash may be left out.
 */
export interface Tree extends Iterable<FileEntry> {
  /** Whether there is a file at this path. A folder is no file. */
  has(path: string): boolean;
  /** Throws `not-found` if there is no such file. */
  file(path: string): Source;
  /** The folders and then the files directly in a folder, by default the root. Throws `not-found` if there is none. */
  list(folder?: string): TreeEntry[];
}

/** A tree written out by hand. */
export interface TreeParts {
  readonly files: readonly FileEntry[];
  /** Only empty ones need to be listed. */
  readonly folders?: readonly string[];
}

/** What every taker of a tree accepts: a `Tree`, `{ files, folders }`, or just files. */
export type TreeInput = Tree | TreeParts | Iterable<FileEntry>;

/** Files whose entries are made when they are asked for, so that hundreds of thousands take little memory. */
export interface FileIndex extends Iterable<FileEntry> {
  /** Counted from 0 in the order of iteration. Its path and its bytes are the same each time. */
  entryAt(index: number): FileEntry;
}

/** A tree whose paths are at hand as arrays. Spreading it gives its `TreeParts`. */
export class FileTree implements Tree, TreeParts {
  declare readonly files: FileEntry[];
  /** The folders below the root, empty ones included. Each comes before those that it holds. */
  readonly folders: string[];
  readonly #entries: Iterable<FileEntry>;
  readonly #name: string | undefined;
  #byPath: Map<string, Source> | undefined;
  #listings: Map<string, TreeEntry[]> | undefined;

  /** The paths must be in their full form, and `folders` complete. `createTree` sees to both. */
  constructor(entries: Iterable<FileEntry>, folders: string[], name?: string) {
    let files = Array.isArray(entries) ? (entries as FileEntry[]) : undefined;
    Object.defineProperty(this, "files", { enumerable: true, get: () => (files ??= [...entries]) });
    this.folders = folders;
    this.#entries = entries;
    this.#name = name;
  }

  /** Its files as it holds them, which for a large folder is an index and no array. */
  static entriesOf(tree: FileTree): Iterable<FileEntry> {
    return tree.#entries;
  }

  [Symbol.iterator](): Iterator<FileEntry> {
    return this.#entries[Symbol.iterator]();
  }

  has(path: string): boolean {
    return this.#find(path) !== undefined;
  }

  file(path: string): Source {
    return this.#find(path) ?? this.#missing("file", path);
  }

  list(folder = "/"): TreeEntry[] {
    checkArgument(folder, "string", "folder");
    if (!this.#listings) {
      this.#listings = new Map(["", ...this.folders].map((path) => [path, []]));
      for (const entry of [...this.folders.map((path) => ({ path })), ...this.files]) {
        const parent = parentOf(entry.path);
        this.#listings.get(parent)!.push({ name: entry.path.slice(parent.length + 1), ...entry });
      }
    }
    return [...(this.#listings.get(folderPath(folder)) ?? this.#missing("folder", folder))];
  }

  #find(path: string): Source | undefined {
    checkArgument(path, "string", "path");
    this.#byPath ??= new Map(this.files.map((file) => [file.path, file.data]));
    return this.#byPath.get(fullPath(path));
  }

  #missing(kind: string, path: string): never {
    const subject = this.#name === undefined ? "There" : `${this.#name}: there`;
    throw new CtrkitError(
      "not-found",
      `${subject} is no ${kind} ${JSON.stringify(path)}. Check the path and its case.`,
      {
        fields: { path },
      },
    );
  }
}

/** A tree of any files and folders. Of two files with one path the later wins. `name` starts its messages. */
export function createTree(input: TreeInput, name?: string): FileTree {
  const parts = partsOf(input, "tree");
  const files = new Map<string, FileEntry>();
  const folders = new Set<string>();
  const addFolder = (path: string): void => {
    if (path === "" || folders.has(path)) return;
    addFolder(parentOf(path));
    folders.add(path);
  };
  for (const path of parts.folders) addFolder(folderPath(path));
  for (const file of parts.files) {
    checkFileEntry(file, "tree.files");
    const path = fullPath(file.path);
    files.set(path, path === file.path ? file : { path, data: file.data });
    addFolder(parentOf(path));
  }
  return new FileTree([...files.values()], [...folders], name);
}

/** The files and the folders of an argument called `name`, as they were given and without a copy. */
export function partsOf(input: TreeInput, name: string): { files: Iterable<FileEntry>; folders: Iterable<string> } {
  checkArgument(input, "tree", name);
  // A RomFS lists its files and folders only when it is asked to.
  const { folders = [] } = input as { folders?: readonly string[] | (() => string[]) };
  const parts = {
    files: filesOf(input),
    folders: typeof folders === "function" ? folders() : folders,
  };
  checkArgument(parts.files, "list", `${name}.files`);
  checkArgument(parts.folders, "list", `${name}.folders`);
  return parts;
}

function filesOf(input: TreeInput): Iterable<FileEntry> {
  if (input instanceof FileTree) return FileTree.entriesOf(input);
  return "files" in input && typeof input.files !== "function" ? input.files : (input as Iterable<FileEntry>);
}

function fullPath(path: string): string {
  return path.startsWith("/") ? path : `/${path}`;
}

/** The root is the empty string. */
function folderPath(path: string): string {
  return fullPath(path).replace(/\/$/, "");
}

/** The folder that a path with slashes lies in. The root is the empty string. */
export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

export function fileNameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}
