import type { Warning } from "@ctrkit/core";
import { makeTitleId, splitTitleId, type TitleCategory } from "@ctrkit/ncch";
import { validateSettings, type BasicInfo, type Settings, type TitleInfo } from "@ctrkit/rsf";

/** The fields of an NCCH header that settings decide. */
export interface HeaderFields {
  readonly titleId: bigint;
  /** The id of the title that it belongs to. */
  readonly programId: bigint;
  /** A code such as `CTR-P-ABCD`. */
  readonly productCode: string;
  /** The maker's two characters. */
  readonly makerCode: string;
  /** `snake` is the New 3DS. */
  readonly platform: "CTR" | "snake";
  readonly contentType: NonNullable<BasicInfo["contentType"]>;
}

type CategoryFlag = NonNullable<TitleInfo["categoryFlags"]>[number];

export const CATEGORY_FLAG_BITS: Record<CategoryFlag, number> = {
  Normal: 0x000,
  DlpChild: 0x001,
  Demo: 0x002,
  Contents: 0x003,
  AddOnContents: 0x004,
  Patch: 0x006,
  CannotExecution: 0x008,
  System: 0x010,
  RequireBatchUpdate: 0x020,
  NotRequireUserApproval: 0x040,
  NotRequireRightForMount: 0x080,
  CanSkipConvertJumpId: 0x100,
};
/** The bit of a unique id that marks a system title for the New 3DS. */
export const KTR_BIT = 0x200000;
export const DEFAULT_UNIQUE_ID = 0xff3ff;

/** The UTF-8 of `text`, a character for each byte, which is how the formats' packages take the text of a field. */
export function utf8Bytes(text: string): string {
  return Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join("");
}

/** The key that gives the last byte of the id in this kind of title. */
export function variationKey(
  category: TitleCategory | number,
): "demoIndex" | "childIndex" | "variation" | "contentsIndex" | "version" {
  const { category: name, categoryBits } = splitTitleId(makeTitleId({ category, uniqueId: 0 }));
  if (name === "Demo") return "demoIndex";
  if (name === "DlpChild") return "childIndex";
  if (name === "AddOnContents") return "variation";
  return (categoryBits & CATEGORY_FLAG_BITS.Contents) === CATEGORY_FLAG_BITS.Contents ? "contentsIndex" : "version";
}

/** The title id of valid settings, or the id that they would have in another category. */
export function titleIdOf({ titleInfo = {}, option }: Settings, otherCategory?: TitleCategory): bigint {
  const flags = (titleInfo.categoryFlags ?? []).reduce((bits, flag) => bits | CATEGORY_FLAG_BITS[flag], 0);
  const category = otherCategory ?? titleInfo.category ?? flags;
  return makeTitleId({
    category,
    uniqueId: (titleInfo.uniqueId ?? DEFAULT_UNIQUE_ID) | (option?.useKtrProgramId ? KTR_BIT : 0),
    variation: titleInfo[variationKey(category)],
  });
}

/** What settings say of an NCCH header. Every build calls this, so it is here that their validation warns. */
export function headerFieldsOf(
  given: Settings,
  options: { onWarning?: (warning: Warning) => void } = {},
): HeaderFields {
  const settings = validateSettings(given, { lenient: true, onWarning: options.onWarning });
  const { productCode = "CTR-P-CTAP", companyCode = "00", contentType = "Application" } = settings.basicInfo ?? {};
  const titleId = titleIdOf(settings);
  const platform = settings.titleInfo?.platform ?? "CTR";
  return {
    titleId,
    programId: titleId,
    productCode: utf8Bytes(productCode),
    makerCode: utf8Bytes(companyCode),
    platform,
    contentType,
  };
}
