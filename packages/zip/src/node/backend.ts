import type { Source } from "@ctrkit/core";
import { scratchFile } from "@ctrkit/core/node";
import { blocksOf, READ_SIZE, type Backend, type Chunks } from "../backend.ts";

/** Loading zlib takes a millisecond, which a program that opens no zip should not pay. */
const zlib = (): typeof import("node:zlib") => process.getBuiltinModule("node:zlib");

/** zlib is several times as fast as JavaScript, and unpacks a large file on another thread. */
async function* inflate(packed: Source, size: number): Chunks {
  let readError: unknown;
  const read = async function* (): AsyncGenerator<Uint8Array, void> {
    try {
      yield* blocksOf(packed);
    } catch (error) {
      throw (readError = error);
    }
  };
  try {
    if (Math.max(size, packed.size) <= READ_SIZE) {
      // A stream costs more to start than a small file to unpack. zlib takes no buffer under 64 bytes.
      const options = { maxOutputLength: size + 1, chunkSize: size + 64 };
      for await (const block of read()) yield zlib().inflateRawSync(block, options);
    } else {
      const { pipeline } = process.getBuiltinModule("node:stream");
      const inflater = zlib().createInflateRaw({ chunkSize: READ_SIZE });
      yield* pipeline(read(), inflater, () => undefined) as AsyncIterable<Uint8Array>;
    }
  } catch (error) {
    if (error === readError) throw error;
    yield undefined;
  }
}

export const backend: Backend = {
  inflate,
  crc32: (data, before) => zlib().crc32(data, before),
  openScratch: scratchFile,
};
