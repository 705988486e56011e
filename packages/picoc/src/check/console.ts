import type { CheckOptions } from "../host.ts";
import { overflowsAlone } from "../runtime/stack.ts";
import { excerpt } from "../text/lexer.ts";
import { constantOf } from "../tree/constants.ts";
import {
  calledBy,
  nodesOf,
  statementsIn,
  type Body,
  type Expression,
  type ExpressionOf,
  type Statement,
  type Variable,
} from "../tree/nodes.ts";
import { sizeOf } from "../tree/types.ts";
import { arrayBehind } from "./expressions.ts";
import { becomesDouble } from "./numbers.ts";
import type { Note } from "../quirks.ts";
import { expressionsOf } from "./statements.ts";

// What goes wrong because of how picoC keeps variables, and of what its host passes and expects.

function nodesIn(statement: Statement): Expression[] {
  return [
    ...expressionsOf(statement).flatMap((node) => [...nodesOf(node)]),
    ...statementsIn(statement).flatMap(nodesIn),
  ];
}

function checkDeclarations(statement: Statement, inLoop: boolean, note: Note): void {
  if (statement.kind === "declare" && statement.variable.storage === "automatic") {
    const { variable, stores, place } = statement;
    const { type } = variable;
    const name = excerpt(variable.name);
    const size = sizeOf(variable.type) ?? 0;
    if (overflowsAlone(size)) note(place, "stack-overflow", name);
    const listed = stores?.reduce((sum, store) => sum + (sizeOf(store.type) ?? 0), 0) ?? size;
    // Text is left to a run, which can see whether a terminator is missed.
    if (inLoop && listed < size && type.kind === "array" && sizeOf(type.element) !== 1)
      note(place, "repeated-initializer", name);
  }
  for (const child of statementsIn(statement)) checkDeclarations(child, inLoop || statement.kind === "loop", note);
}

function isVariable(node: Expression, variable: Variable | undefined): boolean {
  return node.kind === "variable" && node.variable === variable;
}

function checkArgv([argc, argv]: readonly Variable[], nodes: readonly Expression[], count: number, note: Note): void {
  // A program that looks at argc knows what it has.
  if (nodes.some((node) => isVariable(node, argc))) return;
  for (const node of nodes) {
    const index = node.kind === "element" && node.index && isVariable(node.pointer, argv) && constantOf(node.index);
    if (index && index >= count) note(node.place, "missing-argv", `argv[${index}]`);
  }
}

export function checkForConsole(body: Body, isMain: boolean, options: CheckOptions, note: Note): void {
  const nodes = body.statements.flatMap(nodesIn);
  for (const statement of body.statements) checkDeclarations(statement, false, note);
  if (isMain && options.argc !== undefined) checkArgv(body.parameters, nodes, options.argc, note);
  for (const node of nodes) if (node.kind === "call") checkHostCall(node, options, note);
}

function checkHostCall(node: ExpressionOf<"call">, { takePointers, checkCall }: CheckOptions, note: Note): void {
  const target = calledBy(node);
  if (!target?.place.origin) return;
  const constants = node.args.map(constantOf).map((value) => (value === undefined ? value : Number(value)));
  const fault = checkCall?.(target.name, constants);
  if (fault) note(node.place, "host-call", `${target.name}: ${fault}`);
  if (!takePointers?.includes(target.name)) return;
  for (const extra of node.args.slice(node.signature.parameters.length)) {
    if (arrayBehind(extra)) note(node.place, "array-as-pointer", target.name);
    else if (becomesDouble(extra) ?? extra.type.kind === "float") note(node.place, "double-as-integer", target.name);
  }
}
