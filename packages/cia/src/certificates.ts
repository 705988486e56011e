import { ascii, bytes, checkRange, concatBytes, CtrkitError, layout, u32be, type Bytes } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { rsaModulus, TEST_SIGNING_KEY } from "@ctrkit/crypto";
import { splitSigned } from "./signed.ts";

const RSA_2048 = 1;
/** By key type: the size of the public key, and that of the key with its exponent and padding. */
const KEY_TYPES = [
  { size: 0x200, padded: 0x238 },
  { size: 0x100, padded: 0x138 },
  { size: 0x3c, padded: 0x78 },
];

const CertificateHeader = layout("certificate", 0x88, {
  issuer: [0x00, ascii(0x40)],
  keyType: [0x40, u32be],
  name: [0x44, ascii(0x40)],
});
const RsaPublicKey = layout("public key", 0x138, { modulus: [0x000, bytes(0x100)], exponent: [0x100, u32be] });
const EmptyRsa4096Signature = layout("signature", 0x240, { type: [0, u32be] }).encode({ type: 0x10003 });
const EmptyRsa2048Signature = layout("signature", 0x140, { type: [0, u32be] }).encode({ type: 0x10004 });

/** One link of a CIA's certificate chain. */
export interface Certificate {
  /** Who vouches for it, such as `Root-CA00000003`. */
  readonly issuer: string;
  /** `XS...` signs tickets, `CP...` signs TMDs, and `CA...` signs those two. */
  readonly name: string;
  /** The modulus of an RSA key, or the point of an ECC one. */
  readonly publicKey: Bytes;
}

export function decodeCertificates(chain: Uint8Array): Certificate[] {
  checkArgument(chain, "bytes", "chain");
  return splitCertificates(chain).map(({ issuer, name, publicKey }) => ({ issuer, name, publicKey }));
}

export function splitCertificates(chain: Uint8Array): (Certificate & { readonly bytes: Uint8Array })[] {
  const certificates = [];
  for (let rest = chain; rest.length > 0;) {
    const { body } = splitSigned(rest, "certificate");
    const { issuer, keyType, name } = CertificateHeader.decode(body);
    const key = KEY_TYPES[keyType];
    if (!key)
      throw new CtrkitError("malformed", `A certificate has the unknown key type ${keyType}. The chain is damaged.`);
    checkRange({ size: body.length }, CertificateHeader.size, key.padded, "A certificate's key");
    const size = rest.length - body.length + CertificateHeader.size + key.padded;
    certificates.push({
      issuer,
      name,
      bytes: rest.subarray(0, size),
      publicKey: new Uint8Array(body.subarray(CertificateHeader.size, CertificateHeader.size + key.size)),
    });
    rest = rest.subarray(size);
  }
  return certificates;
}

/** What a ticket or TMD calls the certificate that signs it. */
export function fullNameOf({ issuer, name }: Certificate): string {
  return `${issuer}-${name}`;
}

/** The full names of the certificates that sign tickets and TMDs. */
export function signersOf(chain: Uint8Array): { ticket: string; tmd: string } {
  const certificates = decodeCertificates(chain);
  const [ticket, tmd] = ["XS", "CP"].map((prefix) => certificates.find(({ name }) => name.startsWith(prefix)));
  if (ticket && tmd) return { ticket: fullNameOf(ticket), tmd: fullNameOf(tmd) };
  throw new CtrkitError(
    "malformed",
    "The certificate chain lacks the certificate for tickets (XS) or for TMDs (CP). Take it from another CIA.",
  );
}

/**
 * A chain with the names and sizes of the retail one, and ctrkit's test key in every link. Emulators accept it. The links carry no
 * signatures, since no console would trust their root.
 */
export function testCertificates({ development = false }: { development?: boolean } = {}): Bytes {
  const [authority, ticket, tmd] = development
    ? ["CA00000004", "XS00000009", "CP0000000a"]
    : ["CA00000003", "XS0000000c", "CP0000000b"];
  const key = RsaPublicKey.encode({ modulus: rsaModulus(TEST_SIGNING_KEY), exponent: 65537 });
  const link = (issuer: string, name: string): Uint8Array[] => [
    issuer === "Root" ? EmptyRsa4096Signature : EmptyRsa2048Signature,
    CertificateHeader.encode({ issuer, keyType: RSA_2048, name }),
    key,
  ];
  return concatBytes([
    ...link("Root", authority),
    ...link(`Root-${authority}`, ticket),
    ...link(`Root-${authority}`, tmd),
  ]);
}
