export type { TitleCode } from "./codes.ts";
export type { TitlePackCode } from "./pack/codes.ts";
export type { TitlePatchCode } from "./patch/codes.ts";
export { isDsiTitle, openContent, type Container, type ImageOptions, type Title } from "./title.ts";
export { formatVersion, parseVersion } from "./rules/version.ts";

export type { CardOptions, CiaOptions, Format, OutputFormat, TitleContainer } from "./containers/format.ts";
export { describeTarget, extensionOf, settleTarget, targetNamedBy, type Target } from "./containers/names.ts";
export { containerNamed, CONTAINERS, FORMATS, OUTPUT_FORMATS } from "./containers/table.ts";

export { detectFormat, unwrapImage } from "./open/open-image.ts";
export { openTitle, type OpenedTitle } from "./open/open-title.ts";

export { makeNcch, type MakeNcchOptions, type NcchInputs } from "./make/make-ncch.ts";
export { makeTitle, type MakeTitleOptions, type TitleInputs } from "./make/make-title.ts";

export type { PackInputs } from "./pack/inputs.ts";
export { packTitle, previewPack, type Packed, type PackOptions, type PackPreview } from "./pack/pack-title.ts";
export { packFilter, readPackSettings } from "./pack/rsf.ts";
export { checkUniqueId, parseUniqueId, uniqueIdBeside, uniqueIdFor } from "./rules/unique-id.ts";

export { convertImage, type ConvertOptions } from "./convert/convert-image.ts";

export type { UnusedFile } from "./patch/mod-files.ts";
export { isLoneMod, openMod, type Mod } from "./patch/mod.ts";
export { patchImage, patchTitle, type PatchedTitle, type PatchImageOptions } from "./patch/patch-title.ts";
export type { ModChange } from "./patch/mod.ts";
export { planPatch, type PatchOptions, type PatchPlan, type PatchReport } from "./patch/plan-patch.ts";

export { diffImages, diffTitles, type TitleDiff } from "./diff/diff-titles.ts";
export type { DiffOptions } from "./diff/parts.ts";
export type { FieldChange } from "./rules/field-changes.ts";
export type { FileChange, ModTree } from "./diff/make-mod.ts";

export { convertTitle, type ConvertTitleOptions } from "./write/fit.ts";
export { writeCardSave } from "./write/card-save.ts";
export { isRebuildable } from "./write/rebuildable.ts";
export { isWorkFile, needsBackup } from "./write/work-files.ts";
export { readCardSave } from "./rules/card-save.ts";
export { stopsConsole, strictly } from "./rules/strict.ts";
export { buildTitle, writeTitle, type WriteTitleOptions } from "./write/write-title.ts";

export type { ContentInfo, ImageFormat, ImageInfo, RomFsTotals } from "./info.ts";
export { describeImage, type DescribeOptions } from "./describe/describe.ts";
export { summarizeImage } from "./describe/summary.ts";
export { readSettings } from "./describe/read-settings.ts";
export type { Listing, ListOptions } from "./list/lister.ts";
export { checkedContents } from "./read/checked-contents.ts";
export { checkListing, listImage } from "./read/list-image.ts";
export { readCode, readFiles, readIconPng, type ReadFilesOptions } from "./read/read-title.ts";

export { checkTitle, type CheckTitleOptions } from "./verify/check-title.ts";
export { verdictOf } from "./verify/findings.ts";
export { verifyImage } from "./verify/verify-image.ts";

export { openLogo, readConsoleFiles, type ConsoleFiles } from "./setup/console-files.ts";

export { releaseTitle } from "./make/release.ts";
export { templateSettings } from "./settings/index.ts";
export { toJson } from "./describe/json.ts";

export { describeFinding } from "./verify/findings.ts";
export { chainKind, chooseLogo, logoName, replacesChain } from "./rules/known-data.ts";

export { imageViews, type ImageView } from "./views/image-views.ts";
export { partViews, type PartView } from "./views/part-views.ts";
export type { View } from "./views/view.ts";

export { findTitles, type FindTitlesOptions } from "./held/find.ts";
export type { FoundTitles, HeldTitle, LeftOut, OpenHeld, OpenHeldOptions } from "./held/held.ts";
export type { Unpack } from "./held/unpack.ts";
export { matchDat } from "./dat/match-dat.ts";
export { readDat, type DatEntry } from "./dat/read-dat.ts";
export { listTitles, type TitleRow } from "./batch/list-titles.ts";
export { pendingChange, planConversion, type ConversionPlan } from "./batch/plan-conversion.ts";
export type { BatchOptions } from "./batch/several.ts";
export { verifyTitles, type VerifiedTitle, type VerifyTitlesOptions } from "./batch/verify-titles.ts";
