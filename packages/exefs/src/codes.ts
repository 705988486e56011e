export type ExeFsCode = "hash-mismatch";

declare global {
  interface CtrkitCodes {
    exefs: ExeFsCode;
  }
}
