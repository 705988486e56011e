export type SmdhCode = "icon-blank" | "icon-unreadable" | "text-cut";

declare global {
  interface CtrkitCodes {
    smdh: SmdhCode;
  }
}
