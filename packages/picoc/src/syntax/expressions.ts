import { malformed, overLimit, type Place } from "../error.ts";
import { excerpt, type Token } from "../text/lexer.ts";
import { readCharacter, readNumber, readQuoted } from "../text/literals.ts";
import { constantOf } from "../tree/constants.ts";
import { operandsOf, type Expression } from "../tree/nodes.ts";
import { CHAR, INT, isRecord, isScalar, sizeOf, typeName, type Type } from "../tree/types.ts";
import { parseTypeName } from "./declarators.ts";
import { parseInitializer } from "./initializers.ts";
import * as typed from "./operators.ts";
import type { Parser } from "./parser.ts";
import { checkSize } from "./size-quirks.ts";
import { atType } from "./specifiers.ts";

/** How tightly each binary operator binds; more is tighter. */
export const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"].flatMap((level, index) =>
    level.split(" ").map((operator) => [operator, index + 1] as const),
  ),
);

export const ASSIGNMENT = /^(?:[-+*/%&|^]|<<|>>)?=$/;
const MAX_HEIGHT = 600;
const MAX_ARGUMENTS = 127;

/** An expression, commas included. */
export function parseExpression(parser: Parser): Expression {
  let node = parseAssignment(parser);
  while (parser.at(",")) {
    const { place } = parser.next();
    parser.note(place, "comma");
    node = typed.binary(parser, ",", place, node, parseAssignment(parser));
  }
  return node;
}

/**
 * Passes on a finished expression, unless its tree is too tall for the passes that follow. A long chain such as
 * `a + b + ...` is as tall as it is long, though reading it needs no recursion.
 */
export function bounded(root: Expression): Expression {
  let level: readonly Expression[] = [root];
  for (let height = 0; level.length > 0; height++, level = level.flatMap(operandsOf)) {
    if (height > MAX_HEIGHT)
      throw overLimit(root.place, `this expression is more than ${MAX_HEIGHT} operations deep. Split it up.`);
  }
  return root;
}

/** The value of an integer constant expression. `what` names it in the message if it is none. */
export function parseConstant(parser: Parser, what: string): bigint {
  const node = bounded(parseConditional(parser));
  const value = constantOf(node);
  if (typeof value === "bigint") return value;
  throw malformed(node.place, node.kind === "invalid" ? node.reason : `${what} must be an integer constant.`);
}

/** An expression up to the next comma. */
export function parseAssignment(parser: Parser): Expression {
  return parser.nested(() => {
    const target = parseConditional(parser);
    if (!ASSIGNMENT.test(parser.token.text)) return target;
    const { text, place } = parser.next();
    const value = parseAssignment(parser);
    return text === "="
      ? typed.assign(parser, place, target, value)
      : typed.update(parser, text.slice(0, -1), place, target, value);
  });
}

/** Marks an expression that is all of a macro call's expansion. `first` is its first token. */
function marked(parser: Parser, first: Token, node: Expression): Expression {
  if (first.opens && first.opens === parser.peek(-1).closes) node.macro = first.opens.name;
  return node;
}

function parseConditional(parser: Parser): Expression {
  const first = parser.token;
  const test = parseBinary(parser, 1);
  if (!parser.at("?")) return test;
  const { place } = parser.next();
  const yes = parseExpression(parser);
  parser.expect(":");
  const no = parser.nested(() => parseConditional(parser));
  if ([yes, no].some((arm) => arm.kind === "conditional" && !arm.parenthesized))
    parser.note(place, "nested-conditional");
  return marked(parser, first, typed.conditional(parser, place, test, yes, no));
}

function parseBinary(parser: Parser, loosest: number): Expression {
  const first = parser.token;
  let left = parseUnary(parser);
  for (let level; (level = PRECEDENCE.get(parser.token.text) ?? 0) >= loosest;) {
    const { text, place } = parser.next();
    const right = parser.nested(() => parseBinary(parser, level + 1));
    left = marked(parser, first, typed.binary(parser, text, place, left, right));
  }
  return left;
}

