import type { ContentRecord, Tmd } from "@ctrkit/cia";
import { alignUp, layout, u32le, u8, type FileTree } from "@ctrkit/core";
import { formatTitleId } from "@ctrkit/ncch";
import type { SaveFormat } from "@ctrkit/savedata";
import type { BackupKind } from "../backup/checkpoint.ts";
import { eightDigits } from "../ids.ts";
import { sizeOf } from "../tree.ts";

/** The emulators give the console and its SD card this id. */
export const NO_ID = "0".repeat(32);
export const CARD_ROOT = `Nintendo 3DS/${NO_ID}/${NO_ID}`;
const LEAST_SAVE_SIZE = 512 * 1024;
const LEAST_ENTRIES = 10;

const FormatInfo = layout("save format info", 16, {
  size: [0, u32le],
  folders: [4, u32le],
  files: [8, u32le],
  duplicated: [12, u8],
});

/** Paths below an emulator's sdmc. */
export function titlePath(titleId: bigint): string {
  const id = formatTitleId(titleId);
  return `${CARD_ROOT}/title/${id.slice(0, 8)}/${id.slice(8)}`;
}

export function savePath(titleId: bigint): string {
  return `${titlePath(titleId)}/data/00000001`;
}

/** Unlike a title's, this id is in upper case. */
export function extdataPath(extdataId: number): string {
  return `${CARD_ROOT}/extdata/00000000/${eightDigits(extdataId).toUpperCase()}`;
}

export function archivePath({ kind, id }: { kind: BackupKind; id: bigint }): string {
  return kind === "save" ? savePath(id) : extdataPath(Number(id));
}

/** Below a title's `content`. Azahar tells DLC by its second record, and looks for all of it in one folder. */
export function contentPath({ contents }: Tmd, { id }: ContentRecord): string {
  return `${contents[1]?.optional ? `${eightDigits(0)}/` : ""}${eightDigits(id)}.app`;
}

/** The record of a save's or an extdata's limits, which the emulator hands to a game that asks. */
export function encodeMetadata({ maxFolders, maxFiles, duplicated }: SaveFormat, size: number): Uint8Array {
  return FormatInfo.encode({
    size: Math.min(size, 2 ** 32 - 1),
    folders: maxFolders,
    files: maxFiles,
    duplicated: Number(duplicated),
  });
}

/** A size that has room for the files. */
export function estimateSize({ files }: FileTree, saveDataSize = 0): number {
  return Math.max(saveDataSize, alignUp(sizeOf(files), LEAST_SAVE_SIZE), LEAST_SAVE_SIZE);
}

/** A backup does not hold its limits. These have room for what it does hold. */
export function estimateFormat({ files, folders }: FileTree, kind: BackupKind): SaveFormat {
  // An extdata's limits count user, boss and icon too.
  const [moreFolders, moreFiles] = kind === "extdata" ? [2, 1] : [0, 0];
  return {
    maxFolders: Math.max(LEAST_ENTRIES, folders.length + moreFolders),
    maxFiles: Math.max(LEAST_ENTRIES, files.length + moreFiles),
    duplicated: kind === "save",
  };
}
