export type BannerCode =
  | "banner-beeps"
  | "banner-model-too-large"
  | "banner-unreadable"
  | "sound-made-stereo"
  | "sound-resampled"
  | "sound-shortened";

declare global {
  interface CtrkitCodes {
    banner: BannerCode;
  }
}
