import { legacyHookDecode } from "@exodus/bytes/encoding-browser.js";
import leven from "leven";
import { checkArgument } from "./arguments.ts";
import { CtrkitError } from "./error.ts";

/**
 * The text of a file that a person saved, with `\n` for every line ending. It is UTF-8, or what a byte-order mark says.
 * Other bytes become U+FFFD, which does no harm in a comment: pass the rest to `checkDecoded`.
 */
export function decodeText(data: Uint8Array | string, name: string): string {
  if (typeof data !== "string") checkArgument(data, "bytes", "data");
  const text = typeof data === "string" ? data : legacyHookDecode(data);
  if (text.includes("\0")) {
    throw new CtrkitError("malformed", `${name}: this is not text. If it is the right file, save it as UTF-8.`);
  }
  // DOS editors end a file with Ctrl-Z, and joining files leaves more than one mark.
  // eslint-disable-next-line no-control-regex
  return text.replace(/\r*\n|\r/g, "\n").replace(/^\ufeff+|\x1a$/gm, "");
}

/** Throws, with the line, if `decodeText` lost a character of this text. */
export function checkDecoded(text: string, file: string): void {
  const lost = text.indexOf("\ufffd");
  if (lost < 0) return;
  const line = text.slice(0, lost).split("\n").length;
  const message = `${file}:${line}: this line is not UTF-8. It may be in a Windows code page (ANSI). Save the file as UTF-8.`;
  throw new CtrkitError("malformed", message, { fields: { file, line } });
}

/** The candidate that `word` is most likely a misspelling of, if one is close. Letter case is ignored. */
export function nearestName(word: string, candidates: Iterable<string>): string | undefined {
  let nearest: string | undefined;
  // Swapped neighbours count as two edits, and are the most common slip in a short word.
  const lettersOf = (text: string): string => [...text.toLowerCase()].sort().join("");
  let least = Math.min(4, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= least) continue;
    const edits = leven(word.toLowerCase(), candidate.toLowerCase());
    const distance = edits === 2 && lettersOf(word) === lettersOf(candidate) ? 1 : edits;
    if (distance >= least) continue;
    nearest = candidate;
    least = distance;
  }
  return nearest;
}

/** A count for a message: `1 file`, `2 files`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Choices for a message: `a, b or c`. */
export function listChoices(choices: readonly (string | number)[]): string {
  return choices.length < 2 ? choices.join("") : `${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}`;
}

/** Whether all of `text` fits a pattern in which `*` is any run of characters and `?` is any one. */
export function matchesWildcard(text: string, pattern: string): boolean {
  const characters = [...text];
  const wanted = [...pattern];
  // Only the latest star is ever retried, so that no pattern takes exponential time.
  let star = -1;
  let resume = 0;
  let next = 0;
  for (let at = 0; at < characters.length;) {
    if (wanted[next] === "*") {
      star = next++;
      resume = at;
    } else if (wanted[next] === "?" || wanted[next] === characters[at]) {
      at++;
      next++;
    } else if (star < 0) return false;
    else {
      at = ++resume;
      next = star + 1;
    }
  }
  return wanted.slice(next).every((character) => character === "*");
}
