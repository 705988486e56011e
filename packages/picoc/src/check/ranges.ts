import { constantOf } from "../tree/constants.ts";
import type { Expression } from "../tree/nodes.ts";
import type { Type } from "../tree/types.ts";

type Range = readonly [least: number, most: number];

export const within = ([least, most]: Range, outer: Range): boolean => least >= outer[0] && most <= outer[1];
const spanOf = (...values: number[]): Range => [Math.min(...values), Math.max(...values)];

/** Keeps a question that every level of an expression asks of all below it from taking quadratic time. */
export function remembered<T>(work: (node: Expression) => T): (node: Expression) => T {
  const known = new WeakMap<Expression, T>();
  return (node) => known.get(node) ?? known.set(node, work(node)).get(node)!;
}

export function rangeOfType(type: Type): Range {
  if (type.kind !== "integer") return [-Infinity, Infinity];
  const count = 256 ** type.size;
  return type.signed ? [-count / 2, count / 2 - 1] : [0, count - 1];
}

/** The values that C can give an expression, whatever its variables hold. */
export const rangeOf: (node: Expression) => Range = remembered((node) => {
  const whole = rangeOfType(node.type);
  const exact = unwrappedRangeOf(node);
  if (exact && within(exact, whole)) return exact;
  const value = exact && exact[0] === exact[1] ? constantOf(node) : undefined;
  return value === undefined ? whole : spanOf(Number(value));
});

export function unwrappedRangeOf(node: Expression): Range | undefined {
  if (node.kind === "number") return spanOf(Number(node.value));
  if (node.kind === "convert") return rangeOf(node.operand);
  if (node.kind === "assign") return rangeOf(node.value);
  if (node.kind === "conditional") return spanOf(...rangeOf(node.yes), ...rangeOf(node.no));
  if (givesTruth(node)) return [0, 1];
  if (node.kind === "unary") return spanOf(...rangeOf(node.operand).map((end) => -end - Number(node.operator === "~")));
  if (node.kind !== "arithmetic") return undefined;
  const [a, b] = rangeOf(node.left);
  const [c, d] = rangeOf(node.right);
  switch (node.operator) {
    case "+":
      return [a + c, b + d];
    case "-":
      return [a - d, b - c];
    case "*":
      return spanOf(a * c, a * d, b * c, b * d);
    case "/":
      return c > 0 ? spanOf(...[a / c, a / d, b / c, b / d].map(Math.trunc)) : undefined;
    case "%":
      return c > 0 ? [a < 0 ? 1 - d : 0, d - 1] : undefined;
    case ">>":
      return spanOf(...[a, b].flatMap((end) => [Math.max(c, 0), d].map((shift) => Math.floor(end / 2 ** shift))));
    case "<<":
      return a >= 0 && c >= 0 ? [a * 2 ** c, b * 2 ** d] : undefined;
    case "&":
      return a >= 0 || c >= 0 ? [0, Math.min(a < 0 ? d : b, c < 0 ? b : d)] : undefined;
    default:
      return a >= 0 && c >= 0 ? [0, 2 ** Math.ceil(Math.log2(Math.max(b, d) + 1)) - 1] : undefined;
  }
}

export function givesTruth(node: Expression): boolean {
  return node.kind === "comparison" || node.kind === "logical" || (node.kind === "unary" && node.operator === "!");
}
