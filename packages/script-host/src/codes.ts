export type ScriptHostCode = "entry-left-out";

declare global {
  interface CtrkitCodes {
    "script-host": ScriptHostCode;
  }
}
