import { defineCommand, report, usageError } from "@ctrkit/cli";
import { fileSink } from "@ctrkit/core/node";
import { parseTitleId, splitTitleId } from "@ctrkit/ncch";
import type { Settings } from "@ctrkit/rsf";
import { packTitle, targetNamedBy } from "@ctrkit/title";
import { namedAsInScripts } from "../../node/paths.ts";
import { PACK_LOGO, storedLogo } from "../../node/store.ts";
import { taskOf } from "../shared-flags.ts";
import { forceFlag, Job, oldTool, refused, warn } from "./job.ts";

const DEFAULT_ID = "000400000FF3FF00";

function titleInfoOf(word: string): NonNullable<Settings["titleInfo"]> {
  const { category, uniqueId, variation } = splitTitleId(parseTitleId(word.replace(/^0x/i, "").padStart(16, "0")));
  if (!category || !/^(0x)?0*4[\da-f]{12}$/i.test(word)) throw usageError(`Use a title id such as ${DEFAULT_ID}.`);
  return { category, uniqueId, [category === "Demo" ? "demoIndex" : "version"]: variation };
}

function upTo(most: number): (word: string) => string {
  return (word) => {
    if (word.length > most) throw usageError(`Use at most ${most} characters.`);
    return word;
  };
}

const attached = true;
// prettier-ignore
const FLAGS = {
  name:     { names: ["-n", "--name"], value: "NAME", attached, parse: upTo(8), help: "The process's name. The default is homebrew" },
  code:     { names: ["-c", "--code"], value: "CODE", attached, parse: upTo(16), help: "The product code. The default is CTR-HB-APP" },
  id:       { names: ["-t", "--tid"], value: "HEX", attached, parse: titleInfoOf, help: `The title id. The default is ${DEFAULT_ID}` },
  banner:   { names: ["-b", "--banner"], value: "FILE", attached, help: "A finished banner, stored as it is. The default is drawn from the icon" },
  settings: { ...refused(["-s", "--settings"], "Put the settings into an RSF, and use makerom pack --rsf."), attached },
  force:    forceFlag,
} as const;

export const program = oldTool(
  defineCommand({
    name: "cxitool",
    summary: "Make a CXI of a 3DSX, with the flags of devkitPro's cxitool.",
    usage: "[FLAGS] IN.3dsx OUT.cxi",
    details: "The title gets the rights that makerom pack gives, the SD flag, and the logo that makerom setup stored.",
    operands: [2, 2],
    syntax: { shortened: true },
    flags: FLAGS,
    async run({ flags, operands: [input = "", output = ""] }) {
      const { name = "homebrew", code = "CTR-HB-APP", id = titleInfoOf(DEFAULT_ID) } = flags;
      const job = new Job(flags);
      const inputs = {
        program: await job.open(input),
        banner: flags.banner ? await job.open(flags.banner) : undefined,
        logo: (await storedLogo(PACK_LOGO, {}))?.logo,
        settings: {
          basicInfo: { title: name, productCode: code },
          titleInfo: id,
          option: { useOnSD: true, freeProductCode: true },
        },
        keepBanner: true,
        allowTakenId: true,
      };
      const sink = await fileSink(output, { protect: job.inputs, overwrite: flags.force });
      await packTitle(namedAsInScripts(sink), inputs, { ...taskOf(output), to: "cxi", onWarning: warn });
      if ((targetNamedBy(output)?.to ?? "cxi") !== "cxi")
        report("warning", `${output} holds a CXI, whatever its name.`);
    },
  }),
);
