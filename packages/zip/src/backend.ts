import { readBytes, type Source } from "@ctrkit/core";

/** Unpacked bytes in order, made no faster than they are taken. A last chunk of `undefined` means a damaged stream. */
export type Chunks = AsyncIterable<Uint8Array | undefined>;

export interface Backend {
  /** Unpacks a Deflate stream that should hold `size` bytes. */
  inflate(this: void, packed: Source, size: number): Chunks;
  crc32(data: Uint8Array, before: number): number;
  /** A temporary file, where there is a disk. */
  openScratch?(): Scratch;
}

export type Scratch = Record<"read" | "write", (data: Uint8Array, offset: number) => void>;

export const READ_SIZE = 256 * 2 ** 10;

export async function* blocksOf(source: Source): AsyncGenerator<Uint8Array, void> {
  for (let offset = 0; offset < source.size; offset += READ_SIZE) {
    yield readBytes(source, offset, Math.min(READ_SIZE, source.size - offset));
  }
}
