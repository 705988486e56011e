export type TitlePatchCode =
  | "azahar-only"
  | "exheader-of-other-title"
  | "ips-unchecked"
  | "missing-files-stay"
  | "no-loader"
  | "not-in-mod"
  | "not-in-update"
  | "only-adds"
  | "stale-hashes"
  | "update-hides-code";

declare global {
  interface CtrkitCodes {
    "title/patch": TitlePatchCode;
  }
}
