import { defineCommand, formatColumns, print, usageError, type FlagValues } from "@ctrkit/cli";
import { counted, toHex } from "@ctrkit/core";
import { fileSource } from "@ctrkit/core/node";
import type { Keys } from "@ctrkit/crypto";
import { describeImage, describeTarget, targetNamedBy, type Container } from "@ctrkit/title";
import { keysOf, makerom } from "../node/makerom.ts";
import type { MakeromOptions } from "../node/options.ts";

import { buildFlags } from "./build-flags.ts";
import { onWarning, taskOf, warn } from "./shared-flags.ts";
import { summarize } from "./summary.ts";
import { versionOf } from "./title-version.ts";

type Flags = FlagValues<typeof buildFlags>;

function refuseBoth(flags: Flags, one: keyof Flags, others: (keyof Flags)[]): void {
  const other = others.find((key) => flags[key] !== undefined);
  if (flags[one] === undefined || other === undefined) return;
  throw usageError(
    `${buildFlags[one].names[0]} and ${buildFlags[other].names[0]} contradict each other. Use one of them.`,
  );
}

/** Without -f the original writes an NCCH. Makefiles name one .3ds or .cci on purpose, but never .cia. */
function formatOf({ format, output = "", cciToCia, ciaToCci }: Flags): MakeromOptions["format"] {
  if (cciToCia ?? ciaToCci) return cciToCia ? "cia" : "cci";
  if (format === undefined) return /\.cia$/i.test(output) ? "cia" : "ncch";
  return format === "cia" || format === "cci" ? format : "ncch";
}

function warnOfName(output: string, to: Container): void {
  const named = targetNamedBy(output);
  if (!named || named.to === to) return;
  const advice = named.to === "3dsx" ? "" : ` -f ${named.to} makes ${describeTarget(named)}.`;
  onWarning(`${output} is ${describeTarget({ to, compress: false })}, whatever its name.${advice}`);
}

function showKeys({ aes, seeds, places = [], problems = [] }: Keys): void {
  print(`Found ${counted(aes.size, "key")} and ${counted(seeds?.size ?? 0, "seed")} in ${places.join(", ")}`);
  if (aes.size > 0) print(formatColumns([...aes].map(([name, key]) => [name, toHex(key).toUpperCase()]).sort(), "  "));
  problems.forEach(onWarning);
}

export const build = defineCommand({
  name: "build",
  summary: "Build an NCCH, a CIA or a card image. The flags are those of makerom 0.19.",
  usage: "-f cia -o app.cia -rsf app.rsf -elf app.elf [FLAG...]",
  flags: buildFlags,
  async run(parsed) {
    const { flags } = parsed;
    const versionParts = versionOf(parsed);
    refuseBoth(flags, "cciToCia", ["ciaToCci"]);
    refuseBoth(flags, "fixedKey", ["method", "seed"]);
    const convert = flags.cciToCia ?? flags.ciaToCci;

    const keys = await keysOf(flags);
    if (flags.showKeys) showKeys(keys);
    if (flags.showKeys && !(flags.rsf ?? flags.elf ?? flags.srl ?? convert ?? flags.contents[0])) return;

    const options: MakeromOptions = {
      ...flags,
      ...taskOf(flags.output ?? "", flags.threads),
      format: formatOf(flags),
      convert,
      variables: new Map(flags.variables.toReversed()),
      padded: !flags.noCodePadding,

      versionParts,
      encryption: flags.fixedKey ? { kind: "fixed" } : { kind: "secure", method: flags.method ?? 0, seed: flags.seed },
      defaultTitleKey: flags.randomTitleKey && crypto.getRandomValues(new Uint8Array(16)),
      keys,
      // Half of all RSFs name a logo that nobody has, and another serves as well.
      onWarning: (warning) => void ((flags.verbose ?? warning.code !== "other-logo") && warn(warning)),
    };
    const { output, format } = await makerom(options);
    warnOfName(output, format === "cfa" ? "cxi" : format);
    if (flags.verbose) print(summarize(output, await describeImage(await fileSource(output), { keys })));
  },
});
