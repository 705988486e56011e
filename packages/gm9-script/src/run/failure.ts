import { CtrkitError, type ErrorCode } from "@ctrkit/core";

/** What would go wrong on a console too. Anything else is a limit of the PC, and must never pass as false. */
const FAILURE_CODES: readonly ErrorCode[] = ["script", "not-found", "io", "truncated", "malformed", "damaged"];

/** Makes the running command fail, which `if` and `-o` can deal with. */
export function fail(message: string): never {
  throw new CtrkitError("script", message);
}

export function failIf(problem: string | undefined): void {
  if (problem !== undefined) fail(problem);
}

export function isFailure(error: unknown): error is CtrkitError {
  return error instanceof CtrkitError && FAILURE_CODES.includes(error.code);
}

/** The result of `work`, or nothing if it fails. */
export async function attempt<T>(work: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (isFailure(error)) return undefined;
    throw error;
  }
}
