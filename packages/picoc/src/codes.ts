import type { Quirk } from "./quirks.ts";

export type PicocCode = Quirk | "missing-argument" | "missing-terminator" | "out-of-bounds" | "stray-string";

declare global {
  interface CtrkitCodes {
    picoc: PicocCode;
  }
}
