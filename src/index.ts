/**
 * The jobs on whole titles, with the sources and sinks that they take. Each format is at `ctrkit/NAME`.
 * @module ctrkit
 */
export * from "../packages/core/src/index.ts";
export * from "../packages/title/src/index.ts";
export { readKeys, type Keys } from "../packages/crypto/src/index.ts";
