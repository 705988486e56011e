import { CtrkitError } from "@ctrkit/core";
import { fault } from "../runtime/execution.ts";
import { bytesOf, byteString } from "../runtime/memory.ts";
import type { Process, Value } from "../runtime/process.ts";
import { excerpt } from "../text/lexer.ts";
import { formatReal } from "./numbers.ts";

/** The groups are the flags, the width, the precision, the length and the letter. */
export const CONVERSION = /%([-+ #0]{0,8})(\*|\d{0,10})(?:\.(\*|\d{0,10}))?(hh|ll|[hlLjzt]?)([^]?)/g;

const LENGTH_BITS = new Map(Object.entries({ hh: 8, h: 16, ll: 64, j: 64 }));
const RADIXES = new Map(Object.entries({ d: 10, i: 10, u: 10, o: 8, x: 16, X: 16, p: 16 }));
const MAX_WIDTH = 1 << 20;
const MAX_DECIMALS = 1100;
const STEPS_PER_CONVERSION = 100;

/** The size of the integer that a length such as `hh` stands for. */
export function bitsFor(length: string): number {
  return LENGTH_BITS.get(length) ?? 32;
}

/** The arguments that a `va_list` still has. */
export function listedArguments({ variableArguments }: Process, position: number): Value[] {
  return (
    position > 0 ? variableArguments.slice(position, variableArguments.indexOf(undefined, position)) : []
  ) as Value[];
}

function noArgumentFor(conversion: string): string {
  return `the format has ${excerpt(conversion)}, but no argument is left for it.`;
}

/** Whether the last thing in a format is a conversion other than `%%`. */
export function endsInConversion(format: string): boolean {
  const last = [...format.matchAll(CONVERSION)].at(-1);
  return last !== undefined && last[5] !== "%" && last.index + last[0].length === format.length;
}

export function argumentReader(args: readonly Value[]): (conversion: string) => Value {
  let used = 0;
  return (conversion) => {
    if (used >= args.length) throw fault(noArgumentFor(conversion));
    return args[used++]!;
  };
}

/** What `printf` prints. As in picoC, a number is converted to what its conversion wants. */
export function formatText(process: Process, format: number, args: readonly Value[]): Uint8Array {
  const { memory, execution } = process;
  const next = argumentReader(args);
  let left = args.length;
  const convert = (
    whole: string,
    flags: string,
    widthText: string,
    precisionText: string | undefined,
    length: string,
    letter: string,
  ): string => {
    if (letter === "%") return "%";
    if (!/[diuoxXpcsfFeEgG]/.test(letter))
      throw new CtrkitError(
        "unsupported",
        `the conversion ${excerpt(whole)} is unsupported. For a percent sign, write %%.`,
      );
    if ((left -= 1 + Number(widthText === "*") + Number(precisionText === "*")) < 0) {
      execution.tolerate(execution.site, "missing-argument", noArgumentFor(whole));
      return "XXX";
    }
    const width = Number(widthText === "*" ? next(whole) : widthText);
    const given = Number(precisionText === "*" ? next(whole) : (precisionText ?? -1));
    const precision = given >= 0 ? given : undefined;
    const isReal = /[feg]/i.test(letter);
    if (!(Math.abs(width) <= MAX_WIDTH) || (letter !== "s" && given > (isReal ? MAX_DECIMALS : MAX_WIDTH))) {
      throw new CtrkitError("limit", `the width or the precision of ${excerpt(whole)} is too large.`);
    }
    const value = next(whole);
    let field: Field;
    if (letter === "s") field = { text: byteString(memory.stringBytes(Number(value), precision)) };
    else if (letter === "c") field = { text: String.fromCharCode(Number(value) & 0xff) };
    else
      field = isReal
        ? realField(Number(value), letter, flags, precision)
        : integerField(value, letter, flags, precision, bitsFor(length));
    const text = pad(field, Math.abs(width), width < 0 ? "-" : flags);
    execution.spend(STEPS_PER_CONVERSION * (isReal ? 5 : 1) + text.length * 4);
    return text;
  };
  return bytesOf(byteString(memory.stringBytes(format)).replace(CONVERSION, convert));
}

interface Field {
  readonly text: string;
  /** A sign or `0x`. */
  readonly prefix?: string;
  /** Whether the `0` flag applies. */
  readonly takesZeros?: boolean;
}

function pad({ text, prefix = "", takesZeros }: Field, width: number, flags: string): string {
  if (flags.includes("-")) return (prefix + text).padEnd(width);
  return takesZeros && flags.includes("0")
    ? prefix + text.padStart(width - prefix.length, "0")
    : (prefix + text).padStart(width);
}

function signOf(negative: boolean, flags: string): string {
  return negative ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
}

function integerField(given: Value, letter: string, flags: string, precision: number | undefined, bits: number): Field {
  const signed = letter === "d" || letter === "i";
  const whole = typeof given === "bigint" ? given : BigInt(Number.isFinite(given) ? Math.trunc(given) : 0);
  const value = signed ? BigInt.asIntN(bits, whole) : BigInt.asUintN(bits, whole);
  const digits = value === 0n && precision === 0 ? "" : (value < 0n ? -value : value).toString(RADIXES.get(letter));
  let text = (letter === "X" ? digits.toUpperCase() : digits).padStart(precision ?? 0, "0");
  let prefix = signed ? signOf(value < 0n, flags) : letter === "p" ? "0x" : "";
  if (flags.includes("#") && letter === "o" && !text.startsWith("0")) text = `0${text}`;
  if (flags.includes("#") && /x/i.test(letter) && value !== 0n) prefix = `0${letter}`;
  return { text, prefix, takesZeros: precision === undefined };
}

function realField(value: number, letter: string, flags: string, precision = 6): Field {
  const finite = Number.isFinite(value);
  const style = letter.toLowerCase();
  const text = finite
    ? formatReal(Math.abs(value), style, precision, flags.includes("#"))
    : Number.isNaN(value)
      ? "nan"
      : "inf";
  return {
    text: letter === style ? text : text.toUpperCase(),
    prefix: signOf(value < 0 || Object.is(value, -0), flags),
    takesZeros: finite,
  };
}
