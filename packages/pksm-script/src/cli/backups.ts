import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { usageError } from "@ctrkit/cli";
import { CtrkitError, type FileEntry, type Source } from "@ctrkit/core";
import { ioError, isFolder, realPath } from "@ctrkit/core/node";
import { freeBackupName } from "../session/bank.ts";

// Checkpoint and JKSM keep a backup as the folder TITLE/NAME. Restoring it copies every file in it into the game.

/** What the games and the save managers call the save. The Mac's `._` files are none. */
const SAVE_NAME = /^(?!\._)(main|savedata\.bin|.*\.(sav|dsv|duc|srm))$/i;
/** From a folder of titles to a backup. */
const MAX_DEPTH = 2;
const NAMES_SHOWN = 20;

/** The saves in a folder, or else those in the folders below it. */
function savesIn(folder: string, depth: number): string[] {
  let paths: string[];
  try {
    paths = readdirSync(folder)
      .sort()
      .map((name) => join(folder, name));
  } catch (error) {
    throw ioError(error, "read", folder);
  }
  const saves = paths.filter((path) => SAVE_NAME.test(basename(path)) && !isFolder(path));
  if (saves.length > 0 || depth === 0) return saves;
  return paths.filter(isFolder).flatMap((inner) => savesIn(inner, depth - 1));
}

/** The file that a path stands for: itself, or the one save in a backup's folder. */
export function findSaveFile(path: string): string {
  return isFolder(path) ? onlySave(savesIn(path, MAX_DEPTH), path, "folder") : path;
}

export async function findZippedSave(zip: Source, path: string): Promise<FileEntry> {
  const { openZip } = await import("@ctrkit/zip");
  const files = new Map((await openZip(zip)).files.map((file) => [file.path.slice(1), file]));
  const saves = [...files.keys()].filter((name) => SAVE_NAME.test(basename(name)));
  return files.get(onlySave(saves, path, "zip"))!;
}

function onlySave(saves: readonly string[], path: string, kind: "folder" | "zip"): string {
  const name = kind === "zip" ? "Unpack it, and name" : "Name";
  if (saves.length === 1) return saves[0]!;
  if (saves.length === 0) {
    throw new CtrkitError(
      "not-found",
      `${path}: the ${kind} holds no save, such as main or a .sav. ${name} the file itself.`,
    );
  }
  const names = [...saves.slice(0, NAMES_SHOWN), ...(saves.length > NAMES_SHOWN ? ["..."] : [])];
  throw usageError(`${path}: the ${kind} holds ${saves.length} saves. ${name} one of them: ${names.join(", ")}`);
}

/** A save manager's backup, and the save's own folder in Azahar and Citra, in yuzu and its forks, and in Ryujinx. */
const SAVE_FOLDERS = [
  /\/0x[\da-f]{5,16} [^/]*\/[^/]+$/i,
  /\/(checkpoint\/saves|jksv(\/saves)?)\/[^/]+\/[^/]+$/i,
  /\/00000001$/,
  /\/save\/([\da-f]{16}\/[01]|0{16}\/[\da-f]{32}\/[\da-f]{16})$/i,
];

/** Whether a folder's place shows that all of its files count as one game's save. */
export function isSaveFolder(folder: string): boolean {
  const path = (isFolder(folder) ? realPath(folder) : resolve(folder)).replaceAll(sep, "/");
  return SAVE_FOLDERS.some((pattern) => pattern.test(path));
}

/** A second file in such a folder would be restored to the game, or be taken for the save. */
export function checkSaveName(path: string): void {
  const folder = dirname(path);
  if (!isSaveFolder(folder) || existsSync(path)) return;
  if (SAVE_NAME.test(basename(path)) && !(isFolder(folder) && savesIn(folder, 0).length > 0)) return;
  throw usageError(`${path}: every file in that folder counts as a part of the game's save. Name another folder.`);
}

/** A free name for the old save. It is beside a save's own folder, where no save manager and no emulator looks. */
export function backupNameFor(file: string, inSaveFolder: boolean): string {
  const folder = inSaveFolder ? realPath(dirname(file)) : undefined;
  return freeBackupName(folder === undefined ? file : `${folder}.${basename(file)}`, existsSync);
}
