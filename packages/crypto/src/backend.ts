import type { Bytes } from "@ctrkit/core";
import type { ThreadTask } from "@ctrkit/core/utils";
import type { RsaParameters } from "./rsa-math.ts";

/** A hash that is fed in pieces. */
export interface Hasher {
  /** Adds the next piece. */
  update(data: Uint8Array): void;
  /** The hash of all pieces. It can be asked for once. */
  digest(): Bytes;
}

export type Algorithm = "sha1" | "sha256";

/** AES-128, in place. */
export interface Ciphers<Done> {
  ctr(key: Uint8Array, counter: Uint8Array, data: Uint8Array): Done;
  cbcEncrypt(key: Uint8Array, iv: Uint8Array, data: Uint8Array): Done;
  cbcDecrypt(key: Uint8Array, iv: Uint8Array, data: Uint8Array): Done;
}

/** What differs between Node and a browser. */
export interface Backend {
  createHasher(algorithm: Algorithm): Hasher;
  /** Settles once `createHasher` gives its fastest kind. */
  hashersLoaded?: Promise<unknown>;
  sha256(data: Uint8Array): Uint8Array;
  sha1(data: Uint8Array): Uint8Array;
  ciphers: Ciphers<void>;
  /** For callers that can wait, since a browser's fast ciphers are asynchronous. */
  bulkCiphers: Ciphers<void | Promise<void>>;
  createSigner(key: RsaParameters): (message: Uint8Array) => Uint8Array;
  /** The signature is as long as the modulus. */
  isSigned(message: Uint8Array, signature: Uint8Array, modulus: Uint8Array): boolean;
  /** From whole blocks and their size to 32 bytes for each. */
  hashBlocks: ThreadTask<number, void>;
}
