import { CtrkitError, type FileEntry } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { fileSource, ioError } from "@ctrkit/core/node";
import { readdirSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { isKeyFile, readKeys } from "../key-files.ts";
import type { Keys } from "../keys.ts";

export interface FindKeysOptions {
  /**
   * The only folder to look in. Without it: `$MAKEROM_HOME`, the current folder and `~/.3ds`, in that order. It may be
   * a key file of any name instead, which is read first, and then the key files beside it.
   */
  folder?: string;
  /** Take the keys of development units. One that is marked so then wins over one that is not marked. */
  development?: boolean;
  /** Key files of any name that are read after all others, such as those on an SD card. */
  more?: Iterable<FileEntry>;
}

/** Reads the user's key files. Finding none is no error: what needs a key later names it and these places. */
export async function findKeys(options: FindKeysOptions = {}): Promise<Keys> {
  checkArgument(options, "object", "options");
  const { folder: given, development, more = [] } = options;
  checkArgument(given, "string?", "options.folder");
  const { places, paths } = given === undefined ? defaultFiles() : givenFiles(given);

  const files: FileEntry[] = [];
  const problems: string[] = [];
  for (const path of paths) {
    try {
      files.push({ path, data: await fileSource(path) });
    } catch (error) {
      if (!(error instanceof CtrkitError)) throw error;
      problems.push(error.message);
    }
  }
  const keys = await readKeys([...files, ...more], { development, places, anyName: true });
  return { ...keys, problems: [...problems, ...(keys.problems ?? [])] };
}

interface Search {
  readonly places: string[];
  readonly paths: string[];
}

function defaultFiles(): Search {
  const folders = [process.env.MAKEROM_HOME || ".", ".", join(homedir(), ".3ds")];
  const places = [...new Set(folders.map((place) => resolve(place)))];
  return { places, paths: places.flatMap(keyFilesIfAny) };
}

function givenFiles(given: string): Search {
  const path = resolve(given);
  try {
    if (statSync(path).isDirectory()) return { places: [path], paths: keyFilesIn(path) };
  } catch (error) {
    throw ioError(error, "look for keys in", given);
  }
  return { places: [dirname(path)], paths: [...new Set([path, ...keyFilesIfAny(dirname(path))])] };
}

function keyFilesIn(folder: string): string[] {
  const names = readdirSync(folder).filter(isKeyFile).sort();
  return names.map((name) => join(folder, name));
}

function keyFilesIfAny(folder: string): string[] {
  try {
    return keyFilesIn(folder);
  } catch {
    return [];
  }
}
