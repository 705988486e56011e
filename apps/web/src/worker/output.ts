import type { Sink } from "@ctrkit/core";
import type { Destination, Output } from "../protocol.ts";
import { stagedSink } from "../staging.ts";
import type { Context } from "./context.ts";

/** The job goes on while the page writes this many pieces. */
const PIECES_BEHIND = 4;

/** A file that the page writes. */
async function pageSink(destination: Destination, { callPage }: Context): Promise<Sink> {
  const { file, name } = await callPage("create", destination);
  const behind: Promise<unknown>[] = [];
  // A fresh buffer for each piece would take longer than writing it.
  const spare: ArrayBuffer[] = [];
  return {
    name,
    async write(data, offset) {
      const free = spare.pop();
      const buffer = free && free.byteLength >= data.length ? free : new ArrayBuffer(data.length);
      new Uint8Array(buffer).set(data);
      const writing = callPage("write", file, buffer, data.length, offset).then((back) => spare.push(back));
      // A failure shows in a later write, or in `commit`.
      writing.catch(() => undefined);
      if (behind.push(writing) > PIECES_BEHIND) await behind.shift();
    },
    commit: () => Promise.all(behind).then(() => callPage("finish", file, "commit")),
    abort: () => Promise.allSettled(behind).then(() => callPage("finish", file, "abort")),
  };
}

function openSink(destination: Destination, context: Context): Promise<Sink> {
  if (destination.inFolder) return pageSink(destination, context);
  const { signal, onProgress } = context.options;
  return stagedSink({
    onDone: (data) => context.callPage("download", data, destination.name),
    onWait() {
      signal.throwIfAborted();
      onProgress({ stage: "Waiting for the browser to free its copies of earlier downloads", done: 0, total: 0 });
    },
  }).catch(() => pageSink(destination, context));
}

/** Runs `write`, which commits its sink. No file is made before the first write, so a job that is refused leaves none. */
export async function writeOutput(
  destination: Destination,
  context: Context,
  write: (sink: Sink) => Promise<unknown>,
): Promise<Output> {
  const files: Output["files"][number][] = [];

  function lazySink(name: string): Sink {
    let opening: Promise<Sink> | undefined;
    let aborting: Promise<void> | undefined;
    let size = 0;
    const open = (): Promise<Sink> => (opening ??= openSink({ ...destination, name }, context));
    const sink = {
      name,
      beside: (ending) => Promise.resolve(lazySink(sink.name.replace(/(\.[^.]*)?$/, ending))),
      async write(data, offset) {
        size = Math.max(size, offset + data.length);
        const opened = await open();
        sink.name = opened.name ?? name;
        await opened.write(data, offset);
      },
      async commit() {
        const opened = await open();
        await opened.commit();
        files.unshift({ name: opened.name ?? name, size });
      },
      abort: async () => (aborting ??= opening?.then((opened) => opened.abort())),
    } satisfies Sink as Sink & { name: string };
    return sink;
  }

  await write(lazySink(destination.name));
  return { files, inFolder: destination.inFolder, warnings: context.warnings };
}
