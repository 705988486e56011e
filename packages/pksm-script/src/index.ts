export { compileRecord, decompileRecord, type CompileRecordOptions, type RecordArguments } from "./patch/arguments.ts";
export { buildPatch, openPatch, writePatch, type Patch, type PatchRecord } from "./patch/format.ts";
export { parsePatchList, type PatchListEntry } from "./patch/list.ts";
export { findOverlaps, type Overlap } from "./patch/overlaps.ts";
