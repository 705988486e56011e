import { BUILT_IN_VARIABLES, LIMITS } from "../language.ts";
import { assignmentsIn, literalOf, type Argument, type Script } from "../script.ts";

/** Stands for the value of a variable that only a run can tell. No script can hold a zero byte. */
export const UNKNOWN = "\0";

/** A function that expands an argument as far as the script allows: with the variables that only ever get one value. */
export function expander(script: Script): (argument: Argument) => string {
  const values = new Map([["GM9OUT", BUILT_IN_VARIABLES.get("GM9OUT")!.onPc!]]);
  const expand = ({ parts }: Argument): string =>
    parts.map((part) => (typeof part === "string" ? part : (values.get(part.variable) ?? UNKNOWN))).join("");

  const calls = new Map(script.lines.map(({ line, calls }) => [line, calls.at(-1)]));
  const settings = new Map<string | undefined, Argument | undefined>();
  for (const { line, name } of assignmentsIn(script)) {
    const call = calls.get(line)!;
    const key = literalOf(name);
    const value = call.command?.name === "set" ? call.args[1] : undefined;
    settings.set(key, settings.has(key) && settings.get(key)?.source !== value?.source ? undefined : value);
  }
  // A fork's command may set any variable that it names, and a computed name may be any.
  for (const call of calls.values())
    if (!call?.command) call?.args.forEach(({ source }) => settings.set(source, undefined));
  if (settings.has("GM9OUT")) values.clear();
  if (settings.has(undefined)) return expand;
  for (const [name, value] of settings) {
    const text = value && !BUILT_IN_VARIABLES.has(name!) && name !== "FORPATH" ? expand(value) : undefined;
    if (text !== undefined && text.length <= LIMITS.variableValue) values.set(name!, text);
  }
  return expand;
}
