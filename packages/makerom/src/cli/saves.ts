import { defineCommand, oneLine, oneOf, print, report, usageError } from "@ctrkit/cli";
import { counted, type Source } from "@ctrkit/core";
import type { Keys } from "@ctrkit/crypto";
import { parseTitleId } from "@ctrkit/ncch";
import { exportBackup, exportBackups, importBackups } from "@ctrkit/sd/node";
import { describeImage } from "@ctrkit/title";
import { openInput } from "@ctrkit/title/node";
import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { advise } from "./advice.ts";
import { tally } from "./sd-report.ts";
import { keepDamagedFlag, keyFlags, loadKeys, taskOf, warn } from "./shared-flags.ts";

export const userFolderFlag = {
  names: ["--user-dir"],
  value: "DIR",
  help: "The emulator's user folder, which holds sdmc. By default that of Azahar, Lime3DS or Citra is found",
} as const;

export const cardFlag = {
  names: ["-o", "--output"],
  value: "DIR",
  help: "The SD card, or a folder to copy onto it later",
} as const;

const parseKind = oneOf(["save", "extdata"]);

interface Game {
  readonly titleId: bigint;
  readonly saveDataSize?: number;
  readonly game?: Source;
  readonly keys?: Keys;
}

/** A game by its id or by its file. A folder may be named after the id. */
async function gameOf(word: string, flags: Parameters<typeof loadKeys>[0]): Promise<Game> {
  if (!/[./\\]/.test(word) && !(existsSync(word) && statSync(word).isFile())) return { titleId: parseTitleId(word) };
  const game = await openInput(word, taskOf(word));
  const keys = await loadKeys(flags);
  const { titleId, saveDataSize } = await describeImage(game, { keys });
  if (titleId === undefined) throw usageError(`${word}: it has no title id. Name a CIA, card image or CXI.`);
  return { titleId, saveDataSize, game, keys };
}

export const importSave = defineCommand({
  name: "import-save",
  summary: "Put backups of Checkpoint or JKSM, or another emulator's saves, where Azahar and Citra look for it.",
  usage: "BACKUP... [--title ID|FILE] [--user-dir DIR]",
  details:
    "BACKUP is a folder or a zip, of a save or of extdata, or a decrypted 00000001.sav. It may hold the backups of many games, or be another emulator's user folder. A save that is there already is kept beside it, as 00000001.backup-N. Close the emulator first.",
  operands: [1, Infinity],
  flags: {
    title: {
      names: ["--title"],
      value: "ID|FILE",
      help: "The game: its 16 hex digits, or its CIA, card image or CXI. By default what the folder's name says",
    },
    userFolder: userFolderFlag,
    kind: {
      names: ["--kind"],
      value: "KIND",
      parse: parseKind,
      help: "save or extdata. By default what the path says, else save",
    },
    asIs: { names: ["--as-is"], help: "Take exactly this folder or zip, even if it looks like something else" },
    keepDamaged: keepDamagedFlag,
    ...keyFlags,
  },
  async run({ flags, operands }) {
    const game = flags.title === undefined ? {} : await gameOf(flags.title, flags);
    const options = { ...flags, ...game, ...taskOf("Importing"), onWarning: warn };
    const outcomes: string[] = [];
    let isEstimated = false;
    for await (const result of importBackups(operands, options)) {
      outcomes.push("error" in result ? "failed" : result.outcome);
      if ("error" in result) {
        report("error", advise(result.error));
        continue;
      }
      const { backup, kind, outcome, folder, previous, estimatedFormat } = result;
      if (operands.length > 1 || backup !== resolve(operands[0]!)) print(oneLine(`Found a backup in ${backup}`));
      print(
        oneLine(outcome === "imported" ? `Imported the ${kind} into ${folder}` : `The ${kind} is in ${folder} already`),
      );
      if (previous !== undefined) print(oneLine(`The ${kind} that was there is now ${previous}`));
      isEstimated ||= estimatedFormat;
    }
    if (isEstimated)
      report(
        "note",
        "If a game that had not saved here before calls its save corrupt, let it save once and import again.",
      );
    const imported = outcomes.filter((outcome) => outcome === "imported").length;
    if (outcomes.length > 1) print(tally(`Imported ${counted(imported, "backup")}.`, outcomes));
    return outcomes.includes("failed") ? 1 : 0;
  },
});

export const exportSave = defineCommand({
  name: "export-save",
  summary: "Copy a game's save and extdata from the emulator to an SD card, as a backup that Checkpoint lists.",
  usage: "ID|FILE|--all -o DIR [--user-dir DIR]",
  details:
    "Name the game by its 16 hex digits, or by its CIA, card image or CXI. The backup is a new folder in DIR/3ds/Checkpoint, and nothing is replaced.",
  operands: [0, 1],
  flags: {
    output: cardFlag,
    all: { names: ["--all"], help: "Every game that has a save" },
    userFolder: userFolderFlag,
    ...keyFlags,
  },
  async run({ flags, operands: [title] }) {
    const { output, all, userFolder } = flags;
    if ((title === undefined) === !all) throw usageError("Name one game, or give --all.");
    if (output === undefined) throw usageError("-o is missing. Name the SD card, or a folder.");
    const options = { userFolder, ...taskOf("Exporting"), onWarning: warn };
    const game = title === undefined ? undefined : await gameOf(title, flags);
    let hasFailed = false;
    for await (const result of game
      ? await exportBackup(output, { ...game, ...options })
      : exportBackups(output, options)) {
      hasFailed ||= "error" in result;
      if ("error" in result) report("error", advise(result.error));
      else print(oneLine(`Exported the ${result.kind} to ${result.folder}`));
    }
    report("note", "A game must have saved once on the console. Back that up in Checkpoint before you restore this.");
    return hasFailed ? 1 : 0;
  },
});
