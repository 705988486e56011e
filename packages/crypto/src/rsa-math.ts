import { concatBytes, fromHex } from "@ctrkit/core";
import { PUBLIC_EXPONENT } from "./constants.ts";
import { fromBigInt, toBigInt } from "./integer.ts";

/** The DER that PKCS #1 puts before a SHA-256 hash. */
const SHA256_PREFIX = /* @__PURE__ */ fromHex("3031300d060960864801650304020105000420");

/** A private key in the form that PKCS #1 and JWK give it, under their names. */
export type RsaParameters = Readonly<Record<"n" | "e" | "d" | "p" | "q" | "dp" | "dq" | "qi", bigint>>;

export function power(base: bigint, exponent: bigint, modulus: bigint): bigint {
  let result = 1n;
  for (const bit of exponent.toString(2)) {
    result = (result * result) % modulus;
    if (bit === "1") result = (result * base) % modulus;
  }
  return result;
}

function inverse(value: bigint, modulus: bigint): bigint {
  let a = value % modulus;
  let b = modulus;
  let x = 1n;
  let y = 0n;
  while (b !== 0n) {
    const quotient = a / b;
    [a, b, x, y] = [b, a - quotient * b, y, x - quotient * y];
  }
  return (x + modulus) % modulus;
}

export function byteLength(value: bigint): number {
  return Math.ceil(value.toString(16).length / 2);
}

export function parametersOf(p: bigint, q: bigint): RsaParameters {
  const d = inverse(PUBLIC_EXPONENT, (p - 1n) * (q - 1n));
  return { n: p * q, e: PUBLIC_EXPONENT, d, p, q, dp: d % (p - 1n), dq: d % (q - 1n), qi: inverse(q, p) };
}

/** A SHA-256 hash in the padding of PKCS #1 v1.5. */
function padHash(hash: Uint8Array, size: number): Uint8Array {
  const tail = concatBytes([Uint8Array.of(0), SHA256_PREFIX, hash]);
  return concatBytes([Uint8Array.of(0, 1), new Uint8Array(Math.max(0, size - 2 - tail.length)).fill(0xff), tail]);
}

export function fitsHash(hash: Uint8Array, signature: Uint8Array, modulus: Uint8Array): boolean {
  const value = toBigInt(signature);
  const n = toBigInt(modulus);
  return value < n && power(value, PUBLIC_EXPONENT, n) === toBigInt(padHash(hash, modulus.length));
}

/** Two half-size powers, joined by the Chinese remainder theorem, take a quarter of the time of one whole. */
export function signHash(hash: Uint8Array, { n, p, q, dp, dq, qi }: RsaParameters): Uint8Array {
  const value = toBigInt(padHash(hash, byteLength(n)));
  const modP = power(value % p, dp, p);
  const modQ = power(value % q, dq, q);
  return fromBigInt(modQ + ((qi * (modP - (modQ % p) + p)) % p) * q, byteLength(n));
}
