import { counted, formatSize, hex } from "@ctrkit/core";
import { formatTitleId, splitTitleId, type NcchEncryption } from "@ctrkit/ncch";
import { FORMATS } from "../containers/table.ts";
import type { ContentInfo, ImageInfo, RomFsTotals } from "../info.ts";
import { formatVersion } from "../rules/version.ts";

const MOST_CONTENTS_SHOWN = 8;
const SERVICES_PER_LINE = 8;

function describeEncryption(encryption: NcchEncryption): string {
  return encryption.kind === "fixed"
    ? "the fixed key"
    : `console keys (method ${hex(encryption.method, 2)}${encryption.seed ? ", seed" : ""})`;
}

function encryptionState({ cia, contents }: ImageInfo): string {
  const layers = new Set(contents.flatMap(({ encryption }) => (encryption ? describeEncryption(encryption) : [])));
  return [...(cia?.encrypted ? ["a title key"] : []), ...layers].join(" and ") || "none";
}

function describeContent({ index, kind, header, size }: ContentInfo): string {
  return `${index}: ${[kind?.toUpperCase(), header?.contentType, formatSize(size)].filter((word) => word !== undefined).join(", ")}`;
}

function describeTotals({ files, folders, size }: RomFsTotals): string {
  return `${counted(files, "file")}, ${counted(folders, "folder")}, ${formatSize(size)}`;
}

function describeMemory(content: ContentInfo | undefined): string | undefined {
  if (!content?.exheader) return undefined;
  const { systemMode, systemModeExt } = content.exheader.accessControl;
  const named = (mode: string | number): string => (typeof mode === "number" ? `mode ${mode}` : mode);
  return named(systemMode) + (systemModeExt === "Legacy" ? "" : `, or ${named(systemModeExt)} on a New 3DS`);
}

function describeProgram({ text, rodata, data, bssSize }: NonNullable<ImageInfo["program"]>): string {
  const sizes = { code: text.size, "read-only": rodata.size, data: data.size, BSS: bssSize };
  return Object.entries(sizes)
    .map(([name, size]) => `${name} ${formatSize(size)}`)
    .join(", ");
}

/** The few facts that people look for, in words. */
export function summarizeImage(info: ImageInfo): { label: string; lines: string[] }[] {
  const {
    titleId,
    version,
    saveDataSize,
    services = [],
    contents,
    romfs,
    exefs,
    card,
    cia,
    save,
    diff,
    program,
  } = info;

  const hidden = contents.length - MOST_CONTENTS_SHOWN;
  const absent = cia ? cia.tmd.contents.length - contents.length : 0;
  const facts: Record<string, string | string[] | undefined | false> = {
    Format: `${FORMATS.find(({ format }) => format === info.format)!.label}, ${formatSize(info.size)}`,
    Compressed: info.compressedSize !== undefined && `to ${formatSize(info.compressedSize)}, for Azahar`,
    Name: info.name,
    Publisher: info.publisher,
    "Title id": titleId !== undefined && `${formatTitleId(titleId)} (${splitTitleId(titleId).category ?? "other"})`,
    "Product code": contents[0]?.header?.productCode,
    Version: version !== undefined && `${formatVersion(version)} (${version})`,
    Card:
      card &&
      [card.mediaSize, card.mediaType, card.cardDevice === "None" ? "" : card.cardDevice].filter(Boolean).join(", "),
    Contents: [
      ...contents.slice(0, MOST_CONTENTS_SHOWN).map(describeContent),
      ...(hidden > 0 ? [`and ${hidden} more`] : []),
      ...(absent > 0 ? [`${absent} listed but absent`] : []),
    ],
    Encryption: contents.length > 0 && [encryptionState(info), ...(info.locked ? [info.locked] : [])],
    "Save size": saveDataSize !== undefined && (saveDataSize === 0 ? "none" : formatSize(saveDataSize)),
    Program: program && describeProgram(program),
    Memory: describeMemory(contents[0]),
    Logo: contents[0]?.logo,
    Services: services.flatMap((_, i) =>
      i % SERVICES_PER_LINE === 0 ? services.slice(i, i + SERVICES_PER_LINE).join(" ") : [],
    ),
    ExeFS: exefs?.map(({ name, size }) => `${name} (${formatSize(size)})`).join(", "),
    RomFS: romfs && describeTotals(romfs),
    Holds: save ? describeTotals(save) : diff && formatSize(diff.size),
    Limits: save && `${counted(save.maxFiles, "file")}, ${counted(save.maxFolders, "folder")}`,
    Stored: save && (save.duplicated ? "twice" : "once"),
  };
  const rows = Object.entries(facts).map(([label, value]) => ({ label, lines: [value || []].flat() }));
  return rows.filter(({ lines }) => lines.length > 0);
}
