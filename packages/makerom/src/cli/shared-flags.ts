import { integer, progressLine, report } from "@ctrkit/cli";
import type { TaskOptions } from "@ctrkit/core";
import type { Keys } from "@ctrkit/crypto";
import { findKeys } from "@ctrkit/crypto/node";

export const keysFlag = {
  names: ["--keys", "-keys"],
  value: "DIR",
  help: "The folder with your key files. By default: $MAKEROM_HOME, the current folder and ~/.3ds",
} as const;

export const keyFlags = {
  keys: keysFlag,
  development: { names: ["--dev"], help: "Use the development keys of boot9.bin" },
} as const;

export const threadsFlag = {
  names: ["-j"],
  value: "N",
  attached: true,
  parse: integer(1, 1024),
  help: "The most threads to use. By default, one for each core",
} as const;

export function loadKeys(flags: { keys: string | undefined; development: true | undefined }): Promise<Keys> {
  return findKeys({ folder: flags.keys, development: flags.development });
}

export function taskOf(subject: string, threads?: number): TaskOptions {
  return { threads, onProgress: progressLine(subject) };
}

export function onWarning(message: string): void {
  report("warning", message);
}

export function onNote(message: string): void {
  report("note", message);
}
