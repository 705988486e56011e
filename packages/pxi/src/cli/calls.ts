import { usageError } from "@ctrkit/cli";
import { counted } from "@ctrkit/core";
import { type Call, type Command } from "../command.ts";
import { commandTable, RELEASES } from "../releases.ts";
import type { CommandTable } from "../table.ts";

const NUMBER = /^-?(\d+|0x[\da-f]+)$/i;

/** Reads operands such as `SCREENINIT`, `NVRAM_READ:0,16`, `NVRAM_READ:offset=0,length=16` and `99:1`. */
export function parseCalls(table: CommandTable, operands: readonly string[]): Call[] {
  const calls: Call[] = [];
  for (let next = 0; next < operands.length;) {
    const operand = operands[next++]!;
    // Brackets too, so that what `pxi decode` prints can be pasted.
    const [, head = "", tail = ""] = /^#?([^:=(\s]*)[:=(\s]?(.*?)\)?$/s.exec(operand.trim())!;
    const values = tail.split(/[\s,]+/).filter(Boolean);
    if (NUMBER.test(head)) {
      calls.push({ id: parseNumber(head, operand), args: values.map((value) => parseNumber(value, operand)) });
      continue;
    }
    const command = table.find(head);
    if (!command) checkOtherReleases(table, head);
    if (command && head === operand) {
      while (values.length < command.argumentCount && NUMBER.test(operands[next] ?? "")) values.push(operands[next++]!);
    }
    calls.push(command ? namedCall(table, command, values, operand) : table.call(head));
  }
  return calls;
}

function namedCall(table: CommandTable, command: Command, values: readonly string[], operand: string): Call {
  const { name, argumentCount, parameters = [] } = command;
  const pairs = values.map((value) => /^(\w+)=(.*)$/s.exec(value)).filter((pair) => pair !== null);
  const names = parameters.map((parameter) => parameter.name);
  if (pairs.length === 0 && values.length === argumentCount) {
    return table.call(
      name,
      values.map((value) => parseNumber(value, operand)),
    );
  }
  if (values.length === names.length && names.every((wanted) => pairs.some(([, key]) => key === wanted))) {
    return table.call(name, Object.fromEntries(pairs.map(([, key, value]) => [key!, parseNumber(value!, operand)])));
  }
  const form = names.map((key) => (names.length === argumentCount ? key.toUpperCase() : `${key}=N`)).join(",");
  throw usageError(
    `"${operand}": ${name} takes ${counted(argumentCount, "argument")}. Write ${name}${form && ":"}${form}.`,
  );
}

function parseNumber(text: string, operand: string): number {
  if (!NUMBER.test(text))
    throw usageError(`"${operand}": "${text}" is not a number. Write it in decimal, or in hex after 0x.`);
  return text.startsWith("-") ? -Number(text.slice(1)) : Number(text);
}

/** A name from another release is a likelier mistake than a misspelling, and has a better remedy. */
function checkOtherReleases(table: CommandTable, name: string): void {
  const having = RELEASES.map((release: string) => commandTable(release)).filter((other) => other.find(name));
  const newest = (["legacy", "fifo"] as const).flatMap((protocol) => {
    const release = having.findLast((other) => other.protocol === protocol)?.release;
    return release ? [`--release ${release} (${protocol} protocol)`] : [];
  });
  if (newest.length === 0) return;
  throw usageError(`${table.release} has no command ${name}, but other releases do. Use ${newest.join(" or ")}.`);
}

/** Every command that is answered, twice so that each also follows another, then the one that ends the loop. */
export function everyCall(table: CommandTable): Call[] {
  const callsWith = (effect: Command["effect"]): Call[] =>
    table.commands
      .filter((command) => command.effect === effect)
      .map(({ id, argumentCount }) => ({ id, args: Array.from({ length: argumentCount }, (_, i) => i + 1) }));
  return [...callsWith(undefined), ...callsWith(undefined), ...callsWith("exit")];
}
