import { markdownTable } from "@ctrkit/cli";
import { CONSOLE_ONLY, flagHelp, PLACEHOLDERS } from "../src/cli/commands.ts";
import { COMMON_FLAGS, SCRIPT_COMMANDS, usageOf, type ScriptCommand, type ScriptFlag } from "../src/commands.ts";
import { BUILT_IN_VARIABLES } from "../src/language.ts";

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
  const variableRows = [...BUILT_IN_VARIABLES].map(([name, { help, onPc, recomputed, since }]) => [
    `\`${name}\``,
    prose(help),
    onPc === undefined ? "" : `\`${onPc}\``,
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
