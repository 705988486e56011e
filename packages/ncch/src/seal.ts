import {
  bytes,
  bytesSource,
  equalBytes,
  layout,
  patchSource,
  readAll,
  type Source,
  type WarningOptions,
} from "@ctrkit/core";
import {
  RSA_SIZE,
  rsaModulus,
  rsaSign,
  rsaVerify,
  sha256,
  TEST_SIGNING_KEY,
  type Keys,
  type RsaKey,
} from "@ctrkit/crypto";
import { openExeFs } from "@ctrkit/exefs";
import {
  cipherView,
  ENCRYPTED_PARTS,
  flagsOf,
  mixExeFsViews,
  primaryKeyOf,
  secondaryKeyOf,
  type NcchEncryption,
} from "./cipher.ts";
import { ExheaderClaims } from "./exheader/exheader.ts";
import { EXHEADER_SIZE, hasLogoInExeFs, partOf, spanOf, StoredHeader } from "./header.ts";

const DescriptorKeys = layout("exheader and access descriptor", 2 * EXHEADER_SIZE, {
  signature: [0x400, bytes(RSA_SIZE)],
  publicKey: [0x500, bytes(RSA_SIZE)],
});

/** How an NCCH is signed and encrypted. */
export interface BuildNcchOptions {
  /** Without it, the NCCH is not encrypted. */
  encryption?: NcchEncryption;
  /** The user's keys, for that encryption. */
  keys?: Keys;
  /** The key that signs the header. The default is ctrkit's test key. */
  signingKey?: RsaKey;
  /** With a stored header: hears of a compression flag that was set to fit, and of code that its segments do not fit. */
  onWarning?: WarningOptions["onWarning"];
}

/** Whether a CXI's header is signed by the key in its own access descriptor. */
export function isSelfSigned(header: Uint8Array, exheader: Uint8Array): boolean {
  const { publicKey } = DescriptorKeys.decode(exheader);
  return rsaVerify(header.subarray(RSA_SIZE), header.subarray(0, RSA_SIZE), publicKey);
}

/** Puts the public half of `key` into the access descriptor. A descriptor that has it already keeps its signature. */
function adoptKey(exheader: Uint8Array, key: RsaKey): void {
  const publicKey = rsaModulus(key);
  if (equalBytes(DescriptorKeys.decode(exheader).publicKey, publicKey)) return;
  DescriptorKeys.patch(exheader, { publicKey });
  signDescriptor(exheader);
}

function signDescriptor(exheader: Uint8Array): void {
  const signed = exheader.subarray(DescriptorKeys.offsetOf("publicKey"));
  DescriptorKeys.patch(exheader, { signature: rsaSign(signed, TEST_SIGNING_KEY) });
}

/**
 * Makes an exheader and its access descriptor say whether there is a RomFS. A descriptor that somebody else has signed
 * for `signingKey` stays as it is, since its signature is the reason to use that key.
 */
export function setNoRomFs(exheader: Uint8Array, noRomFs: boolean, { signingKey }: BuildNcchOptions): void {
  ExheaderClaims.patch(exheader, { noRomFs });
  if (ExheaderClaims.decode(exheader, EXHEADER_SIZE).noRomFs === noRomFs) return;
  const { signature, publicKey } = DescriptorKeys.decode(exheader);
  const isForeign =
    signingKey !== undefined &&
    equalBytes(publicKey, rsaModulus(signingKey)) &&
    !rsaVerify(exheader.subarray(DescriptorKeys.offsetOf("publicKey")), signature, rsaModulus(TEST_SIGNING_KEY));
  if (isForeign) return;
  ExheaderClaims.patch(exheader, { noRomFs }, EXHEADER_SIZE);
  signDescriptor(exheader);
}

/** Finishes an NCCH that is in the clear: sets its flags, signs it, and encrypts it under the new signature. */
export async function seal(
  plain: Source,
  headerBytes: Uint8Array,
  options: BuildNcchOptions & { keepSignature?: boolean },
): Promise<Source> {
  const { encryption, keys, signingKey = TEST_SIGNING_KEY, keepSignature } = options;
  StoredHeader.patch(headerBytes, flagsOf(encryption, StoredHeader.decode(headerBytes), keys));
  // A logo's region is read without a key. Inside an encrypted ExeFS, only the file can stay.
  if (encryption && !keepSignature && hasLogoInExeFs(StoredHeader.decode(headerBytes)))
    StoredHeader.patch(headerBytes, { logo: { offset: 0, size: 0 }, logoHash: new Uint8Array(32) });
  if (!keepSignature)
    StoredHeader.patch(headerBytes, { signature: rsaSign(headerBytes.subarray(RSA_SIZE), signingKey) });
  // Decryptors, unlike makerom, clear this flag.
  else if (!encryption) StoredHeader.patch(headerBytes, { fixedKey: false });
  const header = StoredHeader.decode(headerBytes);

  let sealed = patchSource(plain, 0, bytesSource(headerBytes));
  const exheaderPart = partOf(plain, header, "exheader");
  if (exheaderPart && !keepSignature) {
    const exheader = await readAll(exheaderPart);
    adoptKey(exheader, signingKey);
    sealed = patchSource(sealed, StoredHeader.size, bytesSource(exheader));
  }
  return encryption ? encrypt(sealed, header, keys) : sealed;
}

async function encrypt(plain: Source, header: StoredHeader, keys: Keys | undefined): Promise<Source> {
  const primary = primaryKeyOf(header, keys);
  const secondary = secondaryKeyOf(header, keys);
  let encrypted = plain;
  for (const name of ENCRYPTED_PARTS) {
    const part = partOf(plain, header, name);
    if (!part) continue;
    let view = cipherView(part, header, name, name === "romfs" ? secondary : primary);
    if (name === "exefs")
      view = mixExeFsViews(view, cipherView(part, header, name, secondary), (await openExeFs(part)).files());
    encrypted = patchSource(encrypted, spanOf(header, name)!.offset, view);
  }
  return encrypted;
}

export function exheaderHashOf(exheader: Uint8Array): Uint8Array {
  return sha256(exheader.subarray(0, EXHEADER_SIZE));
}
