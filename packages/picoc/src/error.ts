import { CtrkitError, type ErrorCode, type Particulars } from "@ctrkit/core";
import type { StackFrame } from "./host.ts";

export interface Place {
  readonly file: string;
  readonly line: number;
  /** Set in the text of a header. An `extra` is standard C that we offer and picoC lacks. */
  readonly origin?: "header" | "extra";
}

const FRAMES_SHOWN = 10;

/**
 * A fault in a C program. The message reads `file:line: reason`, then one line for each call in progress.
 * The code is `malformed` for text that is not C, `limit` for a limit, `script` for a fault while running, or that of
 * the error that a host function threw.
 */
export class ProgramError extends CtrkitError {
  override readonly name: string = "ProgramError";
  /** What went wrong, without the place. */
  readonly reason: string;
  readonly file: string;
  /** Counted from 1. */
  readonly line: number;
  /** The calls in progress, innermost first. Empty if the program had not started. */
  readonly callStack: readonly StackFrame[];

  constructor(
    code: ErrorCode,
    reason: string,
    place: { readonly file: string; readonly line: number },
    options: ErrorOptions & Particulars & { callStack?: readonly StackFrame[] } = {},
  ) {
    const { callStack = [], ...rest } = options;
    super(code, [`${place.file}:${place.line}: ${reason}`, ...describeCalls(callStack)].join("\n"), rest);
    this.reason = reason;
    this.file = place.file;
    this.line = place.line;
    this.callStack = callStack;
  }
}

function describeCalls(callStack: readonly StackFrame[]): string[] {
  const lines = callStack
    .filter(({ functionName }, depth) => functionName !== undefined || depth > 0)
    .map(({ functionName, file, line }) => `  in ${functionName ?? "the top level"} (${file}:${line})`);
  if (lines.length <= FRAMES_SHOWN + 1) return lines;
  const half = FRAMES_SHOWN / 2;
  return [...lines.slice(0, half), `  ... ${lines.length - FRAMES_SHOWN} more calls`, ...lines.slice(-half)];
}

export function malformed(place: Place, reason: string): ProgramError {
  return new ProgramError("malformed", reason, place);
}

export function overLimit(place: Place, reason: string): ProgramError {
  return new ProgramError("limit", reason, place);
}

/** Whether the JavaScript engine ran out of stack. Engines have no class for it; Firefox throws an `InternalError`. */
export function isStackOverflow(error: unknown): boolean {
  return error instanceof Error && /^Maximum call stack|^too much recursion/.test(error.message);
}
