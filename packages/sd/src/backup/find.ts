import { createTree, CtrkitError, isLitter, type FileTree, type Source, type TreeInput } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { formatTitleId, makeTitleId, splitTitleId } from "@ctrkit/ncch";
import { isSave, openSave, type OpenSaveOptions, type SaveFormat } from "@ctrkit/savedata";
import { detectFormat } from "@ctrkit/title";
import { isZip, openZip } from "@ctrkit/zip";
import { gameIdOf } from "../ids.ts";
import { filtered, pathsOf } from "../tree.ts";
import { checkpointId, type BackupKind } from "./checkpoint.ts";
import { namesOf, type Foreign } from "./place.ts";
import { candidateOf, searchBackups, zipCandidate, type Candidate } from "./search.ts";
import { checkShape, refusal } from "./shape.ts";

/** Unique ids below this are the system's, with or without the bit of the New 3DS. */
export const FIRST_GAME = 0x300;
const LISTED_BACKUPS = 10;
const NESTED_ZIPS = 3;
/** No save or extdata comes near these. */
export const MOST_ENTRIES = 50_000;
export const MOST_BYTES = 2 ** 32;

const FOREIGN: Record<Foreign, string> = {
  system: "a system save. An emulator keeps those in its NAND, not on its SD card",
  shared: "shared extdata. An emulator keeps that in its NAND, not on its SD card",
  boss: "a game's SpotPass data, not its save or extdata",
  ds: "the save of a DS or DSi game. A DS emulator, such as melonDS, takes it",
  switch: "the save of a Switch game",
};

export interface FindBackupOptions extends OpenSaveOptions {
  /** Where the folder or file is. Its name and those above it tell the game, and a save from an extdata. */
  path: string;
  /** The game that it must be for. The id of its update or DLC serves too. */
  titleId?: bigint;
  /** What it is, whatever the path says. */
  kind?: BackupKind;
  /** Take exactly this folder or zip as the backup of `titleId`, whatever it looks like. */
  asIs?: boolean;
  /**
   * The names in the root of a save that the game has made, those of folders with a `/` at the end. They tell a backup from
   * a folder that holds one.
   */
  expected?: readonly string[];
}

export interface Backup extends FileTree {
  /** Where it was found: the path that was given, or one below it. */
  readonly path: string;
  /** What it is, if the path or the options say. */
  readonly kind: BackupKind | undefined;
  /** The game, if the path or the options say. */
  readonly titleId: bigint | undefined;
  /** The id of the extdata, if the path is an emulator's. */
  readonly extdataId: number | undefined;
  /** The true limits of a save, if it came from a DISA. */
  readonly format?: SaveFormat;
}

/** Throws if the paths are those of a whole card or user folder. */
export function refuseCard(path: string, inside: readonly string[]): void {
  const ids = inside.flatMap((name) => /(?:^|\/)Nintendo 3DS\/([\da-f]{32})$/i.exec(name)?.[1] ?? []);
  if (ids.some((id) => /[^0]/.test(id))) {
    throw refusal(path, "this is a console's SD card, not one backup. Checkpoint's backups are in 3ds/Checkpoint.", {
      remedy: "import-card",
    });
  }
  if (ids.length > 0) throw refusal(path, "this is an emulator's folder, not one save. Name that folder by itself.");
}

export function severalBackups(path: string, paths: readonly string[]): CtrkitError {
  const backups = paths.map((each) => (each.startsWith(path) ? each.slice(path.length + 1) : each));
  const more = backups.length > LISTED_BACKUPS ? ["..."] : [];
  const list = [...backups.slice(0, LISTED_BACKUPS), ...more].map((name) => `\n  ${name}`).join("");
  return refusal(path, `it holds ${backups.length} backups. Name the one that you want:${list}`, {
    fields: { backups },
  });
}

/** Why a lone file that is no zip and no decrypted save cannot be imported. */
async function notABackup(path: string, file: Source): Promise<CtrkitError> {
  if (/\.(7z|rar|gz|tar|zip)$/i.test(path)) return refusal(path, "it is not a zip. Unpack it first.");
  // The key of a cartridge's save depends on the cartridge, and on a key that boot9.bin does not hold.
  const cartridge =
    "is encrypted with a key that only a console makes. Keep this file, put the cartridge into a console, back its save up with Checkpoint, and import that backup.";
  if ((await detectFormat(file)) === "cci")
    return refusal(path, `this is a card image, and any save in it ${cartridge}`);
  const hint = /\.sav$/i.test(path) ? ` If it is the save of a 3DS cartridge, it ${cartridge}` : "";
  return refusal(path, `it is a file. Name the folder of one backup.${hint}`);
}