function parseUnary(parser: Parser): Expression {
  return marked(parser, parser.token, parsePrefixed(parser));
}

function parsePrefixed(parser: Parser): Expression {
  const { token } = parser;
  const { text, place } = token;
  const operand = (): Expression => parser.nested(() => parseUnary(parser));
  if (atParenthesizedType(parser)) {
    const type = parseParenthesizedType(parser);
    return parser.at("{")
      ? parseSuffixes(parser, parseCompoundLiteral(parser, type, place))
      : typed.coerce(parser, operand(), type, "cast");
  }
  if (!["sizeof", "++", "--", "&", "*", "+", "-", "~", "!"].includes(text))
    return parseSuffixes(parser, marked(parser, token, parsePrimary(parser)));
  parser.next();
  if (text === "&") return typed.addressOf(parser, place, operand());
  if (text === "*") return typed.element(parser, place, operand());
  if (text === "++" || text === "--")
    return typed.update(parser, text[0]!, place, operand(), typed.integerConstant(1, place));
  if (text !== "sizeof") return typed.unary(parser, token, operand());
  const measured = atParenthesizedType(parser) ? parseParenthesizedType(parser) : operand();
  if (measured.kind === "invalid") return measured;
  if (!("place" in measured) && parser.peek(-2).text === "]") parser.note(place, "sizeof-operand");
  else checkSize(measured, place, parser.note);
  return typed.sizeExpression(parser, place, "place" in measured ? measured.type : measured);
}

function atParenthesizedType(parser: Parser): boolean {
  if (!parser.at("(")) return false;
  if (atType(parser, 1)) return true;
  // `(name*)` and `(name) value` can only be casts, so the name is a type that was never defined.
  const second = parser.peek(2);
  const third = parser.peek(3);
  const casts =
    second.text === "*" ? third.text === ")" : second.text === ")" && (parser.atName(3) || third.kind === "number");
  return casts && parser.atName(1) && !parser.lookUp(parser.peek(1).text);
}

function parseParenthesizedType(parser: Parser): Type {
  parser.expect("(");
  const type = parseTypeName(parser);
  parser.expect(")");
  return type;
}

function parseCompoundLiteral(parser: Parser, declared: Type, place: Place): Expression {
  parser.note(place, "compound-literal");
  const { type, stores } = parseInitializer(parser, declared);
  if (sizeOf(type) === undefined) throw malformed(place, `the size of ${typeName(type)} is not known.`);
  const variable = parser.newVariable("", place, type, parser.routine.owner ? "automatic" : "static");
  variable.addressTaken = true;
  return { kind: "literal", type, place, variable, stores };
}

function parseSuffixes(parser: Parser, first: Expression): Expression {
  for (let node = first; ;) {
    const { text, place } = parser.token;
    if (parser.accept("[")) {
      node = typed.element(parser, place, node, parseExpression(parser));
      parser.expect("]");
    } else if (parser.accept("(")) {
      if (node.kind !== "function" && node.kind !== "variable" && node.kind !== "invalid")
        parser.note(place, "indirect-call");
      node = typed.call(parser, place, node, parseArguments(parser));
    } else if (parser.accept(".") || parser.accept("->")) {
      node = parseMember(parser, text === "." ? node : typed.element(parser, place, node), text === "->");
    } else if (parser.accept("++") || parser.accept("--")) {
      node = typed.update(parser, text[0]!, place, node, typed.integerConstant(1, place), true);
    } else return node;
  }
}

function parseArguments(parser: Parser): Expression[] {
  const args: Expression[] = [];
  if (parser.accept(")")) return args;
  do {
    if (args.push(parseAssignment(parser)) > MAX_ARGUMENTS)
      throw overLimit(parser.token.place, `a call can have ${MAX_ARGUMENTS} arguments at most.`);
  } while (parser.accept(","));
  parser.expect(")");
  return args;
}

