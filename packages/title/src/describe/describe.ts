import { CtrkitError, within, type Source } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { decodeCertificates, makeVersion, type Ticket } from "@ctrkit/cia";
import { unlessLocked } from "@ctrkit/crypto";
import { openNcch, readExheader, readIcon, readLogo, type Ncch } from "@ctrkit/ncch";
import type { ContentInfo, ImageInfo } from "../info.ts";
import { mainTitle, tryDecodeIcon } from "../list/assets.ts";
import { exeFsFiles, romFsTotals } from "../list/totals.ts";
import { openImage } from "../open/open-image.ts";
import { brokenUpdateWarnings, openTitle, unreadableUpdate } from "../open/open-title.ts";
import { isUpdatePartition } from "../rules/categories.ts";
import { chainKind, logoName } from "../rules/known-data.ts";
import { isDsiTitle, type ImageOptions, type Title } from "../title.ts";

export interface DescribeOptions extends ImageOptions {
  /** Give a ticket's id, console id, account id and title key. By default they are zeros, since people post these facts. */
  personal?: boolean;
}

function masked(ticket: Ticket): Ticket {
  const encryptedTitleKey = new Uint8Array(ticket.encryptedTitleKey.length);
  return { ...ticket, ticketId: 0n, deviceId: 0, accountId: 0, encryptedTitleKey };
}

async function describeNcch(ncch: Ncch): Promise<Omit<ContentInfo, "index" | "size">> {
  const { kind, header, encryption, locked, parts } = ncch;
  const logo = await unlessLocked(readLogo(ncch, { keepDamaged: true }));
  return {
    kind,
    header,
    encryption,
    locked: locked?.message,
    exheader: await unlessLocked(readExheader(ncch)),
    logo: logo && logoName(logo),
    titles: tryDecodeIcon(await unlessLocked(readIcon(ncch, { keepDamaged: true })))?.titles,
    exefs: parts.exefs && (await unlessLocked(exeFsFiles(parts.exefs))),
    romfs: parts.romfs && (await unlessLocked(romFsTotals(parts.romfs))),
  };
}

async function describeTitle(
  title: Title,
  { keys, personal }: DescribeOptions,
): Promise<Omit<ImageInfo, "format" | "size">> {
  const { cia, cci } = title;
  const contents: ContentInfo[] = [];
  const warnings = brokenUpdateWarnings(title);
  for (const { index, data } of title.contents) {
    const place = { index, size: data.size };
    try {
      if (isDsiTitle(title)) contents.push({ ...place, kind: "srl" });
      else contents.push({ ...place, ...(!cia?.locked && (await describeNcch(await openNcch(data, { keys })))) });
    } catch (error) {
      if (!(error instanceof CtrkitError) || !isUpdatePartition(title, index)) throw error;
      warnings.push(unreadableUpdate(index, error));
    }
  }
  const { header, exheader, exefs, romfs, titles = tryDecodeIcon(cia?.meta?.icon)?.titles ?? {} } = contents[0]!;
  return {
    ...mainTitle(titles),
    titleId: cia?.tmd.titleId ?? header?.titleId,
    version: title.version ?? (exheader && makeVersion({ major: exheader.remasterVersion % 64 })),
    saveDataSize: exheader?.saveDataSize ?? cia?.tmd.saveDataSize,
    services: exheader?.accessControl.services,
    encrypted: Boolean(cia?.encrypted) || contents.some(({ encryption }) => encryption),
    locked: cia?.locked?.message ?? contents.find(({ locked }) => locked)?.locked,
    exefs,
    romfs,
    contents,
    cia: cia && {
      encrypted: cia.encrypted,
      chain: chainKind(cia.parts.certificates),
      certificates: decodeCertificates(cia.parts.certificates).map(({ issuer, name }) => `${issuer}-${name}`),
      ticket: personal ? cia.ticket : masked(cia.ticket),
      tmd: cia.tmd,
    },
    card: cci?.parts.card,
    warnings: warnings.length > 0 ? warnings : undefined,
  };
}

/** The facts of any image. Only headers and tables are read. `toJson` makes JSON of them. */
export async function describeImage(file: Source, options: DescribeOptions = {}): Promise<ImageInfo> {
  checkArgument(file, "source", "source");
  return within(file.name, async () => {
    const { row, source, compressedSize } = await openImage(file, options);
    const base = { format: row.format, size: source.size, ...(compressedSize !== undefined && { compressedSize }) };
    if (row.describe) return { ...base, encrypted: false, contents: [], ...(await row.describe(source)) };
    return { ...base, ...(await describeTitle(await openTitle(source, options), options)) };
  });
}
