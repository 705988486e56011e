import { malformed } from "../error.ts";
import { excerpt } from "../text/lexer.ts";
import type { Expression, Store } from "../tree/nodes.ts";
import { isRecord, isScalar, sameType, sizeOf, typeName, UCHAR, type Type } from "../tree/types.ts";
import { arrayOf } from "./declarators.ts";
import { bounded, parseAssignment, parseConstant } from "./expressions.ts";
import { coerce } from "./operators.ts";
import type { Parser } from "./parser.ts";

/** A variable, or an element or member of one. */
type Part = Omit<Store, "value">;

/** An array, struct or union that is being filled, and which of its parts is next. */
interface Cursor {
  readonly whole: Part;
  index: number;
}

/** Reads what follows `=`. An array declared without a length comes back with one. */
export function parseInitializer(parser: Parser, type: Type): { type: Type; stores: Store[] } {
  const { place } = parser.token;
  const stores: Store[] = [];
  const whole = { type, offset: 0 };
  let length: number;
  if (parser.at("{")) length = parseBraces(parser, whole, stores);
  else {
    const value = bounded(parseAssignment(parser));
    // picoC copies one array to another of the same type.
    if (type.kind === "array" && type.length !== undefined && sameType(type, value.type))
      return { type, stores: [{ ...whole, value }] };
    if (type.kind === "array" && !fills(value, type)) {
      throw malformed(place, value.kind === "invalid" ? value.reason : `${typeName(type)} needs a list in braces.`);
    }
    length = store(parser, whole, value, stores);
  }
  return {
    type: type.kind === "array" && type.length === undefined ? arrayOf(type.element, length, place) : type,
    stores,
  };
}

/** Whether `value` initialises all of `type`, rather than its first part. */
function fills(value: Expression, type: Type): boolean {
  if (type.kind !== "array") return !isRecord(type) || sameType(type, value.type);
  return value.kind === "string" && type.element.kind === "integer" && type.element.size === 1;
}

/** Returns the number of elements that the value gives. */
function store(parser: Parser, part: Part, value: Expression, stores: Store[]): number {
  if (part.type.kind !== "array" || value.kind !== "string") {
    stores.push({ ...part, value: coerce(parser, value, part.type, "assignment") });
    return 1;
  }
  if (part.type.element === UCHAR) parser.note(value.place, "conversion", "a string to unsigned char[]. Use char.");
  const { length = value.bytes.length } = part.type;
  // The NUL is left out if only it does not fit.
  if (value.bytes.length - 1 > length)
    throw malformed(value.place, `this string is too long for ${typeName(part.type)}.`);
  stores.push({ ...part, type: { ...part.type, length: Math.min(length, value.bytes.length) }, value });
  return length;
}

function partAt({ whole, index }: Cursor): Part | undefined {
  const { type, offset } = whole;
  if (type.kind === "array") {
    // Only the variable itself can take its length from the list; a flexible member has no room.
    const length = type.length ?? (offset === 0 ? Infinity : 0);
    return index < length ? { type: type.element, offset: offset + index * sizeOf(type.element)! } : undefined;
  }
  if (!isRecord(type)) return index === 0 ? whole : undefined;
  const member = type.layout?.members[index];
  return member && sizeOf(member.type) !== undefined ? { ...member, offset: offset + member.offset } : undefined;
}

function advance(cursor: Cursor): void {
  cursor.index = cursor.whole.type.kind === "union" ? Infinity : cursor.index + 1;
}

/** Returns the number of elements that the list gives. */
function parseBraces(parser: Parser, whole: Part, stores: Store[]): number {
  if (whole.type.kind !== "array") parser.note(parser.token.place, "braces", typeName(whole.type));
  parser.expect("{");
  // Inner braces may be left out, so the list runs through the nested parts in order.
  const path: Cursor[] = [{ whole, index: 0 }];
  let length = 0;
  while (!parser.at("}")) {
    const { place } = parser.token;
    if (parser.at("[") || parser.at(".")) parseDesignators(parser, path);
    const value = parser.at("{") ? undefined : bounded(parseAssignment(parser));
    if (value && length === 0 && whole.type.kind === "array" && fills(value, whole.type)) {
      parser.note(place, "conversion", "a string in braces to an array. Leave out the braces.");
      length = store(parser, whole, value, stores);
      path[0]!.index = Infinity;
    } else {
      let part = partAt(path.at(-1)!);
      while (part && value && !fills(value, part.type)) {
        if (isRecord(part.type)) parser.note(place, "braces", part.type.name);
        path.push({ whole: part, index: 0 });
        part = partAt(path.at(-1)!);
      }
      if (!part) throw malformed(place, `there are too many values for ${typeName(whole.type)}.`);
      if (value) store(parser, part, value, stores);
      else parser.nested(() => parseBraces(parser, part, stores));
      length = Math.max(length, path[0]!.index + 1);
      for (advance(path.at(-1)!); path.length > 1 && !partAt(path.at(-1)!); advance(path.at(-1)!)) path.pop();
    }
    if (!parser.accept(",")) break;
  }
  parser.expect("}");
  return length;
}

/** Reads `[2].name =` and moves `path` there. */
function parseDesignators(parser: Parser, path: Cursor[]): void {
  const { place } = parser.token;
  parser.note(place, "designator");
  path.length = 1;
  const descend = (): unknown => path.push({ whole: partAt(path.at(-1)!)!, index: 0 });
  for (;;) {
    const cursor = path.at(-1)!;
    const { type } = cursor.whole;
    if (parser.accept("[")) {
      cursor.index = Number(parseConstant(parser, "the index in an initialiser"));
      parser.expect("]");
      if (type.kind !== "array" || cursor.index < 0 || !partAt(cursor))
        throw malformed(place, `${typeName(type)} has no element ${cursor.index}.`);
    } else {
      parser.expect(".");
      const { text } = parser.expectName();
      while (!selectMember(path.at(-1)!, text, parser)) descend();
    }
    if (parser.accept("=")) return;
    if (isScalar(partAt(path.at(-1)!)!.type)) throw parser.unexpected("'='");
    descend();
  }
}

/** Moves the cursor to the member `name` and returns true, or to the nameless member that holds it. */
function selectMember(cursor: Cursor, name: string, parser: Parser): boolean {
  const { type } = cursor.whole;
  const members = (isRecord(type) && type.layout?.members) || [];
  cursor.index = members.findIndex((member) =>
    member.name ? member.name === name : isRecord(member.type) && member.type.layout!.byName.has(name),
  );
  if (cursor.index < 0 || !partAt(cursor))
    throw malformed(parser.peek(-1).place, `${typeName(type)} has no member ${excerpt(name)} to initialise.`);
  return members[cursor.index]!.name === name;
}
