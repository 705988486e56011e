import { createSource, CtrkitError, within, type FileEntry } from "@ctrkit/core";
import { checkArgument, ifSound } from "@ctrkit/core/utils";
import { fileSource, isFolder, isInside } from "@ctrkit/core/node";
import { isKeyFile } from "@ctrkit/crypto";
import { findKeys, type FindKeysOptions } from "@ctrkit/crypto/node";
import { homedir } from "node:os";
import { basename, dirname, join, resolve, sep } from "node:path";
import { isMovableFile } from "../card/keys.ts";
import { openCard, type OpenCardOptions, type SdCard } from "../card/open.ts";
import { SCRIPT_OUTPUT } from "../card/script.ts";
import { NO_ID } from "../emulator/layout.ts";
import { namesIn, realPath, spelledIn, treeAt } from "./disk.ts";

const CONSOLES = "Nintendo 3DS";
const LONG_ID = /^[\da-f]{32}$/i;
const SHORT_ID = /^[\da-f]{8}$/i;
/** Where our script, threeSD's, GodMode9, Citra's DumpKeys, boot9strap, Luma3DS and fastboot3DS leave key files. */
const KEY_FOLDERS = [
  SCRIPT_OUTPUT,
  "threeSD",
  "threeSD/Sys",
  "threeSD/*",
  "gm9/out",
  "gm9",
  "gm9/support",
  "gm9/backups",
  "boot9strap",
  "luma/backups",
  "3ds",
  "",
];
const NUMBERED_DUMP = /_(boot9|seeddb)_\d+\.bin$/i;

export interface ReadCardOptions extends Pick<OpenCardOptions, "onWarning">, Pick<FindKeysOptions, "development"> {
  /** Where the user's key files are, as for `findKeys`. Those on the card are added to them. */
  keyFolder?: string;
}

export interface MountedCard extends SdCard {
  /** The folder that holds `Nintendo 3DS`. */
  readonly root: string;
}

function foldersIn(folder: string, pattern: RegExp): string[] {
  return namesIn(folder)
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name))
    .filter(isFolder);
}

/** The card's root, and the ID1 folders that `path` stands for. It may be the root, `Nintendo 3DS`, an ID0 or an ID1. */
function locate(path: string): { root: string; cards: string[] } {
  const full = resolve(path);
  if (!isFolder(full))
    throw new CtrkitError("not-found", `${path}: there is no such folder. Name the card's drive or folder.`);
  const inner = join(full, spelledIn(full, CONSOLES));
  let consoles = isFolder(inner) ? inner : full;
  let cards = foldersIn(consoles, LONG_ID).flatMap((id0) => foldersIn(id0, LONG_ID));
  if (cards.length === 0 && LONG_ID.test(basename(full))) {
    cards = LONG_ID.test(basename(dirname(full))) ? [full] : foldersIn(full, LONG_ID);
    consoles = dirname(dirname(cards[0] ?? full));
  }
  const real = cards.filter((card) => basename(dirname(card)) !== NO_ID);
  if (real.length === 0) {
    const isEmulator = cards.length > 0 || isFolder(join(full, "sdmc"));
    const reason = isEmulator
      ? "this is an emulator's folder"
      : `it has no folder "${CONSOLES}" that a console has used`;
    throw new CtrkitError("invalid-input", `${path}: ${reason}. Name the console's SD card, or a copy of it.`);
  }
  return {
    root: basename(consoles).toLowerCase() === CONSOLES.toLowerCase() ? dirname(consoles) : consoles,
    cards: real,
  };
}

/** If a folder cannot be listed, its main file stands for it and fails when it is read. So the rest is still of use. */
async function filesIn(folder: string, mainFile: string): Promise<FileEntry[]> {
  const prefix = folder.split(sep).join("/");
  try {
    return (await treeAt(folder)).files.map(({ path, data }) => ({ path: prefix + path, data }));
  } catch (error) {
    if (!(error instanceof CtrkitError)) throw error;
    return [
      {
        path: `${prefix}/${mainFile}`,
        data: createSource(0x1000, () => Promise.reject(new CtrkitError("io", error.message))),
      },
    ];
  }
}

async function cardFiles(card: string): Promise<FileEntry[]> {
  const below = (name: RegExp): string[] =>
    foldersIn(card, name)
      .flatMap((top) => foldersIn(top, SHORT_ID))
      .flatMap((high) => foldersIn(high, SHORT_ID));
  const files: FileEntry[][] = [];
  for (const title of below(/^title$/i)) {
    files.push(await filesIn(join(title, spelledIn(title, "content")), "00000000.tmd"));
    files.push(await filesIn(join(title, spelledIn(title, "data")), "00000001.sav"));
  }
  for (const extdata of below(/^extdata$/i)) files.push(await filesIn(extdata, "00000000/00000001"));
  return files.flat();
}

async function filesNamed(folders: readonly string[], fits: (name: string) => boolean): Promise<FileEntry[]> {
  const files: FileEntry[] = [];
  for (const folder of new Set(folders)) {
    for (const name of ifSound(() => namesIn(folder).filter(fits)) ?? []) {
      const data = await ifSound(() => fileSource(join(folder, name)));
      if (data) files.push({ path: join(folder, name), data });
    }
  }
  return files;
}

function keyFoldersOn(root: string): string[] {
  const down = (folders: string[], name: string): string[] =>
    folders.flatMap((folder) => (name === "*" ? foldersIn(folder, /./) : [join(folder, spelledIn(folder, name))]));
  return KEY_FOLDERS.flatMap((path) => path.split("/").reduce(down, [root]));
}

/** Opens a console's SD card, or a copy of it, with the user's key files and those on the card. Nothing is written. */
export async function readCard(path: string, options: ReadCardOptions = {}): Promise<MountedCard> {
  checkArgument(path, "string", "path");
  const { keyFolder, development, onWarning } = options;
  const { root, cards } = locate(path);
  const onCard = keyFoldersOn(root);
  const more = await filesNamed(onCard, (name) => isKeyFile(name) || NUMBERED_DUMP.test(name));
  const keys = await findKeys({ folder: keyFolder, development, more });
  const movables = await filesNamed([...(keys.places ?? []), ...onCard], isMovableFile);
  const files: FileEntry[][] = [];
  for (const card of cards) files.push(await cardFiles(card));
  return { root, ...(await within(path, () => openCard(files.flat(), { keys, movables, onWarning }))) };
}

/** Throws if writing at `path` would write to the card. */
export function refuseOnCard({ root }: MountedCard, path: string): void {
  const isIn = (inner: string, outer: string): boolean => isInside(realPath(inner), realPath(outer));
  // A copy of the console's folder in the home folder does not make all of that a card.
  if (!isIn(path, isIn(homedir(), root) ? join(root, spelledIn(root, CONSOLES)) : root)) return;
  throw new CtrkitError(
    "invalid-input",
    `${path}: this is on the card, which is only ever read. Choose another place.`,
  );
}
