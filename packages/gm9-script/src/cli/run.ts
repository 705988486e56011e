import { assignment, defineCommand, integer, oneLine, print, progressLine, report, writeOutput } from "@ctrkit/cli";
import { onExit } from "@ctrkit/core/node";
import { findKeys } from "@ctrkit/crypto/node";
import { openPrompts } from "@ctrkit/script-host/node";
import { DEFAULT_MAX_STEPS, type RunScriptOptions } from "../machine/options.ts";
import { parseScript } from "../parse.ts";
import { runScript } from "../run/run.ts";
import { withAdvice } from "./advice.ts";
import { driveFlag, Folders, imageFlag } from "./drives.ts";
import { failureFlag, sizeFlag } from "./faults.ts";
import { EXTRA_COMMAND, readScript } from "./script-file.ts";

export const run = defineCommand({
  name: "run",
  summary: "Run a script, with folders as the console's drives.",
  usage: "FILE --drive 0=DIR... [--answers JSON] [--var NAME=VALUE]... [--dry-run] [--trace]",
  operands: [1, 1],
  flags: {
    drives: {
      names: ["--drive"],
      value: "D=DIR",
      parse: driveFlag,
      repeat: true,
      help: "A folder as a drive: 0 is the SD card, 1 SysNAND. Drive 9 is in memory unless it is given.",
    },
    images: {
      names: ["--image"],
      value: "[D=]PATH=DIR",
      parse: imageFlag,
      repeat: true,
      help: "A folder as what imgmount finds in PATH. It appears as drive D, or else as 7, D, F, G, I, K and T.",
    },
    answers: {
      names: ["--answers"],
      value: "JSON",
      help: "An array, or a file with one: 1 or 0 for a choice, an index or a label for a menu, text, null to cancel.",
    },
    variables: {
      names: ["--var"],
      value: "NAME=VALUE",
      parse: assignment,
      repeat: true,
      help: "Sets a variable, built-in ones such as ONTYPE and DATESTAMP included.",
    },
    dryRun: { names: ["--dry-run"], help: "Lists the changes and makes none." },
    trace: { names: ["--trace"], help: "Shows each command on standard error, with its variables filled in." },
    simulate: {
      names: ["--simulate"],
      help: "Lets what only a console can do succeed and do nothing. After that, only a dry run can change files that exist.",
    },
    unlock: { names: ["--unlock"], help: "Writes to NAND and other protected areas without asking." },
    failures: {
      names: ["--fail"],
      value: "LINE|COMMAND[:N]",
      parse: failureFlag,
      repeat: true,
      help: "Makes a command fail and do nothing: the one on that line, or each of that name. With :N, only the Nth time.",
    },
    sdFree: {
      names: ["--sd-free"],
      value: "SIZE",
      parse: sizeFlag,
      help: "Lets drive 0 fill up after this many bytes, such as 0, 512K or 1.5G.",
    },
    maxSteps: {
      names: ["--max-steps"],
      value: "N",
      parse: integer(1, Number.MAX_SAFE_INTEGER),
      help: `Stops after this many lines. The default is ${DEFAULT_MAX_STEPS}.`,
    },
    keys: {
      names: ["--keys"],
      value: "DIR|FILE",
      help: "Your key file, or the folder with them. By default: $MAKEROM_HOME, the current folder and ~/.3ds.",
    },
    extraCommands: EXTRA_COMMAND,
  },
  details:
    "What the script shows goes to standard output. The last line on standard error says why the run ended. The exit\n" +
    "code is 0 if the script reached its end, reboot, poweroff or boot, and 1 otherwise.",
  async run({ operands, flags }) {
    const file = operands[0]!;
    const script = parseScript(await readScript(file), { file, extraCommands: flags.extraCommands });
    for (const failure of flags.failures) failure.checkIn(script);
    const folders = new Folders(flags.drives, flags.images, flags.dryRun ?? false);
    const prompts = openPrompts(flags.answers, { write: writeOutput, name: "--answers" });
    const currentFolder = folders.folderOf(file);
    const trace: RunScriptOptions["onStep"] = ({ line, text }) =>
      process.stderr.write(`${oneLine(`+ ${file}:${line}: ${text}`)}\n`);

    // Held for the whole run, it also keeps a signal from falling between the listeners of two files.
    const release = onExit(() => folders.rescueRamDrive());
    const result = await runScript(script, {
      ...flags,
      drives: folders.drives,
      images: folders.images,
      prompts,
      variables: [...(currentFolder === undefined ? [] : [["CURRDIR", currentFolder] as const]), ...flags.variables],
      keys: await findKeys({ folder: flags.keys }),
      shouldFail: (step) => flags.failures.filter((failure) => failure.strikes(step)).length > 0,
      onStep: flags.trace && trace,
      onProgress: progressLine(file),
      onWarning: (warning) => report("warning", oneLine(`${file}:${warning.line}: ${withAdvice(warning)}`)),
    });

    folders.rescueRamDrive({ hasEnded: result.ok });
    release();
    if (flags.dryRun) {
      const changes = folders.changes().map((change) => `would ${oneLine(change)}`);
      print(changes.join("\n") || "would change nothing");
    }
    if (result.ok && prompts.unused.length > 0) {
      report("warning", oneLine(`No prompt took these answers: ${JSON.stringify(prompts.unused)}`));
    }
    for (const { word, struck } of flags.failures) {
      if (!struck) report("warning", oneLine(`--fail ${word} met no command, so nothing was made to fail.`));
    }
    report(result.ok ? "note" : "error", oneLine(`${file}:${result.line}: ${withAdvice(result)}`));
    return result.ok ? 0 : 1;
  },
});
