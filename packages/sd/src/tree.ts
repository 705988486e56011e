import { createTree, type FileEntry, type FileTree } from "@ctrkit/core";
import { sameBytes } from "@ctrkit/core/utils";

export const EMPTY_TREE: FileTree = createTree([]);

/** What a folder of a tree holds, or nothing if it is not there. `folder` is a path such as `/user`. */
export function subtree({ files, folders }: FileTree, folder: string): FileTree {
  const isInside = (path: string): boolean => path.startsWith(`${folder}/`);
  return createTree({
    files: files
      .filter(({ path }) => isInside(path))
      .map(({ path, data }) => ({ path: path.slice(folder.length), data })),
    folders: folders.filter(isInside).map((path) => path.slice(folder.length)),
  });
}

/** The folders whose paths match `start`, each with what it holds. One pass serves any number of them. */
export function subtrees({ files, folders }: FileTree, start: RegExp): Map<string, FileTree> {
  const groups = new Map<string, { files: FileEntry[]; folders: string[] }>();
  const folderOf = (path: string): string | undefined => start.exec(path)?.[0];
  for (const path of folders.toSorted()) {
    const folder = folderOf(path);
    if (folder === path) groups.set(path, { files: [], folders: [] });
    else if (folder && path[folder.length] === "/") groups.get(folder)?.folders.push(path.slice(folder.length));
  }
  for (const { path, data } of files) {
    const folder = folderOf(path);
    if (folder && path[folder.length] === "/")
      groups.get(folder)?.files.push({ path: path.slice(folder.length), data });
  }
  return new Map(Array.from(groups, ([folder, parts]) => [folder, createTree(parts)]));
}

/** A tree as a folder of another. */
export function nested({ files, folders }: FileTree, name: string): FileTree {
  return createTree({
    files: files.map(({ path, data }) => ({ path: `/${name}${path}`, data })),
    folders: ["", ...folders].map((path) => `/${name}${path}`),
  });
}

export function filtered({ files, folders }: FileTree, keeps: (path: string) => boolean): FileTree {
  return createTree({ files: files.filter(({ path }) => keeps(path)), folders: folders.filter(keeps) });
}

export function pathsOf({ files, folders }: FileTree): string[] {
  return [...files.map(({ path }) => path), ...folders];
}

/** The names in the root. That of a folder ends with `/`. */
export function rootNames(tree: FileTree): string[] {
  return tree
    .list()
    .map(({ name, data }) => (data ? name : `${name}/`))
    .sort();
}

export function sizeOf(files: readonly Pick<FileEntry, "data">[]): number {
  return files.reduce((sum, { data }) => sum + data.size, 0);
}

export async function isSameTree(one: FileTree, other: FileTree): Promise<boolean> {
  if (pathsOf(one).sort().join("\0") !== pathsOf(other).sort().join("\0")) return false;
  for (const { path, data } of one) {
    if (!other.has(path) || !(await sameBytes(data, other.file(path)))) return false;
  }
  return true;
}
