export type TitlePackCode = "icon-made-visible" | "no-romfs" | "not-an-icon";

declare global {
  interface CtrkitCodes {
    "title/pack": TitlePackCode;
  }
}
