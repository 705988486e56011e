import { CtrkitError } from "../error.ts";

const NO_PERMISSION = "permission denied. Check its permissions and those of its folder.";
const EXPLANATIONS: Record<string, string> = {
  ENOENT: "there is no such file or folder. Check the path.",
  ENOTDIR: "a part of the path is a file, not a folder. Check the path.",
  EISDIR: "it is a folder. Name a file.",
  EEXIST: "something of that name is in the way. Move it or choose another name.",
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EROFS: "the disk is read-only. Choose another place.",
  ENOSPC: "the disk is full. Free some space or choose another place.",
  EDQUOT: "the disk quota is used up. Free some space or choose another place.",
  EFBIG: "the file is too large for this disk (FAT32 stops at 4 GiB). Choose another place.",
  EBUSY: "another program has it open. Close that program, and try again.",
  ELOOP: "its symbolic links form a loop. Remove one of them.",
  ENAMETOOLONG: "the name is too long. Use a shorter one.",
};

/** Turns what `node:fs` threw into a message about `path`. Anything else comes back unchanged. */
export function ioError(error: unknown, action: string, path: string): unknown {
  if (error instanceof CtrkitError || !(error instanceof Error) || !("code" in error)) return error;
  const explanation = EXPLANATIONS[String(error.code)] ?? error.message;
  const code = error.code === "ENOENT" ? "not-found" : "io";
  return new CtrkitError(code, `${path}: cannot ${action} it: ${explanation}`, { cause: error });
}

/** Whether `node:fs` threw this with one of these codes. */
export function hasCode(error: unknown, ...codes: string[]): error is NodeJS.ErrnoException {
  return typeof error === "object" && error !== null && "code" in error && codes.includes(String(error.code));
}
