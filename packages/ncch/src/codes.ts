export type NcchCode =
  | "code-too-large"
  | "code-too-short"
  | "compression-flag"
  | "encryption-flag"
  | "hash-mismatch"
  | "id-mismatch"
  | "romfs-flag"
  | "unfit-signature";

declare global {
  interface CtrkitCodes {
    ncch: NcchCode;
  }
}
