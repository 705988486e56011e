import { malformed } from "../error.ts";
import type { InvalidExpression } from "../tree/nodes.ts";
import * as types from "../tree/types.ts";
import type { Parser } from "./parser.ts";
import { parseEnum, parseRecord } from "./tags.ts";

/** The part of a declaration before its first declarator. */
export interface Specifiers {
  readonly type: types.Type;
  readonly storage: string | undefined;
  /** Set if the type's name is not defined; `type` is then `int`. */
  readonly fault: InvalidExpression | undefined;
}

const STORAGE = new Set(["typedef", "static", "extern", "auto", "register"]);
const QUALIFIERS = new Set(["const", "volatile", "restrict", "inline"]);
const TAGS = new Set(["struct", "union", "enum"]);
const TYPE_WORDS = ["signed", "unsigned", "short", "long", "char", "int", "float", "double", "void", "_Bool"];

/** Every spelling of the basic types, with its words in the order of `TYPE_WORDS`. */
const BASIC_TYPES = new Map(
  (
    [
      [types.VOID, "void"],
      [types.BOOL, "_Bool"],
      [types.CHAR, "char"],
      [types.SCHAR, "signed char"],
      [types.UCHAR, "unsigned char"],
      [types.SHORT, "short, short int, signed short, signed short int"],
      [types.USHORT, "unsigned short, unsigned short int"],
      [types.INT, "int, signed, signed int"],
      [types.UINT, "unsigned, unsigned int"],
      [types.LONG, "long, long int, signed long, signed long int"],
      [types.ULONG, "unsigned long, unsigned long int"],
      [types.LONG_LONG, "long long, long long int, signed long long, signed long long int"],
      [types.ULONG_LONG, "unsigned long long, unsigned long long int"],
      [types.FLOAT, "float"],
      [types.DOUBLE, "double, long double"],
    ] as const
  ).flatMap(([type, spellings]) => spellings.split(", ").map((spelling): [string, types.Type] => [spelling, type])),
);

const PICOC_SPELLING = /^((un)?signed|((un)?signed )?(char|short|int|long)|float|double|void)$/;

/** Whether the token `distance` ahead starts a type or a declaration. */
export function atType(parser: Parser, distance = 0): boolean {
  const { kind, text } = parser.peek(distance);
  if (kind !== "name") return false;
  return (
    STORAGE.has(text) ||
    QUALIFIERS.has(text) ||
    TAGS.has(text) ||
    TYPE_WORDS.includes(text) ||
    parser.lookUp(text)?.kind === "typedef"
  );
}

/** Whether a declaration starts here with a type that is not defined, as `FILE* file;` does without stdio.h. */
export function atUnknownType(parser: Parser): boolean {
  if (!parser.atName() || parser.lookUp(parser.token.text)) return false;
  let distance = 1;
  while (parser.peek(distance).text === "*") distance++;
  return parser.atName(distance) && ["=", ";", ",", "[", "("].includes(parser.peek(distance + 1).text);
}

/** Passes over `const` and its kin, which change nothing in a program that is right. */
export function skipQualifiers(parser: Parser): void {
  while (QUALIFIERS.has(parser.token.text)) parser.note(parser.token.place, "qualifier", parser.next().text);
}

export function parseSpecifiers(parser: Parser): Specifiers {
  const { place } = parser.token;
  const words: string[] = [];
  let named: types.Type | undefined;
  let storage: string | undefined;
  let fault: InvalidExpression | undefined;
  for (;;) {
    skipQualifiers(parser);
    const { text } = parser.token;
    const hasType = named !== undefined || words.length > 0;
    if (STORAGE.has(text)) {
      if (hasType) parser.note(place, "late-storage", text);
      storage = parser.next().text;
    } else if (TYPE_WORDS.includes(text) && !named && words.length < 5) words.push(parser.next().text);
    else if (hasType) break;
    else if (TAGS.has(text)) named = parser.nested(() => (text === "enum" ? parseEnum(parser) : parseRecord(parser)));
    else if (!parser.atName()) throw parser.unexpected("a type");
    else {
      const meaning = parser.lookUp(text);
      if (meaning?.place.origin === "extra") parser.note(place, "missing-type", `${text}.${parser.advise(text)}`);
      if (meaning?.kind !== "typedef") fault = parser.undefinedName(parser.token, "type");
      // With a star, picoC takes the line for a product until it reaches it.
      if (fault && !meaning && parser.atName(1)) parser.note(fault.place, "invalid", fault.reason, true);
      named = meaning?.kind === "typedef" ? meaning.type : types.INT;
      parser.next();
    }
  }
  if (named) return { type: named, storage, fault };

  const written = words.join(" ");
  const type = BASIC_TYPES.get(words.sort((a, b) => TYPE_WORDS.indexOf(a) - TYPE_WORDS.indexOf(b)).join(" "));
  if (!type) throw malformed(place, `${written} is not a type.`);
  if (types.isWide(type) || type === types.BOOL) parser.note(place, "not-in-picoc", written, true);
  else if (!PICOC_SPELLING.test(written)) parser.note(place, "type-spelling", types.typeName(type));
  else if (type === types.SCHAR) parser.note(place, "signed-char");
  return { type, storage, fault };
}

/** The type of specifiers where an unknown name cannot wait until the program runs. */
export function knownType({ type, fault }: Specifiers): types.Type {
  if (fault) throw malformed(fault.place, fault.reason);
  return type;
}
