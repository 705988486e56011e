import { malformed, overLimit, type Place } from "../error.ts";
import type { Note } from "../quirks.ts";

/** One use of a macro that has parameters. */
export interface MacroCall {
  readonly name: string;
}

export interface Token {
  /** A `stray` is no token of C. It is an error only if it survives the preprocessor. */
  readonly kind: "name" | "number" | "character" | "string" | "punctuator" | "stray" | "end";
  readonly text: string;
  readonly place: Place;
  readonly afterSpace: boolean;
  readonly startsLine: boolean;
  /** A macro's name met within its own expansion, which C never expands again. */
  readonly frozen?: boolean;
  /** The macro call whose expansion starts with this token. */
  readonly opens?: MacroCall;
  /** The macro call whose expansion ends with this token. */
  readonly closes?: MacroCall;
  /** It stands in the body of a macro that has parameters, and is no argument. */
  readonly inMacroBody?: boolean;
  /** A `#define` stands right before it, there. */
  readonly afterDefine?: Place;
}

const MAX_SOURCE_LENGTH = 4 * 1024 * 1024;

const PATTERNS: readonly (readonly [Token["kind"], RegExp])[] = [
  ["name", /[A-Za-z_]\w*/y],
  ["number", /\.?\d(?:[eEpP][+-]|[\w.]){0,400}/y],
  ["punctuator", /\.\.\.|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||##|[-+*/%&|^<>=!]=?|[()[\]{}.,;:?~#]/y],
  ["stray", /[^]/uy],
];

/** Splits a file into tokens, without comments. */
export function tokenize(source: string, start: Place, note: Note): Token[] {
  if (source.length > MAX_SOURCE_LENGTH)
    throw overLimit(start, "the file is larger than 4 MiB, the most that is read.");
  if (source.startsWith("\ufeff")) note(start, "byte-order-mark");
  const { text, splices } = joinLines(source.replace(/^\ufeff?(#![^\r\n]*)?/, "").replace(/\r\n?/g, "\n"));
  const tokens: Token[] = [];
  let place = start;
  let afterSpace = false;
  let startsLine = true;
  let splicesPassed = 0;
  const passLines = (count: number): void => void (place = { ...place, line: place.line + count });

  for (let at = 0; at < text.length;) {
    for (; splices[splicesPassed]! <= at; splicesPassed++) {
      if (splices[splicesPassed] === at) note(place, "line-splice");
      passLines(1);
    }
    const end = endOfSpace(text, at, place);
    if (end > at) {
      const lines = end === at + 1 ? Number(text[at] === "\n") : text.slice(at, end).split("\n").length - 1;
      if (lines > 0) passLines(lines);
      startsLine ||= text[at] === "\n";
      at = end;
      afterSpace = true;
    } else {
      const [kind, spelling] = readToken(text, at);
      tokens.push({ kind, text: spelling, place, afterSpace, startsLine });
      at += spelling.length;
      afterSpace = false;
      startsLine = false;
    }
  }
  return tokens;
}

/** Removes each backslash that ends a line, and says where they were. */
function joinLines(source: string): { text: string; splices: number[] } {
  const pieces = source.split("\\\n");
  let length = 0;
  return { text: pieces.join(""), splices: pieces.slice(0, -1).map((piece) => (length += piece.length)) };
}

/** The end of the blank or the comment at `at`, or `at` if there is none. */
function endOfSpace(text: string, at: number, place: Place): number {
  if (" \n\t\v\f".includes(text[at]!)) return at + 1;
  if (text.startsWith("//", at)) {
    const end = text.indexOf("\n", at);
    return end < 0 ? text.length : end;
  }
  if (!text.startsWith("/*", at)) return at;
  const end = text.indexOf("*/", at + 2);
  if (end < 0) throw malformed(place, "this comment never ends. Close it with */.");
  return end + 2;
}

/** The kind and the spelling of the token at `at`. */
export function readToken(text: string, at: number): [Token["kind"], string] {
  const quote = text[at];
  if (quote === '"' || quote === "'") {
    let end = at + 1;
    while (end < text.length && text[end] !== quote && text[end] !== "\n") end += text[end] === "\\" ? 2 : 1;
    if (text[end] !== quote) return ["stray", text.slice(at, end)];
    return [quote === '"' ? "string" : "character", text.slice(at, end + 1)];
  }
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) return [kind, match[0]];
  }
  return ["end", ""];
}

/** A piece of the program, made safe and short enough for a message. */
export function excerpt(text: string): string {
  const shown = text.length > 60 ? `${text.slice(0, 57)}...` : text;
  return shown.replace(
    /(?! )[\p{C}\p{Z}]/gu,
    (hidden) => `<U+${hidden.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}>`,
  );
}

export function spell(tokens: readonly Token[]): string {
  return tokens.map(({ text, afterSpace }, index) => (afterSpace && index > 0 ? ` ${text}` : text)).join("");
}
