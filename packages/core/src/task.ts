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
export interface Finding {
  /** `unchecked` means that a key is missing. A `note` is no fault: a homebrew signature, for example. */
  readonly kind: "damaged" | "unchecked" | "note";
  /** The part, from the outside in: `["content 0", "RomFS", "/maps/1.bin"]`. */
  readonly part: readonly string[];
  /** What is the matter with it. */
  readonly message: string;
}

/** Findings about a part, as its container reports them. */
export function findingsWithin(container: string, findings: readonly Finding[]): Finding[] {
  return findings.map((finding) => ({ ...finding, part: [container, ...finding.part] }));
}

/** One thing that a checker has to say about a line of text. */
export interface Diagnostic {
  /** An error will fail; a warning may. */
  readonly severity: "error" | "warning";
  /** The file's name, as it was given. */
  readonly file: string;
  /** Counted from 1. */
  readonly line: number;
  /** What is wrong, and what to do. */
  readonly message: string;
}
