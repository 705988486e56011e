import { isLitter, type FileTree } from "@ctrkit/core";
import { ioError, isFolder, readFolder, realPath as realPathOfExisting } from "@ctrkit/core/node";
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { EMPTY_TREE } from "../tree.ts";

/** Follows links as far as the path exists. */
export function realPath(path: string): string {
  const full = resolve(path);
  if (existsSync(full)) return realPathOfExisting(full);
  return dirname(full) === full ? full : join(realPath(dirname(full)), basename(full));
}

/** The names in a folder, or none if it is not there. */
export function namesIn(folder: string): string[] {
  try {
    return isFolder(folder)
      ? readdirSync(folder)
          .filter((name) => !isLitter(name))
          .sort()
      : [];
  } catch (error) {
    throw ioError(error, "read", folder);
  }
}

/** A name as the folder spells it: FAT ignores case, and a copy of a card may not. */
export function spelledIn(folder: string, name: string): string {
  return namesIn(folder).find((other) => other.toLowerCase() === name.toLowerCase()) ?? name;
}

/** What a folder holds, or nothing if it is not there. */
export async function treeAt(folder: string): Promise<FileTree> {
  return isFolder(folder) ? readFolder(folder, { followLinks: true }) : EMPTY_TREE;
}
