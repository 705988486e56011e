import { defineCommand, oneLine, print, printJson } from "@ctrkit/cli";
import { counted, formatSize } from "@ctrkit/core";
import { checkListing, listImage } from "@ctrkit/title";
import { openInput } from "@ctrkit/title/node";
import { extractImage } from "../node/extract.ts";
import { keepDamagedFlag, keyFlags, loadKeys, taskOf, warn } from "./shared-flags.ts";

const PATTERN_HELP =
  "A pattern may hold `*` and `?`, and covers whole names at any depth: `icon.png`, `'*.bin'`, `romfs/maps`. A folder brings all that it holds.";

export const ls = defineCommand({
  name: "ls",
  summary: "List the files that extract would write, with their sizes.",
  usage: "FILE [PATTERN...] [--json]",
  details: PATTERN_HELP,
  operands: [1, Infinity],
  pathOperands: 1,
  flags: { json: { names: ["--json"], help: "Print a list with the path and the size of each file" }, ...keyFlags },
  async run({ flags, operands: [path = "", ...patterns] }) {
    const source = await openInput(path, taskOf(path));
    const listing = await listImage(source, { keys: await loadKeys(flags), patterns, keepDamaged: true });
    const files = listing.files.map(({ path, data }) => ({ path: path.slice(1), size: data.size }));
    if (flags.json) printJson(files);
    else if (files.length > 0)
      print(files.map(({ path, size }) => `${String(size).padStart(11)}  ${oneLine(path)}`).join("\n"));
    checkListing(source, listing, { patterns });
    [...listing.problems, ...listing.warnings].forEach(warn);
  },
});

export const extract = defineCommand({
  name: "extract",
  summary: "Write the parts and files of an image into a folder, decrypted.",
  usage: "FILE DIR [PATTERN...]",
  details: `An NCCH gives exheader.bin, logo.bin, plain.bin, icon.png, banner.png, banner.wav, exefs/ and romfs/. A CIA or card image gives one such folder for each content index. A 3DSX gives code.bin, icon.bin, icon.png and romfs/. A decrypted save gives its files. Edit what a title gave, and makerom patch FILE --mod DIR puts it back.\n\n${PATTERN_HELP}`,
  operands: [2, Infinity],
  pathOperands: 1,
  flags: {
    raw: {
      names: ["--raw"],
      help: "For other patchers: each content whole, and its exheader.bin, exefs.bin and romfs.bin",
    },
    force: { names: ["--force"], help: "Replace files that are there already and differ" },
    keepDamaged: keepDamagedFlag,
    ...keyFlags,
  },
  async run({ flags, operands: [path = "", folder = "", ...patterns] }) {
    const options = {
      keys: await loadKeys(flags),
      patterns,
      raw: flags.raw,
      overwrite: flags.force,
      keepDamaged: flags.keepDamaged,
      onWarning: warn,
      ...taskOf(path),
    };
    const { files } = await extractImage(await openInput(path, taskOf(path)), folder, options);
    const size = files.reduce((sum, { data }) => sum + data.size, 0);
    print(oneLine(`Extracted ${counted(files.length, "file")} (${formatSize(size)}) into ${folder}`));
  },
});
