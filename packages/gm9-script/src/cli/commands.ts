import { defineCommand, formatColumns, markdownTable, print, usageError } from "@ctrkit/cli";
import { nearestName } from "@ctrkit/core";
import { COMMON_FLAGS, SCRIPT_COMMANDS, usageOf, type ScriptCommand, type ScriptFlag } from "../commands.ts";
import { BUILT_IN_VARIABLES, BUTTONS } from "../language.ts";

const CONSOLE_ONLY = "Only a console can do it: a PC needs --simulate.";

const PLACEHOLDERS = [
  ["RANGE", "PATH, PATH@OFFSET or PATH@OFFSET:SIZE. Numbers are hex, and no size means up to the end"],
  ["PATTERN", "A name in which ? is one character and * is one or more"],
  ["VAR", "The name of a variable, without $[ ]"],
  ["COMMAND", "Any command but if, elif, else, end, for, next, goto and labelsel"],
  ["BUTTON", BUTTONS.join(", ")],
] as const;

function flagHelp({ help, since }: ScriptFlag, command: ScriptCommand): string {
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

/** The reference page of the language. A test keeps the one under docs/ equal to it. */
export function languagePage(): string {
  const prose = (text: string): string => text.replace(/[*_$]/g, "\\$&");
  const flagCell = (flag: ScriptFlag): string => `\`-${flag.letter}\`, \`${flag.long}\``;
  const commandRow = (command: ScriptCommand): string[] => [
    `\`${usageOf(command)}\``,
    [
      prose(command.help),
      ...command.flags.map((flag) => `${flagCell(flag)}: ${prose(flagHelp(flag, command))}.`),
      ...(command.consoleOnly ? [CONSOLE_ONLY] : []),
    ].join("<br>"),
    command.since,
  ];
  const variableRows = [...BUILT_IN_VARIABLES].map(([name, { help, standIn, recomputed, since }]) => [
    `\`${name}\``,
    prose(help),
    standIn === undefined ? "" : `\`${standIn}\``,
    recomputed || name === "NULL" ? "no" : "yes",
    since,
  ]);
  const blocks = [
    "# GodMode9 script commands",
    "<!-- Made from the command table. To update it, run: pnpm vitest run -u -->",
    "The commands, in the order in which GodMode9 matches an abbreviation. [The guide](../gm9-scripts.md) has the rules of the language.",
    "## Commands",
    markdownTable([["Command", "Meaning", "Since"], ...SCRIPT_COMMANDS.map(commandRow)]),
    markdownTable([["Placeholder", "Meaning"], ...PLACEHOLDERS.map(([name, help]) => [`\`${name}\``, prose(help)])]),
    markdownTable([["Flag of every command", "Meaning"], ...COMMON_FLAGS.map((flag) => [flagCell(flag), flag.help])]),
    "## Built-in variables",
    "`--var NAME=VALUE` replaces any of them but NULL.",
    markdownTable([["Variable", "Value", "On a PC", "A script can set it", "Since"], ...variableRows]),
  ];
  return `${blocks.join("\n\n")}\n`;
}
