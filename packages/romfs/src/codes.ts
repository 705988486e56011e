export type RomFsCode = "lookup-fails" | "no-hashes" | "padded-names";

declare global {
  interface CtrkitCodes {
    romfs: RomFsCode;
  }
}
