import { forEachChunk, type Finding, type Source, type TaskOptions } from "@ctrkit/core";
import { readAlong } from "@ctrkit/core/utils";
import type { Checker, Layout } from "./format.ts";

/** The layout of an image that can be read as it is, and that `verify` finds the damage in. */
export function checkedLayout<Task extends TaskOptions>(
  image: Source,
  verify: (image: Source, task: Task) => Promise<Finding[]>,
  checker: Checker | undefined,
  task: Task,
): Layout {
  const check =
    checker &&
    (async (view: Source, { onProgress }: TaskOptions = {}) => checker(await verify(view, { ...task, onProgress })));
  return {
    write(sink) {
      const write = (chunk: Uint8Array, offset: number): Promise<void> => sink.write(chunk, offset);
      const pass = { ...task, stage: "Writing" };
      return check ? readAlong(image, write, check, pass) : forEachChunk(image, write, pass);
    },
    build: () => Promise.resolve({ image, check }),
  };
}
