import { checkArgument } from "./arguments.ts";
import type { Bytes } from "./bytes.ts";
import { forEachChunk } from "./chunks.ts";
import type { Source } from "./source.ts";
import type { TaskOptions } from "./task.ts";

/** An output that can be written at any offset, and appears only when it is complete. */
export interface Sink {
  /** What messages call it: usually a file's path. A writer may take the format from its extension. */
  readonly name?: string;
  /** Before the first write, a writer says how to know its own earlier output, which may then be replaced. */
  allowReplacing?(canBeMadeAgain: (old: Source) => Promise<boolean>): Promise<void>;
  /** Another output in the same place, whose name has `ending` in place of this one's extension. It replaces nothing. */
  beside?(ending: string): Promise<Sink>;
  /** Writes `data` at `offset`. Several writes may be under way at once. `data` may be reused once this settles. */
  write(data: Uint8Array, offset: number): Promise<void>;
  /** Makes the output appear. */
  commit(): Promise<void>;
  /** Discards what was written. */
  abort(): Promise<void>;
}

/** Runs `write`, then commits the sink. If anything fails, the sink is aborted. */
export async function fillSink<T>(sink: Sink, write: () => Promise<T>): Promise<T> {
  checkArgument(sink, "sink", "sink");
  checkArgument(write, "function", "write");
  try {
    const result = await write();
    await sink.commit();
    return result;
  } catch (error) {
    // The first error is the one that explains the failure.
    await sink.abort().catch(() => undefined);
    throw error;
  }
}

/** A sink whose owner commits it, for writers that would commit or abort it a second time. */
export function unfinished(sink: Sink): Sink {
  const leave = (): Promise<void> => Promise.resolve();
  return {
    name: sink.name,
    allowReplacing: sink.allowReplacing?.bind(sink),
    beside: sink.beside?.bind(sink),
    write: (data, offset) => sink.write(data, offset),
    commit: leave,
    abort: leave,
  };
}

/** Copies a source into a sink and commits it. */
export async function writeSource(sink: Sink, source: Source, options: TaskOptions = {}): Promise<void> {
  checkArgument(sink, "sink", "sink");
  return fillSink(sink, () =>
    forEachChunk(source, (chunk, offset) => sink.write(chunk, offset), { ...options, stage: "Writing" }),
  );
}

export interface BytesSink extends Sink {
  /** What was committed; empty until then. */
  readonly bytes: Bytes;
}

/** A sink that collects its output in memory. */
export function bytesSink(): BytesSink {
  let buffer = new Uint8Array(0);
  let size = 0;
  let committed = buffer;
  return {
    get bytes() {
      return committed;
    },
    write(data, offset) {
      checkArgument(data, "bytes", "data");
      checkArgument(offset, "number", "offset");
      size = Math.max(size, offset + data.length);
      if (size > buffer.length) {
        const larger = new Uint8Array(Math.max(size, buffer.length * 2));
        larger.set(buffer);
        buffer = larger;
      }
      buffer.set(data, offset);
      return Promise.resolve();
    },
    commit() {
      committed = buffer.subarray(0, size);
      return Promise.resolve();
    },
    abort: () => Promise.resolve(),
  };
}
