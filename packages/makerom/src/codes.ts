export type MakeromCode = "card-setting" | "encrypted" | "no-effect" | "no-romfs" | "no-update" | "not-encrypted";

declare global {
  interface CtrkitCodes {
    makerom: MakeromCode;
  }
}
