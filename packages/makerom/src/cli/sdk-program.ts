import { defineCommand, oneOf, usageError, type Program } from "@ctrkit/cli";
import { bytesSource, readBytes, writeSource } from "@ctrkit/core";
import { fileSink, fileSource } from "@ctrkit/core/node";
import { mergeSettings, parseDesc, parseRsf } from "@ctrkit/rsf";
import { templateSettings } from "@ctrkit/title";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { keysOf, makerom } from "../node/makerom.ts";
import { readTextInput } from "../node/settings.ts";
import { withExtension } from "../node/paths.ts";
import { buildFlags, defineFlag } from "./build-flags.ts";
import { contentFile } from "./flag-values.ts";
import { advise } from "./advice.ts";
import { infoXml } from "./info-xml.ts";
import { keysFlag, taskOf, threadsFlag, warn } from "./shared-flags.ts";

const EXTENSIONS = { card: "cci", nand: "cxi", data: "cfa" };
const DEFAULT_TEMPLATE = "app:7";
const LAST_PARTITION = 7;
const mediaName = oneOf(["card", "nand", "data"]);

/** A project's own XML may have the same name. That of the SDK's tool is known only by the build beside it. */
async function isEarlierInfo(info: string, output: string): Promise<boolean> {
  const old = await fileSource(info).catch(() => undefined);
  if (!old) return false;
  const start = new TextDecoder().decode(await readBytes(old, 0, Math.min(old.size, 0x200)));
  return start === "" || (start.startsWith("<?xml") && (start.includes("<RomInfo>") || existsSync(output)));
}

const build = defineCommand({
  name: "build",
  summary: "Build a card image, a CXI or a CFA from a project that was written for the SDK's tool.",
  usage: "[ELF] -rsf FILE [FLAG...]",
  details: "Names that start with a dot stay out of the RomFS.",
  operands: [0, 1],
  // prettier-ignore
  flags: {
    rsf: { names: ["-rsf"], value: "FILE", help: "The title's settings" },
    desc: { names: ["-desc"], value: "FILE", help: "Defaults, access control and the header key, which the RSF overrides. By default, the application template" },
    output: { names: ["-o"], value: "FILE", help: "The output. By default, the ELF's name with .cci or .cxi" },
    variables: defineFlag,
    format: { names: ["-f"], value: "card|nand|data", parse: mediaName, help: "Write a card image, a CXI (the default) or a CFA" },
    info: { names: ["-info"], value: "XML", help: "Where to describe the output. By default, its name with .xml" },
    banner: { names: ["-banner"], value: "FILE", help: "The banner (CBMD)" },
    icon: { names: ["-icon"], value: "FILE", help: "The icon (SMDH)" },
    contents: { names: ["-content"], value: "PATH:INDEX", repeat: true, parse: contentFile, help: "Add a finished NCCH to a card: 1 to 7 with an ELF, 0 to 7 without" },
    overwrite: buildFlags.overwrite,
    threads: threadsFlag,
    keys: { ...keysFlag, names: ["-keys", "--keys"] },
  },
  async run({ flags, operands: [elf] }) {
    const { rsf, desc, format = "nand", contents, icon, banner } = flags;
    if (rsf === undefined) throw usageError("-rsf is missing. Name the title's RSF.");
    if (format === "data" && elf !== undefined)
      throw usageError(`-f data writes an archive without a program. Leave out ${elf}, or use -f nand.`);
    if (format !== "card" && contents.length > 0) throw usageError("-content adds a partition to a card. Add -f card.");
    const stray = contents.find(({ index }) => index > LAST_PARTITION || (index === 0 && elf !== undefined));
    if (stray)
      throw usageError(
        `-content ${stray.path} cannot have the index ${stray.index}. Use 1 to 7 with an ELF, and 0 to 7 without.`,
      );
    if (format !== "data" && elf === undefined && !contents.some(({ index }) => index === 0)) {
      throw usageError(
        `The program is missing. Name its ELF, or ${format === "card" ? "its CXI with -content PATH:0" : "use -f data"}.`,
      );
    }

    const reading = { variables: new Map(flags.variables.toReversed()), onWarning: warn };
    const defaults =
      desc === undefined
        ? templateSettings(DEFAULT_TEMPLATE)
        : parseDesc(await readTextInput(desc), { ...reading, name: desc });
    const settings = mergeSettings(
      defaults,
      parseRsf(await readTextInput(rsf), { ...reading, name: rsf, dialect: "ctr_makerom" }),
    );
    const output = flags.output ?? withExtension(elf ?? rsf, EXTENSIONS[format]);
    const info = flags.info ?? withExtension(output, "xml");
    if (resolve(info) === resolve(output))
      throw usageError(`${info}: it would be both the output and its description. Name another with -info.`);

    const protect = [rsf, desc, elf, icon, banner, ...contents.map(({ path }) => path)].filter(
      (path) => path !== undefined,
    );
    // Opened first, so that a place that cannot be written stops the build before it replaces anything.
    const overwrite = flags.overwrite ?? (await isEarlierInfo(info, output));
    const infoSink = await fileSink(info, { protect, overwrite });
    const keys = await keysOf(flags);
    const container = format === "card" ? "cci" : "ncch";
    await makerom({
      format: container,
      output,
      settings,
      elf,
      icon,
      banner,
      contents,
      keys,
      protect,
      overwrite: flags.overwrite,
      onWarning: (warning) => void (warning.code !== "other-logo" && warn(warning)),
      ...taskOf(output, flags.threads),
    });
    await writeSource(infoSink, bytesSource(await infoXml(await fileSource(output), keys)));
  },
});

export const program: Program = {
  name: "ctr_makerom",
  version: manifest.version,
  summary: "ctrkit's makerom, with the command line of the SDK's tool.",
  commands: [],
  fallback: build,
  explain: advise,
};
