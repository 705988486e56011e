import type { Arithmetic, Comparison } from "../tree/nodes.ts";
import { ADDRESS_MASK } from "../runtime/address-space.ts";
import { BOOL, FLOAT, isRecord, isWide, VOID, type IntegerType, type Type } from "../tree/types.ts";

// JavaScript for C's operators. Every piece of code here is a name, a call or in parentheses, so pieces nest freely.
// An integer of up to 32 bits, or a pointer, is an int32. Unsigned ones keep that form until an operator cares.

export function numberCode(value: number | bigint, type: Type): string {
  if (type.kind === "float") return `(${Number(value)})`;
  return isWide(type) ? `(${value}n)` : `(${Number(value) | 0})`;
}

export function zeroCode(type: Type): string {
  return isWide(type) ? "0n" : "0";
}

function isUnsigned32(type: Type): boolean {
  return type.kind === "integer" && type.size === 4 && !type.signed;
}

/** The value as the number that it stands for. */
export function exactCode(code: string, type: Type): string {
  return isUnsigned32(type) ? `(${code}>>>0)` : code;
}

/** Cuts an int32, or a `bigint` for a wide type, down to the type's range. */
function wrapCode(code: string, { size, signed }: IntegerType): string {
  if (size === 8) return `BigInt.${signed ? "asIntN" : "asUintN"}(64,${code})`;
  if (size === 4) return code;
  return signed ? `(${code}<<${32 - size * 8}>>${32 - size * 8})` : `(${code}&${2 ** (size * 8) - 1})`;
}

export function conversionCode(code: string, from: Type, to: Type): string {
  if (to === VOID) return `(${code},0)`;
  if (to === BOOL) return `(${code}!==${zeroCode(from)}?1:0)`;
  if (to.kind === "float") {
    const exact = isWide(from) ? `Number(${code})` : exactCode(code, from);
    return to === FLOAT && from !== FLOAT ? `Math.fround(${exact})` : exact;
  }
  if (to.kind !== "integer") return isWide(from) ? `toNarrow(${code})` : code;
  if (to.size === 8) return wrapCode(`toWide(${exactCode(code, from)})`, to);
  if (from.kind === "float")
    return wrapCode(`saturate(${code},${isUnsigned32(to) ? "0,4294967295" : "-2147483648,2147483647"})`, to);
  return wrapCode(isWide(from) ? `toNarrow(${code})` : code, to);
}

/** Converts a number or `bigint` of no known type: what a library function returns, or a variable argument. */
export function adoptionCode(code: string, to: Type): string {
  if (to.kind === "float") return to === FLOAT ? `Math.fround(Number(${code}))` : `Number(${code})`;
  if (to.kind !== "integer") return `toNarrow(${code})`;
  return to === BOOL ? `(${code}?1:0)` : wrapCode(`${to.size === 8 ? "toWide" : "toNarrow"}(${code})`, to);
}

export interface RightOperand {
  readonly code: string;
  readonly constant: number | undefined;
  readonly site: number;
  readonly temporary: () => string;
}

export function arithmeticCode(operator: Arithmetic, type: Type, left: string, right: RightOperand): string {
  if (type.kind !== "integer") return `${type === FLOAT ? "Math.fround" : ""}(${left}${operator}${right.code})`;
  const wide = type.size === 8;
  if (operator === "<<" || operator === ">>") {
    return wide
      ? wrapCode(`${left}${operator}BigInt(${right.code}&255)`, type)
      : shiftCode(operator, type, left, right);
  }
  const divides = operator === "/" || operator === "%";
  const other = divides && !right.constant ? `checkDivisor(${right.code},${right.site})` : right.code;
  if (wide) return wrapCode(`${left} ${operator} ${other}`, type);
  if (divides) return `(${exactCode(left, type)}${operator}${exactCode(other, type)}|0)`;
  if (operator === "*") return `Math.imul(${left},${other})`;
  return `(${left} ${operator} ${other}${operator === "+" || operator === "-" ? "|0" : ""})`;
}

/** JavaScript takes a count modulo 32. ARM takes its low byte, so a count from 32 to 255 shifts everything out. */
function shiftCode(operator: "<<" | ">>", { signed }: IntegerType, left: string, right: RightOperand): string {
  const shifted = (value: string, count: string): string =>
    operator === ">>" && !signed ? `(${value}>>>${count}|0)` : `(${value}${operator}${count})`;
  if (right.constant !== undefined && right.constant >= 0 && right.constant < 32) return shifted(left, right.code);
  const value = right.temporary();
  const count = right.temporary();
  return `(${value}=${left},${count}=${right.code}&255,${count}<32?${shifted(value, count)}:${operator === ">>" && signed ? `${value}>>31` : 0})`;
}

/** A JavaScript boolean. */
export function comparisonCode(operator: Comparison, type: Type, left: string, right: string): string {
  if (operator === "==" || operator === "!=") return `(${left}${operator}=${right})`;
  const ordered = (code: string): string =>
    type.kind === "pointer" ? `(${code}&${ADDRESS_MASK})` : exactCode(code, type);
  return `(${ordered(left)} ${operator} ${ordered(right)})`;
}

/** The end of the name of the `DataView` methods for a scalar, such as `Int16`. */
export function accessorName(type: Type): string {
  if (type.kind === "float") return `Float${type.size * 8}`;
  if (type.kind !== "integer" || type.size === 4) return "Int32";
  return `${type.size === 8 ? "Big" : ""}${type.signed ? "Int" : "Uint"}${type.size * 8}`;
}

/** How values are passed in a call, such as `i,d...:v`. Calls of equal shapes are interchangeable. */
export function callShape(parameters: readonly Type[], variadic: boolean, result: Type): string {
  const letter = (type: Type): string =>
    type === VOID
      ? "v"
      : isRecord(type)
        ? `s${type.layout?.size}`
        : type.kind === "float"
          ? "d"
          : isWide(type)
            ? "w"
            : "i";
  return `${parameters.map(letter).join()}${variadic ? "..." : ""}:${letter(result)}`;
}
