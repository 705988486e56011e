/**
 * For a command that makes many objects or buffers in a short time, to which V8 would give 32 MiB more. It delays a start
 * by some milliseconds, so other commands do without. A V8 that has dropped the flag would print an error.
 */
export function keepHeapSmall(): void {
  if (parseInt(process.versions.v8) > 13) return;
  const stopGrowth = (): void => process.getBuiltinModule("node:v8").setFlagsFromString("--semi-space-growth-factor=1");
  stopGrowth();
  // V8 sets the flag back whenever it starts a thread.
  process.on("worker", (worker) => worker.once("online", stopGrowth));
}
