import { readAll, within, type Source } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { decodeAccessDescriptor, readExheader } from "@ctrkit/ncch";
import type { Settings } from "@ctrkit/rsf";
import { openContent, type ImageOptions, type WarningOptions } from "../title.ts";
import { openTitle } from "../open/open-title.ts";
import { settingsOf } from "../settings/index.ts";

/** Settings that rebuild the header and exheader of a title's first content. `formatRsf` writes them as an RSF. */
export async function readSettings(source: Source, options: ImageOptions & WarningOptions = {}): Promise<Settings> {
  checkArgument(source, "source", "source");
  return within(source.name, async () => {
    const ncch = await openContent(await openTitle(source, options), options);
    const { header, parts } = ncch;
    const { platform, contentType } = header;
    const descriptor = parts.exheader && (await readAll(parts.exheader)).subarray(parts.exheader.size / 2);
    const known = {
      platform: typeof platform === "string" ? platform : "CTR",
      contentType: typeof contentType === "string" ? contentType : "Application",
    } as const;
    const accessDescriptor = descriptor && decodeAccessDescriptor(descriptor).accessControl;
    return settingsOf(
      {
        header: { ...header, ...known },
        exheader: await readExheader(ncch),
        accessDescriptor,
        hasRomFs: parts.romfs !== undefined,
      },
      options,
    );
  });
}
