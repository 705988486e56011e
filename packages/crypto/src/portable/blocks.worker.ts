import type { Work } from "@ctrkit/core/utils";
import { sha256 } from "@noble/hashes/sha2.js";
import { createSHA256 } from "hash-wasm";
import { HASH_SIZE } from "../constants.ts";

export async function start(): Promise<Work<number, void>> {
  // A page's security policy may forbid WebAssembly.
  const fast = await createSHA256().catch(() => undefined);
  return (blocks, hashes, blockSize) => {
    for (let at = 0; at < blocks.length; at += blockSize) {
      const block = blocks.subarray(at, at + blockSize);
      hashes.set(fast?.init().update(block).digest("binary") ?? sha256(block), (at / blockSize) * HASH_SIZE);
    }
  };
}
