/** Hashes of streams, which Web Crypto lacks. */
import type { Bytes } from "@ctrkit/core";
import { sha1 } from "@noble/hashes/legacy.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { createSHA1, createSHA256, type IHasher } from "hash-wasm";
import type { Algorithm, Hasher } from "../backend.ts";

const engines: Partial<Record<Algorithm, IHasher>> = {};

/**
 * WebAssembly starts asynchronously and `createHasher` cannot wait, so this begins on import. Until it is done, and where
 * a security policy forbids WebAssembly, @noble gives the same hashes more slowly.
 */
export const hashersLoaded: Promise<unknown> = Promise.allSettled([
  createSHA1().then((engine) => (engines.sha1 = engine)),
  createSHA256().then((engine) => (engines.sha256 = engine)),
]);

/** One engine serves every hasher, each of which keeps its own state between calls. */
export function createHasher(algorithm: Algorithm): Hasher {
  const engine = engines[algorithm];
  if (!engine) return { sha1, sha256 }[algorithm].create();
  let state: Uint8Array | undefined = engine.init().save();
  const resume = (): IHasher => {
    if (!state) throw new Error("The hash was already asked for.");
    return engine.load(state);
  };
  return {
    update: (data) => void (state = resume().update(data).save()),
    digest() {
      const hash = resume().digest("binary") as Bytes;
      state = undefined;
      return hash;
    },
  };
}
