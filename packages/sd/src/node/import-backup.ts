import { bytesSource, createTree, CtrkitError, type FileTree, type Source, type TaskOptions } from "@ctrkit/core";
import { formatTitleId, makeTitleId, parseTitleId, splitTitleId } from "@ctrkit/ncch";
import type { SaveFormat } from "@ctrkit/savedata";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { BackupKind } from "../backup/checkpoint.ts";
import { findBackup, type FindBackupOptions } from "../backup/find.ts";
import { sharesNames } from "../backup/search.ts";
import { userFiles, type Archive } from "../emulator/archives.ts";
import { archivePath, encodeMetadata, estimateFormat, estimateSize, titlePath } from "../emulator/layout.ts";
import { gameIdOf } from "../ids.ts";
import { filtered, nested, rootNames } from "../tree.ts";
import { namesIn, treeAt } from "./disk.ts";
import { extdataIdOf, installedFacts } from "./installed.ts";
import { metadataPath, putArchive, type Placed } from "./put.ts";
import type { UserFolderOptions } from "./user-folder.ts";

export interface ImportBackupOptions
  extends UserFolderOptions, TaskOptions, Pick<FindBackupOptions, "titleId" | "kind" | "asIs" | "keepDamaged"> {
  /** The size of the game's save data, if it is known. */
  saveDataSize?: number;
}

export interface ImportedBackup extends Placed {
  /** The backup that was taken: the path that was given, or one below it. */
  readonly backup: string;
  readonly kind: BackupKind;
  /** The game had never made one, so the record of its limits is an estimate. */
  readonly estimatedFormat: boolean;
}

/** A backup whose place in the emulator is settled. */
export interface Plan {
  readonly path: string;
  readonly archive: Archive;
  /** The true limits of a save from a DISA. */
  readonly format?: SaveFormat;
}

export function refuseNandTitle(titleId: bigint): void {
  const { isSystem, isTwl } = splitTitleId(titleId);
  if (!isSystem && !isTwl) return;
  const message = `Title ${formatTitleId(titleId)} keeps its save in the NAND, not on the SD card. Name a game.`;
  throw new CtrkitError("invalid-input", message);
}

/** Checkpoint's folder has only the unique id, which a demo or a variation has too. The emulator may know which it is. */
function knownVariation(sdmc: string, titleId: bigint): bigint {
  const { uniqueId } = splitTitleId(titleId);
  if (titleId !== makeTitleId({ uniqueId }) || existsSync(join(sdmc, titlePath(titleId)))) return titleId;
  const known = [titleId, makeTitleId({ category: "Demo", uniqueId })].flatMap((id) => {
    const digits = formatTitleId(id);
    const names = namesIn(dirname(join(sdmc, titlePath(id))));
    return names
      .filter((low) => /^[\da-f]{8}$/.test(low) && low.startsWith(digits.slice(8, 14)))
      .map((low) => digits.slice(0, 8) + low);
  });
  return known.length === 1 ? parseTitleId(known[0]!) : titleId;
}

/** What the emulator has of a game's save and of its extdata, if the game is known. */
async function presentArchives(
  sdmc: string,
  titleId: bigint | undefined,
  knownExtdataId?: number,
): Promise<Partial<Record<BackupKind, Archive>>> {
  const extdataId =
    knownExtdataId ??
    (titleId === undefined ? undefined : extdataIdOf(sdmc, titleId, await installedFacts(sdmc, titleId)));
  const read = async (kind: BackupKind, id: bigint): Promise<Archive> => ({
    kind,
    id,
    tree: await treeAt(join(sdmc, archivePath({ kind, id }))),
  });
  return {
    save: titleId === undefined ? undefined : await read("save", titleId),
    extdata: extdataId === undefined ? undefined : await read("extdata", BigInt(extdataId)),
  };
}

function namesOfArchive(archive: Archive | undefined): string[] {
  return archive ? rootNames(userFiles(archive)) : [];
}

/** Finds the one backup in `input`, and which game's save or extdata it is. Nothing is written. */
export async function planBackup(
  sdmc: string,
  input: FileTree | Source,
  path: string,
  options: ImportBackupOptions,
): Promise<Plan> {
  const given = options.titleId === undefined ? undefined : gameIdOf(options.titleId);
  // The names in the game's own save help to find the backup, so the game is looked for first.
  const named = given ?? (await findBackup(input, { ...options, path, onWarning: undefined })).titleId;
  const titleId = given ?? (named && knownVariation(sdmc, named));
  const expected = Object.values(await presentArchives(sdmc, titleId)).flatMap(namesOfArchive);
  const backup = await findBackup(input, { ...options, path, expected });

  const present = await presentArchives(sdmc, titleId, backup.extdataId);
  const [kind, other] = backup.kind === "extdata" ? (["extdata", "save"] as const) : (["save", "extdata"] as const);
  const own = present[kind];
  const ownNames = namesOfArchive(own);
  const isUnlike = !sharesNames(backup, ownNames);
  // A game may use one name in both, so this doubts only a path that says nothing, or names that fit just the other.
  const isDoubtful =
    isUnlike && sharesNames(backup, namesOfArchive(present[other])) && (!backup.kind || ownNames.length > 0);
  if (isDoubtful && !options.kind && !options.asIs && !backup.format) {
    const message = `${backup.path}: its files have the names of the game's ${other}, not those of its ${kind}.`;
    throw new CtrkitError("invalid-input", message, { remedy: "say-kind" });
  }
  if (!own) {
    const message = `${backup.path}: its path does not say which game it is for.`;
    throw new CtrkitError("invalid-input", message, { remedy: "name-title" });
  }
  if (isUnlike && ownNames.length > 0) {
    const message = `${backup.path}: no file in it has a name that the earlier ${kind} had. Is it for this game?`;
    options.onWarning?.({ code: "other-names", message });
  }
  if (kind === "save") return { path: backup.path, archive: { ...own, tree: backup }, format: backup.format };

  // A backup has only `user`. The icon, the metadata and what SpotPass brought stay as they are.
  const rest = filtered(own.tree, (inner) => !/^\/user(\/|$)/.test(inner));
  const user = nested(backup, "user");
  const tree = createTree({ files: [...rest, ...user], folders: [...rest.folders, ...user.folders] });
  return { path: backup.path, archive: { ...own, tree } };
}

/** The limits that a backup brings replace the emulator's. Without either, they are estimated. */
export async function putBackup(sdmc: string, plan: Plan, options: ImportBackupOptions): Promise<ImportedBackup> {
  const { kind, id } = plan.archive;
  if (kind === "save") refuseNandTitle(id);
  const files = userFiles(plan.archive);
  const estimatedFormat = !plan.archive.metadata && !plan.format && !existsSync(metadataPath(sdmc, plan.archive));
  const format = estimatedFormat ? estimateFormat(files, kind) : plan.format;
  const size = kind === "save" ? estimateSize(files, options.saveDataSize) : 0;
  const metadata = format ? bytesSource(encodeMetadata(format, size)) : plan.archive.metadata;
  const placed = await putArchive(sdmc, { ...plan.archive, metadata }, options);
  return { ...placed, backup: plan.path, kind, estimatedFormat };
}
