import { excerpt } from "../text/lexer.ts";
import { constantOf } from "../tree/constants.ts";
import { calledBy, nodesOf, operandsOf, written, type Expression, type Variable } from "../tree/nodes.ts";
import type { Note } from "../quirks.ts";

/** Looks at operands that C may skip and picoC evaluates, for what would make that matter. */
export function checkHazards(node: Expression, note: Note): void {
  if (node.kind === "conditional") {
    const guarded = variablesIn(node.test, new Set());
    const hazard = findHazard(node.yes, guarded, true) ?? findHazard(node.no, guarded, true);
    if (hazard) note(node.place, "both-arms", hazard);
  } else if (node.kind === "logical") {
    const hazard = findHazard(node.right, variablesIn(node.left, new Set()), false) ?? findCallHazard(node.right);
    if (hazard) note(node.place, "no-short-circuit", hazard);
  }
}

function firstOperandOf(node: Expression): Expression | undefined {
  if (node.kind === "convert") return node.cause === "cast" ? undefined : node.operand;
  if (node.kind === "address") return node.implicit ? node.operand : undefined;
  if (node.kind === "element") return node.index && node.pointer;
  return "left" in node || node.kind === "member" ? operandsOf(node)[0] : undefined;
}

/** picoC puts the integer 0 in place of a call that it skips. And it stops skipping after a name that comes first. */
function findCallHazard(right: Expression): string | undefined {
  let first = right;
  while (!first.parenthesized && firstOperandOf(first)) first = firstOperandOf(first)!;
  const startsWithName = !first.parenthesized && (first.kind === "variable" || first.kind === "call");
  const leading = new Set(first.kind === "call" ? nodesOf(first) : []);
  for (const node of nodesOf(right)) {
    const divides = node.kind === "arithmetic" && node.type.kind === "integer" && "/%".includes(node.operator);
    const needed = node.kind === "element" ? node.pointer : divides ? written(node.right) : undefined;
    if (needed?.kind === "call") return "the result of a call is used";
    const called = startsWithName && !leading.has(node) && calledBy(node);
    if (called) return `${excerpt(called.name)} is called`;
  }
  return undefined;
}

/** The variables whose own values an expression uses. `p[i] == 0` says nothing about `p` or `i`. */
function variablesIn(node: Expression, found: Set<Variable>): Set<Variable> {
  if (node.kind === "variable") found.add(node.variable);
  // `i != j` sets no bound on either.
  if (
    node.kind === "comparison" &&
    /^[=!]=$/.test(node.operator) &&
    node.left.type.kind === "integer" &&
    [node.left, node.right].every((side) => constantOf(side) === undefined)
  )
    return found;
  if (node.kind !== "element" && node.kind !== "call")
    for (const operand of operandsOf(node)) variablesIn(operand, found);
  return found;
}

/** A side effect, or an access or division that relies on a variable that the condition has tested. */
function findHazard(node: Expression, guarded: ReadonlySet<Variable>, callsRun: boolean): string | undefined {
  const guardOf = (...parts: readonly Expression[]): string | undefined => {
    const variable = parts
      .flatMap((part) => [...variablesIn(part, new Set())])
      .find((candidate) => guarded.has(candidate));
    return variable && excerpt(variable.name);
  };
  if (node.kind === "assign" || node.kind === "update") return "this side effect happens";
  if (node.kind === "call") {
    if (!callsRun) return undefined;
    const named = calledBy(node)?.name;
    if (!named?.startsWith("__")) return `${named ? excerpt(named) : "the function"} is called`;
  }
  const [pointer, index] = node.kind === "element" ? [guardOf(node.pointer), node.index && guardOf(node.index)] : [];
  if (pointer) return `${pointer} is dereferenced`;
  if (index) return `${index} is used as an index`;
  const divides =
    node.kind === "arithmetic" && node.type.kind === "integer" && (node.operator === "/" || node.operator === "%");
  const divisor = divides && guardOf(node.right);
  if (divisor) return `${divisor} is used as a divisor`;
  for (const operand of operandsOf(node)) {
    const hazard = findHazard(operand, guarded, callsRun);
    if (hazard) return hazard;
  }
  return undefined;
}
