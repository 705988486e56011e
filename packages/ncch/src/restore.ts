import { CtrkitError, equalBytes, readAll, readBytes, type Source } from "@ctrkit/core";
import { RSA_SIZE, type Keys } from "@ctrkit/crypto";
import { secondaryKeyOf, type NcchEncryption } from "./cipher.ts";
import { StoredHeader } from "./header.ts";
import { checkNcch, type Ncch } from "./open.ts";
import { patchNcch } from "./patch.ts";
import { isSelfSigned } from "./seal.ts";
import { ENCRYPTIONS, withFlags } from "./signer.ts";

export interface RestoreNcchOptions {
  keys?: Keys;
  /** A card's copy of the header, without the signature. It keeps the flags that decrypting cleared. */
  headerCopy?: Uint8Array;
}

/**
 * Encrypts a decrypted NCCH as it was at first, byte for byte. The method and the seed are those that its signature
 * fits, or else those of `headerCopy`. Throws `unsupported` if neither tells.
 */
export async function restoreNcch(
  ncch: Ncch,
  { keys, headerCopy }: RestoreNcchOptions = {},
): Promise<{ data: Source; encryption: NcchEncryption }> {
  checkNcch(ncch);
  if (ncch.encryption) return { data: ncch.source, encryption: ncch.encryption };
  const header = await readBytes(ncch.source, 0, StoredHeader.size);
  const exheader = ncch.parts.exheader && (await readAll(ncch.parts.exheader));
  const isSigned = (bytes: Uint8Array): boolean => exheader !== undefined && isSelfSigned(bytes, exheader);
  if (!ncch.mislabelled && isSigned(header))
    throw noOriginal("It was never encrypted, or it got a new signature when it was decrypted or changed");

  const isCopied = (bytes: Uint8Array): boolean =>
    headerCopy !== undefined && equalBytes(bytes.subarray(RSA_SIZE), headerCopy);
  const encryption =
    ENCRYPTIONS.find((candidate) => isSigned(withFlags(header, candidate))) ??
    ENCRYPTIONS.find((candidate) => isCopied(withFlags(header, candidate)));
  if (!encryption) {
    throw noOriginal(
      exheader
        ? "Its signature fits no way of encrypting it: it was changed after it was dumped"
        : "A data archive does not tell how it was encrypted",
    );
  }
  // This refuses a wrong seed, whose check `patchNcch` would write over the right one.
  secondaryKeyOf(StoredHeader.decode(withFlags(header, encryption)), keys);
  return { data: await patchNcch(ncch, { encryption }, { keys, keepSignature: true }), encryption };
}

function noOriginal(reason: string): CtrkitError {
  return new CtrkitError("unsupported", `${reason}, so the encrypted original cannot be had from it.`);
}
