import { defineCommand, oneLine, oneOf, print, printJson, usageError } from "@ctrkit/cli";
import { bytesSource, writeSource } from "@ctrkit/core";
import { fileSink } from "@ctrkit/core/node";
import { parseTitleId } from "@ctrkit/ncch";
import { KEYS_SCRIPT, listCard, writeCardCia, type CardItemKind } from "@ctrkit/sd";
import { importCard, readCard, refuseOnCard, type ImportedItem, type MountedCard } from "@ctrkit/sd/node";
import { join } from "node:path";
import { storedChain } from "../node/store.ts";
import { cardFlag, userFolderFlag } from "./saves.ts";
import { itemAsJson, jsonFlag, labelOf, printItems, printResult, printSummary } from "./sd-report.ts";
import { keepDamagedFlag, keyFlags, taskOf, warn } from "./shared-flags.ts";
import { batchProgress } from "./summary.ts";

const KINDS = { saves: "save", extdata: "extdata", titles: "title" } as const;
const CARD_HELP =
  "CARD is the card's drive, or a copy of it, and is never written to. It needs boot9.bin and movable.sed, among your keys or on the card: makerom sd script helps to get them.";
const forceFlag = { names: ["--force"], help: "Replace the output if it exists" } as const;

function parseKinds(list: string): CardItemKind[] {
  // PowerShell passes an unquoted list on with spaces.
  return list.split(/[, ]+/).map((word) => KINDS[oneOf(["saves", "extdata", "titles"])(word)]);
}

async function cardAt(path: string, flags: { keys?: string; development?: true }): Promise<MountedCard> {
  return readCard(path, { keyFolder: flags.keys, development: flags.development, onWarning: warn });
}

export const sdList = defineCommand({
  name: "sd list",
  summary: "Show the games, saves and extdata on a console's SD card, and what the keys at hand can import.",
  usage: "CARD [--json]",
  details: CARD_HELP,
  operands: [1, 1],
  flags: { json: jsonFlag, ...keyFlags },
  async run({ flags, operands: [path = ""] }) {
    const items = await listCard(await cardAt(path, flags));
    if (flags.json) printJson(items.map(itemAsJson));
    else printItems(items);
  },
});

export const sdImport = defineCommand({
  name: "sd import",
  summary: "Copy the games, saves and extdata of a console's SD card into Azahar, decrypted.",
  usage: "CARD [TITLE_ID...] [--only saves,extdata,titles] [--user-dir DIR]",
  details: `${CARD_HELP}\n\nA game's id brings its update, DLC and extdata too. Whatever is replaced is kept, as NAME.backup-N. The exit code is 1 if anything is damaged, lacks a key or cannot be written. Running it again does only what is left.`,
  operands: [1, Infinity],
  flags: {
    kinds: {
      names: ["--only"],
      value: "KINDS",
      parse: parseKinds,
      help: "Any of saves, extdata and titles, with commas between",
    },
    userFolder: userFolderFlag,
    replaceSaves: {
      names: ["--replace-saves"],
      help: "Use the card's saves and extdata even where the emulator has its own",
    },
    keepDamaged: keepDamagedFlag,
    ...keyFlags,
  },
  async run({ flags, operands: [path = "", ...words] }) {
    const ids = words.length > 0 ? words.map(parseTitleId) : undefined;
    const results: ImportedItem[] = [];
    const options = { ...flags, ids, onWarning: warn, onProgress: batchProgress(labelOf) };
    for await (const result of importCard(await cardAt(path, flags), options)) {
      results.push(result);
      printResult(result);
    }
    printSummary(results);
    return results.some(({ outcome }) => outcome === "failed") ? 1 : 0;
  },
});

export const sdCia = defineCommand({
  name: "sd cia",
  summary: "Make a decrypted CIA of one game, update or DLC on a console's SD card.",
  usage: "CARD TITLE_ID -o OUT.cia",
  details: CARD_HELP,
  operands: [2, 2],
  flags: {
    output: { names: ["-o", "--output"], value: "FILE", help: "The output. By default TITLE_ID.cia" },
    overwrite: forceFlag,
    ...keyFlags,
  },
  async run({ flags, operands: [path = "", word = ""] }) {
    const titleId = parseTitleId(word);
    const { output = `${word}.cia`, overwrite } = flags;
    const card = await cardAt(path, flags);
    refuseOnCard(card, output);
    const certificates = await storedChain({}, flags.development);
    const sink = await fileSink(output, { overwrite });
    await writeCardCia(sink, card, titleId, { certificates, ...taskOf(output), onWarning: warn });
    print(oneLine(`Wrote ${output}`));
  },
});

export const sdScript = defineCommand({
  name: "sd script",
  summary: "Write the GodMode9 script that copies a console's keys to its SD card.",
  usage: "-o DIR",
  details: "It becomes DIR/gm9/scripts/ctrkit-keys.gm9. The other sd commands find the keys where it leaves them.",
  flags: {
    output: cardFlag,
    overwrite: forceFlag,
  },
  async run({ flags: { output, overwrite } }) {
    if (output === undefined) throw usageError("-o is missing. Name the SD card, or a folder.");
    const path = join(output, "gm9", "scripts", "ctrkit-keys.gm9");
    await writeSource(await fileSink(path, { overwrite, flush: true }), bytesSource(KEYS_SCRIPT));
    print(oneLine(`Wrote ${path}`));
    print(
      "Put the card into the console, and hold START as you turn it on. In GodMode9, press HOME and choose Scripts, then ctrkit-keys.",
    );
  },
});
