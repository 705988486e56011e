import type { Arithmetic, Comparison, Expression } from "./nodes.ts";
import { BOOL, FLOAT, strideOf, UINT, type IntegerType, type Type } from "./types.ts";

type Constant = bigint | number;

/** The value that an integer has once it is stored in `type`. */
export function wrap(value: bigint, type: IntegerType): bigint {
  return type.signed ? BigInt.asIntN(type.size * 8, value) : BigInt.asUintN(type.size * 8, value);
}

/** The value of an expression that does not depend on the running program. */
export function constantOf(node: Expression): Constant | undefined {
  const value = evaluate(node);
  return value === undefined ? undefined : fit(value, node.type);
}

function fit(value: Constant, type: Type): Constant | undefined {
  if (type === BOOL) return BigInt(Number(value) !== 0);
  if (type.kind === "float") return type === FLOAT ? Math.fround(Number(value)) : Number(value);
  if ((type.kind !== "integer" && type.kind !== "pointer") || !Number.isFinite(Number(value))) return undefined;
  return wrap(typeof value === "bigint" ? value : BigInt(Math.trunc(value)), type.kind === "pointer" ? UINT : type);
}

function evaluate(node: Expression): Constant | undefined {
  switch (node.kind) {
    case "number":
      return node.value;
    case "convert":
      return constantOf(node.operand);
    case "address":
      return addressOf(node.operand);
    case "unary": {
      const operand = constantOf(node.operand);
      if (operand === undefined) return undefined;
      return node.operator === "!" ? BigInt(Number(operand) === 0) : node.operator === "-" ? -operand : ~operand;
    }
    case "conditional": {
      const test = truthOf(node.test);
      return test === undefined ? undefined : constantOf(test ? node.yes : node.no);
    }
    case "logical": {
      const left = truthOf(node.left);
      const result = left === (node.operator === "&&") ? truthOf(node.right) : left;
      return result === undefined ? undefined : BigInt(result);
    }
    case "arithmetic":
    case "comparison": {
      const left = constantOf(node.left);
      const right = constantOf(node.right);
      if (left === undefined || right === undefined) return undefined;
      // Both operands are floats or both are integers, and JavaScript's operators take either.
      return OPERATORS[node.operator](left as bigint, right as bigint);
    }
    default:
      return undefined;
  }
}

/** Whether a condition is always true or always false, if it is either. */
export function truthOf(node: Expression): boolean | undefined {
  const value = constantOf(node);
  return value === undefined ? undefined : Number(value) !== 0;
}

/** A part of an object at a constant address, which is what `offsetof` asks for. */
function addressOf(node: Expression): bigint | undefined {
  if (node.kind === "member") {
    const start = addressOf(node.record);
    return start === undefined ? undefined : start + BigInt(node.member.offset);
  }
  if (node.kind !== "element") return undefined;
  const start = constantOf(node.pointer);
  const index = node.index ? constantOf(node.index) : 0n;
  if (typeof start !== "bigint" || typeof index !== "bigint") return undefined;
  return start + index * BigInt(strideOf(node.type) ?? 0);
}

const OPERATORS: Record<Arithmetic | Comparison, (left: bigint, right: bigint) => bigint | undefined> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => (right === 0n ? undefined : left / right),
  "%": (left, right) => (right === 0n ? undefined : left % right),
  "&": (left, right) => left & right,
  "|": (left, right) => left | right,
  "^": (left, right) => left ^ right,
  "<<": (left, right) => left << (right & 0xffn),
  ">>": (left, right) => left >> (right & 0xffn),
  "==": (left, right) => BigInt(left === right),
  "!=": (left, right) => BigInt(left !== right),
  "<": (left, right) => BigInt(left < right),
  "<=": (left, right) => BigInt(left <= right),
  ">": (left, right) => BigInt(left > right),
  ">=": (left, right) => BigInt(left >= right),
};
