import { nearestName, type Warning } from "@ctrkit/core";
import { hasFlag, type ScriptLine } from "../script.ts";

export interface Reporter {
  error(line: number, problem: Warning): void;
  warning(line: number, problem: Warning): void;
}

/** A command that is bound to fail is an error, unless the script is ready for its failure. */
export function reportFailure(report: Reporter, { line, calls }: ScriptLine, problem: Warning): void {
  report[calls.length > 1 || hasFlag(calls[0], "o") ? "warning" : "error"](line, problem);
}

/** Each suggestion compares a word with every candidate, so a huge script gets only some. */
const MOST_COMPARED_CHARACTERS = 20_000_000;

/** A function from a word to the candidate that was probably meant. */
export function suggester(candidates: readonly string[]): (word: string) => string | undefined {
  let budget = MOST_COMPARED_CHARACTERS;
  return (word) => {
    budget -= candidates.length * (word.length + 4) ** 2;
    return budget < 0 ? undefined : nearestName(word, candidates);
  };
}
