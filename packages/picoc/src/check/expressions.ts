import { CONVERSION } from "../library/printf.ts";
import { byteString } from "../runtime/memory.ts";
import { excerpt } from "../text/lexer.ts";
import { constantOf } from "../tree/constants.ts";
import { calledBy, operandsOf, written, type Expression, type ExpressionOf } from "../tree/nodes.ts";
import {
  CHAR,
  INT,
  isArithmetic,
  pointerTo,
  sameType,
  SCHAR,
  strideOf,
  typeName,
  VOID,
  type Parameter,
  type Type,
} from "../tree/types.ts";
import { checkHazards } from "./hazards.ts";
import { checkNumber, type Use } from "./numbers.ts";
import type { Note } from "../quirks.ts";

/** The array that C has turned into this pointer. picoC's string constants are pointers from the start. */
export function arrayBehind(node: Expression): Expression | undefined {
  const value = written(node);
  const array = value.kind === "address" && value.implicit ? value.operand : undefined;
  return array?.type.kind === "array" && array.kind !== "string" ? array : undefined;
}

export function checkExpression(node: Expression, note: Note, use: Use = "value"): void {
  // In picoC, `!pointer` is a pointer again, and its operand must be assignable.
  if (node.kind === "unary" && node.operand.type.kind === "pointer" && !arrayBehind(node.operand)) {
    if (use !== "condition" || !["variable", "element", "member"].includes(node.operand.kind))
      note(node.place, "negated-pointer");
  }
  checkNode(node, note);
  checkHazards(node, note);
  checkNumber(node, note, use);
  if (node.macro && !isArithmetic(node.type))
    note(node.place, "macro-result", `the macro ${excerpt(node.macro)} gives a double, never ${typeName(node.type)}`);
  const converts = node.kind === "convert" && node.cause !== "operator";
  const stores = converts || ["assign", "update", "call", "element"].includes(node.kind);
  for (const operand of operandsOf(node))
    checkExpression(operand, note, stores && !(converts && node.type.kind === "float") ? "stored" : "value");
}

/** Checks the condition of an `if` or a loop, or the operand of `!`. */
export function checkCondition(node: Expression, note: Note): void {
  if (arrayBehind(node)) note(node.place, "array-operand");
  if (node.type.kind === "float") note(node.place, "float-condition");
}

function checkNode(node: Expression, note: Note): void {
  const { place } = node;
  if ("left" in node && node.kind !== "sequence" && (arrayBehind(node.left) ?? arrayBehind(node.right)))
    return note(place, "array-operand");
  switch (node.kind) {
    case "element":
      if (!node.index && arrayBehind(node.pointer)) note(place, "array-operand");
      return;
    case "member":
      if (node.record.kind === "call") note(place, "member-of-call");
      if (node.isArrow && node.record.kind === "element" && isComputed(node.record.pointer))
        note(place, "computed-arrow");
      return;
    case "function":
      if (!node.target.body && !node.target.place.origin)
        note(place, "invalid", `${excerpt(node.target.name)} is declared, but never defined.`);
      return;
    case "unary":
      if (node.operator === "!") checkCondition(node.operand, note);
      return;
    case "logical":
      for (const { type } of [node.left, node.right])
        if (type.kind !== "integer") note(place, "not-a-number", typeName(type));
      return;
    case "comparison":
      return checkComparison(node, note);
    case "offset":
      if (node.type.kind === "pointer" && node.type.target === VOID) note(place, "void-arithmetic");
      return;
    case "distance": {
      const { type } = node.left;
      if (type.kind === "pointer" && strideOf(type.target) !== 1)
        note(place, "pointer-distance", typeName(type.target));
      return;
    }
    case "conditional":
      if (node.test.type.kind === "pointer") note(place, "not-a-number", typeName(node.test.type));
      else checkCondition(node.test, note);
      if (arrayBehind(node.yes) ?? arrayBehind(node.no)) note(place, "array-arm");
      return;
    case "convert":
      return checkConversion(node, note);
    case "update":
    case "assign":
      return checkWrite(node.target, note);
    case "call":
      return checkCall(node, note);
    default:
  }
}

function checkComparison({ operator, left, right, place }: ExpressionOf<"comparison">, note: Note): void {
  const subject = written(left);
  const limit = constantOf(right);
  if (subject.type === CHAR && limit !== undefined && (limit < 0 || (limit === 0n && operator === "<"))) {
    note(place, "suspect", "plain char is unsigned on ARM, so it is never negative. Use an int.");
  }
  if (left.type.kind !== "pointer") return;
  const isNumber = (node: Expression): boolean => written(node).type.kind === "integer" || isNull(node);
  if (operator !== "==" && operator !== "!=") note(place, "pointer-order", operator);
  else if (isNumber(left) && !isNumber(right)) note(place, "pointer-second");
  else if (isNumber(right) && constantOf(right))
    note(place, "conversion", "a number other than 0 to a pointer. Add a cast.");
}

