import { fail } from "../machine/failure.ts";
import type { Actions } from "../machine/machine.ts";
import { fromBinary, lowerAscii, quote, toBinary } from "../text.ts";

/** `chk` looks no further. */
const COMPARED_BYTES = 256;

export const STRING_ACTIONS = {
  set: ({ variables }, { args: [name, value] }) => variables.set(name, value),

  strsplit({ variables }, { args: [name, text, character], flags }) {
    const bytes = toBinary(text);
    const byte = toBinary(character);
    const at = flags.includes("f") ? bytes.indexOf(byte) : bytes.lastIndexOf(byte);
    if (at < 0) fail(`${quote(text)} has no ${quote(character)} to split at.`);
    variables.set(name, fromBinary(flags.includes("b") ? bytes.slice(0, at) : bytes.slice(at + 1)));
  },

  strrep({ variables }, { args: [name, text, pair] }) {
    const [old, replacement] = toBinary(pair);
    variables.set(name, fromBinary(toBinary(text).split(old!).join(replacement)));
  },

  chk(_, { args: [left, right], flags }) {
    const compared = (text: string): string => toBinary(lowerAscii(text)).slice(0, COMPARED_BYTES);
    const equal = compared(left) === compared(right);
    if (equal === flags.includes("u")) fail(`${quote(left)} ${equal ? "equals" : "differs from"} ${quote(right)}.`);
  },
} satisfies Actions;
