import { CtrkitError, type ErrorCode, type Remark } from "./error.ts";

/** How far one pass over the data has come. */
export interface Progress {
  /** What the pass does, such as `Writing`. */
  readonly stage: string;
  /** Bytes finished. */
  readonly done: number;
  /** Bytes in all. */
  readonly total: number;
}

/** What every long call takes. */
export interface TaskOptions {
  /** Stops the call, which then throws the signal's reason. */
  signal?: AbortSignal;
  /** Called after each chunk. */
  onProgress?: (progress: Progress) => void;
  /** The most threads that may compute at once, the calling one included. The default is the number of cores. */
  threads?: number;
}

/** One thing that a `verify` function has to say. A file without `damaged` or `unchecked` findings is intact. */
export interface Finding extends Remark {
  /**
   * `unchecked` means that a key is missing, or that there is no hash. A `warning` is about a file that is intact and
   * may still not run. A `note` is no fault: a homebrew signature, for example.
   */
  readonly kind: "damaged" | "unchecked" | "warning" | "note";
  readonly part: readonly string[];
}

/**
 * Runs the checks of one part of a file, or of the whole if `name` is undefined. A part that cannot be read becomes a
 * finding, so that the other parts are still checked.
 */
export async function verifyPart(name: string | undefined, check: () => Promise<Finding[]>): Promise<Finding[]> {
  let findings: Finding[];
  try {
    findings = await check();
  } catch (error) {
    if (!(error instanceof CtrkitError)) throw error;
    const { code, message, remedy, fields } = error;
    const kind = KIND_OF_ERROR[code];
    if (!kind) throw error;
    findings = [{ kind, code, part: [], message, ...(remedy && { remedy }), ...(fields && { fields }) }];
  }
  return name === undefined ? findings : findings.map((finding) => ({ ...finding, part: [name, ...finding.part] }));
}

const KIND_OF_ERROR: Partial<Record<ErrorCode, Finding["kind"]>> = {
  malformed: "damaged",
  truncated: "damaged",
  damaged: "damaged",
  limit: "damaged",
  "missing-key": "unchecked",
  unsupported: "unchecked",
};

/** One thing that a checker has to say about a line of text. */
export interface Diagnostic extends Remark {
  /** An error will fail; a warning may. */
  readonly severity: "error" | "warning";
  /** The file's name, as it was given. */
  readonly file: string;
  /** Counted from 1. */
  readonly line: number;
}
