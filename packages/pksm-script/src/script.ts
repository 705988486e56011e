import type { Diagnostic } from "@ctrkit/core";
import { checkC, runC, type Memory, type RunOptions, type RunResult, type SourceOptions } from "@ctrkit/picoc";
import type { Save } from "@ctrkit/pksm-save";
import type { Drive, Prompts } from "@ctrkit/script-host";
import { pksmHeader } from "./api/header.ts";
import type { Network } from "./api/network.ts";
import { fileSystemOf } from "./api/sd.ts";
import { Session } from "./api/session.ts";
import type { ApiVersion } from "./api/table.ts";
import { editSave } from "./signing.ts";

/** Options of `checkScript`. */
export interface CheckScriptOptions extends Omit<SourceOptions, "headers"> {
  /** The calling convention. The default is `current`. */
  api?: ApiVersion;
}

/** Options of `runScript`. */
export interface RunScriptOptions extends CheckScriptOptions, Omit<RunOptions, "headers" | "argv" | "files"> {
  /** The save to edit. Without it the script is a plain C program, whose `argv[0]` is its file's name. */
  save?: Save;
  /** Further strings for `argv`. */
  args?: readonly string[];
  /** Without it, the first prompt that needs an answer is an error. */
  prompts?: Prompts;
  /** The SD card, with PKSM's banks and settings. The default is an empty one in memory. */
  sd?: Drive;
  /** Without it, the first network call is an error. */
  network?: Network;
  /** What `current_directory` gives. */
  directory?: string;
  /** What `save_path` gives. Without it the result is NULL, as for a cartridge. */
  savePath?: string;
  /** Told of what does not stop the script, but is likely a mistake. */
  onWarning?: (message: string) => void;
}

function argumentsFor(memory: Memory, { save, api, file = "program.c", args = [] }: RunScriptOptions): number[] {
  const strings = (texts: readonly string[]): number[] => texts.map((text) => memory.allocateString(text));
  if (!save) return strings([file, ...args]);
  const version = memory.expose(Uint8Array.of(save.version, 0), "the game's version");
  if (api !== "2019") return [version, ...strings(args)];
  const data = memory.expose(save.bytes.subarray(0, save.size), "the save");
  return [data, ...strings([String(save.size)]), version, ...strings(args)];
}

/**
 * Runs a C script against pksm.h. If it returns 0, the save is edited and re-signed, and changed banks are written.
 * Otherwise, or if it throws, both stay as they were. Files that the script writes itself appear at once.
 */
export function runScript(source: string | Uint8Array, options: RunScriptOptions = {}): RunResult {
  const session = new Session(options);
  const run = (): RunResult =>
    runC(source, {
      ...options,
      headers: [pksmHeader(options.api ?? "current", session)],
      argv: (memory) => argumentsFor(memory, options),
      files: fileSystemOf(session.sd),
    });
  const result = options.save ? editSave(options.save, run, ({ exitCode }) => exitCode === 0) : run();
  if (result.exitCode === 0) session.banks.commit();
  return result;
}

/** Finds, without running a C script, what will fail on the console or differ from C there. In line order. */
export function checkScript(source: string | Uint8Array, options: CheckScriptOptions = {}): Diagnostic[] {
  return checkC(source, { ...options, headers: [pksmHeader(options.api ?? "current", new Session({}))] });
}
