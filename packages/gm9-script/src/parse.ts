import { CtrkitError, type ErrorCode, type Warning } from "@ctrkit/core";
import { COMMON_FLAGS, isFlow, SCRIPT_COMMANDS, takesCommand } from "./commands.ts";
import { LIMITS, LONG_FLAGS } from "./language.ts";
import type { Argument, Call, Script, ScriptLine } from "./script.ts";
import { foreignFlag, illegalFlag, openQuote, unknownCommand, wrongCount } from "./syntax-errors.ts";
import { byteLength, textOf } from "./text.ts";
import { Tokens, type Token } from "./tokens.ts";

export interface ParseOptions {
  /** What messages call the script. */
  file?: string;
  /** Commands of a fork of GodMode9. They take any flags and arguments. */
  extraCommands?: readonly string[];
}

export const DEFAULT_FILE = "script.gm9";

/**
 * Splits a script as the console does. A broken line is no error here: it carries a `problem`. Only a file that the
 * console cannot use at all throws: an empty one, one of 1 MiB or more, or one that is not lines of 8-bit text. So does
 * one whose `file` ends in `.lua`.
 */
export function parseScript(script: string | Uint8Array, options: ParseOptions = {}): Script {
  const { file = DEFAULT_FILE, extraCommands = [] } = options;
  const unusable = fileProblem(script, file);
  if (unusable) throw new CtrkitError(unusable.code, `${file}: ${unusable.message}`, unusable);
  const text = scriptText(script);
  const lines: ScriptLine[] = [];
  let start = 0;
  text.split("\n").forEach((lineText, index) => {
    const parsed = parseLine(new Tokens(text, start), extraCommands);
    const problem = parsed?.syntaxError?.message;
    if (parsed) lines.push({ line: index + 1, text: lineText.replace(/\r$/, ""), ...parsed, problem });
    start += lineText.length + 1;
  });
  return { file, lines };
}

/** Zeros that pad a file read as blank lines on the console. */
export function scriptText(script: string | Uint8Array): string {
  const text = typeof script === "string" ? script : textOf(script);
  const zero = text.indexOf("\0");
  return zero > 0 && !/[^\0]/.test(text.slice(zero)) ? text.slice(0, zero) : text;
}

/** Why the console cannot use a file at all. */
export function fileProblem(script: string | Uint8Array, file: string): (Warning & { code: ErrorCode }) | undefined {
  if (/\.lua$/i.test(file)) {
    const message =
      "This is a Lua script. GodMode9 runs it from v2.2.0 on, but only the older .gm9 language can be checked and run here.";
    return { code: "unsupported", message, fields: { language: "lua" } };
  }
  if (script.length === 0) return { code: "malformed", message: "The file is empty, and GodMode9 does not run it." };
  if ((typeof script === "string" ? byteLength(script) : script.length) > LIMITS.script) {
    const message = `The file is 1 MiB or larger, and GodMode9 does not run it. Keep to ${LIMITS.script} bytes.`;
    return { code: "limit", message };
  }
  const text = scriptText(script);
  if (text.includes("\0")) {
    const isWide = /^(\udcff\udcfe|\udcfe\udcff|[^\0]\0[^\0]\0)/.test(text);
    const found = isWide ? "The file is UTF-16" : "The file has zero bytes, as UTF-16 and binary files do";
    return { code: "malformed", message: `${found}, which GodMode9 cannot read. Save it as UTF-8 without BOM.` };
  }
  if (!/\r[^\r\n]/.test(text) || text.trimEnd().includes("\n")) return undefined;
  const message = "The lines end in CR alone, so GodMode9 sees one line. Save the file with LF or CRLF.";
  return { code: "malformed", message };
}

function parseLine(tokens: Tokens, extraCommands: readonly string[]): Omit<ScriptLine, "line" | "text"> | undefined {
  const first = tokens.next();
  if (!first) return undefined;
  const word = first.quoting === "open" ? `"${first.text}` : first.text;
  if (word.startsWith("#")) return undefined;
  if (word.startsWith("@")) {
    const after = tokens.next();
    const alone = !after || (after.quoting !== "open" && after.text.startsWith("#"));
    return { word, calls: [], ...(alone && { label: word.slice(1) }) };
  }

  const calls: Call[] = [];
  for (let token: Token | undefined = first; token; token = tokens.next()) {
    if (token.quoting === "open") return { word, calls: [...calls, bare(token)], syntaxError: openQuote(token.text) };
    if (/^[#@]/.test(token.text)) break;
    const { call, problem } = parseCall(token, tokens, extraCommands);
    calls.push(call);
    if (problem !== undefined) return { word, calls, syntaxError: problem };
    if (calls.length > 1 && isFlow(call.command?.name)) {
      const message = `${call.command.name} cannot be a condition. Put it on a line of its own.`;
      return { word, calls, syntaxError: { code: "bad-condition", message, fields: { command: call.command.name } } };
    }
    if (!call.command || !takesCommand(call.command)) break;
    tokens.resumeAfter(token);
  }
  return { word, calls };
}

function bare({ text }: Token): Call {
  return { word: text, flags: [], args: [] };
}

function parseCall(name: Token, tokens: Tokens, extraCommands: readonly string[]): { call: Call; problem?: Warning } {
  const word = name.text;
  const extra = extraCommands.includes(word);
  const command = extra || word === "" ? undefined : SCRIPT_COMMANDS.find((row) => row.name.startsWith(word));
  const flags: Call["flags"][number][] = [];
  const args: Argument[] = [];
  const call = { word, command, flags, args };
  const condition = command && takesCommand(command);
  if (condition && command.name === word) return { call };

  // The console would stop at a bad flag or quote first, but the name is the likelier cause.
  if (!command && !extra) return { call, problem: unknownCommand(word) };
  for (let token = tokens.next(); token; token = tokens.next()) {
    if (token.quoting === "open") return { call, problem: openQuote(token.text) };
    if (token.quoting === "none" && token.text.startsWith("#")) break;
    if (token.quoting === "closed" || !token.text.startsWith("-")) {
      args.push(tokens.argument(token));
      continue;
    }
    const letter = letterOf(token.text);
    if (letter !== undefined) flags.push({ word: token.text, letter });
    else if (!extra) return { call, problem: illegalFlag(token.text) };
  }
  if (!command) return { call };

  // Only in full do these three take the rest of the line. Abbreviated, they must first pass as ordinary commands.
  if (condition && args.length !== (command.name === "not" ? 0 : 1)) {
    const message = `${word} is taken for ${command.name}, which cannot be abbreviated. Write it in full.`;
    return { call, problem: { code: "abbreviation", message, fields: { word, command: command.name } } };
  }
  if (!condition && args.length !== command.parameters.length) return { call, problem: wrongCount(command, call) };
  const allowed = [...command.flags, ...COMMON_FLAGS].map(({ letter }) => letter);
  const foreign = flags.find(({ letter }) => !allowed.includes(letter));
  if (foreign) return { call, problem: foreignFlag(command, foreign) };
  return { call: condition ? { ...call, flags: [], args: [] } : call };
}

function letterOf(flag: string): string | undefined {
  if (flag.length <= 2) return /^-([a-z0-5])$/.exec(flag)?.[1];
  return [...LONG_FLAGS].find(([long]) => long.startsWith(flag))?.[1];
}
