export type RsfCode =
  | "hex-variation"
  | "key-as-item"
  | "lines-joined"
  | "mark-skipped"
  | "no-effect"
  | "not-ascii"
  | "prototype-id"
  | "repeated-key"
  | "rest-skipped"
  | "undefined-variable"
  | "unused-value"
  | "value-changed"
  | "value-spills"
  | "word-skipped";

declare global {
  interface CtrkitCodes {
    rsf: RsfCode;
  }
}
