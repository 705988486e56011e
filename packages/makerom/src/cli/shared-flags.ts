import { integer, progressLine, report, usageError } from "@ctrkit/cli";
import { listChoices, type TaskOptions, type Warning } from "@ctrkit/core";
import type { Keys } from "@ctrkit/crypto";
import { findKeys } from "@ctrkit/crypto/node";
import { extensionOf, OUTPUT_FORMATS, targetNamedBy, type Target } from "@ctrkit/title";
import { advise } from "./advice.ts";

/** What is worth saying, and is no fault. */
const NOTES: readonly Warning["code"][] = ["card-save", "encrypted", "other-logo"];

export const keysFlag = {
  names: ["--keys", "-keys"],
  value: "DIR|FILE",
  help: "Your key file, or the folder with them. By default: $MAKEROM_HOME, the current folder and ~/.3ds",
} as const;

export const keyFlags = {
  keys: keysFlag,
  development: { names: ["--dev"], help: "Use the development keys of boot9.bin" },
} as const;

export const keepDamagedFlag = {
  names: ["--keep-damaged"],
  help: "Take what fails its hash as it is",
} as const;

export const strictFlag = { names: ["--strict"], help: "Fail on what would stop a console" } as const;

export const threadsFlag = {
  names: ["-j"],
  value: "N",
  attached: true,
  parse: integer(1, 1024),
  help: "The most threads to use. By default, one for each core",
} as const;

/** Any extension of a format names it too, as in `--to 3ds`. */
export function parseFormat(word: string): Target {
  const target = targetNamedBy(`output.${word.replace(/^\./, "")}`);
  if (target) return target;
  const names = [false, true].flatMap((compress) =>
    OUTPUT_FORMATS.map(({ name: to }) => extensionOf({ to, compress })),
  );
  throw usageError(`Use ${listChoices(names)}.`);
}

export function loadKeys(flags: { keys: string | undefined; development: true | undefined }): Promise<Keys> {
  return findKeys({ folder: flags.keys, development: flags.development });
}

export function taskOf(subject: string, threads?: number): TaskOptions {
  return { threads, onProgress: progressLine(subject) };
}

export function onWarning(message: string): void {
  report("warning", message);
}

/** Shows a library's warning, with makerom's advice. */
export function warn(warning: Warning): void {
  report(NOTES.includes(warning.code) ? "note" : "warning", advise(warning));
}

export function onNote(message: string): void {
  report("note", message);
}
