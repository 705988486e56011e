import { defineCommand, formatColumns, print, usageError } from "@ctrkit/cli";
import { nearestName } from "@ctrkit/core";
import { COMMON_FLAGS, SCRIPT_COMMANDS, usageOf, type ScriptCommand, type ScriptFlag } from "../commands.ts";
import { BUTTONS } from "../language.ts";

export const CONSOLE_ONLY = "Only a console can do it: a PC needs --simulate.";

export const PLACEHOLDERS = [
  ["RANGE", "PATH, PATH@OFFSET or PATH@OFFSET:SIZE. Numbers are hex, and no size means up to the end"],
  ["PATTERN", "A name in which ? is one character and * is one or more"],
  ["VAR", "The name of a variable, without $[ ]"],
  ["COMMAND", "Any command but if, elif, else, end, for, next, goto and labelsel"],
  ["BUTTON", BUTTONS.join(", ")],
] as const;

export function flagHelp({ help, since }: ScriptFlag, command: ScriptCommand): string {
  return since > command.since ? `${help} (since ${since})` : help;
}

function commandHelp(command: ScriptCommand): string {
  const flags = [...command.flags, ...(command.parameters.includes("COMMAND") ? [] : COMMON_FLAGS)];
  const rows = [
    ...PLACEHOLDERS.filter(([name]) => command.parameters.some((parameter) => parameter.endsWith(name))),
    ...flags.map((flag) => [`-${flag.letter}, ${flag.long}`, flagHelp(flag, command)]),
  ];
  const summary = `${command.help} Since GodMode9 v${command.since}.${command.consoleOnly ? ` ${CONSOLE_ONLY}` : ""}`;
  return [usageOf(command), summary, formatColumns(rows, "  ")].join("\n\n");
}

export const commands = defineCommand({
  name: "commands",
  summary: "List the commands of the script language, or explain one.",
  usage: "[NAME]",
  operands: [0, 1],
  flags: {},
  run({ operands: [name] }) {
    if (name === undefined) return print(formatColumns(SCRIPT_COMMANDS.map((row) => [usageOf(row), row.help])));
    const command = SCRIPT_COMMANDS.find((row) => row.name === name);
    if (command) return print(commandHelp(command));
    const names = SCRIPT_COMMANDS.map((row) => row.name);
    const nearest = nearestName(name, names);
    const advice = nearest ? `Did you mean ${nearest}?` : "Leave out the name to list them all.";
    throw usageError(`There is no script command "${name}". ${advice}`);
  },
});
