import { CtrkitError, fillSink, type Sink, type Source } from "@ctrkit/core";
import { checkArgument, unfinished } from "@ctrkit/core/utils";
import { settleTarget, type Target } from "../containers/names.ts";
import { containerNamed } from "../containers/table.ts";
import { openTitle } from "../open/open-title.ts";
import { containerOf, type Title } from "../title.ts";
import { writeTitle, type WriteTitleOptions } from "../write/write-title.ts";
import { planPatch, type PatchOptions, type PatchReport } from "./plan-patch.ts";
import type { ModChange } from "./mod.ts";

export interface PatchedTitle extends Title {
  readonly report: PatchReport;
}

/** A title with mods baked in, with other files, or with another name, icon, id or version. Pass it to `writeTitle`. */
export async function patchTitle(title: Title, options: PatchOptions = {}): Promise<PatchedTitle> {
  const plan = await planPatch(title, options);
  const { changes, fields, unused } = plan;
  return { ...(await plan.build()), report: { changes, fields, unused } };
}

export interface PatchImageOptions
  extends PatchOptions, Partial<Target>, Pick<WriteTitleOptions, "certificates" | "cardSave"> {
  /** Do not check the RomFS blocks that stay. They keep their hashes, so `verifyImage` still finds damage there. */
  quick?: boolean;
}

/** `openTitle`, `patchTitle` and `writeTitle` in one call. If nothing names a format, the input's stays. */
export async function patchImage(sink: Sink, source: Source, options: PatchImageOptions = {}): Promise<PatchReport> {
  checkArgument(sink, "sink", "sink");
  return fillSink(sink, async () => {
    const title = await openTitle(source, options);
    const { to, compress } = settleTarget(sink.name, options, containerOf(title));
    if (to === "cxi" && options.version !== undefined)
      throw new CtrkitError(
        "invalid-input",
        "A CXI has no version. Write a CIA or a card image, or leave the version out.",
      );
    const { report, ...patched } = await patchTitle(title, options);
    const isLost = ({ path }: ModChange): boolean => parseInt(path) > title.contents[0]!.index;
    if (to === "cxi" && report.changes.length > 0 && report.changes.every(isLost))
      throw new CtrkitError(
        "invalid-input",
        "A CXI holds only the program, which the mod does not change. Write a CIA or a card image.",
      );
    await writeTitle(unfinished(sink), patched, {
      ...options,
      to: containerNamed(to).name,
      compress,
      check: !options.quick,
    });
    return report;
  });
}
