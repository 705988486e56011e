import { readdirSync, statSync, type Stats } from "node:fs";
import { resolve, sep } from "node:path";
import { checkArgument } from "../arguments.ts";
import { CtrkitError } from "../error.ts";
import { isLitter } from "../litter.ts";
import { FileTree, type FileEntry, type FileIndex } from "../tree.ts";
import { isInside, realPath } from "./disk.ts";
import { FileSource } from "./file-source.ts";
import { ioError } from "./io-error.ts";
import { snapshotSmallFiles } from "./snapshot.ts";

export interface ReadFolderOptions {
  /**
   * Return false to leave a file, or a folder with all it holds, out. `path` is as in the result. It takes the place of the
   * default, which leaves out what `isLitter` names.
   */
  filter?: (path: string, name: string) => boolean;
  /**
   * Follow links that lead out of the folder too. They are refused by default, because a link in a download could bring
   * any file of this computer into an output.
   */
  followLinks?: boolean;
  /** Gets each file or folder below the root that cannot be listed, which is then left out. Without it, that is an error. */
  onUnreadable?: (error: CtrkitError, path: string) => void;
  /**
   * A folder for a nameless scratch file. If there are thousands of files, those under 64 KiB are copied into it now,
   * which is far quicker than opening each for every read. They then stay as they were, whatever happens to the files.
   */
  scratch?: string;
  /** The most threads that copy, as in `TaskOptions`. */
  threads?: number;
}

/** Where files are, without a whole path for each. */
interface FileNames {
  /** Each folder's path below the root, and its place on the disk with a separator at its end. The root comes first. */
  readonly paths: readonly string[];
  readonly prefixes: readonly string[];
  /** For each folder, the names of its files in one string, each followed by `/`. */
  readonly names: readonly string[];
  /** For each file, the index of its folder, and where its name starts in that string. */
  readonly parents: readonly number[];
  readonly starts: readonly number[];
}

/** With fewer files, a scratch file does not pay. */
const MANY_FILES = 4000;

/** A folder as a tree, with its files in no promised order. */
export async function readFolder(root: string, options: ReadFolderOptions = {}): Promise<FileTree> {
  checkArgument(root, "string", "root");
  checkArgument(options, "object", "options");
  const { filter, scratch, threads } = options;
  checkArgument(filter, "function?", "options.filter");
  const { paths, prefixes, names, parents, starts } = list(root, options);
  const count = parents.length;
  const nameOf = (index: number): string => {
    const joined = names[parents[index]!]!;
    return joined.slice(starts[index], joined.indexOf("/", starts[index]));
  };
  const locationOf = (index: number): string => prefixes[parents[index]!]! + nameOf(index);

  const snapshot =
    scratch !== undefined && count >= MANY_FILES
      ? await snapshotSmallFiles(count, locationOf, scratch, threads)
      : undefined;
  const uncopied = new Map<number, FileSource>();
  const unreadable = new Set<number>();
  for (let index = 0; index < count; index++) {
    if (snapshot?.has(index)) continue;
    const location = locationOf(index);
    try {
      uncopied.set(index, new FileSource(location, statOf(location)));
    } catch (cause) {
      const error = ioError(cause, "read", location);
      if (!options.onUnreadable || !(error instanceof CtrkitError)) throw error;
      options.onUnreadable(error, `${paths[parents[index]!]}/${nameOf(index)}`);
      unreadable.add(index);
    }
  }

  const entryAt = (index: number): FileEntry => {
    const parent = parents[index];
    if (parent === undefined) throw new CtrkitError("invalid-input", `${root}: it has no file number ${index}.`);
    const name = nameOf(index);
    const data = uncopied.get(index) ?? snapshot!.sourceOf(index, prefixes[parent]! + name);
    return { path: `${paths[parent]}/${name}`, data };
  };
  function* entries(): Generator<FileEntry> {
    for (let index = 0; index < count; index++) if (!unreadable.has(index)) yield entryAt(index);
  }
  const files: FileIndex = { entryAt, [Symbol.iterator]: entries };
  return new FileTree(unreadable.size > 0 ? [...files] : files, paths.slice(1), root);
}

function list(root: string, options: ReadFolderOptions): FileNames {
  const { filter = (_, name) => !isLitter(name), followLinks, onUnreadable } = options;
  const paths: string[] = [];
  const prefixes: string[] = [];
  const names: string[] = [];
  const parents: number[] = [];
  const starts: number[] = [];
  const refuse = (location: string, problem: string): CtrkitError =>
    new CtrkitError("invalid-input", `${location}: ${problem}`, { fields: { path: location } });

  // Synchronous calls list a large tree several times as fast. `ancestors` are real paths, with the root's first.
  const visit = (location: string, path: string, ancestors: readonly string[]): void => {
    const real = realPath(location);
    if (ancestors.includes(real))
      throw refuse(location, "this link leads to a folder that contains it. Remove the link.");
    const entries = readdirSync(location, { withFileTypes: true });
    const parent = paths.push(path) - 1;
    const prefix = location.endsWith(sep) ? location : location + sep;
    prefixes.push(prefix);
    const own: string[] = [];
    let start = 0;
    for (const entry of entries) {
      const childPath = `${path}/${entry.name}`;
      if (!filter(childPath, entry.name)) continue;
      const child = prefix + entry.name;
      try {
        const kind = entry.isSymbolicLink() ? statOf(child) : entry;
        if (entry.isSymbolicLink() && !followLinks && !isInside(realPath(child), ancestors[0] ?? real)) {
          throw refuse(
            child,
            `this link leads out of the folder, to ${realPath(child)}. Remove it, or put a copy in its place.`,
          );
        }
        if (kind.isDirectory()) visit(child, childPath, [...ancestors, real]);
        else if (!kind.isFile()) throw refuse(child, "it is a pipe, a socket or a device. Move it out of the folder.");
        else {
          parents.push(parent);
          starts.push(start);
          own.push(entry.name);
          start += entry.name.length + 1;
        }
      } catch (cause) {
        const error = ioError(cause, "read", child);
        // A filter may stop the listing by throwing, from any depth.
        if (!onUnreadable || !(error instanceof CtrkitError) || error.code === "limit") throw error;
        onUnreadable(error, childPath);
      }
    }
    names[parent] = [...own, ""].join("/");
  };

  try {
    if (!statSync(root).isDirectory()) throw refuse(root, "it is a file. Name a folder.");
    visit(resolve(root), "", []);
    return { paths, prefixes, names, parents, starts };
  } catch (error) {
    throw ioError(error, "read", root);
  }
}

function statOf(location: string): Stats {
  const stats = statSync(location, { throwIfNoEntry: false });
  if (stats) return stats;
  const reason = location.includes("\ufffd")
    ? "its name is not valid UTF-8. Rename it"
    : "this link leads nowhere. Fix or remove it";
  throw new CtrkitError("invalid-input", `${location}: ${reason}.`);
}
