import { CtrkitError, type FileTree, type Source, type TaskOptions } from "@ctrkit/core";
import { checkArgument, ifSound } from "@ctrkit/core/utils";
import { isFolder, withStagedTree } from "@ctrkit/core/node";
import type { Keys } from "@ctrkit/crypto";
import { formatTitleId, makeTitleId, splitTitleId } from "@ctrkit/ncch";
import { openContent, openTitle } from "@ctrkit/title";
import { existsSync, rmSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import {
  backedUpExtdataId,
  CHECKPOINT_FOLDERS,
  checkpointBackupName,
  checkpointFolderName,
  checkpointId,
  fitsInSave,
  type BackupKind,
} from "../backup/checkpoint.ts";
import { CARD_ROOT, extdataPath, savePath } from "../emulator/layout.ts";
import { factsOf } from "../game.ts";
import { gameIdOf } from "../ids.ts";
import { filtered, pathsOf } from "../tree.ts";
import { FIRST_GAME } from "../backup/find.ts";
import { namesIn, spelledIn, treeAt } from "./disk.ts";
import { refuseNandTitle } from "./import-backup.ts";
import { archivesAt, extdataIdOf, installedFacts } from "./installed.ts";
import { findUserFolder, type UserFolderOptions } from "./user-folder.ts";

/** What pksm-script and PKHeX call the save before their edit, and what a stopped command of ours leaves. */
const TOOL_FILE = /^\/(?:(?:main|sav\.dat)\b[^/]*\.bak\d*$|\.ctrkit-)/i;

export interface ExportBackupsOptions extends UserFolderOptions, TaskOptions {
  /** The time that backups are named after. The default is now. */
  time?: Date;
}

export interface ExportBackupOptions extends ExportBackupsOptions {
  /** The game. The id of its update or DLC serves too. */
  titleId: bigint;
  /** Its CIA, card image or CXI, which has its name. Without it, the name comes from the card or the installed game. */
  game?: Source;
  /** The user's keys, in case that file is encrypted. */
  keys?: Keys;
}

export interface ExportedBackup {
  readonly kind: BackupKind;
  readonly folder: string;
}

export interface FailedExport {
  readonly titleId: bigint;
  readonly error: CtrkitError;
}

/** Checkpoint would never find a backup there. */
function refuseConsoleFolder(path: string): void {
  const [folder] = /^.*[\\/]Nintendo 3DS(?=[\\/]|$)/i.exec(resolve(path)) ?? [];
  if (folder === undefined || !namesIn(folder).some((name) => /^[\da-f]{32}$/i.test(name))) return;
  throw new CtrkitError(
    "invalid-input",
    `${path}: this folder is the console's own. Name the card, ${dirname(folder)}.`,
  );
}

/** Checkpoint's folder on a card, which `path` may be in or above. */
function checkpointRoot(path: string): string {
  const full = resolve(path);
  for (let folder = full, up = 0; up < 3; folder = dirname(folder), up++) {
    if (
      /^checkpoint$/i.test(basename(folder)) &&
      (/^3ds$/i.test(basename(dirname(folder))) || isFolder(join(folder, "saves")))
    )
      return folder;
  }
  const isAppsFolder = /^3ds$/i.test(basename(full)) && isFolder(join(full, spelledIn(full, "Checkpoint")));
  const apps = isAppsFolder ? full : join(full, spelledIn(full, "3ds"));
  return join(apps, spelledIn(apps, "Checkpoint"));
}

/** Checkpoint makes a folder for each game that it sees, so one that is there has the right name. */
function gameFolderName(kindFolders: readonly string[], titleId: bigint, name: string | undefined): string | undefined {
  const prefix = `${checkpointId(splitTitleId(titleId).uniqueId)} `.toLowerCase();
  const made = name === undefined ? undefined : checkpointFolderName(titleId, name);
  // macOS lists an accented letter as two characters.
  const isMade = (other: string): boolean => other.normalize().toLowerCase() === made?.normalize().toLowerCase();
  const present = kindFolders.flatMap(namesIn).filter((other) => other.toLowerCase().startsWith(prefix));
  // A demo has the unique id of its game, whose folder is not its own.
  const isDemo = splitTitleId(titleId).category === "Demo";
  return present.find(isMade) ?? (isDemo ? made : (present[0] ?? made));
}

/** On a FAT card, macOS gives each new file a `._NAME` for its attributes, which can make Checkpoint's restore fail. */
function removeAttributeFiles(folder: string, tree: FileTree): void {
  for (const path of ["", ...pathsOf(tree)].map((inner) => join(folder, inner)))
    rmSync(join(dirname(path), `._${basename(path)}`), { force: true });
}

/** Each is written inside the staging of the one before, so that a failure takes all of them back. */
async function writeAll(backups: readonly (ExportedBackup & { tree: FileTree })[], task: TaskOptions): Promise<void> {
  const [first, ...others] = backups;
  if (!first) return;
  await withStagedTree(dirname(first.folder), first.tree, { ...task, flush: true }, async (staged, move) => {
    move(staged, first.folder);
    await writeAll(others, task);
    removeAttributeFiles(first.folder, first.tree);
  });
}

/** What a console's save can hold of a folder. Anything else would make the restore fail. */
async function restorable(folder: string, { onWarning }: UserFolderOptions): Promise<FileTree> {
  const tree = filtered(await treeAt(folder), (path) => !TOOL_FILE.test(path));
  const fits = (path: string): boolean => path.split("/").every(fitsInSave);
  for (const { path } of tree.files.filter(({ path }) => !fits(path))) {
    const message = `${join(folder, path)}: no name in a console's save is that long, so it is left out.`;
    onWarning?.({ code: "long-name", message, fields: { path } });
  }
  return filtered(tree, fits);
}

async function exportGame(sdmc: string, card: string, options: ExportBackupOptions): Promise<ExportedBackup[]> {
  const { titleId, game, keys, onWarning, time = new Date() } = options;
  refuseNandTitle(titleId);
  const fromFile = game && (await ifSound(async () => factsOf(await openContent(await openTitle(game, { keys })))));
  const facts = fromFile?.englishName === undefined ? await installedFacts(sdmc, titleId, keys) : fromFile;
  const extdataId = extdataIdOf(sdmc, titleId, facts);
  const trees = {
    save: await restorable(join(sdmc, savePath(titleId)), options),
    extdata: await restorable(join(sdmc, extdataPath(extdataId), "user"), options),
  };
  const id = formatTitleId(titleId);
  // Restoring an empty backup would wipe what the console has.
  const kinds = (["save", "extdata"] as const).filter((kind) => trees[kind].files.length > 0);
  if (kinds.length === 0)
    throw new CtrkitError("not-found", `There is no save for ${id} in ${sdmc}. Save in the game first.`);

  const root = checkpointRoot(card);
  const kindFolder = (kind: BackupKind): string => join(root, spelledIn(root, CHECKPOINT_FOLDERS[kind]));
  const nameFor = (kind: BackupKind): string | undefined =>
    gameFolderName([kind, ...(["save", "extdata"] as const)].map(kindFolder), titleId, facts?.englishName);
  const gameFolder = (kind: BackupKind): string =>
    join(kindFolder(kind), nameFor(kind) ?? checkpointFolderName(titleId, ""));
  let name = checkpointBackupName(time);
  for (let count = 2; kinds.some((kind) => existsSync(join(gameFolder(kind), name))); count++) {
    name = `${checkpointBackupName(time)}-${count}`;
  }
  const backups = kinds.map((kind) => ({ kind, folder: join(gameFolder(kind), name), tree: trees[kind] }));
  await writeAll(backups, options);

  if (nameFor("save") === undefined) {
    const message = `The name of the game ${id} is not known, and Checkpoint looks only in a folder of that name. Start Checkpoint once, so that it makes the folder, and export again.`;
    onWarning?.({ code: "no-game-name", message, remedy: "name-game-file", fields: { titleId } });
  }
  if (kinds.includes("extdata") && extdataId !== backedUpExtdataId(titleId)) {
    const message = `Checkpoint does not know the extdata of the game ${id}, so it can restore only the save.`;
    onWarning?.({ code: "unknown-extdata", message, fields: { titleId, extdataId } });
  }
  return backups.map(({ kind, folder }) => ({ kind, folder }));
}

/**
 * Copies a game's save and extdata from the emulator to `3ds/Checkpoint` on a card, as new backups that Checkpoint lists.
 * Nothing that is there is replaced.
 */
export async function exportBackup(card: string, options: ExportBackupOptions): Promise<ExportedBackup[]> {
  checkArgument(card, "string", "card");
  checkArgument(options, "object", "options");
  checkArgument(options.titleId, "bigint", "options.titleId");
  refuseConsoleFolder(card);
  const { sdmc } = await findUserFolder(options);
  return exportGame(sdmc, card, { ...options, titleId: gameIdOf(options.titleId) });
}

/** Every game that has a save. An extdata that none of them has stands for the game with its id, as in Checkpoint. */
async function gamesIn(sdmc: string): Promise<bigint[]> {
  const archives = await archivesAt(join(sdmc, CARD_ROOT));
  const games = archives.filter(({ kind }) => kind === "save").map(({ id }) => id);
  const taken = new Set<number>();
  for (const id of games) taken.add(extdataIdOf(sdmc, id, await installedFacts(sdmc, id)));
  const others = archives
    .flatMap(({ kind, id }) => (kind === "extdata" ? Number(id) : []))
    .filter((id) => !taken.has(id) && id >= FIRST_GAME && id <= 0xfffff);
  return [...new Set([...games, ...others.map((uniqueId) => makeTitleId({ uniqueId }))])].sort();
}

/** The same for every game in the emulator. It gives each result as it is done, and one that fails does not stop the others. */
export async function* exportBackups(
  card: string,
  options: ExportBackupsOptions = {},
): AsyncGenerator<ExportedBackup | FailedExport> {
  checkArgument(card, "string", "card");
  refuseConsoleFolder(card);
  const { sdmc } = await findUserFolder(options);
  const games = await gamesIn(sdmc);
  if (games.length === 0) throw new CtrkitError("not-found", `There is no save in ${sdmc}. Save in a game first.`);
  const { time = new Date() } = options;
  for (const titleId of games) {
    try {
      yield* await exportGame(sdmc, card, { ...options, time, titleId });
    } catch (error) {
      if (!(error instanceof CtrkitError)) throw error;
      yield { titleId, error };
    }
  }
}
