import { defineCommand, integer, oneLine, print, usageError, type FlagValues } from "@ctrkit/cli";
import { bytesSource, CtrkitError, readAll, within, type Finding, type Remark, type Source } from "@ctrkit/core";
import type { Keys } from "@ctrkit/crypto";
import { findKeys } from "@ctrkit/crypto/node";
import { decompressCode } from "@ctrkit/exefs";
import {
  checkedParts,
  formatTitleId,
  LARGEST_CODE,
  readExheader,
  splitTitleId,
  verifyNcch,
  type Ncch,
} from "@ctrkit/ncch";
import {
  checkedContents,
  describeFinding,
  detectFormat,
  formatVersion,
  isDsiTitle,
  openContent,
  openTitle,
  unwrapImage,
  verifyImage,
  type Title,
} from "@ctrkit/title";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { taskOf } from "../shared-flags.ts";
import { ADDED_FLAGS, explain, Job, KEYS_ADVICE, oldTool, PARTS, refused, required } from "./job.ts";

// prettier-ignore
const FLAGS = {
  contents:   { names: ["--contents"], value: "PATH", help: "Write a CIA's contents as PATH.INDEX.ID, or a card's partitions into the folder PATH" },
  certs:      { names: ["--certs"], value: "FILE", help: "Write a CIA's certificate chain" },
  tik:        { names: ["--tik"], value: "FILE", help: "Write its ticket" },
  tmd:        { names: ["--tmd"], value: "FILE", help: "Write its TMD" },
  meta:       { names: ["--meta"], value: "FILE", help: "Write its meta block" },
  index:      { names: ["-n", "--ncch", "--cidx"], value: "N", attached: true, parse: integer(0, 0xffff), help: "The content or partition for the next seven flags. The default is 0" },
  exheader:   { names: ["--exheader"], value: "FILE", help: "Write the exheader with its access descriptor" },
  logo:       { names: ["--logo"], value: "FILE", help: "Write the logo region" },
  plain:      { names: ["--plainrgn", "--plainregion"], value: "FILE", help: "Write the plain region" },
  exefs:      { names: ["--exefs"], value: "FILE", help: "Write the ExeFS image" },
  romfs:      { names: ["--romfs"], value: "FILE", help: "Write the RomFS image" },
  exefsDir:   { names: ["--exefsdir"], value: "DIR", help: "Write the files of the ExeFS. The code is unpacked if the exheader calls it packed" },
  romfsDir:   { names: ["--romfsdir"], value: "DIR", help: "Write the files of the RomFS" },
  raw:        { names: ["-r", "--raw"], help: "Leave the code packed" },
  unpack:     { names: ["--decompresscode"], help: "Unpack the code of a bare ExeFS" },
  type:       { names: ["-t", "--intype"], value: "TYPE", attached: true, help: "lzss for packed code. Other files are known by their bytes" },
  lzssOut:    { names: ["--lzssout"], value: "FILE", help: "With -t lzss: write the code unpacked" },
  verify:     { names: ["-y", "--verify"], help: "Check every hash, and fail on a wrong one" },
  quiet:      { names: ["-q", "--quiet"], help: "Print nothing but errors" },
  noDecrypt:  { names: ["-p", "--plain"], help: "Fail if what is asked for would have to be decrypted" },
  seeds:      { names: ["--seeddb"], value: "FILE", help: "One more key file" },
  development:{ names: ["-d", "--dev"], help: "Use the development keys of boot9.bin" },
  ignored:    { names: ["-x", "--extract", "-i", "--info", "-v", "--verbose", "--showsyscalls"], help: "No effect" },
  ...ADDED_FLAGS,
  list:       refused(["--listromfs", "--listexefs"], "Use makerom ls."),
  ownKeys:    refused(["--titlekey", "--seed", "-k", "--keyset", "--showkeys", "--commonkey", "--ncchkey", "--ncchsyskey"], KEYS_ADVICE),
  others:     refused(["--firmdir", "--firmtype", "--wav", "--wavloops", "--unitsize"]),
} as const;

type Flags = FlagValues<typeof FLAGS>;
type Options = Omit<Flags, "keys"> & { keys: Keys };

const digits = (value: number, count: number): string => value.toString(16).padStart(count, "0");
const wouldDecrypt = (): CtrkitError => usageError(`It is encrypted, so leave out -p. ${KEYS_ADVICE}`);

function faultsOf(findings: readonly Finding[], file: Source): Remark[] {
  return findings
    .filter(({ kind }) => kind === "damaged" || kind === "unchecked")
    .map((finding) => ({ code: finding.code, message: `${file.name}: ${describeFinding(finding, file)}` }));
}

async function writeFolders(
  job: Job,
  options: Options,
  { exefs, romfs }: { exefs?: Source; romfs?: Source },
  unpacks: boolean,
): Promise<void> {
  if (exefs)
    await job.writeExeFs(options.exefsDir, exefs, (name) => `${name.replace(/^\./, "")}.bin`, unpacks && !options.raw);
  if (romfs) await job.writeRomFs(options.romfsDir, romfs);
}

