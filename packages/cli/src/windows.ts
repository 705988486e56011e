// What a Unix shell would have done for the command, and cmd and PowerShell do not.
import { existsSync, readdirSync } from "node:fs";
import { isLitter, matchesWildcard } from "@ctrkit/core";
import { usageError } from "./flags.ts";

/** One quote alone, after a path or before a flag. No name on Windows can hold one. */
const STRAY_QUOTE = /^([^"]*)"(?:$| -[^"]*$)|^((?:[^"]*=)?[a-z]:[^"]*|[^"]*\\[^"]*)" [^"]*$/i;

/** In `"E:\" --only saves`, Windows takes `\"` for a quote, and the rest of the line for more of that argument. */
export function refuseStrayQuote(words: readonly string[]): void {
  for (const word of words) {
    const match = STRAY_QUOTE.exec(word);
    const path = match?.[1] ?? match?.[2];
    // A number before a quote is more likely a length in inches, in a title's name.
    if (path === undefined || /^[^:\\]*\d$/.test(path)) continue;
    throw usageError(
      `"${path}\\" ends with a backslash, which makes Windows misread the closing quote. Leave the backslash out: "${path}".`,
    );
  }
}

/** The paths that a word with `*` or `?` stands for, in any letter case. A word that fits nothing stays as it is. */
export function expandPattern(word: string): string[] {
  const [prefix] = /^(?:\\\\\?\\)?(?:[a-z]:)?/i.exec(word)!;
  const rest = word.slice(prefix.length);
  if (!/[*?]/.test(rest)) return [word];
  let paths = [prefix];
  for (const step of rest.split(/([/\\]+)/)) {
    paths = paths.flatMap((path) => (/[*?]/.test(step) ? namesFitting(path, step) : [step]).map((name) => path + name));
  }
  const found = paths.filter((path) => existsSync(path));
  return found.length > 0 ? found : [word];
}

function namesFitting(folder: string, pattern: string): string[] {
  try {
    return readdirSync(folder || ".")
      .filter((name) => !name.startsWith(".") && !isLitter(name))
      .filter((name) => matchesWildcard(name.toLowerCase(), pattern.toLowerCase()))
      .sort();
  } catch {
    return [];
  }
}
