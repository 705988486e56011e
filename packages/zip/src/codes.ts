export type ZipCode = "zip-code-page" | "zip-link";

declare global {
  interface CtrkitCodes {
    zip: ZipCode;
  }
}
