import { counted } from "@ctrkit/core";
import type { Place } from "../error.ts";
import { excerpt, type Token } from "../text/lexer.ts";
import type { Arithmetic, Comparison, Expression, ExpressionOf } from "../tree/nodes.ts";
import {
  commonType,
  DOUBLE,
  FLOAT,
  INT,
  isArithmetic,
  isRecord,
  isScalar,
  pointerTo,
  promoted,
  sameType,
  sizeOf,
  strideOf,
  typeName,
  UINT,
  VOID,
  type Type,
} from "../tree/types.ts";
import type { Parser } from "./parser.ts";

// Each function here applies one of C's typing rules. An invalid operand is passed on, so a fault is reported once.

const COMPARISONS = new Set(["==", "!=", "<", "<=", ">", ">="]);

export function integerConstant(value: number | bigint, place: Place, type: Type = INT): Expression {
  return { kind: "number", type, place, value: BigInt(value) };
}

function firstInvalid(...operands: Expression[]): Expression | undefined {
  return operands.find(({ kind }) => kind === "invalid");
}

/** The value of an expression: arrays and functions become pointers, and narrow bit-fields become `int`. */
export function valueOf(node: Expression): Expression {
  const { type, place } = node;
  if (node.kind === "member" && (node.member.bits?.width ?? 32) < 32) return convert(node, INT);
  if (type.kind !== "array" && type.kind !== "function") return node;
  return {
    kind: "address",
    type: pointerTo(type.kind === "array" ? type.element : type),
    place,
    operand: node,
    implicit: true,
  };
}

export function convert(
  operand: Expression,
  type: Type,
  cause: ExpressionOf<"convert">["cause"] = "operator",
): Expression {
  if (operand.kind === "invalid" || (cause !== "cast" && sameType(operand.type, type))) return operand;
  return { kind: "convert", type, place: operand.place, operand, cause };
}

/** Converts as a cast or an assignment does. Like a lenient compiler, it lets pointers and integers mix. */
export function coerce(parser: Parser, node: Expression, type: Type, cause: "cast" | "assignment"): Expression {
  const value = valueOf(node);
  const kinds = [type.kind, value.type.kind];
  const scalars = isScalar(type) && isScalar(value.type) && !(kinds.includes("pointer") && kinds.includes("float"));
  if (scalars || value.kind === "invalid" || (type === VOID && cause === "cast")) return convert(value, type, cause);
  if (isRecord(type) && type === value.type && type.layout) return value;
  return parser.invalid(node.place, `cannot convert ${typeName(node.type)} to ${typeName(type)}.`);
}

export function condition(parser: Parser, node: Expression): Expression {
  const value = valueOf(node);
  return isScalar(value.type) ? value : parser.invalid(node.place, `${typeName(node.type)} cannot be true or false.`);
}

export function unary(parser: Parser, { text: operator, place }: Token, node: Expression): Expression {
  const value = valueOf(node);
  if (value.kind === "invalid") return value;
  if (operator === "!") return { kind: "unary", type: INT, place, operator, operand: condition(parser, value) };
  if (operator === "~" ? value.type.kind !== "integer" : !isArithmetic(value.type)) {
    return parser.invalid(place, `${operator} cannot be applied to ${typeName(node.type)}.`);
  }
  const type = promoted(value.type);
  if (operator === "+") return { kind: "convert", type, place, operand: value, cause: "operator" };
  return { kind: "unary", type, place, operator: operator as "-" | "~", operand: convert(value, type) };
}

export function binary(
  parser: Parser,
  operator: string,
  place: Place,
  first: Expression,
  second: Expression,
): Expression {
  const left = valueOf(first);
  const right = valueOf(second);
  if (operator === ",") return { kind: "sequence", type: right.type, place, operator, left, right };
  if (operator === "&&" || operator === "||") {
    return {
      kind: "logical",
      type: INT,
      place,
      operator,
      left: condition(parser, left),
      right: condition(parser, right),
    };
  }
  return (
    firstInvalid(left, right) ??
    (isArithmetic(left.type) && isArithmetic(right.type)
      ? onNumbers(operator, place, left, right)
      : onPointers(parser, operator, place, left, right)) ??
    parser.invalid(place, `${operator} cannot be applied to ${typeName(first.type)} and ${typeName(second.type)}.`)
  );
}

