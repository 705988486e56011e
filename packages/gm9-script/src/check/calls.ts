import { listChoices, type Code, type Warning } from "@ctrkit/core";
import { isFlow, type CommandName } from "../commands.ts";
import { BUTTONS, LIMITS, LONG_FLAGS } from "../language.ts";
import { IPS_CRASH, NULL_LEAK } from "../quirks.ts";
import { literalOf, type Argument, type Call, type ScriptLine } from "../script.ts";
import { byteLength, lowerAscii, quote } from "../text.ts";
import { lengthProblem, nameProblem, neverMatches, parameterProblem, parseRange, readSizeProblem } from "../values.ts";
import { reportFailure, type Reporter } from "./reporter.ts";

const PATH_PARAMETERS = ["PATH", "FOLDER", "FROM", "TO", "PATCH"];

/** Checks what can be told from one line alone. */
export function checkLine(line: ScriptLine, report: Reporter): void {
  if (line.syntaxError) return report.error(line.line, line.syntaxError);
  const warn = (code: Code, message: string, fields?: Warning["fields"]): void =>
    report.warning(line.line, { code, message, fields });
  for (const call of line.calls) checkSpelling(call, line.line, report);

  const call = line.calls.at(-1);
  const name = call?.command?.name;
  if (name === "if" || name === "elif" || name === "not") {
    warn("empty-condition", `This ${name} has no command, which counts as one that succeeds.`);
  }
  call?.args.forEach((argument, index) => {
    // Variables only add to this.
    const shortest = argument.parts.filter((part) => typeof part === "string").join("");
    const tooLong = lengthProblem(`Argument ${index + 1}`, shortest, LIMITS.argument);
    if (tooLong) return report.error(line.line, tooLong);
    if (/(?<!\\)\$\[[^\]]*(?:$|\$\[)|(?<!\\)\$\[[^\]]{33}/.test(argument.source)) {
      warn("open-variable", `A $[ in argument ${index + 1} has no ] within ${LIMITS.variableName} bytes.`);
    }
    const parameter = call.command?.parameters[index];
    if (name === undefined || parameter === undefined) return;
    const failure = failureOf(name, parameter, argument, shortest);
    if (failure) return reportFailure(report, line, failure);
    const surprise = surpriseOf(name, parameter, argument, shortest);
    if (surprise) warn("suspect-argument", surprise, { parameter, value: argument.source });
  });

  if (name === "applyips") report.warning(line.line, IPS_CRASH);
  if (name === "fget" && literalOf(call?.args[1]) === "NULL") report.warning(line.line, NULL_LEAK);
  const [from, to] = call?.args.map(({ source }) => lowerAscii(source)) ?? [];
  if (name === "inject" && parseRange(from!).path === to) {
    warn("deletes-source", "inject deletes a target that has no @OFFSET, and here that is its source too.");
  }
}

function checkSpelling({ word, command, flags }: Call, line: number, report: Reporter): void {
  if (!command) return;
  const abbreviation = (written: string, message: string): Warning => ({
    code: "abbreviation",
    message,
    fields: { word: written, command: command.name },
  });
  if (word !== command.name) {
    const prefix = `${quote(word)} runs ${command.name} only because commands match by prefix`;
    const opensOrCloses = isFlow(command.name) && command.name !== "goto" && command.name !== "labelsel";
    if (opensOrCloses)
      report.error(line, abbreviation(word, `${prefix}, and blocks are found by full names. Write ${command.name}.`));
    else report.warning(line, abbreviation(word, `${prefix}. Write the full name.`));
  }
  for (const flag of flags) {
    if (flag.word.length === 2 || LONG_FLAGS.has(flag.word)) continue;
    const long = [...LONG_FLAGS.keys()].find((name) => name.startsWith(flag.word))!;
    report.warning(
      line,
      abbreviation(flag.word, `${flag.word} means ${long} only because flags match by prefix. Write the full name.`),
    );
  }
}

/** Why the command is bound to fail. */
function failureOf(name: CommandName, parameter: string, argument: Argument, shortest: string): Warning | undefined {
  const literal = literalOf(argument);
  if (parameter === "VALUE") return lengthProblem("The value", shortest, LIMITS.variableValue);
  if (PATH_PARAMETERS.includes(parameter)) return lengthProblem("The path", shortest, LIMITS.path);
  if (literal === undefined) return undefined;
  if (parameter === "VAR") return name === "shaget" && literal.includes(":") ? undefined : nameProblem(literal);
  if (parameter === "RANGE" && name === "fget") return readSizeProblem(parseRange(literal).size);
  return parameterProblem(parameter, literal);
}

/** What the command will do that its author hardly means. */
function surpriseOf(name: CommandName, parameter: string, argument: Argument, shortest: string): string | undefined {
  const literal = literalOf(argument);
  if (parameter === "BUTTON" && literal !== undefined && !BUTTONS.includes(literal)) {
    return `${quote(literal)} is no button, so this always succeeds. Use ${listChoices(BUTTONS)}.`;
  }
  if (parameter === "HEX" && literal !== undefined && !/^([\da-f]{2})+$/i.test(literal)) {
    return `${quote(literal)} is not all pairs of hex digits, so other bytes are written than it seems.`;
  }
  if (parameter === "PATTERN" && byteLength(shortest) > LIMITS.loopPattern) {
    return `Only the first ${LIMITS.loopPattern} bytes of this pattern count.`;
  }
  if (parameter.endsWith("PATTERN") && neverMatches(argument.source)) {
    return "A pattern with ** or *? never matches. A * alone stands for one character or more.";
  }
  const takesNoWildcards = PATH_PARAMETERS.includes(parameter) && name !== "findnot";
  if (takesNoWildcards && /[*?]/.test(shortest)) return `${name} takes no wildcards here. Use find or for.`;
  return undefined;
}
