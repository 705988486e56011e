export { decodeBpm, type BpmEntry } from "./bpm.ts";
export { applyBps, bpsSource, decodeBpsHeader, type BpsHeader, type PatchOutput } from "./bps.ts";
export { createBps } from "./create-bps.ts";
export { createIps } from "./create-ips.ts";
export { applyIps, type IpsOptions, type IpsResult } from "./ips.ts";
export { isXdelta, openXdelta, type Xdelta } from "./xdelta/xdelta.ts";
