import type { Place } from "../error.ts";

export interface IntegerType {
  readonly kind: "integer";
  readonly name: string;
  readonly size: 1 | 2 | 4 | 8;
  readonly signed: boolean;
}

export interface FloatType {
  readonly kind: "float";
  readonly name: string;
  readonly size: 4 | 8;
}

export interface PointerType {
  readonly kind: "pointer";
  readonly target: Type;
}

export interface ArrayType {
  readonly kind: "array";
  readonly element: Type;
  readonly length: number | undefined;
  /** Holds the length, if that is known only while the program runs. */
  readonly lengthVariable?: BareVariable;
}

export interface Member {
  /** Empty for a struct or union whose members count as those of its container. */
  readonly name: string;
  readonly type: Type;
  readonly offset: number;
  /** Where a bit-field lies within the `type` at `offset`. */
  readonly bits?: { readonly shift: number; readonly width: number };
}

export interface Layout {
  readonly size: number;
  readonly alignment: number;
  /** In the order of an initialiser. */
  readonly members: readonly Member[];
  /** Includes the members of nameless members. */
  readonly byName: ReadonlyMap<string, Member>;
}

export interface RecordType {
  readonly kind: "struct" | "union";
  readonly name: string;
  /** Absent until the definition has been read. */
  layout?: Layout;
}

export interface Parameter {
  readonly name: string | undefined;
  readonly place: Place;
  readonly type: Type;
  /** The type as written, if that was an array. */
  readonly array?: ArrayType;
}

export interface FunctionType {
  readonly kind: "function";
  readonly result: Type;
  readonly parameters: readonly Parameter[];
  /** `open` is `()`, which in a declaration says nothing about the parameters. */
  readonly arity: "fixed" | "variadic" | "open";
}

export type ArithmeticType = IntegerType | FloatType;
export type Type = { readonly kind: "void" } | ArithmeticType | PointerType | ArrayType | RecordType | FunctionType;

function integer(name: string, size: IntegerType["size"], signed: boolean): IntegerType {
  return { kind: "integer", name, size, signed };
}

export const VOID: Type = { kind: "void" };
export const BOOL = integer("_Bool", 1, false);
export const CHAR = integer("char", 1, false);
export const SCHAR = integer("signed char", 1, true);
export const UCHAR = integer("unsigned char", 1, false);
export const SHORT = integer("short", 2, true);
export const USHORT = integer("unsigned short", 2, false);
export const INT = integer("int", 4, true);
export const UINT = integer("unsigned int", 4, false);
export const LONG = integer("long", 4, true);
export const ULONG = integer("unsigned long", 4, false);
export const LONG_LONG = integer("long long", 8, true);
export const ULONG_LONG = integer("unsigned long long", 8, false);
export const FLOAT: FloatType = { kind: "float", name: "float", size: 4 };
export const DOUBLE: FloatType = { kind: "float", name: "double", size: 8 };

export const POINTER_SIZE = 4;
export const MAX_OBJECT_SIZE = 2 ** 30;

export function pointerTo(target: Type): PointerType {
  return { kind: "pointer", target };
}

export function isArithmetic(type: Type): type is ArithmeticType {
  return type.kind === "integer" || type.kind === "float";
}

export function isScalar(type: Type): type is ArithmeticType | PointerType {
  return isArithmetic(type) || type.kind === "pointer";
}

export function isRecord(type: Type): type is RecordType {
  return type.kind === "struct" || type.kind === "union";
}

/** Whether values of the type are held as `bigint`. */
export function isWide(type: Type): boolean {
  return type.kind === "integer" && type.size === 8;
}

/** The size in bytes, or `undefined` if the type does not fix one. */
export function sizeOf(type: Type): number | undefined {
  if (isArithmetic(type)) return type.size;
  if (isRecord(type)) return type.layout?.size;
  if (type.kind === "array") return type.length === undefined ? undefined : type.length * sizeOf(type.element)!;
  return type.kind === "pointer" ? POINTER_SIZE : undefined;
}

/** How far a pointer to the type moves in one step. As in GCC, that is one byte for `void`. */
export function strideOf(target: Type): number | undefined {
  return target.kind === "void" ? 1 : sizeOf(target);
}

export function alignmentOf(type: Type): number {
  if (type.kind === "array") return alignmentOf(type.element);
  return (isRecord(type) ? type.layout?.alignment : sizeOf(type)) ?? 1;
}

/** The type that an operand is widened to before arithmetic. */
export function promoted(type: Type): Type {
  return type.kind === "integer" && type.size < 4 ? INT : type;
}

/** C's usual arithmetic conversions. With a 32-bit `long`, each type here wins over those after it. */
export function commonType(left: Type, right: Type): Type {
  const byRank: Type[] = [DOUBLE, FLOAT, ULONG_LONG, LONG_LONG, ULONG, UINT, LONG];
  return byRank.find((type) => type === left || type === right) ?? INT;
}

export function sameType(left: Type, right: Type): boolean {
  if (left.kind === "pointer" && right.kind === "pointer") return sameType(left.target, right.target);
  if (left.kind === "array" && right.kind === "array") {
    return left.length === right.length && sameType(left.element, right.element);
  }
  return left === right || (left.kind === "function" && right.kind === "function");
}

export function typeName(type: Type): string {
  if (type.kind === "pointer")
    return type.target.kind === "function" ? "function pointer" : `${typeName(type.target)}*`;
  if (type.kind === "array") return typeName(type.element).replace(/(?=\[)|$/, `[${type.length ?? ""}]`);
  return "name" in type ? type.name : type.kind;
}

/** What every variable has. A type can name one, for the length of an array. */
export interface BareVariable {
  readonly kind: "variable";
  readonly name: string;
  readonly place: Place;
  type: Type;
  /** A static variable lives as long as the program; an automatic one, as long as its function's call. */
  readonly storage: "static" | "automatic";
}
