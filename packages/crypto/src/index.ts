export { aesCbcDecrypt, aesCbcDecryptSource, aesCbcEncrypt, aesCbcEncryptSource, aesCtrSource } from "./aes.ts";
export type { Hasher } from "./backend.ts";
export {
  createSha1,
  createSha256,
  hashBlocks,
  hashEachBlock,
  hashSource,
  sha1,
  sha256,
  type HashBlocksOptions,
} from "./hash.ts";
export { rsaModulus, rsaRaw, rsaSign, rsaVerify, type RsaKey } from "./rsa.ts";
export { TEST_SIGNING_KEY } from "./test-key.ts";
export { isKeyFile, readKeys, type ReadKeysOptions } from "./key-files.ts";
export { keyXName, requireKey, requireSeed, scrambleKey, slotKey, unlessLocked, type Keys } from "./keys.ts";
export { AES_BLOCK, HASH_SIZE, LARGEST_KEY_FILE, PUBLIC_EXPONENT, RSA_SIZE } from "./constants.ts";
