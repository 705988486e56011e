import { defineCommand, oneLine, print, printJson, report } from "@ctrkit/cli";
import { counted } from "@ctrkit/core";
import { installFiles, listInstalled } from "@ctrkit/sd/node";
import { advise } from "./advice.ts";
import { userFolderFlag } from "./saves.ts";
import { itemAsJson, jsonFlag, printItems, printResult, tally } from "./sd-report.ts";
import { keyFlags, loadKeys, threadsFlag, warn } from "./shared-flags.ts";
import { batchProgress } from "./summary.ts";

export const install = defineCommand({
  name: "install",
  summary: "Install games, updates and DLC into Azahar, decrypted and checked.",
  usage: "FILE|FOLDER... [--user-dir DIR]",
  details:
    "Saves stay, and a title that is replaced is kept in its folder, under replaced. One that is damaged or lacks a key does not stop the others, and makes the exit code 1. Close the emulator first.",
  operands: [1, Infinity],
  flags: {
    userFolder: userFolderFlag,
    downgrade: { names: ["--force"], help: "Install a title even if the emulator has a newer version" },
    threads: threadsFlag,
    ...keyFlags,
  },
  async run({ flags, operands }) {
    const options = { ...flags, keys: await loadKeys(flags), onProgress: batchProgress(), onWarning: warn };
    const outcomes: string[] = [];
    for await (const result of installFiles(operands, options)) {
      const { file, outcome, reason, error } = result;
      outcomes.push(outcome);
      printResult(result, "installed");
      if (reason) print(oneLine(`  ${reason}`));
      if (outcome === "kept")
        print(
          "  The emulator has a newer version, or just got another file of this one. To replace it, name this file with --force.",
        );
      if (error) report("error", error.message.includes(file) ? advise(error) : `${file}: ${advise(error)}`);
    }
    print(tally(`Installed ${counted(outcomes.filter((each) => each === "imported").length, "title")}.`, outcomes));
    return outcomes.includes("failed") || outcomes.every((each) => each === "skipped") ? 1 : 0;
  },
});

export const installed = defineCommand({
  name: "installed",
  summary: "Show the games, updates, DLC, saves and extdata that Azahar has.",
  usage: "[--json] [--user-dir DIR]",
  flags: { json: jsonFlag, userFolder: userFolderFlag },
  async run({ flags: { json, userFolder } }) {
    const items = await listInstalled({ userFolder, onWarning: warn });
    if (json) printJson(items.map(itemAsJson));
    else if (items.length > 0) printItems(items);
    else print("The emulator has no titles and no saves. makerom install puts a game there.");
  },
});