/** Writes what concerns the container, and gives the lines that scripts read. Their columns count. */
async function readContainer(job: Job, options: Options, title: Title): Promise<string[]> {
  const { cia, cci } = title;
  if (options.contents && options.noDecrypt && cia?.encrypted) throw wouldDecrypt();
  for (const { index, id, data } of options.contents && (cia ?? cci) ? checkedContents(title, options) : []) {
    const inFolder = (): string => `${String(index).padStart(2, "0")}_${formatTitleId(cci!.partitionIds[index]!)}.app`;
    const path = options.contents!;
    await job.write(cia ? `${path}.${digits(index, 4)}.${digits(id!, 8)}` : join(path, inFolder()), data);
  }
  if (cci) {
    const { version = 0 } = cci.parts;
    return [
      ` TitleId:                ${formatTitleId(cci.titleId)}`,
      ` TitleVersion:           ${formatVersion(version)} (v${version})`,
    ];
  }
  if (!cia) return [];
  const { tmd, sections } = cia;
  const wanted = [
    [options.certs, sections.certificates],
    [options.tik, sections.ticket],
    [options.tmd, sections.tmd],
    [options.meta, sections.meta],
  ] as const;
  for (const [path, { data }] of wanted) if (data.size > 0) await job.write(path, data);
  return [
    `Title version:          ${formatVersion(tmd.version)} (v${tmd.version})`,
    `|- TitleId:       ${formatTitleId(tmd.titleId)}`,
    `|- TitleVersion:  ${formatVersion(tmd.version)} (${tmd.version})`,
    ...tmd.contents.flatMap(({ id, encrypted }) => [
      `      |- ContentId:   0x${digits(id, 8)}`,
      `      |- Encrypted:   ${encrypted ? "YES" : "NO"}`,
    ]),
  ];
}

function keyOf({ encryption, header }: Ncch): string {
  if (encryption?.kind !== "fixed")
    return encryption ? `Secure (${encryption.method})${encryption.seed ? " (KeyY seeded)" : ""}` : "None";
  return `Fixed (${splitTitleId(header.programId).isSystem ? "System" : "Application"})`;
}

async function readContent(job: Job, options: Options, title: Title): Promise<string[]> {
  const { index = 0 } = options;
  const asked = PARTS.some((name) => options[name]) || options.exefsDir || options.romfsDir;
  if (!title.contents.some((content) => content.index === index)) return [];
  if (!asked && (title.cia?.locked ?? isDsiTitle(title))) return [];
  const ncch = await openContent(title, { index });
  if (asked && options.noDecrypt && (ncch.encryption ?? title.cia?.encrypted)) throw wouldDecrypt();
  const parts = checkedParts(ncch, options);
  for (const name of PARTS) await job.write(options[name], parts[name]);
  if ((options.exefsDir ?? options.romfsDir) && !options.keepDamaged && job.faults.length === 0) {
    // Files are checked as they are read. Their tables, and the exheader, have their hashes in the NCCH's header.
    const findings = await verifyNcch(ncch.source, { keys: options.keys, quick: true });
    job.faults.push(
      ...faultsOf(
        findings.filter(({ kind, part }) => kind === "damaged" && part.length === 1),
        ncch.source,
      ),
    );
  }
  const exheader = options.exefsDir ? await readExheader(ncch) : undefined;
  await writeFolders(job, options, ncch.parts, exheader?.compressedCode ?? false);
  return [
    `Title id:               ${formatTitleId(ncch.header.titleId)}`,
    `Product code:           ${oneLine(ncch.header.productCode)}`,
    ` > Crypto Key           ${keyOf(ncch)}`,
  ];
}

async function read(job: Job, options: Options, file: Source): Promise<string[]> {
  if (options.type === "lzss") {
    const code = await within(file.name, async () => decompressCode(await readAll(file, LARGEST_CODE)));
    await job.write(required(options.lzssOut, "--lzssout FILE"), bytesSource(code));
    return [];
  }
  const image = await unwrapImage(file);
  const format = await detectFormat(image);
  if (options.verify && format) {
    job.faults.push(...faultsOf(await verifyImage(image, { ...taskOf(file.name!), keys: options.keys }), image));
  }
  if (format === "exefs" || format === "romfs") {
    await writeFolders(job, options, { [format]: image }, options.unpack ?? false);
    return [];
  }
  const title = await openTitle(image, options);
  return [...(await readContainer(job, options, title)), ...(await readContent(job, options, title))];
}

/** Scripts look for this word in the first line of standard output. */
function printError(message: string): void {
  print(`[ctrtool ERROR] ${message}`);
}

const command = defineCommand({
  name: "ctrtool",
  summary: "Take a CIA, card image, NCCH, ExeFS or RomFS apart, with the flags of ctrtool 0.x and 1.x.",
  usage: "[FLAGS] FILE",
  details: "A part that the file lacks gives no output, and no error. Errors go to standard output.",
  operands: [1, 1],
  syntax: { joined: true, shortened: true },
  flags: FLAGS,
  async run({ flags, operands: [path = ""] }) {
    const job = new Job(flags);
    // Scripts name a seeddb.bin whether or not the user has one.
    const more =
      flags.seeds && existsSync(flags.seeds) ? [{ path: "seeddb.bin", data: await job.open(flags.seeds) }] : [];
    const keys = await findKeys({ folder: flags.keys, development: flags.development, more });
    const lines = await read(job, { ...flags, keys }, await job.open(path));
    for (const fault of job.faults) printError(explain(fault));
    if (!flags.quiet) print([...lines, "For the rest, run makerom info."].join("\n"));
    return job.faults.length > 0 ? 1 : 0;
  },
});

export const program = oldTool({
  ...command,
  execute: (words, title) =>
    command.execute(words, title).catch((error: unknown) => {
      if (!(error instanceof CtrkitError)) throw error;
      printError(explain(error));
      return 1;
    }),
});
