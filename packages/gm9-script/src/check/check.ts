import type { Diagnostic } from "@ctrkit/core";
import { isOlder, parseVersion, requirementsOf } from "../firmware.ts";
import { DEFAULT_FILE, fileProblem, parseScript, scriptText, type ParseOptions } from "../parse.ts";
import { NOT_UTF8 } from "../quirks.ts";
import { firstStrayLine, type Script } from "../script.ts";
import { unknownCommand } from "../syntax-errors.ts";
import { checkBlocks } from "./blocks.ts";
import { checkLine } from "./calls.ts";
import { checkLabels } from "./labels.ts";
import { checkPaths } from "./paths.ts";
import type { Reporter } from "./reporter.ts";
import { checkVariables } from "./variables.ts";

export interface CheckScriptOptions extends ParseOptions {
  /** The version of GodMode9 that the script must run on, such as `2.1.0`. The default is the newest. */
  firmware?: string;
}

const BOM = "\ufeff";

/** What will or may go wrong on the console, ordered by line. Nothing is run. Only a bad `firmware` throws. */
export function checkScript(source: string | Uint8Array, options: CheckScriptOptions = {}): Diagnostic[] {
  const { file = DEFAULT_FILE, firmware } = options;
  if (firmware !== undefined) parseVersion(firmware);
  const diagnostics: Diagnostic[] = [];
  const report: Reporter = {
    error: (line, problem) => diagnostics.push({ severity: "error", file, line, ...problem }),
    warning: (line, problem) => diagnostics.push({ severity: "warning", file, line, ...problem }),
  };

  const unusable = fileProblem(source, file);
  if (unusable) return [{ severity: "error", file, line: 1, ...unusable }];
  const text = scriptText(source);
  if (text.startsWith(BOM)) report.error(1, unknownCommand(BOM));
  // The rest of the first line still deserves its check.
  const script = parseScript(text.startsWith(BOM) ? text.replace(BOM, " ") : text, options);
  for (const line of script.lines) checkLine(line, report);
  checkPaths(script, report);
  checkBlocks(script, report);
  checkLabels(script, report);
  checkVariables(script, report);
  if (firmware !== undefined) checkFirmware(script, firmware, report);

  const stray = firstStrayLine(script);
  if (stray !== undefined) report.warning(stray, NOT_UTF8);
  return diagnostics.sort((a, b) => a.line - b.line);
}

function checkFirmware(script: Script, firmware: string, report: Reporter): void {
  for (const { version, feature, line } of requirementsOf(script)) {
    if (!isOlder(firmware, version)) continue;
    const message = `${feature} needs GodMode9 v${version} or later`;
    const old = `v${firmware.replace(/^v/i, "")}`;
    const particulars = { code: "newer-firmware", fields: { feature, version } } as const;
    if (feature.startsWith("$"))
      report.warning(line, { ...particulars, message: `${message}, and is empty in ${old}.` });
    else report.error(line, { ...particulars, message: `${message}, not ${old}.` });
  }
}
