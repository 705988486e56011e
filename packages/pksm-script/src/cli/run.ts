import { dirname } from "node:path";
import { defineCommand, integer, oneLine, report, usageError, writeOutput, type FlagValues } from "@ctrkit/cli";
import { counted, CtrkitError, equalBytes, type Diagnostic } from "@ctrkit/core";
import { runInterruptibly, withUndo, writeTogether } from "@ctrkit/core/node";
import { stopsLoading } from "@ctrkit/picoc";
import { describeChanges, openAnySave, type Save, type SaveChange } from "@ctrkit/pksm-save";
import { openPrompts, readStandardInput } from "@ctrkit/script-host/node";
import { diffSaves } from "../patch/diff.ts";
import { describeRange } from "../patch/format.ts";
import { checkScript, isForPksm, runScript } from "../script.ts";
import type { CardFile } from "../session/bank.ts";
import type { RunScriptOptions } from "../session/options.ts";
import { explain } from "./advice.ts";
import { Card } from "./card.ts";
import { changeLine, coveredBy, describeSection } from "./changes.ts";
import { checkGame } from "./game-folder.ts";
import { blockingNetwork, DEFAULT_ENDPOINT, parseEndpoint } from "./network.ts";
import { loadSave, OUTPUT_FLAGS, prepareOutput, SCRIPT_FLAGS } from "./saves.ts";
import { API_FLAG, includesOf, pathInside, readSource } from "./sources.ts";

const FLAGS = {
  save: { names: ["--save"], value: "SAVE", help: "The save that the script edits: a file, or a Checkpoint folder." },
  ...OUTPUT_FLAGS,
  dryRun: { names: ["--dry-run"], help: "Show what would change, and write neither the save nor the card." },
  ...SCRIPT_FLAGS,
  answers: {
    names: ["--answers"],
    value: "JSON",
    help: "A JSON array, or a file that holds one. Prompts that return something take from it in order.",
  },
  sd: { names: ["--sd"], value: "DIR", help: "The folder that stands for the SD card. Without it the card is empty." },
  seed: {
    names: ["--seed"],
    value: "N",
    parse: integer(0, 0xffffffff),
    help: "Make the run repeatable: seed the random numbers, and stop the clock at N seconds after 1970.",
  },
  api: API_FLAG,
  keepGoing: {
    names: ["--keep-going"],
    help: "Carry on after a read or write out of bounds, as the console would (such a read gives zeros), and run C that picoC cannot load.",
  },
  maxSteps: {
    names: ["--max-steps"],
    value: "N",
    parse: integer(1, Number.MAX_SAFE_INTEGER),
    help: "Stop after N steps. A turn of a loop is one, and a library call more. The default is 500 million.",
  },
  allowNetwork: { names: ["--allow-network"], help: "Let the script listen, connect and download." },
  listen: {
    names: ["--listen"],
    value: "ADDRESS[:PORT]",
    parse: parseEndpoint,
    help: `Where the script receives. The default is ${DEFAULT_ENDPOINT.address}:${DEFAULT_ENDPOINT.port}.`,
  },
} as const;

type Flags = FlagValues<typeof FLAGS>;

const RANGES_SHOWN = 8;

function warnOf(found: Diagnostic): void {
  report("warning", oneLine(`${found.file}:${found.line}: ${explain(found)}`));
}

/** A run follows C, so it would pass lines at which PKSM stops. What is wrong in any C, it finds by itself. */
function checkFirst(source: string, options: RunScriptOptions): void {
  const found = checkScript(source, options).filter((each) => each.code !== "invalid" || stopsLoading(each));
  const errors = found.filter(({ severity }) => severity === "error");
  const fatal = options.keepGoing ? undefined : errors.find(stopsLoading);
  if (fatal) {
    const message = `${fatal.file}:${fatal.line}: PKSM cannot load the script: ${fatal.message}`;
    throw new CtrkitError("script", oneLine(message), { remedy: "run-as-c" });
  }
  errors.forEach(warnOf);
  const doubts = found.length - errors.length;
  if (doubts > 0) report("note", `PKSM may get another result: pksm-script check has ${counted(doubts, "warning")}.`);
}

