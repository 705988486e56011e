import { checkDecoded, CtrkitError, decodeText } from "@ctrkit/core";
import type { RecordArguments } from "./arguments.ts";

/** One line of a list such as `scriptsUSUM.txt`. */
export interface PatchListEntry {
  /** Counted from 1. */
  readonly line: number;
  /** Where the script goes below its game's folder: `reset/Red Gyarados.pksm`. It never leads out of that folder. */
  readonly path: string;
  /** The words of each `-i`. */
  readonly records: readonly RecordArguments[];
}

const LINE_FORM = 'A line reads "NAME" [-d SUBDIR] -i OFS LEN PLD RPT...';
const FLAG_SIZES = new Map([
  ["-d", 1],
  ["-i", 4],
]);

/** Reads a list of scripts, one on each line. Errors start with `name` and the line. */
export function parsePatchList(list: string | Uint8Array, name: string): PatchListEntry[] {
  const text = decodeText(list, name).replace(/^[^\S\n]*#.*/gm, "");
  checkDecoded(text, name);
  return text.split("\n").flatMap((content, index) => {
    const line = index + 1;
    const fail = (message: string): never => {
      throw new CtrkitError("malformed", `${name}:${line}: ${message}`);
    };
    if (content.trim() === "") return [];
    return [{ line, ...parseEntry(splitWords(content, fail), fail) }];
  });
}

/** Splits as a POSIX shell does, except that a backslash before an ordinary character stays, as in a Windows path. */
function splitWords(line: string, fail: (message: string) => never): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let quote = "";
  for (let at = 0; at < line.length; at++) {
    const character = line.charAt(at);
    const escapable = quote === "" ? /["'\\\s]/ : /["\\]/;
    if (character === "\\" && quote !== "'" && escapable.test(line.charAt(at + 1))) {
      word = (word ?? "") + line.charAt(++at);
    } else if (character === quote) {
      quote = "";
    } else if (quote === "" && (character === '"' || character === "'")) {
      quote = character;
      word ??= "";
    } else if (quote === "" && /\s/.test(character)) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else {
      if (quote === "" && /[“”„]/.test(character)) fail(`${character} is a curly quote. Use a straight one: "`);
      word = (word ?? "") + character;
    }
  }
  if (quote !== "") fail(`A ${quote} is never closed. Close it, or put a name with an apostrophe in double quotes.`);
  return word === undefined ? words : [...words, word];
}

function parseEntry(words: string[], fail: (message: string) => never): Omit<PatchListEntry, "line"> {
  const records: RecordArguments[] = [];
  let name: string | undefined;
  let folder = "";
  for (let next = 0; next < words.length;) {
    const word = words[next++]!;
    const size = FLAG_SIZES.get(word);
    if (size === undefined) {
      if (name !== undefined || /^-\S+$/.test(word)) fail(`"${word}" is not expected here. ${LINE_FORM}`);
      name = word;
      continue;
    }
    const values = words.slice(next, (next += size));
    if (values.length < size || values.some((value) => FLAG_SIZES.has(value))) {
      fail(`A value is missing after ${word}. ${LINE_FORM}`);
    }
    if (word === "-d") folder = values[0]!;
    else records.push(values as unknown as RecordArguments);
  }
  if (!name) return fail(`The name is missing. ${LINE_FORM}`);
  if (records.length === 0) fail(`"${name}" has no -i. ${LINE_FORM}`);
  if (/[\\/]/.test(name)) fail(`The name "${name}" has a slash in it. Give its folder with -d.`);
  const folders = folder.split(/[\\/]/).filter((part) => part !== "" && part !== ".");
  if (folders.includes("..")) fail(`-d "${folder}" leads out of the game's folder. Leave out the "..".`);
  return { path: [...folders, `${name}.pksm`].join("/"), records };
}
