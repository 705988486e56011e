import { concatBytes, equalBytes, fromHex } from "@ctrkit/core";
import { sha256 } from "./hash.ts";
import { fromBigInt, toBigInt } from "./integer.ts";

const PUBLIC_EXPONENT = 65537n;
/** The DER that PKCS #1 puts before a SHA-256 hash. */
const SHA256_PREFIX = "3031300d060960864801650304020105000420";

/** An RSA key with the public exponent 65537, given by its two primes. */
export interface RsaKey {
  /** The first prime. */
  readonly p: bigint;
  /** The second prime. */
  readonly q: bigint;
}

function power(base: bigint, exponent: bigint, modulus: bigint): bigint {
  let result = 1n;
  for (const bit of exponent.toString(2)) {
    result = (result * result) % modulus;
    if (bit === "1") result = (result * base) % modulus;
  }
  return result;
}

function inverse(value: bigint, modulus: bigint): bigint {
  let [a, b, x, y] = [value % modulus, modulus, 1n, 0n];
  while (b !== 0n) {
    const quotient = a / b;
    [a, b, x, y] = [b, a - quotient * b, y, x - quotient * y];
  }
  return (x + modulus) % modulus;
}

function padded(message: Uint8Array, size: number): Uint8Array {
  const tail = concatBytes([fromHex(`00${SHA256_PREFIX}`), sha256(message)]);
  return concatBytes([Uint8Array.of(0, 1), new Uint8Array(Math.max(0, size - 2 - tail.length)).fill(0xff), tail]);
}

/** The public half of a key, as big-endian bytes. */
export function rsaModulus({ p, q }: RsaKey): Uint8Array {
  return fromBigInt(p * q, Math.ceil((p * q).toString(16).length / 2));
}

/** Textbook RSA on big-endian bytes. The result is as long as the modulus. */
export function rsaRaw(data: Uint8Array, exponent: Uint8Array, modulus: Uint8Array): Uint8Array {
  return fromBigInt(power(toBigInt(data), toBigInt(exponent), toBigInt(modulus)), modulus.length);
}

/** A PKCS #1 v1.5 signature over SHA-256. Not constant-time: it is meant for keys that are no secret. */
export function rsaSign(message: Uint8Array, key: RsaKey): Uint8Array {
  const { p, q } = key;
  const size = rsaModulus(key).length;
  const value = toBigInt(padded(message, size));
  // Two half-size powers, joined by the Chinese remainder theorem, take a quarter of the time of one whole.
  const [modP, modQ] = [p, q].map((prime) => power(value % prime, inverse(PUBLIC_EXPONENT, prime - 1n), prime));
  const factor = (inverse(q, p) * (modP! - (modQ! % p) + p)) % p;
  return fromBigInt(modQ! + factor * q, size);
}

/** Whether `signature` is the PKCS #1 v1.5 signature over SHA-256 of `message` by the key with this modulus. */
export function rsaVerify(message: Uint8Array, signature: Uint8Array, modulus: Uint8Array): boolean {
  if (signature.length !== modulus.length || toBigInt(signature) >= toBigInt(modulus)) return false;
  return equalBytes(rsaRaw(signature, fromBigInt(PUBLIC_EXPONENT, 3), modulus), padded(message, modulus.length));
}
