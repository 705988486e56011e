import type { Note } from "../quirks.ts";
import { excerpt } from "../text/lexer.ts";
import { calledBy, operandsOf, written, type Expression, type ExpressionOf } from "../tree/nodes.ts";
import { isWide, typeName, type Type } from "../tree/types.ts";
import { givesTruth, rangeOf, rangeOfType, remembered, unwrappedRangeOf, within } from "./ranges.ts";

// picoC gives some expressions another type than C does. That is reported only where an operator tells the two types
// apart, for a value that the expression can have.

/** How picoC computes with a value. */
interface Reading {
  readonly as: "signed" | "unsigned" | "floating";
  /** Why, if C computes otherwise. */
  readonly cause?: string;
}

/** What becomes of an expression's value. One that is `stored` is converted to its own type in C. */
export type Use = "value" | "stored" | "condition" | "effect";

const RANGES = { signed: [-(2 ** 31), 2 ** 31 - 1], unsigned: [0, 2 ** 32 - 1], both: [0, 2 ** 31 - 1] } as const;
/** A factor from here up is meant to overflow, as in a random number generator. */
const LARGE_FACTOR = 0x10000;

function asInC(type: Type): Reading["as"] {
  if (type.kind === "float") return "floating";
  return type.kind === "integer" && type.size >= 4 && !type.signed ? "unsigned" : "signed";
}

/** What an operator makes of its operands. Unlike C, picoC goes by both also for a shift and a comparison. */
function joined(operands: readonly Expression[]): Reading {
  const readings = operands.map(readingOf);
  const as = (["floating", "unsigned"] as const).find((kind) => readings.some((each) => each.as === kind)) ?? "signed";
  const deciding = readings.filter((each) => each.as === as);
  const { cause } = [...deciding, ...readings].find((each) => each.cause) ?? {};
  return { as, cause };
}

/** A constant such as 0x80000000 differs even from a signed type of C, which is then wider. */
const readingOf: (node: Expression) => Reading = remembered((node) => {
  if (node.kind === "convert" && node.cause === "operator" && !node.macro) return readingOf(node.operand);
  const reading = ownReadingOf(node);
  return reading.as === asInC(node.type) && !isWide(node.type) ? { as: reading.as } : reading;
});

function ownReadingOf(node: Expression): Reading {
  if (node.macro) return { as: "floating", cause: `the macro ${excerpt(node.macro)} gives a double` };
  if (node.kind === "number" && node.negativeInPicoC)
    return { as: "signed", cause: `${node.negativeInPicoC} is a negative int unless it ends in U` };
  if (node.kind === "conditional") {
    const odd = [node.yes, node.no].find((arm) => differs(readingOf(arm), arm) && !isHarmless(arm));
    const { as, cause = "?: does not bring its arms to one type" } = odd ? readingOf(odd) : joined([node.yes, node.no]);
    return { as, cause };
  }
  if (node.kind === "assign" || node.kind === "update") {
    const { as } = joined([node.target, givenTo(node)]);
    return { as, cause: "an assignment takes its type from both sides" };
  }
  if (node.kind !== "arithmetic" && node.kind !== "unary" && !givesTruth(node)) return { as: asInC(node.type) };
  const { as, cause } = joined(operandsOf(node));
  if (givesTruth(node) && as === "floating" && node.kind !== "unary") return { as: "signed" };
  return { as, cause: cause ?? `${operatorOf(node)} keeps the type of its operands` };
}

const operatorOf = (node: Expression): string => ("operator" in node ? node.operator : "conversion");
const differs = ({ as }: Reading, node: Expression): boolean => as !== asInC(node.type) || isWide(node.type);

/** A small number means the same as an int and as an unsigned int. */
function isHarmless(node: Expression): boolean {
  const { as } = readingOf(node);
  return as !== "floating" && node.type.kind === "integer" && within(rangeOf(node), RANGES.both);
}

/** The right side of an assignment, before it is cut to the type of the left. */
function givenTo(node: ExpressionOf<"assign" | "update">): Expression {
  const { value } = node;
  return value.kind === "convert" && value.cause === "assignment" ? value.operand : value;
}

/** Why picoC has a double where C has an integer, if it does. */
export function becomesDouble(node: Expression): string | undefined {
  const { as, cause } = readingOf(written(node));
  return as === "floating" && written(node).type.kind === "integer" ? cause : undefined;
}

function checkDouble(node: Expression, note: Note, use: Use): void {
  const operands = operandsOf(node);
  const isOperator = node.kind === "arithmetic" || node.kind === "logical" || node.kind === "unary";
  const cause = isOperator ? operands.map(becomesDouble).find(Boolean) : undefined;
  if (cause && isOperator && !"+-*!".includes(node.operator)) {
    if (node.operator !== "/") note(node.place, "macro-result", `${cause}, so ${node.operator} fails`);
    else if (node.type.kind === "integer" && use !== "stored") note(node.place, "macro-division", cause);
  } else if ((cause ?? node.macro) && node.type.kind === "integer" && outgrowsInt(node))
    note(node.place, "macro-overflow", becomesDouble(node));
}

