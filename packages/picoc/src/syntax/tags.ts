import { alignUp } from "@ctrkit/core";
import { malformed, overLimit, ProgramError, type Place } from "../error.ts";
import { excerpt } from "../text/lexer.ts";
import { wrap } from "../tree/constants.ts";
import { alignmentOf, INT, isRecord, isWide, MAX_OBJECT_SIZE, sizeOf, typeName } from "../tree/types.ts";
import type { Layout, Member, RecordType, Type } from "../tree/types.ts";
import { parseDeclarator } from "./declarators.ts";
import { parseConstant } from "./expressions.ts";
import type { Parser } from "./parser.ts";
import { knownType, parseSpecifiers } from "./specifiers.ts";

/** A member as it is written, before it has an offset. */
interface Field {
  readonly name: string;
  readonly place: Place;
  readonly type: Type;
  readonly width?: number;
}

function findTag(parser: Parser, tag: string): Type | undefined {
  return parser.scopes.findLast(({ tags }) => tags.has(tag))?.tags.get(tag);
}

/** Reads from `enum` on. As in picoC, every enum is an `int`. */
export function parseEnum(parser: Parser): Type {
  const { place } = parser.next();
  const tag = parser.at("{") ? "" : parser.expectName().text;
  if (!parser.accept("{")) {
    if (findTag(parser, tag) !== INT)
      throw malformed(place, `enum ${excerpt(tag)} is not defined.${parser.advise(tag)}`);
    return INT;
  }
  if (parser.routine.owner) parser.note(place, "local-type", "enum");
  parser.scope.tags.set(tag, INT);
  let value = 0n;
  do {
    if (parser.at("}") && parser.peek(-1).text === ",") {
      parser.note(parser.peek(-1).place, "enum-comma");
      break;
    }
    const name = parser.expectName();
    if (parser.accept("=")) value = parseConstant(parser, `the value of ${excerpt(name.text)}`);
    parser.define(name.text, { kind: "constant", place: name.place, value: wrap(value++, INT) });
  } while (parser.accept(","));
  parser.expect("}");
  return INT;
}

/** Reads from `struct` or `union` on. */
export function parseRecord(parser: Parser): Type {
  const { text, place } = parser.next();
  const kind = text as RecordType["kind"];
  const tag = parser.at("{") ? undefined : parser.expectName().text;
  const defines = parser.at("{");
  const known = tag === undefined ? undefined : defines ? parser.scope.tags.get(tag) : findTag(parser, tag);
  const record = known ?? { kind, name: tag === undefined ? `a nameless ${kind}` : `${kind} ${excerpt(tag)}` };
  if (!isRecord(record) || record.kind !== kind) throw malformed(place, `${excerpt(tag!)} is not a ${kind}.`);
  // A tag first met in a list of parameters is meant to outlive it.
  if (tag !== undefined && !known)
    (defines || parser.routine.owner ? parser.scope : (parser.scopes[1] ?? parser.scope)).tags.set(tag, record);
  if (!parser.accept("{")) return record;

  if (parser.routine.owner) parser.note(place, "local-type", kind);
  const fields: Field[] = [];
  while (!parser.accept("}")) parseFields(parser, fields);
  if (record.layout) throw malformed(place, `${record.name} is already defined.`);
  record.layout = layOut(kind, fields);
  if (record.layout.size > MAX_OBJECT_SIZE) throw overLimit(place, `${record.name} is larger than 1 GiB.`);
  return record;
}

function parseFields(parser: Parser, fields: Field[]): void {
  const { place } = parser.token;
  const hasNoTag = parser.peek(1).text === "{";
  const base = knownType(parseSpecifiers(parser));
  if (hasNoTag && isRecord(base) && parser.accept(";")) {
    parser.note(place, "nameless-member", "", false);
    fields.push({ name: "", place, type: base });
    return;
  }
  do {
    if (parser.peek(-1).text === ",") parser.note(place, "member-list");
    const { name, type } = parser.at(":") ? { name: "", type: base } : parseDeclarator(parser, base, "member");
    if (!parser.accept(":")) fields.push({ name, place, type });
    else {
      parser.note(place, "bit-field");
      const width = Number(parseConstant(parser, "the width of a bit-field"));
      if (isWide(type)) throw new ProgramError("unsupported", "bit-fields of long long are not supported.", place);
      if (type.kind !== "integer" || width < (name ? 1 : 0) || width > type.size * 8) {
        throw malformed(place, `${typeName(type)} cannot be a bit-field of ${width} bits.`);
      }
      fields.push({ name, place, type, width });
    }
  } while (parser.accept(","));
  parser.expect(";");
}

/** Places members as the ARM procedure call standard does. */
function layOut(kind: RecordType["kind"], fields: readonly Field[]): Layout {
  const members: Member[] = [];
  const byName = new Map<string, Member>();
  let endBit = 0;
  let alignment = 1;
  for (const field of fields) {
    const { name, place, type, width } = field;
    const flexible = type.kind === "array" && field === fields.at(-1);
    const size = sizeOf(type) ?? (flexible ? 0 : undefined);
    if (size === undefined)
      throw malformed(place, `the size of the member ${excerpt(name)}, of type ${typeName(type)}, is not known.`);
    const unit = alignmentOf(type) * 8;
    let bit = kind === "union" ? 0 : endBit;
    if (!width || (bit % unit) + width > unit) bit = alignUp(bit, unit);
    endBit = Math.max(endBit, bit + (width ?? size * 8));
    alignment = Math.max(alignment, unit / 8);
    if (!name && width !== undefined) continue;

    const offset = (bit - (bit % unit)) / 8;
    const member: Member = { name, type, offset, bits: width ? { shift: bit % unit, width } : undefined };
    members.push(member);
    const inner = !name && isRecord(type) ? [...type.layout!.byName.values()] : undefined;
    for (const visible of inner?.map((part) => ({ ...part, offset: offset + part.offset })) ?? [member]) {
      if (byName.has(visible.name)) throw malformed(place, `there is already a member named ${excerpt(visible.name)}.`);
      byName.set(visible.name, visible);
    }
  }
  return { size: alignUp(endBit, alignment * 8) / 8, alignment, members, byName };
}
