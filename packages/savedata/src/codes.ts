export type SaveDataCode = "hash-mismatch" | "missing-file" | "slash-in-name" | "unreadable-file";

declare global {
  interface CtrkitCodes {
    savedata: SaveDataCode;
  }
}
