import type { Diagnostic } from "@ctrkit/core";
import { parentOf } from "@ctrkit/core/utils";
import { checkC, runC, type Memory, type RunResult } from "@ctrkit/picoc";
import type { Drive } from "@ctrkit/script-host";
import { faultOfCall, pksmHeader } from "./api/header.ts";
import { fixedPlaceOf } from "./api/raw.ts";
import type { CardFile } from "./session/bank.ts";
import { fileSystemOf, writeWhole } from "./session/files.ts";
import type { CheckScriptOptions, RunScriptOptions } from "./session/options.ts";
import { Session } from "./session/session.ts";
import { editSave } from "./signing.ts";

function argumentsFor(memory: Memory, { save, api, file = "program.c", args = [] }: RunScriptOptions): number[] {
  const strings = (texts: readonly string[]): number[] => texts.map((text) => memory.allocateString(text));
  if (!save) return strings([file, ...args]);
  const version = memory.expose(Uint8Array.of(save.version, 0), "the game's version");
  if (api !== "2019") return [version, ...strings(args)];
  const data = memory.expose(save.bytes.subarray(0, save.size), "the save");
  return [data, ...strings([String(save.size)]), version, ...strings(args)];
}

/** A plain C program is not meant for the console, so what breaks only there is no news to it. */
export function isForPksm(source: string | Uint8Array): boolean {
  return (typeof source === "string" ? source : new TextDecoder().decode(source)).includes("pksm.h");
}

function writeToCard(sd: Drive, files: readonly CardFile[]): void {
  for (const { path, data } of files) {
    sd.makeFolder(parentOf(path));
    writeWhole(sd, path, data);
  }
}

/**
 * Runs a C script against pksm.h. If it returns 0, the save is edited and re-signed, and changed banks are written.
 * Otherwise, or if it throws, both stay as they were. Files that the script writes itself appear at once.
 */
export function runScript(source: string | Uint8Array, options: RunScriptOptions = {}): RunResult {
  const { save } = options;
  const session = new Session(options);
  const headers = [pksmHeader(options.api ?? "current", session)];
  const notePlace = (name: string, args: readonly (number | undefined)[]): undefined => {
    const place = fixedPlaceOf(name, args);
    if (place !== undefined) session.fixedPlaces.add(place);
  };
  if (save?.generation === 4) checkC(source, { ...options, headers, checkCall: notePlace });
  const run = (): RunResult =>
    runC(source, {
      ...options,
      headers,
      argv: (memory) => argumentsFor(memory, options),
      files: fileSystemOf(session.sd),
      watchConsole: save !== undefined || isForPksm(source),
      onWarning: session.report,
    });
  const runOnSave = (before: Uint8Array): RunResult => {
    const result = run();
    save?.boxes.encryptAll(before);
    return result;
  };
  const result = save ? editSave(save, options, runOnSave, ({ exitCode }) => exitCode === 0) : run();
  const { onBanks = (files) => writeToCard(session.sd, files) } = options;
  if (result.exitCode === 0) onBanks(session.banks.changedFiles());
  return result;
}

/** Finds, without running a C script, what will fail on the console or differ from C there. In line order. */
export function checkScript(source: string | Uint8Array, options: CheckScriptOptions = {}): Diagnostic[] {
  const { api = "current" } = options;
  const headers = [pksmHeader(api, new Session({}))];
  return checkC(source, {
    ...options,
    headers,
    argc: api === "2019" ? 3 : 1,
    takePointers: ["pkx_set_value", "pkx_get_value", "sav_get_value", "sav_get_max"],
    checkCall: (name, args) => faultOfCall(api, name, args),
  }).map((diagnostic) =>
    diagnostic.code === "missing-argv" && api === "current"
      ? { ...diagnostic, message: `${diagnostic.message} The game's version is *argv[0].`, remedy: "use-2019-api" }
      : diagnostic,
  );
}
