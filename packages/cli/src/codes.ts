export type CliCode = "unreadable";

declare global {
  interface CtrkitCodes {
    cli: CliCode;
  }
}
