// The console's rules for paths, which the checker and the runner share. Each says what is wrong, or nothing.
import type { Code, Warning } from "@ctrkit/core";
import { DRIVE_LETTERS, READ_ONLY, VIRTUAL } from "./drive-letters.ts";
import { LIMITS } from "./language.ts";
import { hasStrayByte, quote } from "./text.ts";
import { lengthProblem } from "./values.ts";

/** Read-only files on drives that can be unlocked. Of a cartridge, only the save can be written. */
const READ_ONLY_FILES =
  /^(?:F:|M:\/+(?:boot(?:9|11)\.bin|(?:otp|otp_dec|mcu_\w+|\w+_cid)\.mem)$|C:.*(?:\.dec\.sav|\.(?:3ds|nds|txt|bin|00[01]))$)/i;

export function letterOf(path: string): string | undefined {
  const letter = path.charAt(0);
  if (path[1] !== ":" || !DRIVE_LETTERS.includes(letter)) return undefined;
  // Only the numbered drives do without a slash after the colon.
  return /\d/.test(letter) || /^.:(\/|$)/.test(path) ? letter : undefined;
}

export function isOn(letters: string, path: string): boolean {
  const letter = letterOf(path);
  return letter !== undefined && letters.includes(letter);
}

export function isVirtual(path: string): boolean {
  return isOn(VIRTUAL, path);
}

/** A path without any colon is read from drive 0. */
export function isDriveless(path: string): boolean {
  return !path.includes(":");
}

/** What follows the drive. */
export function innerPath(path: string): string {
  return isDriveless(path) ? path : path.slice(2);
}

export function isRoot(path: string): boolean {
  return /^[/\\]*$/.test(innerPath(path));
}

export function isVirtualRoot(path: string): boolean {
  return isVirtual(path) && /^.:\/*$/.test(path);
}

export function pathFault(code: Code, path: string, reason: string): Warning {
  return { code, message: `${path}: ${reason}`, fields: { path, reason } };
}

function noDrive(path: string): Warning {
  const message = `${quote(path)} is on no drive. Start a path with a digit or a capital letter and a colon, as in 0:/.`;
  return { code: "no-drive", message, fields: { path } };
}

/** Why a path can name nothing. */
export function spellingProblem(path: string): Warning | undefined {
  if (!isDriveless(path) && letterOf(path) === undefined) return noDrive(path);
  return lengthProblem("The path", path, LIMITS.path) ?? namesProblem(path);
}

/** The same, whichever drive the path is on. One that is not known counts as FAT. */
export function namesProblem(path: string): Warning | undefined {
  const inner = innerPath(path);
  if (/(?:^|[/\\])\.\.?(?:[/\\]|$)/.test(inner)) {
    return pathFault("dot-name", path, 'GodMode9 knows neither "." nor "..". Write the full path.');
  }
  if (isVirtual(path)) {
    if (/[. ](?:\/|$)/.test(inner))
      return pathFault("dot-name", path, "only FAT drops a dot or a space that ends a name.");
    return inner.includes("\\") ? pathFault("backslash", path, "on this drive only / separates names.") : undefined;
  }
  if (/[/\\]$/.test(inner) && !isRoot(path)) {
    return pathFault(
      "trailing-slash",
      path,
      "a path that ends in a slash names nothing on the console. Remove the slash.",
    );
  }
  return hasStrayByte(path) ? pathFault("not-utf-8", path, "the console takes only names in UTF-8.") : undefined;
}

/** Why no permission can be had for a path. */
export function permissionProblem(path: string): Warning | undefined {
  const letter = letterOf(path);
  if (letter === undefined) return noDrive(path);
  return READ_ONLY.includes(letter) ? pathFault("read-only", path, `drive ${letter} can never be written.`) : undefined;
}

export function writeProblem(path: string): Warning | undefined {
  const readOnly = READ_ONLY_FILES.test(path) ? pathFault("read-only", path, "it is read-only.") : undefined;
  return permissionProblem(path) ?? readOnly;
}

/** The root of a numbered drive opens as a folder, but has no entry that could be found, copied or removed. */
export function rootProblem(path: string): Warning | undefined {
  if (!isRoot(path) || !(isDriveless(path) || /^\d/.test(path))) return undefined;
  return pathFault(
    "root",
    path,
    "the console finds no entry for the root of a drive. Use isdir, or for to go through it.",
  );
}

/** Why `cp` or `mv` cannot have this as its target. */
export function targetProblem(path: string): Warning | undefined {
  if (isVirtual(path) || path.includes("/")) return undefined;
  return pathFault("root", path, "as a target, the drive needs a slash after its colon.");
}

export function moveProblem(path: string): Warning | undefined {
  return /^\d:/.test(path) ? undefined : pathFault("not-movable", path, "mv moves only among the drives 0 to 9.");
}

export function newFolderProblem(path: string): Warning | undefined {
  return isVirtual(path) ? pathFault("fixed-drive", path, `no folder can be made on drive ${path[0]}.`) : undefined;
}
