import { readdirSync, realpathSync, statSync } from "node:fs";
import { resolve, sep } from "node:path";
import { CtrkitError } from "../error.ts";
import type { FileEntry } from "../source.ts";
import { FileSource } from "./file-source.ts";
import { ioError } from "./io-error.ts";

/** What a folder holds, at any depth. Paths start with `/`. */
export interface Folder {
  /** The files, in no promised order. */
  readonly files: FileEntry[];
  /** The folders below the root, empty ones included. */
  readonly folders: string[];
}

/** Options of `readFolder`. */
export interface ReadFolderOptions {
  /** Return false to leave a file, or a folder with all it holds, out. `path` is as in the result. */
  filter?: (path: string, name: string) => boolean;
}

/** Lists a folder as sources. Symbolic links are followed, and a loop of them is an error. */
// eslint-disable-next-line @typescript-eslint/require-await -- synchronous calls list a large tree several times as fast
export async function readFolder(root: string, { filter }: ReadFolderOptions = {}): Promise<Folder> {
  const folder: Folder = { files: [], folders: [] };
  let current = root;

  const visit = (location: string, path: string, ancestors: readonly string[]): void => {
    const real = realpathSync.native(location);
    if (ancestors.includes(real)) {
      throw new CtrkitError(
        "invalid-input",
        `${location}: this link leads to a folder that contains it. Remove the link.`,
      );
    }
    for (const name of readdirSync(location)) {
      const childPath = `${path}/${name}`;
      if (filter && !filter(childPath, name)) continue;
      current = location + sep + name;
      const stats = statSync(current, { throwIfNoEntry: false });
      if (stats?.isFile()) {
        folder.files.push({ path: childPath, data: new FileSource(current, stats) });
      } else if (stats?.isDirectory()) {
        folder.folders.push(childPath);
        visit(current, childPath, [...ancestors, real]);
      } else {
        throw new CtrkitError("invalid-input", `${current}: ${stats ? NOT_A_FILE : whyMissing(name)}`);
      }
    }
  };

  try {
    if (!statSync(root).isDirectory()) throw new CtrkitError("invalid-input", `${root}: it is a file. Name a folder.`);
    visit(resolve(root), "", []);
  } catch (error) {
    throw ioError(error, "read", current);
  }
  return folder;
}

const NOT_A_FILE = "it is a pipe, a socket or a device. Move it out of the folder.";

function whyMissing(name: string): string {
  return name.includes("\ufffd")
    ? "its name is not valid UTF-8. Rename it."
    : "this link leads nowhere. Mend or remove it.";
}
