import { bytes, concatBytes, layout, u64le } from "@ctrkit/core";
import { aesCbcEncrypt, keyXName, scrambleKey, slotKey, type Keys } from "@ctrkit/crypto";

const INITIAL_DATA_SLOT = 0x3b;
const DEVELOPMENT_CRYPTO = 3;
const ZEROS = new Uint8Array(16);

// prettier-ignore
const InitialData = layout("initial data", 0x3c, {
  titleId:      [0x00, u64le],
  encryptedKey: [0x10, bytes(16)],
  mac:          [0x20, bytes(16)],
  nonce:        [0x30, bytes(12)],
});

/** AES-CCM of a single block, with a nonce of 12 bytes and a MAC of 16. */
function sealBlock(
  key: Uint8Array,
  nonce: Uint8Array,
  block: Uint8Array,
): { encryptedKey: Uint8Array; mac: Uint8Array } {
  const framed = (flags: number, count: number): Uint8Array => Uint8Array.of(flags, ...nonce, 0, 0, count);
  const masked = (data: Uint8Array, count: number): Uint8Array =>
    aesCbcEncrypt(key, ZEROS, framed(0x02, count)).map((byte, i) => byte ^ data[i]!);
  const tag = aesCbcEncrypt(key, ZEROS, concatBytes([framed(0x3a, block.length), block])).subarray(-16);
  return { encryptedKey: masked(block, 1), mac: masked(tag, 0) };
}

/**
 * What a card answers first: the key of its bus, sealed under its title's id. Only a physical card needs it, so without
 * the user's slot0x3BKeyX it is sealed under a KeyX of zeros.
 */
export function encodeInitialData(
  titleId: bigint,
  cardKey: Uint8Array,
  nonce: Uint8Array,
  cryptoType: number,
  keys: Keys | undefined,
): Uint8Array {
  const keyY = InitialData.encode({ titleId }).subarray(0, 16);
  const retailKey = keys?.aes.has(keyXName(INITIAL_DATA_SLOT))
    ? slotKey(keys, INITIAL_DATA_SLOT, keyY)
    : scrambleKey(ZEROS, keyY);
  return InitialData.encode({
    titleId,
    nonce,
    ...sealBlock(cryptoType === DEVELOPMENT_CRYPTO ? ZEROS : retailKey, nonce, cardKey),
  });
}