/** Whether this is `NULL`, which in picoC is the integer 0. */
function isNull(node: Expression): boolean {
  const value = written(node);
  return value.parenthesized === true && sameType(value.type, pointerTo(VOID)) && constantOf(value) === 0n;
}

/** picoC's own idea of equal types. It has no signed char. */
function sameInPicoC(left: Type, right: Type): boolean {
  const plain = (type: Type): Type =>
    type === SCHAR ? CHAR : type.kind === "pointer" ? pointerTo(plain(type.target)) : type;
  return sameType(plain(left), plain(right));
}

function checkConversion({ operand, type, cause, place }: ExpressionOf<"convert">, note: Note): void {
  if (cause === "operator") return;
  if (type === VOID) return note(place, "void-cast");
  const from = operand.type;
  const array = arrayBehind(operand);
  const refuse = (advice: string): void =>
    note(place, "conversion", `${typeName(array?.type ?? from)} to ${typeName(type)}. ${advice}`);
  const anyPointer = (side: Type): boolean => side.kind === "pointer" && side.target === VOID;

  if (type.kind === "pointer" && type.target.kind === "function" && isNull(operand)) refuse("Point it at a function.");
  else if (array && !anyPointer(type) && !sameInPicoC(from, type)) refuse("Cast the address of its first element.");
  else if (array || cause === "cast" || isNull(operand)) return;
  else if (from.kind === "pointer" && type.kind === "pointer") {
    const element = from.target.kind === "array" ? pointerTo(from.target.element) : from;
    if (!anyPointer(from) && !anyPointer(type) && !sameInPicoC(element, type)) refuse("Add a cast.");
  } else if (from.kind === "pointer" || (type.kind === "pointer" && constantOf(operand) !== 0n)) refuse("Add a cast.");
}

/** Whether a pointer is the result of an operator or a call, and so lives nowhere. */
function isComputed(pointer: Expression): boolean {
  return !["variable", "element", "member", "invalid"].includes(pointer.kind) && !arrayBehind(pointer);
}

function checkWrite(target: Expression, note: Note): void {
  if (target.kind === "element" && target.index && isComputed(target.pointer)) note(target.place, "computed-index");
  for (let part = target; part.kind === "member" || part.kind === "element";) {
    const whole: Expression = part.kind === "member" ? part.record : (arrayBehind(part.pointer) ?? part.pointer);
    if (whole.kind === "variable" && whole.variable.arrayParameter)
      note(target.place, "array-parameter", excerpt(whole.variable.name));
    if (whole.type.kind === "pointer") return;
    part = whole;
  }
}

function checkCall(node: ExpressionOf<"call">, note: Note): void {
  const { signature, args, place } = node;
  const target = calledBy(node);
  const { parameters, arity } = signature;
  if (!target?.place.origin)
    return parameters.forEach((parameter, index) => checkArrayArgument(parameter, args[index]!, note));
  if (arity === "open" && args.length > 0)
    note(place, "invalid", `${target.name} takes 0 arguments, not ${args.length}.`);

  const format = args[parameters.length - 1];
  if (
    arity !== "variadic" ||
    !target.name.endsWith("printf") ||
    format?.kind !== "address" ||
    format.operand.kind !== "string"
  )
    return;
  const conversions = [...byteString(format.operand.bytes).matchAll(CONVERSION)].filter((match) => match[5] !== "%");
  const given = args.length - parameters.length;
  if (conversions.some((match) => match[2] === "*" || match[3] === "*")) note(place, "format-star");
  else if (conversions.length > given)
    note(
      place,
      "suspect",
      `the format has ${conversions.length} conversions, but ${target.name} is given ${given} for them.`,
    );
  if (conversions.some((match) => match.includes("*"))) return;
  args.slice(parameters.length, parameters.length + conversions.length).forEach((argument, index) => {
    const [conversion, , , , , letter = ""] = conversions[index]!;
    const type = isNull(argument) ? INT : (arrayBehind(argument) ?? written(argument)).type;
    if (argument.kind !== "invalid" && !isPrintable(type, letter))
      note(argument.place, "format-argument", `${conversion} given ${typeName(type)}`);
  });
}

/** picoC's printf goes by the type of each argument. */
function isPrintable(type: Type, letter: string): boolean {
  if (letter === "s") return type.kind === "pointer" || (type.kind === "array" && sameInPicoC(type.element, CHAR));
  if (letter === "p") return type.kind === "pointer" || type.kind === "array";
  return isArithmetic(type) || !/[diuoxXcfeg]/i.test(letter);
}

/** A parameter that is written as an array takes a copy of an array of the same type, or of a string. */
function checkArrayArgument({ array: wanted }: Parameter, argument: Expression, note: Note): void {
  if (!wanted || argument.kind === "invalid") return;
  const given = arrayBehind(argument)?.type ?? written(argument).type;
  const fits =
    given.kind === "array" ? wanted.length === undefined || wanted.length === given.length : wanted.element === CHAR;
  if (!fits)
    note(
      argument.place,
      "conversion",
      `${typeName(given)} to ${typeName(wanted)}. Declare the parameter as a pointer.`,
    );
}
