export { buildExeFs } from "./build.ts";
export type { ExeFsCode } from "./codes.ts";
export { compressCode, type CompressCodeOptions } from "./compress.ts";
export { decompressCode } from "./decompress.ts";
export { decompressedCodeSize } from "./code-size.ts";
export { readExeFsNames } from "./names.ts";
export { isExeFs, openExeFs, type ExeFs, type ExeFsEntry } from "./open.ts";
export { unpackedCode, unpackIfPacked } from "./unpack.ts";
export { verifyExeFs } from "./verify.ts";
