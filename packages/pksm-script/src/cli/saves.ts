import { basename, dirname, join } from "node:path";
import { usageError, type FlagValues } from "@ctrkit/cli";
import { bytesSource, equalBytes, hasMagic, listChoices, readAll, within } from "@ctrkit/core";
import { fileSink, fileSource, isFolder, writeTogether, type FileToWrite } from "@ctrkit/core/node";
import { encodeSave, openAnySave, type Save } from "@ctrkit/pksm-save";
import { backupNameFor, checkSaveName, findSaveFile, findZippedSave, isSaveFolder } from "./backups.ts";
import { FORCE_FLAG, MAX_INPUT_SIZE } from "./files.ts";

export const OUTPUT_FLAGS = {
  output: {
    names: ["-o", "--output"],
    value: "OUT",
    help: "The new save's file, or a folder for it (end a new one in /).",
  },
  inPlace: {
    names: ["--in-place"],
    help: "Replace SAVE, and keep the old one as SAVE.bak (or .bak2, and so on), outside a backup's or an emulator's folder.",
  },
  force: FORCE_FLAG,
} as const;

export const SCRIPT_FLAGS = {
  keepDamaged: { names: ["--keep-damaged"], help: "Write the save even if the script turns a Pokémon into a Bad Egg." },
  anyGame: { names: ["--any-game"], help: "Use the script even if it lies in another game's folder." },
} as const;

export interface SaveOnDisk {
  readonly save: Save;
  readonly path: string;
  /** Its name in that file, if that is a zip. */
  readonly zippedName?: string;
  readonly inSaveFolder: boolean;
}

/** Opens a save's file, or the folder or zip of a backup. */
export async function loadSave(given: string): Promise<SaveOnDisk> {
  const path = findSaveFile(given);
  const file = await fileSource(path);
  const zipped = (await hasMagic(file, "PK\x03\x04")) ? await findZippedSave(file, path) : undefined;
  const data = await readAll(zipped?.data ?? file, MAX_INPUT_SIZE);
  const save = await within(path, () => openAnySave(data));
  return {
    save,
    path,
    zippedName: zipped && basename(zipped.path),
    inSaveFolder: path !== given || isSaveFolder(dirname(path)),
  };
}

/** Replaces a file only while it holds what was read from it: an emulator may have saved meanwhile. */
export function whileItHolds(read: Uint8Array | undefined): FileToWrite["overwrite"] {
  return read && (async (old) => old.size === read.length && equalBytes(await readAll(old), read));
}

/** Writes the save as it is by then, and `others` with it or not at all. Says what it did. */
export type SaveWriter = (others?: readonly FileToWrite[]) => Promise<string>;

/** Checks the output before any work is done. */
export async function prepareOutput(
  { save, path, zippedName, inSaveFolder }: SaveOnDisk,
  flags: FlagValues<typeof OUTPUT_FLAGS> & { dryRun?: true },
  otherInputs: readonly string[] = [],
): Promise<SaveWriter> {
  const { output, inPlace, dryRun, force } = flags;
  const ways = ["-o OUT", ...(zippedName ? [] : ["--in-place"]), ...("dryRun" in flags ? ["--dry-run"] : [])];
  if (output !== undefined && inPlace) throw usageError("-o and --in-place contradict each other. Give one of them.");
  if (dryRun) return () => Promise.resolve("Dry run: nothing was written.");
  if (inPlace && zippedName) throw usageError(`${path}: a zip is only read. Use -o OUT, or unpack it first.`);
  if (!output && !inPlace) throw usageError(`The output is missing. Add ${listChoices(ways)}.`);
  const intoFolder = output && (/[\\/]$/.test(output) || isFolder(output));
  const target = intoFolder ? join(output, zippedName ?? basename(path)) : (output ?? path);
  const protect = inPlace ? otherInputs : [path, ...otherInputs];
  checkSaveName(target);
  await fileSink(target, { protect });
  const original = encodeSave(save);
  return async (others = []) => {
    const data = encodeSave(save);
    const overwrite = force ?? (inPlace && whileItHolds(original));
    const file = { path: target, data: bytesSource(data), protect, overwrite };
    if (!inPlace) return writeTogether([...others, file]).then(() => `Wrote ${target}.`);
    if (equalBytes(original, data)) return writeTogether(others).then(() => `${path} stays as it is.`);
    const backup = backupNameFor(path, inSaveFolder);
    await writeTogether([{ path: backup, data: bytesSource(original), overwrite: false }, ...others, file]);
    return `Wrote ${path}. The old save is ${backup}.`;
  };
}