/** Sizes and counts are no such numbers, though their types would allow it. */
function outgrowsInt(node: Expression): boolean {
  const fits = within(rangeOf(node), RANGES.signed);
  if (node.macro) return !fits;
  if (fits && within(unwrappedRangeOf(node) ?? RANGES.signed, RANGES.signed)) return false;
  const isFactor = node.kind === "arithmetic" && node.operator === "*";
  return operandsOf(node)
    .map((operand) => rangeOf(written(operand)))
    .some(([least, most]) => most > RANGES.signed[1] || (isFactor && least >= LARGE_FACTOR));
}

/** The operands for which it matters whether they are signed. */
function tellsSign(node: Expression): readonly Expression[] {
  if (node.kind === "convert") return node.type.kind === "float" ? [node.operand] : [];
  if (node.kind !== "arithmetic" && node.kind !== "comparison") return [];
  if (node.operator === ">>") return [node.left];
  const tells = /^[/%<>]=?$/.test(node.operator) || (node.kind === "comparison" && isWide(node.left.type));
  return tells ? [node.left, node.right] : [];
}

/** Why picoC has a negative number where C has a large one, if it does. */
function turnsNegative(node: Expression): string | undefined {
  const { as, cause } = readingOf(node);
  return as === "signed" && !within(rangeOf(written(node)), RANGES.signed) ? cause : undefined;
}

function checkSign(node: Expression, note: Note): void {
  const operands = tellsSign(node);
  if (operands[0]?.type.kind !== "integer") return;
  const reading = joined(operands);
  const isDouble = reading.as === "floating";
  const negative = isDouble ? operands.map(turnsNegative).find(Boolean) : undefined;
  if (negative) return note(node.place, "signedness", `${negative}, so this ${operatorOf(node)} is signed`);
  if (!reading.cause || !differs(reading, operands[0]) || (isDouble && asInC(operands[0].type) !== "unsigned")) return;
  // Beside a double, a negative number stays negative. That is what `i < COUNT(a)` means, so only the double counts.
  const judged = isDouble ? operands.filter(becomesDouble).map(written) : operands;
  if (judged.every((operand) => within(rangeOf(operand), reading.as === "signed" ? RANGES.signed : RANGES.unsigned)))
    return;
  note(
    node.place,
    "signedness",
    `${reading.cause}, so this ${operatorOf(node)} is ${isDouble ? "signed" : reading.as}`,
  );
}

function checkFraction(node: Expression, note: Note): void {
  if (node.kind !== "arithmetic" || node.operator !== "/" || node.type.kind !== "float") return;
  const { as, cause } = joined([node.left, node.right]);
  if (as !== "floating") note(node.place, "integer-division", cause);
}

/** Of other doubles nothing is known, and they are seldom so large. */
function checkLargeDouble(node: Expression, note: Note): void {
  if (node.kind !== "convert" || node.operand.type.kind !== "float" || asInC(node.type) !== "unsigned") return;
  if (rangeOf(node.operand)[0] > RANGES.signed[1] || calledBy(node.operand)?.name === "pow")
    note(node.place, "large-double");
}

function checkAssignment(node: Expression, note: Note, isUsed: boolean): void {
  if ((node.kind !== "assign" && node.kind !== "update") || node.type.kind === "pointer") return;
  const given = givenTo(node);
  const isFloat = node.type.kind === "float";
  const mixes = (readingOf(node.kind === "update" ? node.operand : given).as === "floating") !== isFloat;
  const steps = node.kind === "update" && node.operand.kind === "number" && node.operand.value === 1n;
  const scales = node.kind === "update" && given.kind === "arithmetic" && "*/".includes(given.operator);
  if (mixes && scales && !isFloat && !typeName(node.type).startsWith("unsigned")) note(node.place, "float-update");
  if (!isUsed || (node.kind === "update" && node.yieldsOld)) return;
  if (mixes && !(isFloat && steps)) note(node.place, "mixed-assignment");
  else if (node.type.kind === "integer" && node.type.size < 4 && !within(rangeOf(given), rangeOfType(node.type)))
    note(node.place, "uncut-assignment", typeName(node.type));
}

export function checkNumber(node: Expression, note: Note, use: Use): void {
  checkDouble(node, note, use);
  checkSign(node, note);
  checkFraction(node, note);
  checkLargeDouble(node, note);
  checkAssignment(node, note, use !== "effect");
}
