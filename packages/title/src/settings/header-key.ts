import { toHex, type Warning } from "@ctrkit/core";
import { PUBLIC_EXPONENT, RSA_SIZE, rsaModulus, rsaSign, TEST_SIGNING_KEY, type RsaKey } from "@ctrkit/crypto";
import { encodeAccessDescriptor, type AccessControl } from "@ctrkit/ncch";
import type { CommonHeaderKey } from "@ctrkit/rsf";

/** The key that signs an NCCH header, and the signature of the access descriptor that names it. */
export interface HeaderKey {
  readonly key: RsaKey;
  readonly signature: Uint8Array;
}

/** What an access descriptor is made of. */
export interface DescriptorParts {
  readonly accessDescriptor: AccessControl;
  /** The bytes that `accessDescriptor` was read from. A signature covers their reserved bits too. */
  readonly storedLimits?: Uint8Array;
  /** From `CommonHeaderKey`. Without it, the builder signs with a key of its own. */
  readonly headerKey?: HeaderKey;
}

/** Without a header key, the signature and the public key stay empty, and `buildNcch` puts the test key there. */
export function encodeDescriptor({
  accessDescriptor,
  storedLimits,
  headerKey,
}: DescriptorParts): Uint8Array<ArrayBuffer> {
  const bytes = encodeAccessDescriptor({
    signature: headerKey?.signature ?? new Uint8Array(RSA_SIZE),
    publicKey: headerKey ? rsaModulus(headerKey.key) : new Uint8Array(RSA_SIZE),
    accessControl: accessDescriptor,
  });
  if (storedLimits) bytes.set(storedLimits, 2 * RSA_SIZE);
  return bytes;
}

/** The key of a valid `CommonHeaderKey` section, or the test key if that does not work. `limits` is the descriptor's access control. */
export function headerKeyOf(
  section: CommonHeaderKey,
  limits: AccessControl,
  { onWarning }: { onWarning?: (warning: Warning) => void },
): HeaderKey | undefined {
  const [modulus, d, p, q] = [section.modulus, section.d, section.p, section.q].map(
    (part) => part && BigInt(`0x${toHex(part)}`),
  );
  if (modulus === undefined && p === undefined) return undefined;
  // Like makerom, go by Modulus and D where they are given.
  const key = modulus && d ? primesOf(modulus, d) : p && q ? { p, q } : undefined;
  if (
    !key ||
    key.p < 3n ||
    key.q < 3n ||
    rsaModulus(key).length !== RSA_SIZE ||
    key.p * key.q !== (modulus ?? key.p * key.q)
  ) {
    onWarning?.({
      code: "unfit-header-key",
      message:
        "The parts of CommonHeaderKey are not one RSA-2048 key with the exponent 65537, so a test key signs the " +
        "header, which only emulators and custom firmware accept. Copy Modulus and D again.",
    });
    // A signed descriptor is kept to the bit, where the builder would adjust one of its own.
    return section.signature && { key: TEST_SIGNING_KEY, signature: section.signature };
  }
  if (section.signature) return { key, signature: section.signature };
  const unsigned = encodeDescriptor({
    accessDescriptor: limits,
    storedLimits: section.descriptor,
    headerKey: { key, signature: new Uint8Array(RSA_SIZE) },
  });
  return { key, signature: rsaSign(unsigned.subarray(RSA_SIZE), TEST_SIGNING_KEY) };
}

/** The primes of a key from its private exponent, by the method of NIST SP 800-56B, appendix C.2. */
function primesOf(modulus: bigint, d: bigint): RsaKey | undefined {
  const multiple = d * PUBLIC_EXPONENT - 1n;
  const scaled = multiple * greatestDivisor(modulus - 1n, multiple);
  const sum = (modulus - (scaled % modulus)) / (scaled / modulus + 1n) + 1n;
  const difference = squareRoot(sum * sum - 4n * modulus);
  const p = (sum + difference) / 2n;
  const q = (sum - difference) / 2n;
  return p * q === modulus ? { p, q } : undefined;
}

function greatestDivisor(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return a;
}

/** Rounded down, by Newton's method. 0 for a negative number. */
function squareRoot(square: bigint): bigint {
  if (square <= 0n) return 0n;
  let root = 1n << BigInt(square.toString(16).length * 2);
  for (let next; (next = (root + square / root) / 2n) < root;) root = next;
  return root;
}
