import { malformed, type Place } from "../error.ts";
import { excerpt } from "../text/lexer.ts";
import { wrap } from "../tree/constants.ts";
import type { Expression, Label, Statement, StatementOf } from "../tree/nodes.ts";
import { INT, promoted, typeName, VOID, type IntegerType } from "../tree/types.ts";
import { parseDeclaration } from "./declarations.ts";
import { bounded, parseConstant, parseExpression } from "./expressions.ts";
import { coerce, condition, convert, valueOf } from "./operators.ts";
import type { Parser, Routine } from "./parser.ts";
import { atType, atUnknownType } from "./specifiers.ts";

/** Reads a label, a declaration or a statement onto the end of a list. */
export function parseItem(parser: Parser, statements: Statement[]): void {
  const { afterDefine } = parser.token;
  const { owner, enclosing } = parser.routine;
  if (afterDefine && owner && (owner.name !== "main" || enclosing.includes("loop")))
    parser.note(afterDefine, "local-define");
  if (atLabel(parser)) statements.push(parseLabel(parser));
  else if (!atType(parser) && !atUnknownType(parser)) statements.push(parser.nested(() => parseStatement(parser)));
  else for (const statement of parseDeclaration(parser)) statements.push(statement);
}

/** Reads from `{` to `}` in the current scope. */
export function parseBraced(parser: Parser, statements: Statement[] = []): Statement[] {
  parser.expect("{");
  while (!parser.accept("}")) {
    if (parser.token.kind === "end") throw parser.unexpected("'}'");
    parseItem(parser, statements);
  }
  return statements;
}

export function resolveGotos(parser: Parser): void {
  for (const jump of parser.routine.gotos) {
    jump.target = parser.routine.labels.get(jump.name);
    if (!jump.target) throw malformed(jump.place, `there is no label ${excerpt(jump.name)} in this function.`);
  }
}

/** The statement that an `if`, a loop or a switch governs, with its labels. */
function parseGoverned(parser: Parser): StatementOf<"block"> {
  const { place } = parser.token;
  const statements: Statement[] = [];
  parser.scoped(() => {
    if (parser.at("{")) return parseBraced(parser, statements);
    while (atLabel(parser)) statements.push(parseLabel(parser));
    return parseItem(parser, statements);
  });
  return { kind: "block", place, statements };
}

function parseWithin(parser: Parser, enclosing: Routine["enclosing"][number]): StatementOf<"block"> {
  parser.routine.enclosing.push(enclosing);
  const body = parseGoverned(parser);
  parser.routine.enclosing.pop();
  return body;
}

function parseStatement(parser: Parser): Statement {
  const { text, place } = parser.token;
  if (text === "{") return parseGoverned(parser);
  if (parser.accept("if")) return parseIf(parser, place);
  if (parser.accept("switch")) return parseSwitch(parser, place);
  if (parser.accept("for")) return parser.scoped(() => parseFor(parser, place));
  if (parser.accept("while"))
    return { kind: "loop", place, test: parseTest(parser), body: parseWithin(parser, "loop") };
  const statement = parseSimpleStatement(parser, place);
  parser.expect(";");
  return statement;
}

/** A statement that ends in a semicolon, up to it. */
function parseSimpleStatement(parser: Parser, place: Place): Statement {
  const { text } = parser.token;
  const { enclosing, gotos, labels } = parser.routine;
  if (text === ";") return { kind: "block", place, statements: [] };
  if (parser.accept("return")) return parseReturn(parser, place);
  if (parser.accept("do")) {
    const body = parseWithin(parser, "loop");
    parser.expect("while");
    return { kind: "loop", place, body, test: parseTest(parser), testsLast: true };
  }
  if (parser.accept("goto")) {
    const jump: Statement = { kind: "goto", place, name: parser.expectName().text };
    if (labels.has(jump.name)) parser.note(place, "backward-goto");
    gotos.push(jump);
    return jump;
  }
  if (text === "break" || text === "continue") {
    if (text === "break" ? enclosing.length === 0 : !enclosing.includes("loop"))
      throw malformed(place, `this ${text} is in no loop.`);
    if (text === "continue" && enclosing.at(-1) !== "loop") parser.note(place, "continue-in-switch");
    parser.next();
    return { kind: text, place };
  }
  return { kind: "expression", place, expression: bounded(parseExpression(parser)) };
}

