export type { ConvertOptions } from "./convert-contents.ts";
export { convertImage } from "./convert.ts";
export { describeImage, readSettings, type ContentInfo, type ImageInfo, type RomFsTotals } from "./describe.ts";
export { detectFormat, openTitle, type ImageFormat, type ImageOptions, type Title } from "./image.ts";
export { listImage, type Listing, type ListOptions } from "./list.ts";
export { makeNcch, type MakeNcchOptions, type NcchInputs } from "./make-ncch.ts";
export { templateSettings } from "./settings/index.ts";
export { verdictOf, verifyImage } from "./verify.ts";
