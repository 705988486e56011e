import { formatSize, type Diagnostic, type Progress } from "@ctrkit/core";

const PROGRESS_INTERVAL_MS = 100;
const CLEAR_LINE = "\r\x1b[K";
const CONTROLS = /(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

let progressShown = false;
let watchingStdout = false;

const escape = (character: string): string => `\\u{${character.charCodeAt(0).toString(16)}}`;

/** Text from a file for use inside one line: it can neither steer the terminal nor start a line of its own. */
export function oneLine(text: string): string {
  return text.replace(CONTROLS, escape).replace(/[\n\t]/g, escape);
}

function clearProgress(): void {
  if (progressShown) process.stderr.write(CLEAR_LINE);
  progressShown = false;
}

/** Writes to standard output as it is. For the bytes of a user's own program; anything else goes through `print`. */
export function writeOutput(data: string | Uint8Array): void {
  clearProgress();
  if (!watchingStdout) {
    // A closed pipe, as in `| head`, means that the reader has what it wanted.
    process.stdout.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code === "EPIPE") return;
      report("error", `Cannot write to standard output: ${error.message}`);
      process.exit(1);
    });
    watchingStdout = true;
  }
  process.stdout.write(data);
}

/** Writes lines to standard output, with control characters spelled out. */
export function print(text: string): void {
  writeOutput(`${text.replace(CONTROLS, escape)}\n`);
}

/** Writes a value as JSON. Control characters become JSON escapes. */
export function printJson(value: unknown): void {
  const jsonEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeOutput(`${JSON.stringify(value, undefined, 2).replace(CONTROLS, jsonEscape)}\n`);
}

/** Writes `file:line: severity: message` to standard output. */
export function printDiagnostic({ file, line, severity, message }: Diagnostic): void {
  print(oneLine(`${file}:${line}: ${severity}: ${message}`));
}

/** Writes `kind: message` to standard error. */
export function report(kind: "error" | "warning" | "note", message: string): void {
  clearProgress();
  process.stderr.write(`${kind}: ${message.replace(CONTROLS, escape)}\n`);
}

/** An `onProgress` that keeps one line up to date on a terminal, and writes nothing into a pipe. */
export function progressLine(subject: string): (progress: Progress) => void {
  const starts = new Map<string, number>();
  let lastDrawn = Date.now();
  return ({ stage, done, total }) => {
    if (done >= total) {
      starts.delete(stage);
      return clearProgress();
    }
    const now = Date.now();
    if (!starts.has(stage)) starts.set(stage, now);
    if (now - lastDrawn < PROGRESS_INTERVAL_MS || !process.stderr.isTTY) return;
    const seconds = Math.ceil((((now - starts.get(stage)!) / Math.max(1, done)) * (total - done)) / 1000);
    const left = seconds < 100 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
    const line = `${Math.floor((done / total) * 100)}% of ${formatSize(total)}, ${left} left: ${stage} ${oneLine(subject)}`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    lastDrawn = now;
    progressShown = true;
  };
}
