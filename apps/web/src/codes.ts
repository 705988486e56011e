export type WebCode = "no-romfs";

declare global {
  interface CtrkitCodes {
    web: WebCode;
  }
}