function chooseOne(found: readonly Candidate[], { path, titleId, kind }: FindBackupOptions): Candidate {
  const uniqueId = titleId === undefined ? undefined : splitTitleId(titleId).uniqueId;
  const filled = found.filter(({ tree, zip }) => zip !== undefined || tree.files.length > 0);
  const ofGame = filled.filter(({ place }) => uniqueId === undefined || (place.uniqueId ?? uniqueId) === uniqueId);
  const ofKind = ofGame.filter(({ place }) => kind !== undefined && place.kind === kind);
  const fitting = ofKind.length > 0 ? ofKind : ofGame;
  if (fitting.length === 1) return fitting[0]!;
  if (filled.length === 0) throw refusal(path, "it holds no files. Name the folder of one backup.");
  if (fitting.length === 0) {
    const others = [...new Set(filled.map(({ place }) => checkpointId(place.uniqueId!)))];
    const games = `${others.slice(0, LISTED_BACKUPS).join(", ")}, not for ${formatTitleId(titleId!)} (${checkpointId(uniqueId!)})`;
    throw refusal(path, `this backup is for the game ${games}.`, { remedy: "take-as-is" });
  }
  throw severalBackups(
    path,
    fitting.map((backup) => backup.path),
  );
}

/** Goes into folders and zips until one backup is left. */
async function narrowDown(start: Candidate, options: FindBackupOptions): Promise<Candidate> {
  let chosen = start;
  for (let zips = 0; zips < NESTED_ZIPS; zips++) {
    const { zip } = chosen;
    if (zip) {
      const tree = await openZip(zip, { maxEntries: MOST_ENTRIES, maxSize: MOST_BYTES, onWarning: options.onWarning });
      chosen = { ...chosen, tree, zip: undefined };
    }
    if (options.asIs) return chooseOne([chosen], { path: options.path });
    refuseCard(chosen.path, pathsOf(chosen.tree));
    chosen = chooseOne(searchBackups(chosen, options.expected ?? []), options);
    if (!chosen.zip) return chosen;
  }
  throw refusal(options.path, "it has zips inside zips. Unpack it first.");
}

/** The decrypted save that the folder holds in place of a backup, if so. Other raw saves are refused. */
async function rawSaveIn({ path, tree, names, place }: Candidate): Promise<Source | undefined> {
  const paths = tree.files.map((file) => file.path.toLowerCase());
  for (const file of tree.files.filter((file) => file.path.lastIndexOf("/") === 0)) {
    if (!(await isSave(file.data))) continue;
    if (paths.length === 1) return file.data;
    throw refusal(path, `${file.path.slice(1)} is a raw save (a DISA) among other files. Name that file.`);
  }
  if (paths.includes("/00000001.sav") && place.uniqueId !== undefined && place.titleId === undefined) {
    throw refusal(path, "this is the raw save of a GBA game. A GBA emulator, such as mGBA, runs those.");
  }
  const isExtdata = paths.length > 1 && paths.every((name) => /^(\/000000[\da-f]{2})+$/.test(name));
  if (isExtdata || paths.includes("/00000001.sav") || paths.includes("/data/00000001.sav")) {
    const what = "a raw save or extdata, encrypted as on a console's card, or the save of a GBA game";
    throw refusal(path, `this is no backup, but ${what}.`, { remedy: "import-card" });
  }
  if (paths.length === 1 && names.at(-2)?.slice(4).toLowerCase() === ` ${paths[0]!.slice(1, -".sav".length)}`) {
    throw refusal(path, `this is ${FOREIGN.ds}.`);
  }
  return undefined;
}

function isSystemSave({ place }: Candidate, kind: BackupKind | undefined): boolean {
  return place.titleId === undefined && kind !== "extdata" && (place.uniqueId ?? FIRST_GAME) % 0x200000 < FIRST_GAME;
}

/**
 * Finds the one backup in what a person has named: Checkpoint's or JKSM's, a folder or zip around it, an emulator's
 * save, or a decrypted DISA. Anything else is refused with the cause, and so is a choice of several.
 */
export async function findBackup(input: TreeInput | Source, options: FindBackupOptions): Promise<Backup> {
  checkArgument(options, "object", "options");
  const { path, asIs } = options;
  checkArgument(input, "object", "input");
  checkArgument(path, "string", "options.path");
  checkArgument(options.titleId, "bigint?", "options.titleId");
  const names = namesOf(path);
  let start: Candidate;
  const isFile = "read" in input;
  if (!isFile)
    start = candidateOf(
      names,
      path,
      filtered(createTree(input), (inner) => !isLitter(inner)),
    );
  else if (await isZip(input)) start = zipCandidate(names, path, input);
  else {
    start = candidateOf(names.slice(0, -1), path, createTree([{ path: `/${names.at(-1)}`, data: input }]));
    if (!(await rawSaveIn(start))) throw await notABackup(path, input);
  }

  const found = await narrowDown(start, options);
  const { place } = found;
  const kind = options.kind ?? place.kind;
  const foreign = place.foreign ?? (isSystemSave(found, kind) ? "system" : undefined);
  if (foreign && !asIs)
    throw new CtrkitError("unsupported", `${found.path}: this is ${FOREIGN[foreign]}.`, { fields: { foreign } });
  const fromPath =
    place.titleId ?? (place.uniqueId === undefined ? undefined : makeTitleId({ uniqueId: place.uniqueId }));
  const titleId = options.titleId ?? fromPath;
  const about = { path: found.path, titleId: titleId && gameIdOf(titleId), extdataId: place.extdataId };

  const raw = asIs && !isFile ? undefined : await rawSaveIn(found);
  if (raw) return Object.assign(await openSave(raw, options), about, { kind: "save" as const });
  if (!asIs) checkShape(found, options.expected ?? [], options.onWarning);
  return Object.assign(createTree(found.tree), about, { kind });
}
