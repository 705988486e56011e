import { execFileSync, spawnSync } from "node:child_process";
import { scratchFolder } from "./support.ts";

export const hasXdelta3 = spawnSync("xdelta3", ["-V"]).status === 0;

/** The patch that xdelta3 makes. */
export function xdelta3(original: Uint8Array, changed: Uint8Array, ...flags: string[]) {
  const options = { cwd: scratchFolder({ original, changed }), maxBuffer: 2 ** 28 };
  return execFileSync("xdelta3", ["-e", "-c", "-D", ...flags, "-s", "original", "changed"], options);
}
