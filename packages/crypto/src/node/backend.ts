import { copyBytes, threadTask } from "@ctrkit/core/utils";
import {
  createCipheriv,
  createDecipheriv,
  createHash,
  createPrivateKey,
  hash,
  sign,
  verify,
  type Cipher,
  type Decipher,
} from "node:crypto";
import type { Backend, Ciphers } from "../backend.ts";
import { byteLength } from "../rsa-math.ts";
import { start } from "./blocks.worker.ts";
import program from "./blocks.worker.ts?program";

/** `update` allocates its result. Small results come from the heap's cheap end and are still in cache for the copy. */
const CIPHER_STEP = 32 * 1024;

let closedPort: MessagePort | undefined;

/**
 * Frees a buffer now, by sending it where nobody listens. Left to the garbage collector, results pile up on fresh pages,
 * and faulting those in takes several times as long as the cipher.
 */
function release(buffer: ArrayBuffer): void {
  if (!closedPort) (closedPort = new MessageChannel().port1).close();
  closedPort.postMessage(undefined, [buffer]);
}

/** A `Buffer`'s `slice` does not copy, and it never equals a `Uint8Array` in a test. Callers get the plain kind. */
function plain(buffer: Buffer): Uint8Array {
  return new Uint8Array(buffer);
}

function transform(cipher: Cipher | Decipher, data: Uint8Array): void {
  cipher.setAutoPadding(false);
  for (let at = 0; at < data.length; at += CIPHER_STEP) {
    const result = cipher.update(data.subarray(at, at + CIPHER_STEP));
    copyBytes(result, data.subarray(at));
    if (result.length === CIPHER_STEP) release(result.buffer);
  }
}

const ciphers: Ciphers<void> = {
  ctr: (key, counter, data) => transform(createCipheriv("aes-128-ctr", key, counter), data),
  cbcEncrypt: (key, iv, data) => transform(createCipheriv("aes-128-cbc", key, iv), data),
  cbcDecrypt: (key, iv, data) => transform(createDecipheriv("aes-128-cbc", key, iv), data),
};

export const backend: Backend = {
  createHasher(algorithm) {
    const state = createHash(algorithm);
    return { update: (data) => void state.update(data), digest: () => plain(state.digest()) };
  },
  sha256: (data) => plain(hash("sha256", data, "buffer")),
  sha1: (data) => plain(hash("sha1", data, "buffer")),
  ciphers,
  bulkCiphers: ciphers,
  createSigner(parameters) {
    const encode = (value: bigint): string =>
      Buffer.from(value.toString(16).padStart(2 * byteLength(value), "0"), "hex").toString("base64url");
    const fields = Object.fromEntries(Object.entries(parameters).map(([name, value]) => [name, encode(value)]));
    const key = createPrivateKey({ format: "jwk", key: { kty: "RSA", ...fields } });
    return (message) => plain(sign("sha256", message, key));
  },
  isSigned(message, signature, modulus) {
    const key = { kty: "RSA", n: Buffer.from(modulus).toString("base64url"), e: "AQAB" };
    return verify("sha256", message, { format: "jwk", key }, signature);
  },
  hashBlocks: threadTask(() => ({ start, program })),
};