function compareAs(type: Type, operator: Comparison, place: Place, left: Expression, right: Expression): Expression {
  return { kind: "comparison", type: INT, place, operator, left: convert(left, type), right: convert(right, type) };
}

function onNumbers(operator: string, place: Place, left: Expression, right: Expression): Expression | undefined {
  const common = commonType(left.type, right.type);
  if (COMPARISONS.has(operator)) return compareAs(common, operator as Comparison, place, left, right);
  if (common.kind === "float" && !"+-*/".includes(operator)) return undefined;
  const shifts = operator === "<<" || operator === ">>";
  const type = shifts ? promoted(left.type) : common;
  return {
    kind: "arithmetic",
    type,
    place,
    operator: operator as Arithmetic,
    left: convert(left, type),
    right: convert(right, shifts ? INT : type),
  };
}

function onPointers(
  parser: Parser,
  operator: string,
  place: Place,
  left: Expression,
  right: Expression,
): Expression | undefined {
  if (![left, right].every(({ type }) => type.kind === "pointer" || type.kind === "integer")) return undefined;
  const swapped = left.type.kind === "integer";
  const [pointer, other] = swapped ? [right, left] : [left, right];
  const { type } = pointer;
  if (COMPARISONS.has(operator)) return compareAs(type, operator as Comparison, place, left, right);
  if (type.kind !== "pointer" || strideOf(type.target) === undefined) return undefined;
  if (other.type.kind === "pointer") {
    const fits = operator === "-" && strideOf(other.type.target) === strideOf(type.target);
    return fits ? { kind: "distance", type: INT, place, operator, left, right } : undefined;
  }
  if (operator !== "+" && (operator !== "-" || swapped)) return undefined;
  if (swapped) parser.note(place, "pointer-second");
  return { kind: "offset", type, place, operator, left: pointer, right: convert(other, INT) };
}

export function conditional(
  parser: Parser,
  place: Place,
  test: Expression,
  first: Expression,
  second: Expression,
): Expression {
  const yes = valueOf(first);
  const no = valueOf(second);
  const types = [yes, no].filter(({ kind }) => kind !== "invalid").map(({ type }) => type);
  const pointers = types.filter((type) => type.kind === "pointer");
  const type = types.every(isArithmetic)
    ? commonType(yes.type, no.type)
    : types.includes(VOID)
      ? VOID
      : (pointers.find(({ target }) => target !== VOID) ?? pointers[0] ?? types[0]!);
  const arm = (value: Expression): Expression =>
    type === VOID || (isScalar(value.type) && value.type.kind !== "float" && isScalar(type))
      ? convert(value, type)
      : coerce(parser, value, type, "assignment");
  return { kind: "conditional", type, place, test: condition(parser, test), yes: arm(yes), no: arm(no) };
}

function isObject(node: Expression): boolean {
  while (node.kind === "member") node = node.record;
  return node.kind === "variable" || node.kind === "element" || node.kind === "literal" || node.kind === "string";
}

export function addressOf(parser: Parser, place: Place, operand: Expression): Expression {
  if (operand.kind === "invalid") return operand;
  if (!(isObject(operand) || operand.kind === "function") || (operand.kind === "member" && operand.member.bits)) {
    return parser.invalid(place, "this has no address: & needs a variable, an element or a member.");
  }
  if (operand.kind === "variable") operand.variable.addressTaken = true;
  return { kind: "address", type: pointerTo(operand.type), place, operand, implicit: false };
}

