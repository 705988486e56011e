import type { Warning } from "@ctrkit/core";
import type { ScriptCommand } from "./commands.ts";
import { hasStrayByte } from "./text.ts";

/** A piece of an argument: text with its escapes resolved, or a `$[NAME]`. */
export type ArgumentPart = string | { readonly variable: string };

export interface Argument {
  /** As it is written, without its quotes. */
  readonly source: string;
  readonly parts: readonly ArgumentPart[];
}

export interface Call {
  /** The name as it is written, which may be an abbreviation. */
  readonly word: string;
  /** The command that the console takes it for. An unknown or extra command has none. */
  readonly command?: ScriptCommand;
  /** Each flag as it is written, and the letter that it means. */
  readonly flags: readonly { readonly word: string; readonly letter: string }[];
  readonly args: readonly Argument[];
}

/** A line that holds a label or a command. */
export interface ScriptLine {
  /** Counted from 1. */
  readonly line: number;
  /** The whole line, without its ending. */
  readonly text: string;
  /** Its first word, without quotes. The console finds blocks by this alone. */
  readonly word: string;
  /** The name after `@`, if the console takes the line for a label. */
  readonly label?: string;
  /** From left to right. All but the last are `if`, `elif` or `not`. */
  readonly calls: readonly Call[];
  /** The syntax error in its last call. It does no harm until the line is reached. */
  readonly problem?: string;
  /** The same with its code, for programs. */
  readonly syntaxError?: Warning;
}

export interface Script {
  /** What messages call it. */
  readonly file: string;
  /** Its lines, without blank ones and comments. */
  readonly lines: readonly ScriptLine[];
}

/** The value of an argument that has no variables. */
export function literalOf(argument: Argument | undefined): string | undefined {
  return argument?.parts.every((part) => typeof part === "string") ? argument.parts.join("") : undefined;
}

export function hasFlag(call: Call | undefined, letter: string): boolean {
  return call?.flags.some((flag) => flag.letter === letter) ?? false;
}

export function variablesIn(argument: Argument): string[] {
  return argument.parts.flatMap((part) => (typeof part === "string" ? [] : [part.variable]));
}

/** Each argument that names a variable to set. */
export function assignmentsIn({ lines }: Script): { line: number; name: Argument }[] {
  return lines.flatMap(({ line, calls }) => {
    const call = calls.at(-1);
    const name = call?.args[call.command?.parameters.indexOf("VAR") ?? -1];
    const isFile = call?.command?.name === "shaget" && /:|\//.test(name?.source ?? "");
    return name && !isFile ? [{ line, name }] : [];
  });
}

/** The first line with an argument that is not UTF-8. */
export function firstStrayLine({ lines }: Script): number | undefined {
  return lines.find(({ calls }) => calls.at(-1)?.args.some(({ source }) => hasStrayByte(source)))?.line;
}
