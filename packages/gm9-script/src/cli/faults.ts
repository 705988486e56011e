import { usageError } from "@ctrkit/cli";
import { isFlow, SCRIPT_COMMANDS } from "../commands.ts";

export interface ForcedFailure {
  readonly word: string;
  struck: boolean;
  /** It counts the steps that it is asked about. */
  strikes(step: { line: number; command: string }): boolean;
}

export function failureFlag(word: string): ForcedFailure {
  const [, target, nth] = /^(\w+)(?::([1-9]\d*))?$/.exec(word) ?? [];
  const name = SCRIPT_COMMANDS.find((command) => command.name === target)?.name;
  if (target === undefined || isFlow(name) || name === "not") {
    throw usageError("Write a line's number, or a command that does not steer the script: 12, cp or cp:2.");
  }
  let seen = 0;
  return {
    word,
    struck: false,
    strikes({ line, command }) {
      const strikes = (target === command || Number(target) === line) && (!nth || ++seen === Number(nth));
      this.struck ||= strikes;
      return strikes;
    },
  };
}

export function sizeFlag(word: string): number {
  const [, number, unit = ""] = /^(\d+(?:\.\d+)?) ?(?:([KMG])i?)?B?$/i.exec(word) ?? [];
  if (number === undefined) throw usageError("Write a number of bytes, or one such as 512K, 20M or 1.5G.");
  return Math.floor(Number(number) * 1024 ** ["", "K", "M", "G"].indexOf(unit.toUpperCase()));
}
