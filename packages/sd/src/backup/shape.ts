import { CtrkitError, type Particulars, type Warning } from "@ctrkit/core";
import { pathsOf, rootNames, sizeOf } from "../tree.ts";
import { fitsInSave } from "./checkpoint.ts";
import { NOTE, sharesNames, type Candidate } from "./search.ts";

const GAME_FILE = /\.z?(3ds|3dsx|cci|cia|cxi)$/i;
const ARCHIVE = /\.(7z|rar|gz|tar|xz)$/i;

export function refusal(path: string, reason: string, particulars?: Particulars): CtrkitError {
  return new CtrkitError("invalid-input", `${path}: ${reason}`, particulars);
}

/** The backup that a folder lies in. One that has the names of the game's save was only sorted into a folder. */
function backupAround(
  { tree, place: { depth = 0 }, names }: Candidate,
  expected: readonly string[],
): string | undefined {
  if (depth <= 1) return undefined;
  const isWhole = sharesNames(tree, expected) && !expected.includes(`${names.at(1 - depth)}/`);
  return isWhole ? undefined : names.at(-depth);
}

/** Refuses what may well be something else than a backup, where only the user can know. */
export function checkShape(
  found: Candidate,
  expected: readonly string[],
  onWarning?: (warning: Warning) => void,
): void {
  const { path, tree, place } = found;
  const doubt = (reason: string): CtrkitError => refusal(path, reason, { remedy: "take-as-is" });
  const around = backupAround(found, expected);
  if (around !== undefined) throw doubt(`this is only a part of the backup "${around}". Name that folder.`);
  if (place.depth === 0 && tree.folders.length > 0) {
    throw doubt("this is a game's folder, with loose files beside its backups. Name one backup in it.");
  }

  const isBackup = (place.depth ?? 0) >= 1;
  const inRoot = rootNames(tree);
  const unexpected = (kind: RegExp): string | undefined =>
    inRoot.find((name) => kind.test(name) && !expected.includes(name));
  const game = unexpected(GAME_FILE);
  const archive = unexpected(ARCHIVE);
  if (game !== undefined && !isBackup) throw doubt(`it holds the game "${game}". Name the folder of one backup.`);
  if (archive !== undefined && inRoot.every((name) => ARCHIVE.test(name) || NOTE.test(name))) {
    throw doubt(`it holds the archive "${archive}", and no save. Unpack that first.`);
  }
  const tooLong = pathsOf(tree).find((inner) => !inner.split("/").every(fitsInSave));
  if (tooLong !== undefined) {
    const reason = `it holds "${tooLong.slice(1)}", and no name in a save is that long.`;
    if (!isBackup) throw doubt(`${reason} Name the folder of one backup.`);
    onWarning?.({ code: "long-name", message: `${path}: ${reason} The game will not use it.` });
  }
  if (sizeOf(tree.files) === 0) throw doubt("all its files are empty, as after a backup or a copy that failed.");

  if (isBackup || !inRoot.every((name) => name.endsWith("/"))) return;
  const what = inRoot.length === 1 ? `the folder "${inRoot[0]!.slice(0, -1)}"` : "folders";
  const reason = `it holds only ${what}. If the backup is in there, ${found.zipped ? "unpack this and " : ""}name that folder.`;
  if (inRoot.length === 1 && (found.zipped || expected.length > 0)) throw doubt(reason);
  onWarning?.({ code: "only-folders", message: `${path}: ${reason}` });
}
