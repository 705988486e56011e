import { CtrkitError, toHex, type Source } from "@ctrkit/core";
import { ifSound } from "@ctrkit/core/utils";
import { hashSource, unlessLocked } from "@ctrkit/crypto";
import { readIcon, splitTitleId, type TitleCategory } from "@ctrkit/ncch";
import { ICON_REGIONS } from "@ctrkit/smdh";
import { describeImage } from "../describe/describe.ts";
import type { HeldTitle } from "../held/held.ts";
import type { ImageInfo } from "../info.ts";
import { tryDecodeIcon } from "../list/assets.ts";
import { openImage } from "../open/open-image.ts";
import { openTitle, type OpenedTitle } from "../open/open-title.ts";
import { readCardSave } from "../rules/card-save.ts";
import { isDsiTitle, openContent, type ImageOptions } from "../title.ts";
import { fingerprintsOf } from "./fingerprint.ts";
import { eachTitle, optionsFor, withOpen, type BatchOptions } from "./several.ts";

const KINDS: Partial<Record<TitleCategory, string>> = {
  Application: "game",
  Patch: "update",
  AddOnContents: "DLC",
  Demo: "demo",
  DlpChild: "Download Play",
};
const REGIONS = {
  japan: "JPN",
  northAmerica: "USA",
  europe: "EUR",
  china: "CHN",
  korea: "KOR",
  taiwan: "TWN",
} as const;

/** One row in the table of a library. What a missing key or damage hides is left out. */
export interface TitleRow extends Pick<ImageInfo, "name" | "titleId" | "version"> {
  readonly path: string;
  /** `game`, `update`, `DLC`, `demo`, `manual`, `DSi`, `system` and the like. */
  readonly kind?: string;
  /** `free`, or the regions of its icon: `USA`, `JPN+KOR`. */
  readonly region?: string;
  /** The bytes of the title as it is stored. For a zipped one, that is before zipping. */
  readonly size?: number;
  /** Its format, and how it is held: `["Card image", "encrypted", "trimmed", "zipped"]`. */
  readonly state: readonly string[];
  /** The path of the first title with the same code, files and Card2 save, in whichever form. */
  readonly duplicateOf?: string;
  /** The path of the first other title with its id. Installing one replaces the other. */
  readonly sameIdAs?: string;
  /** Why it could not be read. */
  readonly error?: CtrkitError;
}

/** A row for each title, with duplicates marked. Only headers are read, so a row says nothing of damage elsewhere. */
export async function listTitles(
  titles: readonly HeldTitle[],
  options: BatchOptions & ImageOptions = {},
): Promise<TitleRow[]> {
  const describe = async (held: HeldTitle): Promise<{ row: TitleRow; fingerprint?: string }> => {
    try {
      return await withOpen(held, optionsFor(held, options), (source) => rowOf(held, source, options));
    } catch (error) {
      if (!(error instanceof CtrkitError)) throw error;
      return { row: { path: held.name, state: [], error } };
    }
  };
  const rows: TitleRow[] = [];
  const firstPaths = new Map<string, string>();
  const earlier = (key: string | undefined, path: string): string | undefined => {
    if (key === undefined || firstPaths.has(key)) return firstPaths.get(key ?? "");
    return void firstPaths.set(key, path);
  };
  for await (const { row, fingerprint } of eachTitle(titles, describe, options)) {
    const duplicateOf = earlier(fingerprint, row.path);
    const sameIdAs = earlier(row.titleId === undefined ? undefined : `${row.kind} ${row.titleId}`, row.path);
    rows.push({ ...row, ...(duplicateOf === undefined ? { sameIdAs } : { duplicateOf }) });
  }
  return rows;
}

async function rowOf(
  { name: path, heldAs, zipped }: HeldTitle,
  file: Source,
  { keys }: ImageOptions,
): Promise<{ row: TitleRow; fingerprint?: string }> {
  const { row: format, source, compressedSize } = await openImage(file);
  const info = await describeImage(source, { keys });
  const title = info.contents.length > 0 ? await openTitle(source, { keys }) : undefined;
  const save = title && (await ifSound(() => readCardSave(title)));
  const state = [
    heldAs === "TMD folder" ? heldAs : format.label,
    title && (info.encrypted ? "encrypted" : "decrypted"),
    info.locked !== undefined && "key missing",
    title?.cci && source.size < title.cci.capacity - 1 && "trimmed",
    compressedSize !== undefined && "compressed",
    heldAs === "split dump" && "split",
    zipped && "zipped",
    save && "with a save",
  ].filter((word) => typeof word === "string");
  const { name, titleId, version } = info;
  const region = title && (await regionOf(title));
  return {
    row: { path, name, titleId, kind: kindOf(info), version, region, size: file.size, state },
    // People delete duplicates.
    fingerprint: title && [...(await fingerprintsOf(title)), save && toHex(await hashSource(save))].join(),
  };
}

function kindOf({ titleId, format, contents: [first] }: ImageInfo): string | undefined {
  if (titleId === undefined) return undefined;
  const { category, isTwl, isSystem } = splitTitleId(format === "ncch" ? first!.header!.programId : titleId);
  if (isTwl || isSystem) return isTwl ? "DSi" : "system";
  if (first?.kind === "cfa" && category !== "AddOnContents")
    return first.header?.contentType === "Manual" ? "manual" : "data";
  return (category && KINDS[category]) ?? "other";
}

async function regionOf(title: OpenedTitle): Promise<string | undefined> {
  const read = async (): Promise<Uint8Array | undefined> => readIcon(await openContent(title), { keepDamaged: true });
  const icon = tryDecodeIcon((isDsiTitle(title) ? undefined : await unlessLocked(read())) ?? title.cia?.meta?.icon);
  if (!icon) return undefined;
  const names = Object.entries(REGIONS).filter(([key]) => icon.regions & ICON_REGIONS[key as keyof typeof REGIONS]);
  return names.length === Object.keys(REGIONS).length ? "free" : names.map(([, name]) => name).join("+") || "none";
}
