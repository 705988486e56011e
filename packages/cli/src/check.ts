import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { counted, CtrkitError, type Diagnostic } from "@ctrkit/core";
import { readFolder } from "@ctrkit/core/node";
import { usageError, type FlagValues } from "./flags.ts";
import { oneLine, printDiagnostic, printJson, report } from "./terminal.ts";

export const CHECK_FLAGS = {
  json: {
    names: ["--json"],
    help: "Print passed, errors, warnings, and scripts: each with file and diagnostics (severity, code, file, line, message).",
  },
  strict: { names: ["--strict"], help: "Fail on a warning too." },
} as const;

export const CHECK_DETAILS =
  "A folder stands for the scripts in and below it. Each finding is a line on standard output: `file:line: error: ...`\n" +
  "or `file:line: warning: ...`. The exit code is 1 if there is an error, or with --strict a warning.";

/** Further members go into the script's entry under `--json`. */
export interface CheckedScript {
  readonly diagnostics: readonly Diagnostic[];
  /** For people only. */
  readonly note?: string;
}

export interface Checker {
  /** What a script's name ends in, in lower case: `.c`. */
  readonly extension: string;
  check(file: string): Promise<CheckedScript>;
}

async function scriptsAt(path: string, extension: string): Promise<string[]> {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const deadLinks: string[] = [];
  const { files } = await readFolder(path, {
    followLinks: true,
    onUnreadable(error, name) {
      // A folder that cannot be listed may hold scripts.
      if (existsSync(join(path, name))) throw error;
      deadLinks.push(name);
    },
    filter: (_, name) => !name.startsWith(".") && name !== "node_modules",
  });
  const scripts = [...files.map((file) => file.path), ...deadLinks]
    .map((name) => join(path, name))
    .filter((file) => file.toLowerCase().endsWith(extension));
  // A mistyped folder must not pass in CI.
  if (scripts.length === 0) throw usageError(`${path}: the folder holds no ${extension} script.`);
  return scripts.sort();
}

/** One unreadable file should not hide what is wrong in the others. */
async function checkOne(checker: Checker, file: string): Promise<CheckedScript> {
  try {
    return await checker.check(file);
  } catch (error) {
    if (!(error instanceof CtrkitError)) throw error;
    return { diagnostics: [{ severity: "error", code: "unreadable", file, line: 0, message: error.message }] };
  }
}

/** The work of a `check` command. Returns the exit code. */
export async function checkScripts(
  paths: readonly string[],
  { json, strict }: FlagValues<typeof CHECK_FLAGS>,
  checker: Checker,
): Promise<number> {
  const files = await Promise.all(paths.map((path) => scriptsAt(path, checker.extension)));
  const scripts: (CheckedScript & { file: string })[] = [];
  for (const file of new Set(files.flat())) {
    const { note, ...checked } = await checkOne(checker, file);
    scripts.push({ file, ...checked });
    if (json) continue;
    for (const diagnostic of checked.diagnostics) {
      if (diagnostic.code === "unreadable") report("error", oneLine(diagnostic.message));
      else printDiagnostic(diagnostic);
    }
    if (note) report("note", oneLine(`${file}: ${note}`));
  }
  const diagnostics = scripts.flatMap((script) => script.diagnostics);
  const errors = diagnostics.filter(({ severity }) => severity === "error").length;
  const warnings = diagnostics.length - errors;
  const passed = (strict ? diagnostics.length : errors) === 0;
  const found = `${counted(errors, "error")} and ${counted(warnings, "warning")}`;
  if (json) printJson({ passed, errors, warnings, scripts });
  else report("note", `${found} in ${counted(scripts.length, "script")}.`);
  return passed ? 0 : 1;
}
