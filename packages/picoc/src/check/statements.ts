import { excerpt } from "../text/lexer.ts";
import { truthOf } from "../tree/constants.ts";
import { calledBy, statementsIn, type CFunction, type Expression, type Statement } from "../tree/nodes.ts";
import { VOID } from "../tree/types.ts";
import { checkCondition, checkExpression } from "./expressions.ts";
import type { Note } from "../quirks.ts";

export function checkStatement(statement: Statement, note: Note): void {
  for (const test of testsOf(statement).filter((test) => test !== undefined)) {
    checkCondition(test, note);
    checkExpression(test, note, "condition");
  }
  const use = statement.kind === "expression" || statement.kind === "loop" ? "effect" : "stored";
  for (const node of otherExpressionsOf(statement)) if (node) checkExpression(node, note, use);
  if (statement.kind === "switch") checkDefault(statement.statements, note);
  for (const child of statementsIn(statement)) checkStatement(child, note);
}

export function expressionsOf(statement: Statement): Expression[] {
  return [...testsOf(statement), ...otherExpressionsOf(statement)].filter((node) => node !== undefined);
}

function testsOf(statement: Statement): (Expression | undefined)[] {
  if (statement.kind === "if") return statement.branches.map(({ test }) => test);
  return statement.kind === "loop" ? [statement.test] : [];
}

function otherExpressionsOf(statement: Statement): readonly (Expression | undefined)[] {
  switch (statement.kind) {
    case "expression":
      return [statement.expression];
    case "declare":
      return statement.stores?.map(({ value }) => value) ?? [];
    case "loop":
      return [statement.step];
    case "switch":
    case "return":
      return [statement.value];
    default:
      return [];
  }
}

/** Cases that share the code of `default` come to no harm. */
function checkDefault(statements: readonly Statement[], note: Note): void {
  const start = statements.findIndex(
    (child) => child.kind === "label" && child.value === undefined && child.name === undefined,
  );
  const code = statements.findIndex((child, index) => index > start && child.kind !== "label");
  const shadows =
    start >= 0 &&
    code >= 0 &&
    statements.slice(code).some((child) => child.kind === "label" && child.value !== undefined);
  if (shadows) note(statements[start]!.place, "early-default");
}

/** picoC stops when a function that has a result, `main` included, runs off its end. */
export function checkEnding({ name, place, type, body }: CFunction, note: Note): void {
  if (type.result === VOID || !body || !listFinishes(body.statements)) return;
  note(place, body.statements.some(mayLeave) ? "missing-return" : "no-return", excerpt(name));
}

function exits(statement: Statement): boolean {
  if (statement.kind !== "expression") return statement.kind === "return";
  return ["exit", "abort"].includes(calledBy(statement.expression)?.name ?? "");
}

function mayLeave(statement: Statement): boolean {
  return exits(statement) || statementsIn(statement).some(mayLeave);
}

function breaksOut(statement: Statement): boolean {
  return (
    statement.kind === "break" ||
    (statement.kind !== "loop" && statement.kind !== "switch" && statementsIn(statement).some(breaksOut))
  );
}

function listFinishes(statements: readonly Statement[]): boolean {
  return statements.slice(statements.findLastIndex(({ kind }) => kind === "label") + 1).every(finishes);
}

/** Whether control can pass from a statement to the next. */
function finishes(statement: Statement): boolean {
  switch (statement.kind) {
    case "block":
      return listFinishes(statement.statements);
    case "if":
      return statement.branches.at(-1)!.test !== undefined || statement.branches.some(({ body }) => finishes(body));
    case "loop":
      return (
        breaksOut(statement.body) ||
        (statement.test !== undefined &&
          truthOf(statement.test) !== true &&
          (!statement.testsLast || finishes(statement.body)))
      );
    case "switch":
      return (
        statement.labels.every(({ value }) => value !== undefined) ||
        statement.statements.some(breaksOut) ||
        listFinishes(statement.statements)
      );
    default:
      return statement.kind !== "goto" && !exits(statement);
  }
}
