export type CciCode = "broken-update" | "card-setting";

declare global {
  interface CtrkitCodes {
    cci: CciCode;
  }
}
