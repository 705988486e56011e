import { defineCommand, keepHeapSmall, printJson, usageError } from "@ctrkit/cli";
import type { Warning } from "@ctrkit/core";
import { fileSink, fileSource } from "@ctrkit/core/node";
import { diffImages, openTitle, parseUniqueId, parseVersion, patchImage, planPatch } from "@ctrkit/title";
import type { PatchOptions, PatchReport } from "@ctrkit/title";
import { openInput, readMod, writeMod } from "@ctrkit/title/node";
import { basename } from "node:path";
import { storedChain } from "../node/store.ts";
import { printDiff, printMod, printPatch } from "./mods-report.ts";
import { keepDamagedFlag, keyFlags, loadKeys, parseFormat, taskOf, threadsFlag, warn } from "./shared-flags.ts";

export const patch = defineCommand({
  name: "patch",
  summary: "Bake mods, translations or edited files into a title, or give it another name, icon, id or version.",
  usage: "GAME -o OUT [--mod MOD]... [--title NAME] [--icon FILE] [--beside] [--version X.Y.Z]",
  details:
    "GAME is a CIA, card image or CXI, and is not changed. A mod is an xdelta or BPS patch, a LayeredFS mod for Luma3DS or Azahar, or a folder that extract wrote, zipped or not. A patch is tried on every form and part of the dump. Where a download holds several variants, add one to its path: --mod mod.zip/Hard. To delete a RomFS file, put an empty NAME.stub in its place.",
  operands: [1, 1],
  flags: {
    output: { names: ["-o", "--output"], value: "FILE", help: "Where to write. Its extension picks the format" },
    mods: {
      names: ["--mod"],
      value: "MOD",
      repeat: true,
      help: "A folder, a zip or a patch. Each applies to the result of those before it",
    },
    name: { names: ["--title"], value: "NAME", help: "The name that the HOME Menu shows, in all languages" },
    icon: { names: ["--icon"], value: "FILE", help: "A PNG or JPEG of any size, or an SMDH, for the icon" },
    beside: {
      names: ["--beside"],
      help: "Install beside the original, with a save of its own. The id follows from --title",
    },
    uniqueId: {
      names: ["--unique-id"],
      value: "ID",
      parse: (word: string) => parseUniqueId(word),
      help: "The same, under an id that you choose, such as 0xf1234",
    },
    version: { names: ["--version"], value: "X.Y.Z", parse: parseVersion, help: "Up to 63.63.15" },
    format: {
      names: ["--to", "-f"],
      value: "FORMAT",
      parse: parseFormat,
      help: "cia, cci, cxi, zcia, zcci or zcxi, whatever the extension",
    },
    quick: { names: ["--quick"], help: "Do not check the parts of the RomFS that stay as they are" },
    dryRun: { names: ["--dry-run"], help: "Say what would change, and write nothing" },
    json: { names: ["--json"], help: "Print the changes and the unused files as JSON" },
    overwrite: { names: ["--force"], help: "Replace an output that exists" },
    ...keyFlags,
    threads: threadsFlag,
  },
  async run({ flags, operands: [game = ""] }) {
    keepHeapSmall();
    const { name, icon, version, output, dryRun } = flags;
    const uniqueId = flags.uniqueId ?? (flags.beside && "derive");
    if (flags.mods.length === 0 && [name, icon, uniqueId, version].every((value) => value === undefined))
      throw usageError("There is nothing to change. Add --mod, --title, --icon, --unique-id or --version.");
    if (output === undefined && !dryRun)
      throw usageError("-o is missing. Name the file to write, such as -o modded.cia.");
    if (/[\\/]$/.test(output ?? "")) throw usageError(`-o names a file here, such as ${output}${basename(game)}.`);

    // They wait, so that they follow a long list of changes.
    const warnings: Warning[] = [];
    const task = { ...taskOf(game, flags.threads), onWarning: (warning: Warning): void => void warnings.push(warning) };
    const mods = [];
    for (const path of flags.mods) mods.push(await readMod(path, task));
    const source = await openInput(game, task);
    const picture = icon === undefined ? undefined : await fileSource(icon);
    const options: PatchOptions = {
      ...task,
      mods,
      name,
      icon: picture,
      uniqueId,
      version,
      keys: await loadKeys(flags),
    };
    let report: PatchReport;
    if (dryRun) {
      const plan = await planPatch(await openTitle(source, options), options);
      await plan.check();
      report = plan;
    } else {
      const protect = [source.paths, icon ?? [], ...mods.map(({ paths }) => paths)].flat();
      const sink = await fileSink(output!, { protect, overwrite: flags.overwrite ?? false });
      const writing = { ...flags.format, quick: flags.quick, certificates: await storedChain({}) };
      report = await patchImage(sink, source, { ...options, ...writing });
    }
    if (flags.json) printJson({ changes: report.changes, fields: report.fields, unused: report.unused, warnings });
    else printPatch(report, dryRun ? undefined : output, mods.length > 1);
    warnings.forEach(warn);
  },
});

export const diff = defineCommand({
  name: "diff",
  summary: "Say what differs between two titles, or write the mod that turns the first into the second.",
  usage: "A B [-o MOD_DIR] [--json]",
  details:
    "Containers, encryption, signatures and compression are no difference. The exit code is 0 whether the titles differ or not.",
  operands: [2, 2],
  flags: {
    output: { names: ["-o", "--output"], value: "DIR|ZIP", help: "Write the mod there, in luma/titles/ID" },
    json: { names: ["--json"], help: "Print the fields and the files that differ as JSON" },
    keepDamaged: keepDamagedFlag,
    ...keyFlags,
    threads: threadsFlag,
  },
  async run({ flags, operands: [one = "", other = ""] }) {
    const { output, json, keepDamaged } = flags;
    const options = { keys: await loadKeys(flags), keepDamaged, ...taskOf(other, flags.threads), onWarning: warn };
    const found = await diffImages(await openInput(one, options), await openInput(other, options), options);
    const mod = output === undefined ? undefined : found.makeMod(options);
    const written = mod && (await writeMod(output!, mod, options));
    if (json) return printJson({ fields: found.fields, files: found.files, mod: written });
    printDiff(found);
    if (mod) printMod(mod, written);
  },
});
