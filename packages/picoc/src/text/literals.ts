import type { Note } from "../quirks.ts";
import { malformed } from "../error.ts";
import { wrap } from "../tree/constants.ts";
import type { NumberExpression } from "../tree/nodes.ts";
import { DOUBLE, FLOAT, INT, LONG, LONG_LONG, ULONG, ULONG_LONG, UINT } from "../tree/types.ts";
import { excerpt, type Token } from "./lexer.ts";

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/;
const DECIMAL_FLOAT = /^((?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+)([fl]?)$/;
const HEX_FLOAT = /^0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)p([+-]?\d+)([fl]?)$/;
const ESCAPES = new Map(Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 }));
/** Where more hex digits would pass 255, C has no meaning for them and picoC reads them as text. */
const PIECE = /\\(?:([0-7]{1,3})|x(0*[\da-fA-F]{1,2})|u([\da-fA-F]{4})|U([\da-fA-F]{8})|([^]))|[^\\]+/gu;
const encoder = new TextEncoder();

export function readNumber({ text, place }: Token, note: Note): NumberExpression {
  const lower = text.toLowerCase();
  const [, digits, suffix = ""] = INTEGER.exec(lower) ?? [];
  if (digits !== undefined) {
    if (/ll|lu/.test(suffix)) note(place, "number-form", text);
    const value = BigInt(digits.replace(/^0(?=\d)/, "0o"));
    const longs = suffix.replace("u", "").length;
    // A decimal constant becomes unsigned only when no signed type can hold it.
    const type = [INT, UINT, LONG, ULONG, LONG_LONG, ULONG_LONG]
      .slice(longs * 2)
      .filter((type) => (suffix.includes("u") ? !type.signed : type.signed || digits[0] === "0" || type.size === 8))
      .find((type) => wrap(value, type) === value);
    if (!type) throw malformed(place, `${excerpt(text)} is too large for any integer type.`);
    if (value >= 2 ** 32) note(place, "wide-constant", excerpt(text));
    const negativeInPicoC = value >= 2 ** 31 && value < 2 ** 32 && !suffix.includes("u") ? excerpt(text) : undefined;
    return { kind: "number", type, place, value, negativeInPicoC };
  }
  const decimal = DECIMAL_FLOAT.exec(lower);
  const hex = HEX_FLOAT.exec(lower);
  if (!decimal && !hex) throw malformed(place, `${excerpt(text)} is not a number.`);
  if (parseInt(lower) >= 2 ** 31 || /^0\d/.test(lower)) note(place, "float-digits", excerpt(text));
  if (hex || /^\.|l$/.test(lower)) note(place, "number-form", text);
  else if (lower.includes("e+")) note(place, "exponent-plus", text);
  const value = hex
    ? parseInt(hex[1]! + hex[2]!, 16) * 2 ** (Number(hex[3]) - 4 * hex[2]!.length)
    : Number(decimal![1]);
  const single = (hex ?? decimal!).at(-1) === "f";
  return { kind: "number", type: single ? FLOAT : DOUBLE, place, value: single ? Math.fround(value) : value };
}

/** The bytes between the quotes of a string or character constant. */
export function readQuoted({ text, place }: Token, note: Note): number[] {
  if (text.includes("\ufffd")) throw malformed(place, "this text is not UTF-8. Save the file as UTF-8.");
  return [...text.slice(1, -1).matchAll(PIECE)].flatMap(([piece, octal, hex, short, long, letter]) => {
    if (letter === "e" || (hex?.length ?? 0) > 2) note(place, "escape", excerpt(piece));
    const byte = octal ? parseInt(octal, 8) : hex ? parseInt(hex, 16) : ESCAPES.get(letter ?? "");
    const codePoint = parseInt(short ?? long ?? "0", 16);
    if ((byte ?? 0) > 0xff || codePoint > 0x10ffff) {
      throw malformed(place, `${excerpt(piece)} is out of range.`);
    }
    if (byte !== undefined) return [byte];
    return [...encoder.encode((short ?? long) ? String.fromCodePoint(codePoint) : (letter ?? piece))];
  });
}

/** The value of a character constant. Plain `char` is unsigned, so `'\xff'` is 255. */
export function readCharacter(token: Token, note: Note): NumberExpression {
  const bytes = readQuoted(token, note);
  if (bytes.length === 0) throw malformed(token.place, "there is no character between the single quotes.");
  if (bytes.length > 1) note(token.place, "wide-character", excerpt(token.text));
  return {
    kind: "number",
    type: INT,
    place: token.place,
    isCharacter: true,
    value: BigInt(bytes.reduce((sum, byte) => (sum << 8) | byte)),
  };
}
