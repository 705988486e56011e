import { concatBytes, fromHex } from "@ctrkit/core";
import { AES_BLOCK, aesCbcEncrypt, rsaRaw, sha1, sha256 } from "@ctrkit/crypto";

/** Bytes of a Generation 7 signature: a SHA-256, then an RSA-768 value. */
export const SIGNATURE_SIZE = 0x80;

// The games sign their own saves, so both halves of this key are constants of the format.
const MODULUS =
  "b61e192091f90a8f76a6eaaa9a3ce58c863f39ae253f037816f5975854e07a9a456601e7c94c29759fe155c064eddfa1" +
  "11443f81ef1a428cf6cd32f9dac9d48e94cfb3f690120e8e6b9111addaf11e7c96208c37c0143ff2bf3d7e831141a973";
const PRIVATE_EXPONENT =
  "775455668fff3cba3026c2d0b26b8085895958341157aeb03b6b0495ee57803e2186eb6cb2eb62a71df18a3c9c657907" +
  "7670961b3a6102dabe5a194ab58c3250aed597fc78978a326db1d7b28dcccb2a3e014edbd397ad33b8f28cd525054251";
const PUBLIC_KEY_DER = `307c300d06092a864886f70d0101010500036b003068026100${MODULUS}0203010001`;

function xor(a: Uint8Array, repeated: Uint8Array): Uint8Array {
  return a.map((byte, i) => byte ^ repeated[i % AES_BLOCK]!);
}

/** Multiplies a block by two in GF(2^128). */
function double(block: Uint8Array): Uint8Array {
  return block.map((byte, i) => (byte << 1) ^ (i < AES_BLOCK - 1 ? block[i + 1]! >> 7 : (block[0]! >> 7) * 0x87));
}

/** A wide-block mode after Halevi and Rogaway's CMC: CBC forwards, a mask from both ends, then a pass backwards. */
function encryptWide(key: Uint8Array, message: Uint8Array): Uint8Array {
  const zero = new Uint8Array(AES_BLOCK);
  const chained = aesCbcEncrypt(key, zero, message);
  const masked = xor(chained, double(xor(chained.subarray(0, AES_BLOCK), chained.subarray(-AES_BLOCK))));
  const blocks = Array.from({ length: masked.length / AES_BLOCK }, (_, i) =>
    masked.subarray(i * AES_BLOCK, (i + 1) * AES_BLOCK),
  );
  return concatBytes(blocks.map((block, i) => xor(aesCbcEncrypt(key, zero, block), blocks[i + 1] ?? zero)));
}

/** The signature that Generation 7 puts on its table of checksums. */
export function signatureOf(table: Uint8Array): Uint8Array {
  const hash = sha256(table);
  const signed = new Uint8Array(SIGNATURE_SIZE);
  signed.set(hash);
  signed.set(sha1(signed.subarray(0, -8)).subarray(0, 8), SIGNATURE_SIZE - 8);
  const key = sha1(concatBytes([fromHex(PUBLIC_KEY_DER), hash])).subarray(0, AES_BLOCK);
  const message = encryptWide(key, signed.subarray(hash.length));
  message[0]! &= 0x7f; // Keeps it below the modulus.
  signed.set(rsaRaw(message, fromHex(PRIVATE_EXPONENT), fromHex(MODULUS)), hash.length);
  return signed;
}
