import { forEachChunk } from "@ctrkit/core";
import { cbc, ctr } from "@noble/ciphers/aes.js";
import { sha1 } from "@noble/hashes/legacy.js";
import { sha256 } from "@noble/hashes/sha2.js";
import type { Backend } from "./backend.ts";
import { signHash } from "./rsa-math.ts";

export const backend: Backend = {
  createHasher: (algorithm) => ({ sha1, sha256 })[algorithm].create(),
  sha256: (data) => sha256(data),
  sha1: (data) => sha1(data),
  ctr: (key, counter, data) => data.set(ctr(key, counter).encrypt(data)),
  cbcEncrypt: (key, iv, data) => data.set(cbc(key, iv, { disablePadding: true }).encrypt(data)),
  cbcDecrypt: (key, iv, data) => data.set(cbc(key, iv, { disablePadding: true }).decrypt(data)),
  createSigner: (key) => (message) => signHash(sha256(message), key),
  hashBlocks: (source, blockSize, hashes, options) =>
    forEachChunk(
      source,
      (chunk, offset) => {
        for (let at = 0; at < chunk.length; at += blockSize) {
          hashes.set(sha256(chunk.subarray(at, at + blockSize)), ((offset + at) / blockSize) * 32);
        }
      },
      options,
    ),
};
