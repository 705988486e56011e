import type { Source, TaskOptions } from "@ctrkit/core";
import { checkArgument, threadTask, withSharedBytes } from "@ctrkit/core/utils";
import { MAX_CODE_SIZE } from "./backward-lz.ts";
import { start } from "./code-size.worker.ts";
import program from "./code-size.worker.ts?program";

const measure = /* @__PURE__ */ threadTask(() => ({ start, program }));

/**
 * The length of what `decompressCode` would give, in a fraction of its time, or `undefined` if it would refuse. Plain code
 * all but never ends in a footer and a stream that fit each other.
 */
export async function decompressedCodeSize(
  code: Source,
  { threads }: Pick<TaskOptions, "threads"> = {},
): Promise<number | undefined> {
  checkArgument(code, "source", "code");
  if (code.size > MAX_CODE_SIZE) return undefined;
  return withSharedBytes(code.size, async (packed) => {
    await code.read(packed, 0);
    return measure(packed, packed, undefined, threads);
  });
}