/** `*base`, or `base[subscript]`. */
export function element(parser: Parser, place: Place, base: Expression, subscript?: Expression): Expression {
  let pointer = valueOf(base);
  let index = subscript && valueOf(subscript);
  const invalid = firstInvalid(pointer, index ?? pointer);
  if (invalid) return invalid;
  if (index?.type.kind === "pointer" && pointer.type.kind === "integer") {
    parser.note(place, "pointer-second");
    [pointer, index] = [index, pointer];
  }
  if (pointer.type.kind !== "pointer")
    return parser.invalid(place, `${typeName(base.type)} is neither an array nor a pointer.`);
  const type = pointer.type.target;
  if (index && index.type.kind !== "integer")
    return parser.invalid(place, `an index must be an integer, not ${typeName(index.type)}.`);
  if (sizeOf(type) === undefined && (index || (type.kind !== "function" && type.kind !== "array"))) {
    return parser.invalid(place, `${typeName(pointer.type)} points to something of unknown size. Cast it first.`);
  }
  return { kind: "element", type, place, pointer, index: index && convert(index, INT) };
}

export function assign(parser: Parser, place: Place, target: Expression, value: Expression): Expression {
  // picoC copies one array to another of the same type.
  const copiesArray =
    target.type.kind === "array" && sizeOf(target.type) !== undefined && sameType(target.type, value.type);
  return (
    firstInvalid(target) ??
    (copiesArray ? undefined : checkAssignable(parser, place, target)) ?? {
      kind: "assign",
      type: target.type,
      place,
      target,
      value: copiesArray ? value : coerce(parser, value, target.type, "assignment"),
    }
  );
}

/** `target operator= change`. */
export function update(
  parser: Parser,
  operator: string,
  place: Place,
  target: Expression,
  change: Expression,
  yieldsOld = false,
): Expression {
  const operand = valueOf(change);
  const invalid = firstInvalid(target, operand) ?? checkAssignable(parser, place, target);
  if (invalid) return invalid;
  const value = coerce(parser, binary(parser, operator, place, target, operand), target.type, "assignment");
  return firstInvalid(value) ?? { kind: "update", type: target.type, place, target, operand, value, yieldsOld };
}

function checkAssignable(parser: Parser, place: Place, target: Expression): Expression | undefined {
  if (target.type.kind === "array")
    return parser.invalid(place, "an array cannot be assigned to. Use strcpy or memcpy.");
  if (isObject(target) && target.type.kind !== "function") return undefined;
  return parser.invalid(place, "this cannot be assigned to: it is not a variable, an element or a member.");
}

export function call(parser: Parser, place: Place, target: Expression, given: readonly Expression[]): Expression {
  if (target.kind === "invalid") return target;
  const callee = valueOf(target);
  const name =
    target.kind === "function" ? target.target.name : target.kind === "variable" ? target.variable.name : "this";
  const signature = callee.type.kind === "pointer" ? callee.type.target : VOID;
  if (signature.kind !== "function")
    return parser.invalid(place, `${excerpt(name)} is ${typeName(target.type)}, not a function.`);
  const { parameters, arity, result } = signature;
  if (given.length < parameters.length || (given.length > parameters.length && arity === "fixed")) {
    const wanted = `${arity === "fixed" ? "" : "at least "}${counted(parameters.length, "argument")}`;
    const list = parameters.map(({ type, name }) => `${typeName(type)} ${name ?? ""}`.trim()).join(", ");
    return parser.invalid(place, `${excerpt(name)} takes ${wanted}${list && ` (${list})`}, not ${given.length}.`);
  }
  if (isRecord(result) && !result.layout) return parser.invalid(place, `${result.name} is not defined.`);
  const args = given.map((argument, index) => {
    const { type } = valueOf(argument);
    return coerce(
      parser,
      argument,
      parameters[index]?.type ?? (type === FLOAT ? DOUBLE : type === VOID ? INT : promoted(type)),
      "assignment",
    );
  });
  return { kind: "call", type: result, place, callee, signature, args };
}

export function sizeExpression(parser: Parser, place: Place, type: Type): Expression {
  if (type.kind === "array" && type.lengthVariable) {
    const length: Expression = { kind: "variable", type: INT, place, variable: type.lengthVariable };
    return binary(parser, "*", place, length, integerConstant(sizeOf(type.element)!, place, UINT));
  }
  const size = sizeOf(type);
  return size === undefined
    ? parser.invalid(place, `the size of ${typeName(type)} is not known.`)
    : integerConstant(size, place, UINT);
}
