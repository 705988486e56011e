import { listChoices, nearestName, type Warning } from "@ctrkit/core";
import { COMMON_FLAGS, SCRIPT_COMMANDS, usageOf, type ScriptCommand } from "./commands.ts";
import { LONG_FLAGS } from "./language.ts";
import type { Call } from "./script.ts";
import { quote } from "./text.ts";

/** Names that people try, and that are too far from the real ones to pass for misspellings. */
const MISTAKEN_NAMES = new Map([
  ["mount", "Use imgmount."],
  ["umount", "Use imgumount."],
  ["exit", "To stop, goto a label at the end of the script."],
  ["endif", "Use end."],
  ["fi", "Use end."],
  ["elseif", "Use elif."],
]);

/** What word processors and web pages put in place of spaces, quotes and dashes, and what cannot be seen at all. */
const LOOK_ALIKE = /[\p{Cc}\p{Cf}\p{Z}\u2010-\u2015\u2018-\u201f\u2212]/u;

const LUA_WORD = /^(local$|function$|--|(ui|fs|sys|util|title|io|os)\.\w)/;

function lookAlikeAdvice(words: readonly string[]): string | undefined {
  const found = LOOK_ALIKE.exec(words.join("").replace(/[ \t]/g, ""))?.[0];
  if (found === undefined) return undefined;
  const code = found.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0");
  return `The line has the character U+${code}: remove it, or type a plain space, quote or dash.`;
}

export function unknownCommand(word: string): Warning {
  if (word.startsWith("\ufeff")) {
    const message =
      "A byte-order mark (BOM) starts this line, and GodMode9 takes it for an unknown command. Save the file as UTF-8 without BOM.";
    return { code: "byte-order-mark", message };
  }
  const names = SCRIPT_COMMANDS.map(({ name }) => name);
  const nearest = MISTAKEN_NAMES.has(word) ? undefined : nearestName(word, names);
  const advice =
    lookAlikeAdvice([word]) ??
    (LUA_WORD.test(word) ? "It looks like Lua, which GodMode9 runs only from a .lua file." : undefined) ??
    (nearest && `Did you mean ${nearest}?`) ??
    MISTAKEN_NAMES.get(word);
  const problem: Warning = {
    code: "unknown-command",
    message: `There is no command ${quote(word)}.`,
    fields: { word },
  };
  return advice ? { ...problem, message: `${problem.message} ${advice}` } : { ...problem, remedy: "declare-command" };
}

export function illegalFlag(word: string): Warning {
  const nearest = word.startsWith("--") ? nearestName(word, LONG_FLAGS.keys()) : undefined;
  const bundled = /^-[a-z1]{2,4}$/.test(word) ? word.slice(1).replace(/./g, " -$&") : undefined;
  const advice = nearest
    ? `Did you mean ${nearest}?`
    : bundled
      ? `Write each flag by itself, as in${bundled}, or put an argument in quotes.`
      : "If it is an argument, put it in quotes.";
  return { code: "unknown-flag", message: `${quote(word)} is not a flag. ${advice}`, fields: { word } };
}

export function foreignFlag(command: ScriptCommand, { word, letter }: Call["flags"][number]): Warning {
  const allowed = [...command.flags, ...COMMON_FLAGS].map((flag) => `-${flag.letter}`);
  const meaning = word === `-${letter}` ? "" : `, which means -${letter}`;
  const message = `${command.name} has no flag ${word}${meaning}. Use ${listChoices(allowed)}.`;
  return { code: "unknown-flag", message, fields: { word, command: command.name } };
}

export function wrongCount(command: ScriptCommand, { args }: Call): Warning {
  const wanted = command.parameters.length;
  const words = args.map(({ source }) => source);
  const advice =
    command.name === "else" && words[0] === "if"
      ? "Write elif."
      : (lookAlikeAdvice(words.filter((word) => !word.includes(" "))) ??
        `Write ${usageOf(command)}${wanted > 0 && args.length > wanted ? ", with double quotes around text that has spaces" : ""}.`);
  const message = `${command.name} takes ${wanted === 0 ? "no" : wanted} argument${wanted === 1 ? "" : "s"}, not ${args.length}. ${advice}`;
  return { code: "argument-count", message, fields: { command: command.name, wanted, found: args.length } };
}

export function openQuote(text: string): Warning {
  const advice = text.includes('\\"') ? 'A " after a backslash does not close it.' : 'Close it with " on this line.';
  return { code: "open-quote", message: `A quote is left open. ${advice}` };
}
