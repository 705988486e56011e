import { CtrkitError, type FileEntry } from "@ctrkit/core";
import { fileSource, ioError } from "@ctrkit/core/node";
import { readdirSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { isKeyFile, readKeys } from "../key-files.ts";
import type { Keys } from "../keys.ts";

/** Options of `findKeys`. */
export interface FindKeysOptions {
  /** The only folder to look in. Without it: `$MAKEROM_HOME`, the current folder and `~/.3ds`, in that order. */
  folder?: string;
  /** Take the development keys of a boot ROM, not the retail ones. */
  development?: boolean;
}

/** Reads the user's key files. Finding none is no error: what needs a key later names it and these places. */
export async function findKeys({ folder, development }: FindKeysOptions = {}): Promise<Keys> {
  const usual = [process.env.MAKEROM_HOME || undefined, ".", join(homedir(), ".3ds")];
  const places = [
    ...new Set(
      (folder === undefined ? usual : [folder]).flatMap((place) => (place === undefined ? [] : resolve(place))),
    ),
  ];
  const files: FileEntry[] = [];
  const problems: string[] = [];
  for (const place of places) {
    let names: string[] = [];
    try {
      names = readdirSync(place).filter(isKeyFile).sort();
    } catch (error) {
      if (folder !== undefined) throw ioError(error, "look for keys in", folder);
    }
    for (const path of names.map((name) => join(place, name))) {
      try {
        files.push({ path, data: await fileSource(path) });
      } catch (error) {
        if (!(error instanceof CtrkitError)) throw error;
        problems.push(error.message);
      }
    }
  }
  const keys = await readKeys(files, { development, places });
  return { ...keys, problems: [...problems, ...(keys.problems ?? [])] };
}
