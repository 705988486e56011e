import { defineCommand, oneLine, print, report, usageError } from "@ctrkit/cli";
import { bytesSource, counted, CtrkitError, hasMagic, toReadableStream, writeSource, type Source } from "@ctrkit/core";
import { fileSink, ioError, isFolder } from "@ctrkit/core/node";
import { encodeNcchInfo, type Ncch } from "@ctrkit/ncch";
import {
  buildTitle,
  extensionOf,
  listTitles,
  openContent,
  openTitle,
  readCardSave,
  targetNamedBy,
  writeCardSave,
  type ConvertOptions,
  type Target,
  containerNamed,
} from "@ctrkit/title";
import { findInputs, openInput } from "@ctrkit/title/node";
import { existsSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { withExtension } from "../node/paths.ts";
import { convertFiles } from "../node/convert-files.ts";
import { storedChain } from "../node/store.ts";
import { advise } from "./advice.ts";
import { describePacked } from "./pack.ts";
import { keepDamagedFlag, keyFlags, loadKeys, onNote, parseFormat, taskOf, threadsFlag, warn } from "./shared-flags.ts";
import { batchProgress, printSkipped, printTotals } from "./summary.ts";

/** As with cp, a last word that is no file yet, and is named like an image or a folder, is the output. */
function splitOperands(words: string[], output: string | undefined): { inputs: string[]; output?: string } {
  const last = words.at(-1)!;
  const namesOutput = /[\\/]$/.test(last) || (words.length === 2 && targetNamedBy(last) !== undefined);
  return output === undefined && words.length > 1 && namesOutput && !existsSync(last)
    ? { inputs: words.slice(0, -1), output: last }
    : { inputs: words, output };
}

/** Typed a second time, `convert game.3ds plain.3ds` has two inputs, and with `--force` would replace game.cia. */
async function refuseDoubt(inputs: string[], format: Target, replaces = false): Promise<void> {
  const [first, last] = inputs;
  const named = inputs.length === 2 && !isFolder(first!) && !isFolder(last!) ? targetNamedBy(last!) : undefined;
  if (!named) return;
  if (extensionOf(named) !== extensionOf(format)) {
    const [, row] = replaces ? await listTitles((await findInputs(inputs)).titles) : [];
    if ((row?.duplicateOf ?? row?.sameIdAs) === undefined) return;
  }
  const choices = `To replace it, type ${first} -o ${last} --force. To convert both, name a folder with -o.`;
  throw usageError(`${last} exists, so it could be an input or the output. ${choices}`);
}

async function convertToPipe([input = "", ...others]: string[], options: ConvertOptions): Promise<void> {
  if (others.length > 0) throw usageError("-o - takes one input. Name a folder for several.");
  if (process.stdout.isTTY) throw usageError("-o - would fill this terminal with bytes. Pipe it, or name a file.");
  const source = await openInput(input, taskOf(input));
  const title = await openTitle(source, options);
  const built = await buildTitle(title, {
    ...options,
    ...taskOf(input, options.threads),
    to: containerNamed(options.to ?? "cia").name,
    check: !options.quick,
    certificates: await storedChain({}),
    cardSave: false,
  });
  const save = options.to === "cci" ? undefined : await readCardSave(title);
  const stem = withExtension(source.paths[0]!, "").slice(0, -1);
  if (save) await writeCardSave(save, { beside: (ending) => fileSink(stem + ending, { flush: true }) }, options);
  await pipeline(toReadableStream(built), process.stdout).catch((error: unknown) => {
    throw ioError(error, "write", "Standard output");
  });
}

function isNcchInfo(old: Source): Promise<boolean> {
  return hasMagic(old, "\xff\xff\xff\xff\x04\x00\x00\xf0");
}

export const convert = defineCommand({
  name: "convert",
  summary: "Convert between CIA, card image and CXI, decrypt, and compress for Azahar.",
  usage: "INPUT... [--to FORMAT] [-o FILE|DIR]",
  details:
    "An input may be a folder, whose titles are found at any depth, a zip, a split dump, a folder with a TMD, or a 3DSX, which becomes what pack makes of it. The manual and the Download Play child are kept, system updates are dropped, and a CIA gets the SD flag. To decrypt, convert to the same format with -o: then only what has to change does, and the signatures stay. A Card2's save stays in a card, and is written beside any other output as NAME.sav.",
  operands: [1, Infinity],
  flags: {
    to: {
      names: ["--to", "-f"],
      value: "FORMAT",
      parse: parseFormat,
      help: "cia, cci (or 3ds) or cxi; compressed, zcia, zcci or zcxi; 3dsx or z3dsx. By default what the extension of -o says, else cia",
    },
    output: {
      names: ["-o", "--output"],
      value: "FILE|DIR|-",
      help: "Where to write, or - for standard output. By default, beside each input",
    },
    overwrite: { names: ["--force"], help: "Replace outputs that exist, but never an input" },
    compress: { names: ["--compress"], help: "Compress for Azahar. Without --to, each title keeps its own format" },
    trim: { names: ["--trim"], help: "Cut a card image's padding off. A save there stays" },
    pad: { names: ["--pad"], help: "Fill a trimmed card image up to a full dump" },
    encrypt: { names: ["--encrypt"], help: "Encrypt a decrypted card image or CXI as it was at first" },
    keepEncrypted: { names: ["--keep-encrypted"], help: "Leave the contents encrypted" },
    keepSignature: {
      names: ["--keep-signature"],
      help: "Keep the signatures in another format too, and a CIA's ticket and flags, as GodMode9 does",
    },
    fixHashes: { names: ["--fix-hashes"], help: "Give a modified image new hashes, instead of refusing it" },
    quick: { names: ["--quick"], help: "Check the headers and the code, but not each block of the RomFS" },
    keepDamaged: keepDamagedFlag,
    xorpads: {
      names: ["--xorpads"],
      value: "DIR",
      help: "Without keys: the folder with the TITLEID.Main.exheader.xorpad files",
    },
    ...keyFlags,
    threads: threadsFlag,
  },
  async run({ flags, operands }) {
    const { inputs, output } = splitOperands(operands, flags.output);
    const format = flags.to ?? { to: "cia", compress: flags.compress ?? false };
    if (output === undefined) await refuseDoubt(inputs, format, flags.overwrite);
    const keys = await loadKeys(flags);
    const encryption = flags.keepEncrypted && ("keep" as const);
    const compress = flags.compress ?? flags.to?.compress;
    const options = { ...flags, to: flags.to?.to, compress, keys, encryption, onWarning: warn };
    if (output === "-") return convertToPipe(inputs, options);
    const counts = { converted: 0, failed: 0, skipped: 0 };
    const failures: string[] = [];
    for await (const result of convertFiles(inputs, { ...options, output, onProgress: batchProgress() })) {
      counts[result.status]++;
      if (result.status === "failed") failures.push(result.input);
      if (result.status === "failed") report("error", advise(result.error));
      else if (result.status === "skipped") printSkipped(result.input, result.reason);
      else print(oneLine(`${result.input} -> ${result.output}`));
      if (result.status === "converted" && result.packed) print(describePacked(result.packed));
    }
    printTotals(counts, failures);
    return counts.failed > 0 ? 1 : 0;
  },
});

export const ncchinfo = defineCommand({
  name: "ncchinfo",
  summary: "Write the ncchinfo.bin from which a console makes the xorpads for convert.",
  usage: "INPUT... [-o FILE]",
  details:
    "Open that file in GodMode9 and choose to build the XORpads. Then pass their folder to convert with --xorpads.",
  operands: [1, Infinity],
  flags: {
    output: { names: ["-o", "--output"], value: "FILE", help: "The output. By default ncchinfo.bin" },
    overwrite: { names: ["--force"], help: "Replace any file. By default only an earlier ncchinfo.bin is replaced" },
    ...keyFlags,
  },
  async run({ flags, operands }) {
    const { output = "ncchinfo.bin" } = flags;
    const keys = await loadKeys(flags);
    const { titles, leftOut } = await findInputs(operands);
    for (const { name, reason, error } of leftOut) {
      if (error) throw error;
      printSkipped(name, reason);
    }
    const programs: Ncch[] = [];
    for (const title of titles) {
      const ncch = await openContent(await openTitle(await title.open(), { keys }));
      if (ncch.encryption && ncch.kind === "cxi") programs.push(ncch);
      else onNote(`${title.name}: it has no encrypted exheader, so it needs no xorpad.`);
    }
    if (programs.length === 0)
      throw new CtrkitError("invalid-input", "No input needs an xorpad. Run makerom convert without --xorpads.");
    const sink = await fileSink(output, {
      protect: titles.flatMap(({ paths }) => paths),
      overwrite: flags.overwrite ?? isNcchInfo,
    });
    await writeSource(sink, bytesSource(await encodeNcchInfo(programs)));
    print(oneLine(`Wrote ${output} for ${counted(programs.length, "title")}`));
  },
});
