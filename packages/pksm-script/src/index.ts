export type { Network } from "./api/network.ts";
export type { ApiVersion } from "./api/table.ts";
export { applyPatch, type AppliedRecord, type ApplyPatchOptions } from "./patch/apply.ts";
export { compileRecord, decompileRecord, type CompileRecordOptions, type RecordArguments } from "./patch/arguments.ts";
export { diffSaves, patchBetween, type PatchBetweenOptions, type SaveDifference } from "./patch/diff.ts";
export { buildPatch, openPatch, writePatch, type Patch, type PatchRecord } from "./patch/format.ts";
export { parsePatchList, type PatchListEntry } from "./patch/list.ts";
export { findOverlaps, type Overlap } from "./patch/overlaps.ts";
export { checkScript, runScript, type CheckScriptOptions, type RunScriptOptions } from "./script.ts";