function parseParenthesized(parser: Parser): Expression {
  parser.expect("(");
  const node = bounded(parseExpression(parser));
  parser.expect(")");
  return node;
}

function parseTest(parser: Parser): Expression {
  return condition(parser, parseParenthesized(parser));
}

function parseIf(parser: Parser, place: Place): Statement {
  const branches: { test?: Expression; body: Statement }[] = [];
  do {
    branches.push({ test: parseTest(parser), body: parseGoverned(parser) });
    if (!parser.accept("else")) return { kind: "if", place, branches };
  } while (parser.accept("if"));
  return { kind: "if", place, branches: [...branches, { body: parseGoverned(parser) }] };
}

function parseFor(parser: Parser, place: Place): Statement {
  const clause = (end: string): Expression | undefined => {
    const node = parser.at(end) ? undefined : bounded(parseExpression(parser));
    parser.expect(end);
    return node;
  };
  parser.expect("(");
  const declares = atType(parser) || atUnknownType(parser);
  const statements = declares ? parseDeclaration(parser) : [];
  const expression = declares ? undefined : clause(";");
  if (expression) statements.push({ kind: "expression", place, expression });
  const test = clause(";");
  const step = clause(")");
  statements.push({
    kind: "loop",
    place,
    test: test && condition(parser, test),
    step,
    body: parseWithin(parser, "loop"),
  });
  return { kind: "block", place, statements };
}

function parseSwitch(parser: Parser, place: Place): Statement {
  let value = valueOf(parseParenthesized(parser));
  if (value.type.kind !== "integer")
    value = parser.invalid(place, `a switch needs an integer, not ${typeName(value.type)}.`);
  if (!parser.at("{")) parser.note(place, "switch-braces");
  const type = promoted(value.type);
  const labels = new Map<bigint | undefined, Label>();
  const { statements } = parseWithin(parser, { type, labels });
  return { kind: "switch", place, value: convert(value, type), labels: [...labels.values()], statements };
}

function parseReturn(parser: Parser, place: Place): Statement {
  const result = parser.routine.owner?.type.result ?? INT;
  if (parser.at(";")) {
    if (parser.routine.owner && result !== VOID) parser.note(place, "return-nothing", typeName(result));
    return { kind: "return", place };
  }
  const value = bounded(parseExpression(parser));
  if (result === VOID) parser.note(place, "return-from-void");
  return { kind: "return", place, value: result === VOID ? value : coerce(parser, value, result, "assignment") };
}

function atLabel(parser: Parser): boolean {
  return parser.at("case") || parser.at("default") || (parser.atName() && parser.peek(1).text === ":");
}

function parseLabel(parser: Parser): Label {
  const { text, place } = parser.next();
  const { labels, enclosing } = parser.routine;
  let label: Label = { kind: "label", place, id: ++parser.labelCount };
  if (text === "case" || text === "default") {
    const owner = enclosing.findLast((statement) => statement !== "loop");
    if (!owner) throw malformed(place, `this ${text} is in no switch.`);
    if (text === "case")
      label = { ...label, value: wrap(parseConstant(parser, "the value of a case"), owner.type as IntegerType) };
    if (owner.labels.has(label.value))
      throw malformed(place, `this switch already has a ${text === "case" ? `case ${label.value}` : text}.`);
    owner.labels.set(label.value, label);
    parser.scope.caseStart = parser.position;
  } else {
    if (labels.has(text)) throw malformed(place, `this function already has a label ${excerpt(text)}.`);
    labels.set(text, (label = { ...label, name: text }));
  }
  parser.expect(":");
  return label;
}
