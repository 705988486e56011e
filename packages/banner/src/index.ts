export { BANNER_SLOTS, decodeBanner, encodeBanner, LARGEST_BANNER, type Banner, type BannerSlot } from "./banner.ts";
export { BANNER_PIXELS, decodeFlatModel, encodeFlatModel } from "./cgfx/flat-model.ts";
export { readModel } from "./cgfx/read-model.ts";
export type { BannerCode } from "./codes.ts";
export { decodeCwav, encodeCwav, type CwavLoop } from "./cwav.ts";
export { compressLz11, decompressLz11, type Lz11Options } from "./lz11.ts";
export { fitBannerSound } from "./sound.ts";
export { bannerWarnings } from "./warnings.ts";