function parseMember(parser: Parser, record: Expression, isArrow: boolean): Expression {
  const { text, place } = parser.expectName();
  const { type } = record;
  if (record.kind === "invalid") return record;
  const members = isRecord(type) ? type.layout?.byName : undefined;
  const member = members?.get(text);
  if (member && type === parser.scopes[0]!.tags.get("tm")) parser.note(place, "time-member");
  if (member) return { kind: "member", type: member.type, place, record, member, isArrow };

  const advice =
    type.kind === "pointer"
      ? " Use -> on a pointer."
      : members
        ? parser.suggest(text, members.size, () => members.keys())
        : "";
  return parser.invalid(place, `${typeName(type)} has no member ${excerpt(text)}.${advice}`);
}

function parsePrimary(parser: Parser): Expression {
  const { kind } = parser.token;
  if (kind === "number") return readNumber(parser.next(), parser.note);
  if (kind === "character") return readCharacter(parser.next(), parser.note);
  if (kind === "string") return parseString(parser);
  if (parser.at("__builtin_va_start") || parser.at("__builtin_va_arg")) return parseVariableArgument(parser);
  if (parser.atName()) return parseName(parser);
  if (!parser.accept("(")) throw parser.unexpected("an expression");
  const node = parseExpression(parser);
  parser.expect(")");
  node.parenthesized = true;
  return node;
}

function parseString(parser: Parser): Expression {
  const { place } = parser.token;
  const pieces: number[][] = [];
  while (parser.token.kind === "string") {
    if (pieces.length === 1) parser.note(parser.token.place, "adjacent-strings");
    pieces.push(readQuoted(parser.next(), parser.note));
  }
  const bytes = pieces.flat();
  if (bytes.includes(0) && bytes.findLastIndex((byte) => byte !== 0) > bytes.indexOf(0))
    parser.note(place, "nul-in-string");
  return stringConstant(bytes, place);
}

function stringConstant(text: Iterable<number>, place: Place): Expression {
  const bytes = Uint8Array.from([...text, 0]);
  return { kind: "string", type: { kind: "array", element: CHAR, length: bytes.length }, place, bytes };
}

function parseName(parser: Parser): Expression {
  const token = parser.next();
  const { text, place } = token;
  const meaning = parser.lookUp(text);
  if (!meaning && text === "__func__") {
    parser.note(place, "not-in-picoc", text);
    return stringConstant(new TextEncoder().encode(parser.routine.owner?.name), place);
  }
  if (!meaning) return parser.undefinedName(token, parser.at("(") ? "function" : "name");
  if (meaning.place.origin === "extra") parser.note(place, "not-in-picoc", text);
  if (parser.isUnderEarlierCase(text)) parser.note(place, "other-case", excerpt(text));
  switch (meaning.kind) {
    case "constant":
      return typed.integerConstant(meaning.value, place);
    case "variable":
      if (token.inMacroBody && parser.scopeOf(text) !== parser.scopes[1] && !meaning.place.origin)
        parser.note(place, "macro-local", excerpt(text));
      return meaning.fault ?? { kind: "variable", type: meaning.type, place, variable: meaning };
    case "function":
      return { kind: "function", type: meaning.type, place, target: meaning };
    case "typedef":
      throw malformed(place, `${excerpt(text)} is a type, where a value is needed.`);
  }
}

/** What stdarg.h is built on: `__builtin_va_start()` and `__builtin_va_arg(position, type)`. */
function parseVariableArgument(parser: Parser): Expression {
  const { text, place } = parser.next();
  parser.expect("(");
  if (text === "__builtin_va_start") {
    parser.expect(")");
    if (parser.routine.owner?.type.arity === "variadic") return { kind: "variable-arguments", type: INT, place };
    return parser.invalid(place, "va_start needs a function whose parameters end in '...'.");
  }
  const operand = typed.coerce(parser, parseAssignment(parser), INT, "assignment");
  parser.expect(",");
  const type = parseTypeName(parser);
  parser.expect(")");
  if (!isScalar(type) && !(isRecord(type) && type.layout))
    return parser.invalid(place, `va_arg cannot take ${typeName(type)}.`);
  return { kind: "variable-argument", type, place, operand };
}
