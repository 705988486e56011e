import { CtrkitError } from "@ctrkit/core";
import { bytesOf, byteString } from "../runtime/memory.ts";
import type { Process, Value } from "../runtime/process.ts";
import { excerpt } from "../text/lexer.ts";
import { parseInteger, parseReal } from "./numbers.ts";
import { argumentReader, bitsFor } from "./printf.ts";
import { EOF, type Stream } from "./stream.ts";

const DIRECTIVE = /([\t-\r ]+)|%(\*?)(\d{0,10})(hh|ll|[hlLjzt]?)(\[\^?[^][^\]]*\]|[^]?)|[^]/g;
const SPACE = /[\t-\r ]/;

/** For each numeric conversion, its base and the texts that can still become such a number. */
const NUMBERS: readonly (readonly [letters: RegExp, base: number | undefined, start: RegExp])[] = [
  [/^[du]$/, 10, /^[+-]?\d*$/],
  [/^o$/, 8, /^[+-]?[0-7]*$/],
  [/^[xXp]$/, 16, /^[+-]?(0x)?[\da-f]*$/i],
  [/^i$/, 0, /^[+-]?(0x[\da-f]*|0[0-7]*|[1-9]\d*)?$/i],
  [/^[fegFEG]$/, undefined, /^[+-]?(\.|(\d+(\.\d*)?|\.\d+)(e[+-]?\d*)?)?$/i],
];
const MAX_NUMBER_LENGTH = 512;

/** Does what `fscanf` does: returns how many values were stored, or `EOF` if the input ended before the first. */
export function scan(process: Process, input: Stream, format: number, args: readonly Value[]): number {
  const { memory, execution } = process;
  const next = argumentReader(args);
  let stored = 0;
  let consumed = 0;
  const take = (fits: (character: string, taken: string) => boolean, most = Infinity): string => {
    let taken = "";
    while (taken.length < most && input.peek() !== EOF && fits(String.fromCharCode(input.peek()), taken)) {
      taken += String.fromCharCode(input.readByte());
      execution.spend(20);
    }
    consumed += taken.length;
    return taken;
  };
  const storeInteger = (address: number, value: bigint, length: string): void => {
    memory
      .bytes(address, bitsFor(length) / 8)
      .forEach((_, index, bytes) => (bytes[index] = Number((value >> BigInt(index * 8)) & 0xffn)));
  };

  for (const [whole, space, skip, width, length = "", letter] of byteString(memory.stringBytes(format)).matchAll(
    DIRECTIVE,
  )) {
    execution.spend(200);
    if (space || (letter && !/^[[cn]/.test(letter))) take((character) => SPACE.test(character));
    if (space) continue;
    if (letter === "n") {
      if (!skip) storeInteger(Number(next(whole)), BigInt(consumed), length);
      continue;
    }
    if (input.peek() === EOF) return stored || EOF;
    if (letter === undefined || letter === "%") {
      if (!take((character) => character === whole.at(-1), 1)) break;
      continue;
    }

    const [, base, start] = NUMBERS.find(([letters]) => letters.test(letter)) ?? [];
    const most = Number(width) || (letter === "c" ? 1 : Infinity);
    const text = start
      ? take((character, taken) => start.test(taken + character), Math.min(most, MAX_NUMBER_LENGTH))
      : take(textTest(letter, whole), most);
    const number = start && (base === undefined ? parseReal(text) : parseInteger(text, base));
    if ((number ?? text).length === 0) break;
    if (skip) continue;
    const address = Number(next(whole));
    if (!number && letter === "c") memory.bytes(address, text.length).set(bytesOf(text));
    else if (!number) memory.writeStringBytes(address, bytesOf(text));
    else if (typeof number.value === "bigint") storeInteger(address, number.value, length);
    else if (length) memory.view(address, 8).setFloat64(0, number.value, true);
    else memory.view(address, 4).setFloat32(0, number.value, true);
    stored++;
  }
  return stored;
}

/** Which characters `%c`, `%s` or a set such as `%[^,]` takes. */
function textTest(letter: string, conversion: string): (character: string) => boolean {
  if (letter === "c") return () => true;
  if (letter === "s") return (character) => !SPACE.test(character);
  if (letter.length < 3) throw new CtrkitError("unsupported", `the conversion ${excerpt(conversion)} is unsupported.`);
  const negated = letter[1] === "^";
  const ranges = [...letter.slice(negated ? 2 : 1, -1).matchAll(/([^])(?:-([^]))?/g)];
  return (character) => negated !== ranges.some(([, first, last = first]) => character >= first! && character <= last!);
}
