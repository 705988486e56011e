/**
 * Files, folders and keys on disk, and the commands' jobs on paths.
 * @module ctrkit/node
 */
export * from "../packages/core/src/node/index.ts";
export * from "../packages/crypto/src/node/index.ts";
export * from "../packages/title/src/node/index.ts";
export * from "../packages/makerom/src/node/index.ts";
// The one that also uses what `setup` stored.
export { convertFiles, type ConvertFilesOptions } from "../packages/makerom/src/node/index.ts";
