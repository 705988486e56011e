export type CiaCode = "absent-contents" | "foreign-signature" | "hash-mismatch" | "id-mismatch";

declare global {
  interface CtrkitCodes {
    cia: CiaCode;
  }
}
