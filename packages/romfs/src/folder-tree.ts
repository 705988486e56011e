import { CtrkitError, type FileEntry } from "@ctrkit/core";
import { checkArgument, checkFileEntry, fileNameOf, parentOf, type FileIndex } from "@ctrkit/core/utils";
import { isValidName, MAX_PATH_LENGTH, quote } from "./format.ts";

/** A folder of an image that is being built. It holds no names of files, which would take most of a build's memory. */
export interface Folder {
  readonly path: string;
  /** The numbers of the entries that were given for it. */
  readonly files: number[];
  readonly folders: Map<string, Folder>;
}

export interface FolderTree {
  readonly root: Folder;
  /** How many entries were given. */
  readonly fileCount: number;
  readonly entryAt: (file: number) => FileEntry;
}

/** Arranges paths as a tree. */
export function folderTree(files: Iterable<FileEntry>, folders: Iterable<string>): FolderTree {
  const root: Folder = { path: "", files: [], folders: new Map() };
  const byPath = new Map([["", root]]);

  /** The folder at `path`, made along with those above it if need be. `given` is the path to blame. */
  const folderAt = (path: string, given: string): Folder => {
    let folder = byPath.get(path);
    if (folder) return folder;
    const slash = path.lastIndexOf("/");
    const parent = folderAt(path.slice(0, slash), given);
    const name = checkedName(path.slice(slash + 1), given);
    folder = { path, files: [], folders: new Map() };
    parent.folders.set(name, folder);
    byPath.set(path, folder);
    return folder;
  };

  for (const given of folders) {
    checkArgument(given, "string", "options.folders[]");
    folderAt(absolute(given).replace(/\/$/, ""), given);
  }
  // An index makes its entries again on demand, so they need not be kept.
  const index = "entryAt" in files ? (files as FileIndex) : undefined;
  const kept: FileEntry[] = [];
  let count = 0;
  for (const file of files) {
    checkFileEntry(file, "files");
    const { path: given, data } = file;
    const path = absolute(given);
    folderAt(parentOf(path), given).files.push(count++);
    if (!index) kept.push({ path: given, data });
  }
  return { root, fileCount: count, entryAt: index ? (file) => index.entryAt(file) : (file) => kept[file]! };
}

/** The files of a folder by name. A later file replaces an earlier one of the same path. */
export function filesIn({ entryAt }: FolderTree, folder: Folder): Map<string, { file: number; size: number }> {
  const files = new Map<string, { file: number; size: number }>();
  for (const file of folder.files) {
    const { path, data } = entryAt(file);
    const name = checkedName(fileNameOf(path), path);
    if (folder.folders.has(name)) throw clash(`${folder.path}/${name}`);
    files.set(name, { file, size: data.size });
  }
  return files;
}

function absolute(given: string): string {
  const path = given.startsWith("/") ? given : `/${given}`;
  if (path.length <= MAX_PATH_LENGTH) return path;
  throw new CtrkitError(
    "limit",
    `The RomFS path ${quote(given)} is too long. Use at most ${MAX_PATH_LENGTH} characters.`,
  );
}

function checkedName(name: string, given: string): string {
  if (isValidName(name)) return name;
  const reason = name === "" ? "an empty name" : `the name ${quote(name)}`;
  throw new CtrkitError("invalid-input", `The RomFS path ${quote(given)} has ${reason}. Write it like "/maps/1.bin".`);
}

function clash(path: string): CtrkitError {
  return new CtrkitError("invalid-input", `The RomFS path ${quote(path)} is both a file and a folder. Rename one.`);
}
