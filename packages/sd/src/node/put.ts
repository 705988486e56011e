import { createTree, type FileEntry } from "@ctrkit/core";
import { fileSource, withStagedTree, type Move, type StagingOptions } from "@ctrkit/core/node";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { userFiles, type Archive } from "../emulator/archives.ts";
import { archivePath } from "../emulator/layout.ts";
import { isSameTree, nested } from "../tree.ts";
import { treeAt } from "./disk.ts";

/** What became of a title, a save or an extdata that was to go into the emulator. */
export interface Placed {
  /** The emulator had it already if it is `present`. `kept` means that the emulator's own stays in use. */
  readonly outcome: "imported" | "present" | "kept";
  /** Its folder in the emulator. */
  readonly folder: string;
  /** Where that which it replaced is kept. */
  readonly previous?: string;
}

export function unusedBackupName(stem: string): string {
  for (let count = 1; ; count++) {
    const path = `${stem}.backup-${count}`;
    if (!existsSync(path) && !existsSync(`${path}.metadata`)) return path;
  }
}

/** Moves what is at `folder` to `STEM.backup-N` and `staged` into its place. Gives where the old one went. */
export function swapIn(staged: string, folder: string, move: Move, stem = folder): string | undefined {
  const previous = existsSync(folder) ? unusedBackupName(stem) : undefined;
  if (previous !== undefined) move(folder, previous);
  move(staged, folder);
  return previous;
}

export function metadataPath(sdmc: string, archive: Pick<Archive, "kind" | "id">): string {
  return join(sdmc, archivePath(archive) + (archive.kind === "save" ? ".metadata" : "/metadata"));
}

/**
 * Puts a save or an extdata into the emulator, unless that has the same. What it replaces is kept beside it, since a game
 * that deletes its data deletes the whole folder. The renames run in one go, so Ctrl-C comes before all of them or after.
 */
export async function putArchive(
  sdmc: string,
  archive: Archive,
  options: StagingOptions & { keepOwn?: boolean },
): Promise<Placed> {
  const { kind, tree, metadata } = archive;
  const folder = join(sdmc, archivePath(archive));
  const record = metadataPath(sdmc, archive);
  const own = userFiles({ ...archive, tree: await treeAt(folder) });
  const isSame = existsSync(folder) && (await isSameTree(own, userFiles(archive)));
  if (isSame && existsSync(record)) return { outcome: "present", folder };
  if (!isSame && options.keepOwn && own.files.length > 0) return { outcome: "kept", folder };

  const inner = kind === "save" ? nested(tree, "save") : tree;
  // An extdata holds its record, so the emulator's own has to move along unless there is a new one.
  const data = metadata ?? (kind === "extdata" && existsSync(record) ? await fileSource(record) : undefined);
  const files: FileEntry[] = [...inner, ...(data ? [{ path: "/metadata", data }] : [])];
  const folders = [...inner.folders, ...(kind === "save" ? [] : ["/user", "/boss"])];
  const place = (staged: string, move: Move): string | undefined => {
    if (kind === "extdata") return swapIn(staged, folder, move);
    // Without this record the emulator calls the save unformatted and the game wipes it, so it is never there last.
    const replaces = metadata !== undefined && existsSync(record);
    if (metadata && !replaces) move(join(staged, "metadata"), record);
    const previous = swapIn(join(staged, "save"), folder, move);
    if (replaces && previous !== undefined) move(record, `${previous}.metadata`);
    if (replaces) move(join(staged, "metadata"), record);
    return previous;
  };
  const staging = { ...options, flush: true };
  const previous = await withStagedTree(dirname(folder), createTree({ files, folders }), staging, place);
  return { outcome: "imported", folder, previous };
}
