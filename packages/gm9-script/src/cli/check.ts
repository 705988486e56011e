import { CHECK_DETAILS, CHECK_FLAGS, checkScripts, defineCommand } from "@ctrkit/cli";
import { checkScript } from "../check/check.ts";
import { oldestFirmware, parseVersion } from "../firmware.ts";
import { FIRST_RELEASE } from "../language.ts";
import { fileProblem, parseScript } from "../parse.ts";
import { withAdvice } from "./advice.ts";
import { EXTRA_COMMAND, readScript } from "./script-file.ts";

function version(word: string): string {
  parseVersion(word);
  return word;
}

export const check = defineCommand({
  name: "check",
  summary: "Find what will go wrong on the console, without running anything.",
  usage: "(FILE.gm9 | FOLDER)... [--firmware V] [--extra-command NAME]... [--json] [--strict]",
  operands: [1, Infinity],
  flags: {
    firmware: {
      names: ["--firmware"],
      value: "V",
      parse: version,
      help: "The oldest GodMode9 that the scripts must run on, such as 1.8.0.",
    },
    extraCommands: EXTRA_COMMAND,
    ...CHECK_FLAGS,
  },
  details: `${CHECK_DETAILS}\nA note names the oldest GodMode9 that each script needs. With --json, that is its \`needs\`.`,
  run: ({ operands, flags }) =>
    checkScripts(operands, flags, {
      extension: ".gm9",
      async check(file) {
        const source = await readScript(file);
        const options = { ...flags, file };
        const diagnostics = checkScript(source, options).map((found) => ({ ...found, message: withAdvice(found) }));
        if (fileProblem(source, file)) return { diagnostics };
        const needs = oldestFirmware(parseScript(source, options));
        const cause = needs.version === FIRST_RELEASE ? "" : ` (${needs.feature}, line ${needs.line})`;
        return { diagnostics, needs, note: `It needs GodMode9 v${needs.version} or later${cause}.` };
      },
    }),
});
