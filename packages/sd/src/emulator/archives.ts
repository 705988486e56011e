import type { FileTree, Source } from "@ctrkit/core";
import { parseTitleId } from "@ctrkit/ncch";
import type { BackupKind } from "../backup/checkpoint.ts";
import { subtree, subtrees } from "../tree.ts";

const SAVE = /^\/title\/(0004[\da-f]{4})\/([\da-f]{8})\/data\/00000001/i;
const EXTDATA = /^\/extdata\/00000000\/([\da-f]{8})/i;
const METADATA_SIZE = 16;

/** A save or an extdata in the form that an emulator keeps. */
export interface Archive {
  readonly kind: BackupKind;
  /** The id of the title, or of the extdata. */
  readonly id: bigint;
  /** A save's files. An extdata has `user`, `boss` and `icon`. */
  readonly tree: FileTree;
  /** The record of its limits. */
  readonly metadata?: Source;
}

/** The part of an archive that is the player's progress, and that a save manager backs up. */
export function userFiles({ kind, tree }: Archive): FileTree {
  return kind === "save" ? tree : subtree(tree, "/user");
}

/** The saves and extdata that hold a file, in a tree of the folder that has `title` and `extdata`. */
export function archivesIn(card: FileTree): (Archive & { readonly path: string })[] {
  const fileAt = (path: string): Source | undefined =>
    card.has(path) && card.file(path).size === METADATA_SIZE ? card.file(path) : undefined;
  const saves = Array.from(subtrees(card, SAVE), ([path, tree]) => {
    const id = parseTitleId(SAVE.exec(path)!.slice(1).join(""));
    return { kind: "save" as const, id, path, tree, metadata: fileAt(`${path}.metadata`) };
  });
  const extdata = Array.from(subtrees(card, EXTDATA), ([path, tree]) => {
    const id = BigInt(`0x${EXTDATA.exec(path)![1]}`);
    return { kind: "extdata" as const, id, path, tree, metadata: fileAt(`${path}/metadata`) };
  });
  return [...saves, ...extdata].filter((archive) => userFiles(archive).files.length > 0);
}
