import type { Place } from "../error.ts";
import type { Note } from "../quirks.ts";
import { nodesOf, written, type Expression } from "../tree/nodes.ts";
import { CHAR, DOUBLE, pointerTo, sizeOf, typeName, type Type } from "../tree/types.ts";

/** The type that picoC takes an operand of `sizeof` for, and what to write instead. */
function measuredAs(node: Expression): [Type, string] | undefined {
  if (node.macro) return [DOUBLE, "Name a type"];
  if (node.kind === "string") return [pointerTo(CHAR), "Use strlen for a string constant"];
  if (node.kind === "number" && node.isCharacter) return [CHAR, "Name a type"];
  if (node.kind !== "element" || node.index) return undefined;
  const pointer = written(node.pointer);
  return [pointer.kind === "address" && pointer.implicit ? pointer.operand.type : pointer.type, "Write x[0] for *x"];
}

export function checkSize(operand: Expression | Type, place: Place, note: Note): void {
  const node = "place" in operand ? operand : undefined;
  const type = "place" in operand ? operand.type : operand;
  if (node && [...nodesOf(node)].some(({ kind }) => ["assign", "update", "call"].includes(kind)))
    note(place, "suspect", "picoC evaluates the operand of sizeof. Name a type.");
  let first = node;
  while (first && "left" in first) first = written(first.left);
  const isCast = first?.kind === "convert" && first.cause === "cast";
  if (isCast || (first !== node && first?.kind === "element" && !first.index)) return note(place, "sizeof-operand");
  if (node?.kind === "variable" && node.variable.arrayParameter)
    return note(place, "sizeof", "that of the array that was passed, not of a pointer. Pass its length");
  const [taken, advice] = (node && measuredAs(node)) ?? [type, "Write out the count, and name the struct"];
  // picoC measures one struct for an array of them, and for a pointer to one.
  const inner = taken.kind === "array" ? taken.element : taken.kind === "pointer" ? taken.target : taken;
  const measured = inner.kind === "struct" ? inner : taken;
  if (sizeOf(measured) !== sizeOf(type))
    note(place, "sizeof", `that of ${typeName(measured)}, not of ${typeName(type)}. ${advice}`);
}
