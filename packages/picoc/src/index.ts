export { checkC } from "./check.ts";
export type { PicocCode } from "./codes.ts";
export { ProgramError } from "./error.ts";
export type * from "./host.ts";
export { stopsLoading } from "./quirks.ts";
export { runC } from "./run.ts";
