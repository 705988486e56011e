export { checkScript, type CheckScriptOptions } from "./check/check.ts";
export type { Gm9ScriptCode } from "./codes.ts";
export { SCRIPT_COMMANDS, type CommandName, type ScriptCommand, type ScriptFlag } from "./commands.ts";
export { oldestFirmware, type Requirement } from "./firmware.ts";
export { parseScript, type ParseOptions } from "./parse.ts";
export type { Argument, ArgumentPart, Call, Script, ScriptLine } from "./script.ts";
export type { Ending, ImageContents, RunScriptOptions, RunResult } from "./machine/options.ts";
export { runScript } from "./run/run.ts";
