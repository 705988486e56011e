import { CtrkitError, type Diagnostic } from "@ctrkit/core";
import { unknownCommand } from "../advice.ts";
import { isOlder, parseVersion, requirementsOf } from "../firmware.ts";
import { DEFAULT_FILE, parseScript, scriptText, type ParseOptions } from "../parse.ts";
import type { Script } from "../script.ts";
import { hasStrayByte } from "../text.ts";
import { checkBlocks } from "./blocks.ts";
import { checkLine } from "./calls.ts";
import { checkLabels } from "./labels.ts";
import type { Reporter } from "./reporter.ts";
import { checkVariables } from "./variables.ts";

/** Options of `checkScript`. */
export interface CheckOptions extends ParseOptions {
  /** The version of GodMode9 that the script must run on, such as `2.1.0`. The default is the newest. */
  firmware?: string;
}

const BOM = "\ufeff";

/** What will or may go wrong on the console, ordered by line. Nothing is run. Only a bad `firmware` throws. */
export function checkScript(source: string | Uint8Array, options: CheckOptions = {}): Diagnostic[] {
  const { file = DEFAULT_FILE, firmware } = options;
  if (firmware !== undefined) parseVersion(firmware);
  const diagnostics: Diagnostic[] = [];
  const report: Reporter = {
    error: (line, message) => diagnostics.push({ severity: "error", file, line, message }),
    warning: (line, message) => diagnostics.push({ severity: "warning", file, line, message }),
  };

  let text: string;
  try {
    text = scriptText(source, file);
  } catch (error) {
    if (!(error instanceof CtrkitError)) throw error;
    report.error(1, error.message.slice(`${file}: `.length));
    return diagnostics;
  }
  const script = parseScript(asMeant(text, report), options);
  for (const line of script.lines) checkLine(line, report);
  checkBlocks(script, report);
  checkLabels(script, report);
  checkVariables(script, report);
  if (firmware !== undefined) checkFirmware(script, firmware, report);

  const stray = script.lines.find(({ calls }) => calls.at(-1)?.args.some(({ source }) => hasStrayByte(source)));
  if (stray)
    report.warning(stray.line, "This text is not UTF-8, so it will look wrong. Save the file as UTF-8 without BOM.");
  return diagnostics.sort((a, b) => a.line - b.line);
}

/** Reports how the file was saved wrongly, and undoes that so that its lines can still be checked. */
function asMeant(text: string, report: Reporter): string {
  if (text.startsWith(BOM)) {
    report.error(1, unknownCommand(BOM));
    text = text.replace(BOM, " ");
  }
  if (/\r[^\r\n]/.test(text) && !text.trimEnd().includes("\n")) {
    report.error(1, "The lines end in CR alone, so GodMode9 sees one line. Save the file with LF or CRLF.");
    text = text.replaceAll("\r", "\n");
  }
  return text;
}

function checkFirmware(script: Script, firmware: string, report: Reporter): void {
  for (const { version, feature, line } of requirementsOf(script)) {
    if (!isOlder(firmware, version)) continue;
    const message = `${feature} needs GodMode9 v${version} or later`;
    const old = `v${firmware.replace(/^v/i, "")}`;
    if (feature.startsWith("$")) report.warning(line, `${message}, and is empty in ${old}.`);
    else report.error(line, `${message}, not ${old}.`);
  }
}
