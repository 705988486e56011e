import { stackCost } from "../runtime/stack.ts";
import { statementsIn, type Expression, type Statement, type StatementOf } from "../tree/nodes.ts";
import { sizeOf } from "../tree/types.ts";
import { initializerCode, testCode, valueCode } from "./expressions.ts";
import type { Frame } from "./unit.ts";
import { numberCode } from "./values.ts";

// JavaScript has no goto. A jump sets `seek` to its label and starts the function's body again; while `seek` is set,
// only the statements that hold that label are entered. A `case` that is nested in another statement works alike.
// Statements without such labels, which is nearly all, compile to their plain JavaScript equivalents.

/** The labels within a statement that can be jumped to from outside it. */
interface Entries {
  readonly first: number;
  readonly last: number;
  readonly named: boolean;
}

/** The JavaScript labels that `break` and `continue` refer to. */
interface Exits {
  readonly break?: string;
  readonly continue?: string;
}

const knownEntries = new WeakMap<Statement, Entries | undefined>();

function entriesOf(statement: Statement): Entries | undefined {
  if (statement.kind === "label")
    return { first: statement.id, last: statement.id, named: statement.name !== undefined };
  if (!knownEntries.has(statement)) {
    const inner = statementsIn(statement).flatMap((child) => entriesOf(child) ?? []);
    const named = inner.some((entries) => entries.named);
    const closed = inner.length === 0 || (statement.kind === "switch" && !named);
    knownEntries.set(statement, closed ? undefined : { first: inner[0]!.first, last: inner.at(-1)!.last, named });
  }
  return knownEntries.get(statement);
}

function seeksInto(statement: Statement): string {
  const entries = entriesOf(statement);
  return entries ? `(seek>=${entries.first}&&seek<=${entries.last})` : "false";
}

/** The statements of a function. They leave its result in `result`. */
export function bodyCode(frame: Frame, statements: readonly Statement[]): string {
  const code = listCode(frame, statements, {});
  return statements.some(entriesOf) ? `body:for(;;){${code}break;}` : `body:{${code}}`;
}

function listCode(frame: Frame, statements: readonly Statement[], exits: Exits): string {
  const lastEntry = statements.findLastIndex(entriesOf);
  return statements
    .map((statement, index) => {
      const code = statementCode(frame, statement, exits);
      return index > lastEntry ? code : `if(seek===0||${seeksInto(statement)}){${code}}else steps[0]--;`;
    })
    .join("\n");
}

function value(frame: Frame, node: Expression): string {
  frame.reuseTemporaries();
  return valueCode(frame, node);
}

function test(frame: Frame, node: Expression | undefined): string {
  frame.reuseTemporaries();
  return node ? testCode(frame, node) : "true";
}

function stepCode(frame: Frame, { place }: Statement): string {
  return `if(--steps[0]<0)execution.outOfSteps(${frame.site(place)});`;
}

function statementCode(frame: Frame, statement: Statement, exits: Exits): string {
  switch (statement.kind) {
    case "label":
      return "seek=0;";
    case "expression":
      return `${value(frame, statement.expression)};`;
    case "declare":
      return stackCode(frame, statement) + declarationCode(frame, statement);
    case "block":
      return listCode(frame, statement.statements, exits);
    case "if":
      return ifCode(frame, statement, exits);
    case "loop":
      return loopCode(frame, statement);
    case "switch":
      return switchCode(frame, statement, exits);
    case "break":
    case "continue":
      return `${statement.kind} ${exits[statement.kind]};`;
    case "goto":
      return `${stepCode(frame, statement)}seek=${statement.target!.id};continue body;`;
    case "return":
      return `${statement.value ? `result=${value(frame, statement.value)};` : ""}returned=true;break body;`;
  }
}

/** picoC makes a variable when it first reaches its declaration, and keeps it until the call ends. */
function stackCode(frame: Frame, { variable, place }: StatementOf<"declare">): string {
  if (!frame.unit.watchesConsole || variable.storage === "static") return "";
  const flag = `onStack${frame.stackFlags.length}`;
  frame.stackFlags.push(flag);
  return `if(!${flag}){${flag}=true;stack.take(${stackCost(sizeOf(variable.type) ?? 0)},${frame.site(place)});}`;
}

function declarationCode(frame: Frame, statement: StatementOf<"declare">): string {
  const { variable, stores, once, place } = statement;
  const { unit } = frame;
  const { type } = variable;
  const site = frame.site(place);
  if (type.kind === "array" && type.lengthVariable) {
    const name = unit.nameOf(variable);
    const slot = unit.slotOf(variable);
    return `release(${slot},${name});${name}=allocate(${slot},${unit.nameOf(type.lengthVariable)}*${sizeOf(type.element)},${site});`;
  }
  if (!stores) return "";
  const code = `${initializerCode(frame, variable, stores, site, () => frame.reuseTemporaries()).join(";\n")};`;
  if (!once) return code;
  const done = unit.nameOf(statement);
  unit.setup.push(`var ${done}=false;`);
  return `if(!${done}){${done}=true;${code}}`;
}

function ifCode(frame: Frame, statement: StatementOf<"if">, exits: Exits): string {
  const label = frame.unit.nameOf(statement);
  const branches = statement.branches.map(({ test: node, body }) => {
    const chosen = entriesOf(statement) ? `seek!==0?${seeksInto(body)}:${test(frame, node)}` : test(frame, node);
    return `if(${chosen}){${statementCode(frame, body, exits)}break ${label};}`;
  });
  return `${label}:{${branches.join("\n")}}`;
}

function loopCode(frame: Frame, loop: StatementOf<"loop">): string {
  const label = frame.unit.nameOf(loop);
  const body = `{${stepCode(frame, loop)}${statementCode(frame, loop.body, { break: label, continue: label })}}`;
  if (loop.testsLast) return `${label}:do${body}while(${test(frame, loop.test)});`;
  return `${label}:for(;${entriesOf(loop) ? "seek!==0||" : ""}${test(frame, loop.test)};${loop.step ? value(frame, loop.step) : ""})${body}`;
}

function switchCode(frame: Frame, statement: StatementOf<"switch">, outer: Exits): string {
  const { labels, statements } = statement;
  const label = frame.unit.nameOf(statement);
  const exits = { ...outer, break: label };
  const head = `switch(${value(frame, statement.value)})`;
  const caseCode = ({ value }: StatementOf<"label">): string =>
    value === undefined ? "default:" : `case ${numberCode(value, statement.value.type)}:`;

  if (statements.every((child) => (child.kind === "label" ? child.name === undefined : !entriesOf(child)))) {
    const reachable = labels.length > 0 ? statements.slice(statements.indexOf(labels[0]!)) : [];
    return `${label}:${head}{${reachable.map((child) => (child.kind === "label" ? caseCode(child) : statementCode(frame, child, exits))).join("\n")}}`;
  }
  const choices = labels.map((target) => `${caseCode(target)}seek=${target.id};break;`).join("");
  return `${label}:{if(seek===0)${head}{${choices}}if(seek===0)break ${label};${listCode(frame, statements, exits)}}`;
}
