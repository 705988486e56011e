export { buildExeFs } from "./build.ts";
export { compressCode } from "./compress.ts";
export { decompressCode } from "./decompress.ts";
export { isExeFs, openExeFs, type ExeFs, type ExeFsEntry } from "./open.ts";
export { verifyExeFs } from "./verify.ts";
