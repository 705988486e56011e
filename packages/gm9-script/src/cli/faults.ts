import { usageError } from "@ctrkit/cli";
import { isFlow, type ScriptCommand } from "../commands.ts";
import type { Script } from "../script.ts";

export interface ForcedFailure {
  readonly word: string;
  struck: boolean;
  /** Throws unless the script has such a command, since a mistyped test of an error path would pass. */
  checkIn(script: Script): void;
  /** It counts the steps that it is asked about. */
  strikes(step: { line: number; command: string }): boolean;
}

const canFail = (command: ScriptCommand | undefined): boolean => !isFlow(command?.name) && command?.name !== "not";

export function failureFlag(word: string): ForcedFailure {
  const [, target, nth] = /^(\w+)(?::([1-9]\d*))?$/.exec(word) ?? [];
  if (target === undefined) throw usageError("Write a line's number or a command: 12, cp or cp:2.");
  const matches = (line: number, command: string): boolean => target === command || Number(target) === line;
  let seen = 0;
  return {
    word,
    struck: false,
    checkIn({ file, lines }) {
      for (const { line, calls } of lines) {
        const call = calls.at(-1);
        if (call && canFail(call.command) && matches(line, call.command?.name ?? call.word)) return;
      }
      const reason = "Name one in full, or its line. Those that steer the script, such as goto, cannot fail.";
      throw usageError(`--fail ${word}: ${file} has no such command. ${reason}`);
    },
    strikes({ line, command }) {
      const strikes = matches(line, command) && (!nth || ++seen === Number(nth));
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