function describeEdits(before: Save, after: Save, changes: readonly SaveChange[]): string[] {
  if (equalBytes(before.bytes, after.bytes)) return ["The script changed nothing in the save."];
  const isDescribed = coveredBy(changes);
  const ranges = diffSaves([before, after])
    .filter(({ offset, values }) => !isDescribed(offset, values[0]!.length))
    .map(({ offset, values }) => describeRange(offset, values[0]!.length) + describeSection(before, offset));
  const more = ranges.length > RANGES_SHOWN ? ` and ${counted(ranges.length - RANGES_SHOWN, "more range")}` : "";
  const raw = `The script ${changes.length > 0 ? "also " : ""}changed ${ranges.slice(0, RANGES_SHOWN).join(", ")}${more}.`;
  const lines = [...changes.map(changeLine), ...(ranges.length > 0 ? [raw] : [])];
  return lines.length > 0 ? lines : ["Only checksums, counters or an inactive copy changed."];
}

function hostOptions(file: string, savePath: string | undefined, flags: Flags): RunScriptOptions {
  const { sd, seed } = flags;
  const onCard = (path: string | undefined): string | undefined => sd && path && pathInside(sd, path);
  return {
    file,
    api: flags.api,
    readInclude: includesOf(file, sd),
    directory: onCard(dirname(file)),
    savePath: onCard(savePath),
    network: flags.allowNetwork && blockingNetwork(flags.listen ?? DEFAULT_ENDPOINT),
    maxSteps: flags.maxSteps,
    keepGoing: flags.keepGoing,
    keepDamaged: flags.keepDamaged,
    seed,
    now: seed === undefined ? Date.now : () => seed * 1000,
    stdin: () => readStandardInput(),
    stdout: writeOutput,
    stderr: (bytes) => void process.stderr.write(bytes),
  };
}

export const run = defineCommand({
  name: "run",
  summary: "Run a C script on a save, or a plain C program.",
  usage: "SCRIPT.c [--save SAVE -o OUT] [--answers JSON] [--sd DIR] [--seed N] [--dry-run] [-- ARGS]",
  operands: [1, 1],
  takesRest: true,
  flags: FLAGS,
  details:
    "Standard output and the exit code are the script's own. Prompts and messages go to standard error, and are\n" +
    "interactive on a terminal. The save is re-signed and written only if the script returns 0, together with any bank.",
  async run({ operands, flags, rest }) {
    const file = operands[0]!;
    if (flags.listen && !flags.allowNetwork) throw usageError("--listen needs --allow-network.");
    if (flags.save === undefined && (flags.output !== undefined || flags.inPlace)) {
      throw usageError("There is no save to write. Add --save SAVE.");
    }
    const source = await readSource(file);
    const input = flags.save === undefined ? undefined : await loadSave(flags.save);
    const save = input?.save;
    const before = save && openAnySave(save.bytes);
    const write = input && (await prepareOutput(input, flags, [file]));
    if (save && !flags.anyGame) checkGame(file, save);
    if (!save && isForPksm(source) && /\*\s*argv\[0\]/.test(source))
      report("warning", "Without --save, argv[0] is the file's name, not the game's version.");
    const options = hostOptions(file, input?.path, flags);
    if (isForPksm(source)) checkFirst(source, options);
    const prompts = openPrompts(flags.answers, { name: "--answers" });
    const card = new Card(flags);
    const onWarning = (found: Diagnostic): void => {
      card.hasSkipped ||= found.code === "pokemon-skipped";
      warnOf(found);
    };
    const onBanks = (files: CardFile[]): void => void (card.banks = files);

    const runAndWrite = async (): Promise<number> => {
      const host = { args: rest, save, prompts, sd: card.drive, onWarning, onBanks };
      const { exitCode } = runInterruptibly(() => runScript(source, { ...options, ...host }));
      const { unused } = prompts;
      if (unused.length > 0) report("warning", `The script did not ask for the answers ${JSON.stringify(unused)}.`);
      card.reportUnwritten();
      if (!write) return card.writeBanks(writeTogether).then(() => exitCode & 0xff);
      if (exitCode !== 0) {
        card.putBack();
        report("error", `The script returned ${exitCode}, so the save was not written.`);
        // 256 would reach the shell as 0, which promises a save.
        return exitCode & 0xff || 1;
      }
      const changes = describeChanges(before!, save!);
      card.refuseLoss(changes);
      const outcome = await card.writeBanks(write);
      for (const line of [...describeEdits(before!, save!, changes), outcome]) report("note", line);
      return 0;
    };
    return write ? withUndo(() => card.putBack(), runAndWrite) : runAndWrite();
  },
});
