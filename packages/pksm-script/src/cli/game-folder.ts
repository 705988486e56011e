import { dirname, resolve, sep } from "node:path";
import { CtrkitError } from "@ctrkit/core";
import type { Save } from "@ctrkit/pksm-save";

/** The folders that genScripts.py makes, in its order. */
export const GAMES = ["LGPE", "USUM", "SM", "ORAS", "XY", "B2W2", "BW", "HGSS", "PT", "DP", "RS", "E", "FRLG"];
const FOLDERS = [...GAMES, "RGBY", "GS", "C", "SWSH", "UNIVERSAL"];
/** Further up, such a name is more likely somebody's initials. */
const MAX_DEPTH = 4;

/** A script does not say which game it is for. Only its folder does. */
export function gameFolderOf(script: string): string | undefined {
  const names = dirname(resolve(script)).toUpperCase().split(sep);
  const folder = names.findLast(
    (name, at) =>
      at >= names.length - MAX_DEPTH &&
      FOLDERS.includes(name) &&
      // One letter may be a drive.
      (name.length > 1 || /^(SCRIPTS|SRC|BUILD)$/.test(names[at - 1] ?? "")),
  );
  return folder === "UNIVERSAL" ? undefined : folder;
}

export function checkGame(script: string, save: Save): void {
  const folder = gameFolderOf(script);
  if (folder === undefined || folder === save.game) return;
  const message = `${script}: it lies in the folder ${folder.toLowerCase()}, so it is for another game than ${save.title}.`;
  throw new CtrkitError("invalid-input", message, { remedy: "any-game" });
}
