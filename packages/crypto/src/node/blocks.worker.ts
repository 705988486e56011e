import type { Work } from "@ctrkit/core/utils";
import { hash } from "node:crypto";

export function start(): Work<number, void> {
  return (blocks, hashes, blockSize) => {
    const { buffer, byteOffset } = blocks;
    for (let at = 0, to = 0; at < blocks.length; at += blockSize) {
      // A hash as a string is far cheaper to make than one in a buffer of its own.
      const text = hash("sha256", new Uint8Array(buffer, byteOffset + at, blockSize), "binary");
      for (let i = 0; i < text.length; i++) hashes[to++] = text.charCodeAt(i);
    }
  };
}
