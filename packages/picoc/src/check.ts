import type { Diagnostic } from "@ctrkit/core";
import { decodeText } from "@ctrkit/core";
import { checkForConsole } from "./check/console.ts";
import { diagnose, type Note } from "./quirks.ts";
import { checkEnding, checkStatement } from "./check/statements.ts";
import { isStackOverflow, ProgramError } from "./error.ts";
import type { CheckOptions } from "./host.ts";
import { DEFAULT_FILE, NO_MAIN, parseProgram, TOO_DEEP } from "./syntax/program.ts";

/**
 * Finds, without running it, what picoC will reject in a program or evaluate differently from C. The diagnostics of
 * each file are in line order. Faults in the text are reported, never thrown.
 */
export function checkC(input: string | Uint8Array, options: CheckOptions = {}): Diagnostic[] {
  const { file = DEFAULT_FILE } = options;
  const source = typeof input === "string" ? input : decodeText(input, file);
  const found = new Map<string, Diagnostic>();
  const note: Note = (place, quirk, detail, atLoad) => {
    const key = JSON.stringify([place.file, place.line, quirk, detail]);
    if (!place.origin && (atLoad || !found.has(key))) found.set(key, diagnose(place, quirk, detail, atLoad));
  };
  const onError = ({ file, line, reason, remedy }: ProgramError): void => {
    const diagnostic = diagnose({ file, line }, "invalid", reason);
    found.set(JSON.stringify([file, line, "invalid", reason]), { ...diagnostic, ...(remedy && { remedy }) });
  };

  try {
    const { topLevel, functions, main, end } = parseProgram(source, options, note, onError);
    for (const statement of topLevel.statements)
      checkStatement(statement, (place, quirk, detail) => note(place, quirk, detail, true));
    for (const statement of functions.flatMap(({ body }) => body?.statements ?? [])) checkStatement(statement, note);
    for (const owner of functions) checkEnding(owner, note);
    for (const owner of functions) if (owner.body) checkForConsole(owner.body, owner === main, options, note);
    if (!main) note(end, "invalid", NO_MAIN);
  } catch (error) {
    if (error instanceof ProgramError) onError(error);
    else if (isStackOverflow(error)) note({ file, line: 1 }, "invalid", TOO_DEEP);
    else throw error;
  }
  const files = [...new Set([file, ...[...found.values()].map((diagnostic) => diagnostic.file)])];
  return [...found.values()].sort((a, b) => files.indexOf(a.file) - files.indexOf(b.file) || a.line - b.line);
}
