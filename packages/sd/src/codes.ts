export type SdCode =
  | "custom-sdmc-missing"
  | "long-name"
  | "no-game-name"
  | "only-folders"
  | "other-names"
  | "several-cards"
  | "several-consoles"
  | "unknown-extdata";

declare global {
  interface CtrkitCodes {
    sd: SdCode;
  }
}
