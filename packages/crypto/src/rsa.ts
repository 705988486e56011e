import { backend } from "#backend";
import type { Bytes } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { fromBigInt, toBigInt } from "./integer.ts";
import { byteLength, parametersOf, power } from "./rsa-math.ts";

/** An RSA key with the public exponent 65537, given by its two primes. */
export interface RsaKey {
  readonly p: bigint;
  readonly q: bigint;
}

/** A build signs several times with one key, and preparing it costs more than a signature. */
const signers = new WeakMap<RsaKey, (message: Uint8Array) => Uint8Array>();

function checkKey(key: RsaKey): void {
  checkArgument(key, "object", "key");
  checkArgument(key.p, "bigint", "key.p");
  checkArgument(key.q, "bigint", "key.q");
}

/** The public half of a key, as big-endian bytes. */
export function rsaModulus(key: RsaKey): Bytes {
  checkKey(key);
  const { p, q } = key;
  return fromBigInt(p * q, byteLength(p * q));
}

/** Textbook RSA on big-endian bytes. The result is as long as the modulus. */
export function rsaRaw(data: Uint8Array, exponent: Uint8Array, modulus: Uint8Array): Bytes {
  checkArgument(data, "bytes", "data");
  checkArgument(exponent, "bytes", "exponent");
  checkArgument(modulus, "bytes", "modulus");
  return fromBigInt(power(toBigInt(data), toBigInt(exponent), toBigInt(modulus)), modulus.length);
}

/** A PKCS #1 v1.5 signature over SHA-256. Not constant-time: it is meant for keys that are no secret. */
export function rsaSign(message: Uint8Array, key: RsaKey): Bytes {
  checkArgument(message, "bytes", "message");
  checkKey(key);
  if (!signers.has(key)) signers.set(key, backend.createSigner(parametersOf(key.p, key.q)));
  return signers.get(key)!(message);
}

/** Whether `signature` is the PKCS #1 v1.5 signature over SHA-256 of `message` by the key with this modulus. */
export function rsaVerify(message: Uint8Array, signature: Uint8Array, modulus: Uint8Array): boolean {
  checkArgument(message, "bytes", "message");
  checkArgument(signature, "bytes", "signature");
  checkArgument(modulus, "bytes", "modulus");
  return signature.length === modulus.length && backend.isSigned(message, signature, modulus);
}
