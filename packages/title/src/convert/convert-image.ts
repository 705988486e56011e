import { CtrkitError, fillSink, within, writeSource, type Sink, type Source } from "@ctrkit/core";
import { checkArgument, unfinished } from "@ctrkit/core/utils";
import { writeZ3ds } from "@ctrkit/z3ds";
import { settleTarget, type Target } from "../containers/names.ts";
import { openImage } from "../open/open-image.ts";
import { openTitle } from "../open/open-title.ts";
import { packTitle, type Packed } from "../pack/pack-title.ts";
import { refuseDamage } from "../verify/findings.ts";
import { writeTitle, type WriteTitleOptions } from "../write/write-title.ts";

export interface ConvertOptions extends Omit<WriteTitleOptions, "to" | "check"> {
  /** The default is what the sink's name says, else `cia`. Only a 3DSX becomes a `3dsx`. */
  to?: Target["to"];
  /** Check the headers and the code, but not each block of the RomFS. */
  quick?: boolean;
  /** The logo for a 3DSX, which has none. A title keeps its own. */
  logo?: Source;
}

/**
 * Opens any file, writes it as `writeTitle` does, and commits the sink. A 3DSX is compressed or decompressed byte for
 * byte, or else goes through `packTitle`, whose result is returned.
 */
export async function convertImage(
  sink: Sink,
  file: Source,
  options: ConvertOptions = {},
): Promise<Packed | undefined> {
  checkArgument(sink, "sink", "sink");
  return fillSink(sink, async () => {
    checkArgument(file, "source", "source");
    const { to, compress } = settleTarget(sink.name, options);
    const output = unfinished(sink);
    return within(file.name, async () => {
      const { row, source, compressedSize } = await openImage(file, options);
      if (to === "3dsx") {
        if (row.format !== "3dsx") throw new CtrkitError("invalid-input", "This is no 3DSX, and cannot become one.");
        if (!options.keepDamaged) refuseDamage(file, await row.verify(source, options), "keep-damaged");
        await (compress ? writeZ3ds(output, source, "3dsx", options) : writeSource(output, source, options));
      } else if (row.format === "3dsx") {
        return packTitle(output, { program: source, logo: options.logo }, { ...options, to, compress });
      } else {
        const title = await openTitle(source, options);
        const certificates = title.cia && compressedSize ? undefined : options.certificates;
        await writeTitle(output, title, { ...options, to, compress, certificates, check: !options.quick });
      }
      return undefined;
    });
  });
}
