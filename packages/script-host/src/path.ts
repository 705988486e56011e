import { CtrkitError, type ErrorCode } from "@ctrkit/core";
import { WINDOWS_DEVICE } from "@ctrkit/core/utils";

// eslint-disable-next-line no-control-regex
const NOT_IN_FAT = /["*:<>?|\x00-\x1f\x7f]/;
const MOST_NAME_LENGTH = 255;
const MOST_DEPTH = 128;

export function pathError(code: ErrorCode, path: string, reason: string): CtrkitError {
  return new CtrkitError(code, `${path}: ${reason}`, { fields: { path, reason } });
}

/** The same text for all spellings of a name that an SD card takes as one. */
export function foldName(name: string): string {
  if (/^[ -~]*$/.test(name)) return name.toUpperCase();
  // Letter by letter, since "ß" is not "SS" to a file system. macOS stores accents apart from their letters.
  return name.normalize().replace(/\p{Ll}/gu, (letter) => {
    const upper = letter.toUpperCase();
    return upper.length === letter.length ? upper : letter;
  });
}

/** Whether a name found in a real folder can be reached by a path. */
export function isDriveName(name: string): boolean {
  return !NOT_IN_FAT.test(name) && !WINDOWS_DEVICE.test(name) && !/\\|[. ]$/.test(name);
}

/** The names along a path. The rules are the same on every system, so that a script behaves the same. */
export function splitPath(path: string): string[] {
  const names: string[] = [];
  for (const part of path.split(/[/\\]/)) {
    if (part === "" || part === ".") continue;
    if (part !== "..") names.push(checkedName(part, path));
    else if (names.pop() === undefined) {
      throw pathError("invalid-input", path, `this path leaves its drive. Remove the "..".`);
    }
  }
  if (names.length > MOST_DEPTH) throw pathError("io", path, `it is more than ${MOST_DEPTH} folders deep.`);
  return names;
}

function checkedName(part: string, path: string): string {
  if (part.length > MOST_NAME_LENGTH) {
    throw pathError("io", path, `a name is longer than ${MOST_NAME_LENGTH} characters.`);
  }
  // FAT drops dots and spaces from the end of a name.
  const name = part.replace(/[. ]+$/, "");
  if (name === "" || NOT_IN_FAT.test(name)) {
    throw pathError("io", path, `${JSON.stringify(part)} cannot be a name on an SD card.`);
  }
  if (WINDOWS_DEVICE.test(name)) {
    throw pathError("unsupported", path, `"${name}" is the name of a device on Windows. Use another name.`);
  }
  return name;
}
