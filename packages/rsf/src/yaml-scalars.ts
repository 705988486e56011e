/** Text at the start of a line's remainder, and where it ends. */
export interface Quoted {
  /** What YAML makes of it. */
  readonly text: string;
  /** The same with its backslashes as they were typed, which is what a Windows path means. */
  readonly typed: string;
  readonly end: number;
}

// prettier-ignore
const ESCAPES = new Map([
  ["0", "\0"], ["a", "\x07"], ["b", "\b"], ["t", "\t"], ["n", "\n"], ["v", "\v"], ["f", "\f"], ["r", "\r"],
  ["e", "\x1b"], ["N", "\x85"], ["_", "\xa0"], ["L", "\u2028"], ["P", "\u2029"],
  [" ", " "], ["\t", "\t"], ['"', '"'], ["/", "/"], ["\\", "\\"],
]);

function unescape(typed: string): string {
  return typed.replace(/\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|.)/gs, (escape) =>
    escape.length > 2 ? String.fromCodePoint(parseInt(escape.slice(2), 16)) : (ESCAPES.get(escape[1]!) ?? escape),
  );
}

/** The quoted text that starts at `start`, or nothing if its quote is never closed. */
export function readQuoted(source: string, start = 0): Quoted | undefined {
  const quote = source[start]!;
  let end = start + 1;
  for (; end < source.length; end++) {
    if (quote === '"' ? source[end] === "\\" : source.startsWith("''", end)) end++;
    else if (source[end] === quote) break;
  }
  // In "romfs\" the backslash ends a Windows path, and is no escape.
  if (end >= source.length) end = quote === '"' ? source.indexOf(quote, start + 1) : -1;
  if (end < 0) return undefined;
  const inside = source.slice(start + 1, end);
  const typed = quote === '"' ? inside : inside.replaceAll("''", "'");
  return { text: quote === '"' ? unescape(inside) : typed, typed, end: end + 1 };
}

/** `text` as YAML that every reader takes for the same string. */
export function quoteIfNeeded(text: string): string {
  if (/^(?![\d.]+$)[\w$.][\w$./+:-]*$/.test(text) && !text.endsWith(":")) return text;
  if (!/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\ufeff]/u.test(text)) return `'${text.replaceAll("'", "''")}'`;
  return `"${text.replace(/[^ -~]|["\\]/gu, (c) => `\\U${c.codePointAt(0)!.toString(16).padStart(8, "0")}`)}"`;
}
