import { CtrkitError } from "@ctrkit/core";
import type { RunOptions, RunResult } from "./host.ts";

/** Runs a C program to its end: the top level in order, then `main`. A fault in it throws a `ProgramError`. */
export function runC(source: string, options: RunOptions = {}): RunResult {
  throw new CtrkitError("unsupported", `${options.file}: cannot run ${source.length} characters of C yet.`);
}
