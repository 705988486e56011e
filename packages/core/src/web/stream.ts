import { checkArgument } from "../arguments.ts";
import type { Bytes } from "../bytes.ts";
import { readBytes, type Source } from "../source.ts";
import type { TaskOptions } from "../task.ts";

const CHUNK_SIZE = 2 ** 20;

/** A source as a Web Stream, which reads only as fast as it is consumed. The signal fails the stream with its reason. */
export function toReadableStream(
  source: Source,
  { signal, onProgress }: Pick<TaskOptions, "signal" | "onProgress"> = {},
): ReadableStream<Bytes> {
  checkArgument(source, "source", "source");
  let done = 0;
  return new ReadableStream({
    async pull(controller) {
      signal?.throwIfAborted();
      const chunk = await readBytes(source, done, Math.min(CHUNK_SIZE, source.size - done));
      signal?.throwIfAborted();
      done += chunk.length;
      if (chunk.length > 0) controller.enqueue(chunk);
      onProgress?.({ stage: "Reading", done, total: source.size });
      if (done === source.size) controller.close();
    },
  });
}
