export type PxiCode =
  "argument-count" | "bad-header" | "cut-short" | "guessed-ids" | "no-ids" | "stray-reply" | "unknown-command";

declare global {
  interface CtrkitCodes {
    pxi: PxiCode;
  }
}
