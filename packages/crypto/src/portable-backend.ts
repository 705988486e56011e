import { threadTask } from "@ctrkit/core/utils";
import { sha1 } from "@noble/hashes/legacy.js";
import { sha256 } from "@noble/hashes/sha2.js";
import type { Backend } from "./backend.ts";
import { bulkCiphers, ciphers } from "./portable/aes.ts";
import { start } from "./portable/blocks.worker.ts";
import program from "./portable/blocks.worker.ts?program";
import { createHasher, hashersLoaded } from "./portable/hashers.ts";
import { fitsHash, signHash } from "./rsa-math.ts";

export const backend: Backend = {
  createHasher,
  hashersLoaded,
  sha256: (data) => sha256(data),
  sha1: (data) => sha1(data),
  ciphers,
  bulkCiphers,
  createSigner: (key) => (message) => signHash(sha256(message), key),
  isSigned: (message, signature, modulus) => fitsHash(sha256(message), signature, modulus),
  hashBlocks: threadTask(() => ({ start, program })),
};
