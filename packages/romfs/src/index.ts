export { buildRomFs, wrapRomFs, type BuildRomFsOptions, type WrapRomFsOptions } from "./build.ts";
export type { RomFsCode } from "./codes.ts";
export { romFsHeaderSize, romFsKind } from "./image.ts";
export { openRomFs, type OpenRomFsOptions, type RomFs } from "./open.ts";
export { patchRomFs, type RomFsChanges } from "./patch.ts";
export { verifyRomFs } from "./verify.ts";
