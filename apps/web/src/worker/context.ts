import type { Keys } from "@ctrkit/crypto";
import { CtrkitError, type TaskOptions, type Warning } from "@ctrkit/core";
import type { Caller } from "../connect.ts";
import type { PageSide, Setup } from "../protocol.ts";

const MOST_WARNINGS = 20;

/** What a job gets beside its request. */
export interface Context {
  /** What the libraries' calls take. */
  readonly options: Required<Pick<TaskOptions, "signal" | "onProgress">> & {
    keys: Keys;
    onWarning: (warning: Warning) => void;
  };
  readonly warnings: Warning[];
  readonly consoleFiles: Setup["consoleFiles"];
  readonly callPage: Caller<PageSide>;
}

/** Collects the warnings of a job, each once. */
export function collectWarnings(): { warnings: Warning[]; onWarning: (warning: Warning) => void } {
  const warnings: Warning[] = [];
  const onWarning = (warning: Warning): void => {
    if (warnings.length < MOST_WARNINGS && !warnings.some(({ message }) => message === warning.message))
      warnings.push(warning);
  };
  return { warnings, onWarning };
}

/** What `reading` gives, or `undefined` if the file is at fault. */
export async function unlessFaulty<T>(reading: Promise<T>, faults: CtrkitError[] = []): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (!(error instanceof CtrkitError)) throw error;
    faults.push(error);
    return undefined;
  }
}

/** An error loses all but its message on the way to the page, unless it is plain data. */
export function noteOf({ code, message, remedy, fields }: Warning): Warning {
  return { code, message, remedy, fields };
}
