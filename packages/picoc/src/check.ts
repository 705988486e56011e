import { CtrkitError, type Diagnostic } from "@ctrkit/core";
import type { SourceOptions } from "./host.ts";

/** Finds, without running it, what picoC will reject in a program or evaluate differently from C. In line order. */
export function checkC(source: string, options: SourceOptions = {}): Diagnostic[] {
  throw new CtrkitError("unsupported", `${options.file}: cannot check ${source.length} characters of C yet.`);
}
