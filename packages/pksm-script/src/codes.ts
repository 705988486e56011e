export type PksmScriptCode =
  | "card-skipped"
  | "encoding"
  | "no-save-path"
  | "no-species"
  | "not-base64"
  | "older-copy"
  | "out-of-bounds"
  | "outside-blocks"
  | "past-pouch"
  | "past-section"
  | "pokemon-left-out"
  | "pokemon-skipped"
  | "replaces"
  | "small-buffer"
  | "unknown-generation"
  | "unreachable"
  | "value-cut";

declare global {
  interface CtrkitCodes {
    "pksm-script": PksmScriptCode;
  }
}
