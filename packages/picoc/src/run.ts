import { CtrkitError, decodeText } from "@ctrkit/core";
import { compile, type Loaded } from "./compile/program.ts";
import { isStackOverflow, overLimit, ProgramError } from "./error.ts";
import type { RunOptions, RunResult } from "./host.ts";
import { NO_SITE, RECURSION_ADVICE } from "./runtime/execution.ts";
import { Exit, Process } from "./runtime/process.ts";
import { DEFAULT_FILE, NO_MAIN, parseProgram, TOO_DEEP } from "./syntax/program.ts";
import { MAX_OBJECT_SIZE, POINTER_SIZE } from "./tree/types.ts";

/** Runs a C program to its end: the top level in order, then `main`. A fault in it throws a `ProgramError`. */
export function runC(input: string | Uint8Array, options: RunOptions = {}): RunResult {
  const { maxSteps = 1, maxMemory = 1, file = DEFAULT_FILE } = options;
  const source = typeof input === "string" ? input : decodeText(input, file);
  if (!(maxSteps > 0)) throw new CtrkitError("invalid-input", `The step limit must be more than 0, not ${maxSteps}.`);
  if (!(maxMemory > 0 && maxMemory <= MAX_OBJECT_SIZE)) {
    throw new CtrkitError("invalid-input", `The memory limit must be from 1 byte to 1 GiB, not ${maxMemory}.`);
  }
  let process: Process | undefined;
  try {
    const { sites, load } = compile(
      parseProgram(source, options, () => {}),
      options.watchConsole ?? false,
    );
    process = new Process(options, sites);
    const exitCode = runToEnd(process, load(process));
    for (const finish of process.onExit) finish();
    return { exitCode };
  } catch (error) {
    if (process) throw located(error, process);
    throw isStackOverflow(error) ? overLimit({ file, line: 1 }, TOO_DEEP) : error;
  }
}

function runToEnd(process: Process, { start, main }: Loaded): number {
  try {
    const returned = start();
    if (returned !== undefined) return returned;
    process.execution.site = 0;
    if (!main) throw new CtrkitError("not-found", NO_MAIN);
    const addresses = layOutArguments(process);
    const argv = process.memory.expose(new Uint8Array((addresses.length + 1) * POINTER_SIZE), "argv");
    addresses.forEach((address, index) => process.memory.writeInt(argv + index * POINTER_SIZE, address));
    return Number(main(NO_SITE, addresses.length, argv));
  } catch (error) {
    if (error instanceof Exit) return error.exitCode;
    throw error;
  }
}

function layOutArguments({ options, memory }: Process): readonly number[] {
  const { argv = [options.file ?? DEFAULT_FILE] } = options;
  if (typeof argv === "function") return argv(memory);
  return argv.map((text, index) => memory.expose(new TextEncoder().encode(`${text}\0`), `argv[${index}]`));
}

/** Gives an error from the running program its line and its call stack. */
function located(error: unknown, { execution }: Process): unknown {
  if (isStackOverflow(error)) {
    execution.blameLastCall();
    error = new CtrkitError("limit", `calls nest too deeply for the stack. ${RECURSION_ADVICE}`);
  }
  if (!(error instanceof CtrkitError)) return error;
  return new ProgramError(error.code, error.message, execution.place, {
    callStack: execution.callStack(),
    cause: error,
    remedy: error.remedy,
    fields: error.fields,
  });
}
