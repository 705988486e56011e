// Plumbing for those who write a format package.
export { checkArgument, checkFileEntry } from "./arguments.ts";
export { KIB, PAGE_SIZE, WINDOWS_DEVICE } from "./constants.ts";
export { crc32 } from "./crc32.ts";
export { damageHandler, type OnDamage } from "./damage.ts";
export { bareReason, ifSound, warningsWithin } from "./error.ts";
export { readAhead, unitsOf, type Stretch } from "./read-ahead.ts";
export { sameBytes } from "./same-bytes.ts";
export { countBelow } from "./search.ts";
export { copyBytes } from "./bulk-bytes.ts";
export type { Work } from "./threads/host.worker.ts";
export { sharedBytes } from "./threads/platform.ts";
export { withSharedBytes } from "./threads/spare.ts";
export { threadTask, type ThreadTask } from "./threads/pool.ts";
export { HELD_FOR_THREADS } from "./chunks.ts";
export { readAlong } from "./read-along.ts";
export { fileNameOf, parentOf, partsOf, type FileIndex } from "./tree.ts";
export { unfinished } from "./sink.ts";
