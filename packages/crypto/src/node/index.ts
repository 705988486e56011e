export { findKeys, type FindKeysOptions } from "./find-keys.ts";
