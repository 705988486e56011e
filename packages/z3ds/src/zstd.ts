import { threadTask, type ThreadTask } from "@ctrkit/core/utils";
import type { Frame, ZstdJob } from "./zstd.worker.ts";

/** zstd is loaded with its first job. */
export const runZstd: ThreadTask<ZstdJob, Frame[]> = /* @__PURE__ */ threadTask(async () => {
  const { start, program, wasmBytes } = await import("./zstd.lazy.ts");
  return { start, program, setup: wasmBytes() };
});
