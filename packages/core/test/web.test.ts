import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { noise } from "../../../test/support.ts";
import {
  blobSource,
  bytesSink,
  bytesSource,
  fileHandleSink,
  readAll,
  readBytes,
  toReadableStream,
  writeSource,
} from "../src/index.ts";

const data = Buffer.from(noise(6_500_000));

test("a large blob gives the same bytes in any order of reads", async () => {
  const source = blobSource(new File([data], "game.3ds"));
  const range = fc.tuple(fc.nat(data.length), fc.nat(2_500_000));
  const property = fc.asyncProperty(fc.array(range, { maxLength: 4 }), async (ranges) => {
    const read = async ([offset, most]) => {
      const wanted = data.subarray(offset, offset + most);
      return wanted.equals(await readBytes(source, offset, wanted.length));
    };
    expect(await Promise.all(ranges.map(read))).not.toContain(false);
  });
  await fc.assert(property, { numRuns: 10 });
});

test("no stream is opened in a browser that cannot read into a buffer", async () => {
  vi.stubGlobal("ReadableStreamBYOBReader", undefined);
  const stream = vi.spyOn(Blob.prototype, "stream");
  expect(data.equals(await readAll(blobSource(new Blob([data]))))).toBe(true);
  expect(stream).not.toHaveBeenCalled();
});

test("a stream reports its progress, and ends with the signal's reason", async () => {
  const stopper = new AbortController();
  const onProgress = ({ done, total }) => done > 2e6 && stopper.abort(new Error(`at ${done} of ${total}`));
  const stream = toReadableStream(bytesSource(data), { signal: stopper.signal, onProgress });
  await expect(new Response(stream).arrayBuffer()).rejects.toThrow("at 2097152 of 6500000");
});

/** As in a browser, the file changes only when its stream is closed. */
function handleOf(bytes, quota = Infinity) {
  const handle = {
    name: "out.cia",
    bytes,
    getFile: async () => new Blob([handle.bytes]),
    remove: async () => void (handle.bytes = undefined),
    async createWritable() {
      const sink = bytesSink();
      return {
        write: ({ position, data }) =>
          position > quota ? Promise.reject(new DOMException("", "QuotaExceededError")) : sink.write(data, position),
        close: () => sink.commit().then(() => (handle.bytes = sink.bytes)),
        abort: sink.abort,
      };
    },
  };
  return handle;
}

test("a file handle is written, and an old file replaced only when told to", async () => {
  const handle = handleOf("old");
  const write = async (options) => writeSource(await fileHandleSink(handle, options), bytesSource(data));
  await expect(write()).rejects.toMatchObject({ remedy: "overwrite" });
  expect(handle.bytes).toBe("old");
  await write({ overwrite: true });
  expect(data.equals(handle.bytes)).toBe(true);
});

test("a full disk is named, and leaves no empty file", async () => {
  const handle = handleOf("", 3e6);
  await expect(writeSource(await fileHandleSink(handle), bytesSource(data))).rejects.toThrow(
    "out.cia: the disk is full",
  );
  expect(handle.bytes).toBeUndefined();
});
