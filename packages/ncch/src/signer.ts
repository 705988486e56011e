import { readAll, readBytes } from "@ctrkit/core";
import { RSA_SIZE, rsaModulus, rsaVerify, TEST_SIGNING_KEY } from "@ctrkit/crypto";
import type { NcchEncryption } from "./cipher.ts";
import { decodeAccessDescriptor } from "./exheader/exheader.ts";
import { EXHEADER_SIZE, StoredHeader } from "./header.ts";
import { checkNcch, type Ncch } from "./open.ts";

export const ENCRYPTIONS: readonly NcchEncryption[] = [
  ...[0x00, 0x01, 0x0a, 0x0b].flatMap((method) =>
    [false, true].map((seed) => ({ kind: "secure" as const, method, seed })),
  ),
  { kind: "fixed" },
];

export function withFlags(header: Uint8Array, encryption: NcchEncryption): Uint8Array {
  const flagged = header.slice();
  const { method = 0, seed = false } = encryption.kind === "secure" ? encryption : {};
  const fixedKey = encryption.kind === "fixed";
  StoredHeader.patch(flagged, { noCrypto: false, fixedKey, cryptoMethod: method, usesSeed: seed });
  return flagged;
}

/**
 * Who signed an NCCH. `self` is a tool with a key of its own, or with none, as makerom's test target is. `issued` is a
 * program whose key somebody else vouches for, or a data archive. A `decrypted` signature would fit again under
 * the flags of some encryption, and an `unfit` one is left from before the NCCH was changed.
 */
export type Signer = "ctrkit" | "self" | "issued" | "decrypted" | "unfit";

export async function signerOf(ncch: Ncch): Promise<Signer> {
  checkNcch(ncch);
  const { source, parts, locked } = ncch;
  const header = await readBytes(source, 0, StoredHeader.size);
  const isSigned = (data: Uint8Array, modulus: Uint8Array): boolean =>
    rsaVerify(data.subarray(RSA_SIZE), data.subarray(0, RSA_SIZE), modulus);
  if (isSigned(header, rsaModulus(TEST_SIGNING_KEY))) return "ctrkit";
  if (new Set(header.subarray(0, RSA_SIZE)).size === 1) return "self";
  if (!parts.exheader || locked) return "issued";
  const descriptor = (await readAll(parts.exheader)).subarray(EXHEADER_SIZE);
  const { publicKey } = decodeAccessDescriptor(descriptor);
  if (isSigned(header, publicKey)) return isSigned(descriptor, publicKey) ? "self" : "issued";
  return ENCRYPTIONS.some((encryption) => isSigned(withFlags(header, encryption), publicKey)) ? "decrypted" : "unfit";
}
