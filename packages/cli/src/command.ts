import { CtrkitError, listChoices, nearestName } from "@ctrkit/core";
import { parseArguments, usageError, type FlagTable, type ParsedArguments } from "./flags.ts";
import { commandHelp, programHelp } from "./help.ts";
import type { Command, CommandDescription, Outcome, Program } from "./program.ts";
import { print, report } from "./terminal.ts";
import { expandPattern, refuseStrayQuote } from "./windows.ts";

function isHelpWord(word: string): boolean {
  return ["--help", "-h", "-help", "-exthelp", "-?"].includes(word);
}

/** Declares a command. `run` gets typed flags and a checked number of operands; `--help` is answered for it. */
export function defineCommand<const Table extends FlagTable>(
  command: CommandDescription<Table> & { run(parsed: ParsedArguments<Table>): Outcome | Promise<Outcome> },
): Command {
  return {
    ...command,
    async execute(words, title) {
      const end = words.indexOf("--");
      if (words.slice(0, end < 0 ? undefined : end).some(isHelpWord)) {
        return print(commandHelp(command, title));
      }
      const isWindows = process.platform === "win32";
      if (isWindows) refuseStrayQuote(words);
      const parsed = { ...parseArguments(command.flags, words, command.syntax) };
      if (!command.takesRest) parsed.operands.push(...parsed.rest.splice(0));
      if (isWindows) {
        const isPath = (index: number): boolean => index < (command.pathOperands ?? Infinity);
        parsed.operands = parsed.operands.flatMap((word, index) => (isPath(index) ? expandPattern(word) : word));
      }
      const [least, most] = command.operands ?? [0, 0];
      const usage = `Usage: ${title} ${command.usage}`;
      if (parsed.operands.length < least) throw usageError(`An argument is missing. ${usage}`);
      if (parsed.operands.length > most)
        throw usageError(`"${parsed.operands[most]}" is one argument too many. ${usage}`);
      return command.run(parsed);
    },
  };
}

async function dispatch(program: Program, words: readonly string[]): Promise<Outcome> {
  const [first, ...others] = words;
  if (first === "--version" || (first === "-v" && others.length === 0))
    return print(`${program.name} ${program.version}`);
  if (first === "help" && !program.commands.some(({ name }) => name === first))
    return dispatch(program, [...others, "--help"]);
  if (first === undefined || isHelpWord(first)) {
    print(programHelp(program));
    return first === undefined ? 1 : 0;
  }
  const command = program.commands.find(({ name }) => name.split(" ").every((word, i) => word === words[i]));
  if (command) return command.execute(words.slice(command.name.split(" ").length), `${program.name} ${command.name}`);
  const group = program.commands.filter(({ name }) => name.startsWith(`${first} `));
  if (group.length > 0) {
    const [second] = others;
    if (second !== undefined && !isHelpWord(second)) {
      throw usageError(`There is no command "${first} ${second}". Use ${listChoices(group.map(({ name }) => name))}.`);
    }
    print(programHelp({ ...program, commands: group, fallback: undefined }));
    return second === undefined ? 1 : 0;
  }
  if (program.fallback && (first.startsWith("-") || program.fallback.operands)) {
    return program.fallback.execute(words, program.name);
  }
  const names = program.commands.map(({ name }) => name);
  const nearest = nearestName(first, names);
  const advice = program.adviceFor?.(first) ?? (nearest ? `Did you mean ${nearest}?` : `Use ${listChoices(names)}.`);
  throw usageError(`There is no command "${first}". ${advice}`);
}

/** Runs a program on the process's arguments. Any failure becomes one message and exit code 1. */
export async function runProgram(program: Program): Promise<void> {
  try {
    process.exitCode = (await dispatch(program, process.argv.slice(2))) ?? 0;
  } catch (error) {
    process.exitCode = 1;
    if (error instanceof CtrkitError) return report("error", program.explain?.(error) ?? error.message);
    if (process.env.CTRKIT_DEBUG) throw error;
    report(
      "error",
      `${String(error)}. This is a fault in ${program.name}: please report it. CTRKIT_DEBUG=1 shows where.`,
    );
  }
}
