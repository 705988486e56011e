import { CtrkitError, within, type Source } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import type { Cci } from "@ctrkit/cci";
import type { Cia, CiaContent, ContentRecord } from "@ctrkit/cia";
import type { Keys } from "@ctrkit/crypto";
import { openNcch, splitTitleId, type Ncch, type OpenNcchOptions } from "@ctrkit/ncch";

/**
 * A title, whatever holds it: plain data that passes from opening or making, through any changes, to `writeTitle`. To
 * change one, spread it and replace a field.
 */
export interface Title {
  /** Its contents, the program first, without a CIA's title key. A lone NCCH is its own content 0. */
  readonly contents: readonly CiaContent[];
  /** Contents that a CIA lists and does not hold, such as DLC that was not bought. The default is those of `cia`. */
  readonly absentContents?: readonly ContentRecord[];
  /** Packed as by `parseVersion`. Without it, a CIA takes the exheader's remaster version as its major part. */
  readonly version?: number;
  /** The bytes of save data. The default is the exheader's. */
  readonly saveDataSize?: number;
  /** The keys that it was opened or made with. Every later step uses them. */
  readonly keys?: Keys;
  /** The file that it came from. Written to the same format, it keeps every byte that has no reason to change. */
  readonly source?: Source;
  /** `source` as a CIA, if it is one. */
  readonly cia?: Cia;
  /** `source` as a card image, if it is one. */
  readonly cci?: Cci;
}

/** What a title can be written as. `cxi` is its first content alone. */
export type Container = "cia" | "cci" | "cxi";

export interface ImageOptions {
  /** The user's keys. A `Title` keeps those that it was opened with. */
  keys?: Keys;
}

export type { WarningOptions } from "@ctrkit/core";

/** For callers that no compiler has checked. */
export function checkTitleArgument(title: Title): void {
  checkArgument(title, "object", "title");
  checkArgument(title.contents, "list", "title.contents");
  for (const { index, data } of title.contents) checkArgument(data, "source", `title.contents[${index}].data`);
  if (title.contents.length === 0) throw new CtrkitError("invalid-input", "A title needs a content. Add one.");
}

/** The container that a title was opened from. */
export function containerOf({ source, cia, cci }: Title): Container | undefined {
  return source && (cia ? "cia" : cci ? "cci" : "cxi");
}

/** The contents of the file that a title was opened from, as they are stored there. */
export function storedContents({ source, cia, cci }: Title): readonly CiaContent[] {
  return (cia ?? cci)?.parts.contents ?? (source ? [{ index: 0, data: source }] : []);
}

/** Whether it is a DSi title, whose content is a ROM or bare data and no NCCH. */
export function isDsiTitle({ cia }: Title): boolean {
  return cia !== undefined && splitTitleId(cia.tmd.titleId).isTwl;
}

/** Opens a content; by default the first, which is the program. Throws if that is no NCCH, or lacks its title key. */
export async function openContent(title: Title, options: OpenNcchOptions & { index?: number } = {}): Promise<Ncch> {
  checkTitleArgument(title);
  const { index = title.contents[0]!.index, keys = title.keys } = options;
  return within(title.source?.name, () => {
    if (isDsiTitle(title)) throw new CtrkitError("unsupported", "This is a DSi title, which has no NCCH.");
    const content = title.contents.find((candidate) => candidate.index === index);
    if (content) return openNcch(content.data, { ...options, keys });
    throw new CtrkitError("not-found", `It holds no content ${index}.`, { fields: { index } });
  });
}

/** Throws if a key is missing, and names the file that needs it. */
export async function refuseLocked({ locked, source }: Ncch): Promise<void> {
  if (locked) await within(source.name, () => Promise.reject(locked));
}
