import { forEachChunk, type Source } from "@ctrkit/core";
import { hash } from "node:crypto";
import type { HashBlocksOptions } from "../backend.ts";

export function hashBlocks(
  source: Source,
  blockSize: number,
  hashes: Uint8Array,
  options: HashBlocksOptions,
): Promise<void> {
  return forEachChunk(
    source,
    (chunk, offset) => {
      for (let at = 0; at < chunk.length; at += blockSize) {
        hashes.set(hash("sha256", chunk.subarray(at, at + blockSize), "buffer"), ((offset + at) / blockSize) * 32);
      }
    },
    options,
  );
}
