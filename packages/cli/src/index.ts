export { CHECK_DETAILS, CHECK_FLAGS, checkScripts } from "./check.ts";
export type { CliCode } from "./codes.ts";
export { defineCommand, runProgram } from "./command.ts";
export {
  assignment,
  integer,
  oneOf,
  parseArguments,
  type ParsedArguments,
  usageError,
  type Flag,
  type FlagTable,
  type FlagValues,
} from "./flags.ts";
export { formatColumns, markdownTable, programHelp, referencePage } from "./help.ts";
export { keepHeapSmall } from "./memory.ts";
export type { Command, Program } from "./program.ts";
export { oneLine, print, printDiagnostic, printJson, progressLine, report, writeOutput } from "./terminal.ts";
