export type PksmSaveCode = "bad-egg" | "save-checksum" | "save-signature" | "save-structure";

declare global {
  interface CtrkitCodes {
    "pksm-save": PksmSaveCode;
  }
}
