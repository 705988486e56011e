import {
  alignUp,
  concatBytes,
  CtrkitError,
  equalBytes,
  hex,
  layout,
  paddingSource,
  patchSource,
  sliceSource,
  u32be,
  u64be,
  u64le,
  u8,
  type Source,
} from "@ctrkit/core";
import { aesCtrSource, requireKey, requireSeed, sha256, slotKey, type Keys } from "@ctrkit/crypto";
import type { ExeFsEntry } from "@ctrkit/exefs";
import { MEDIA_UNIT, spanOf, type StoredHeader } from "./header.ts";
import { splitTitleId } from "./title-id.ts";

export type NcchEncryption =
  /** The key of development units and old homebrew. It is all zeros, but for system titles. */
  | { readonly kind: "fixed" }
  /**
   * Keys from the console's key slots. The exheader, icon and banner use slot 0x2C. The code and the RomFS use the slot of
   * `method` (0 for 0x2C, 1 for 0x25, 0x0A for 0x18, 0x0B for 0x1B), and the title's seed if `seed` is set.
   */
  | { readonly kind: "secure"; readonly method: number; readonly seed?: boolean };

export const PRIMARY_SLOT = 0x2c;
const SLOT_OF_METHOD = new Map([
  [0x00, PRIMARY_SLOT],
  [0x01, 0x25],
  [0x0a, 0x18],
  [0x0b, 0x1b],
]);
const SECTION_NUMBERS = { exheader: 1, exefs: 2, romfs: 3 };
export type EncryptedPart = keyof typeof SECTION_NUMBERS;
export const ENCRYPTED_PARTS: readonly EncryptedPart[] = ["exheader", "exefs", "romfs"];

const Counter = layout("NCCH counter", 16, { titleId: [0, u64be], section: [8, u8] });
const Version1Counter = layout("NCCH counter", 16, { titleId: [0, u64le], offset: [12, u32be] });
const SeedCheckInput = layout("seed check", 8, { programId: [0, u64le] });

export function encryptionOf({ noCrypto, fixedKey, cryptoMethod, usesSeed }: StoredHeader): NcchEncryption | undefined {
  if (noCrypto) return undefined;
  return fixedKey ? { kind: "fixed" } : { kind: "secure", method: cryptoMethod, seed: usesSeed };
}

export function isSameEncryption(a: NcchEncryption | undefined, b: NcchEncryption | undefined): boolean {
  if (a?.kind !== "secure" || b?.kind !== "secure") return a?.kind === b?.kind;
  return a.method === b.method && Boolean(a.seed) === Boolean(b.seed);
}

/** The header fields that announce an encryption. Plain files carry the fixed-key flag too, as makerom writes them. */
export function flagsOf(
  encryption: NcchEncryption | undefined,
  header: StoredHeader,
  keys: Keys | undefined,
): Partial<StoredHeader> {
  if (encryption?.kind !== "secure") return { noCrypto: !encryption, fixedKey: true, cryptoMethod: 0, usesSeed: false };
  const seedCheck = encryption.seed ? seedCheckOf(seedOf(header, keys), header.programId) : undefined;
  return {
    noCrypto: false,
    fixedKey: false,
    cryptoMethod: encryption.method,
    usesSeed: Boolean(encryption.seed),
    seedCheck,
  };
}

function seedCheckOf(seed: Uint8Array, programId: bigint): Uint8Array {
  return sha256(concatBytes([seed, SeedCheckInput.encode({ programId })])).slice(0, 4);
}

function isRightSeed(seed: Uint8Array, { programId, seedCheck }: StoredHeader): boolean {
  return equalBytes(seedCheckOf(seed, programId), seedCheck);
}

/** A decrypted header keeps its seed check, so it picks the right seed for encrypting too. */
function seedOf(header: StoredHeader, keys: Keys | undefined): Uint8Array {
  return requireSeed(keys, header.programId, (seed) => isRightSeed(seed, header));
}

export function keyYOf(header: StoredHeader): Uint8Array {
  return header.signature.subarray(0, 16);
}

export function secondarySlotOf({ cryptoMethod }: StoredHeader): number {
  const slot = SLOT_OF_METHOD.get(cryptoMethod);
  if (slot !== undefined) return slot;
  throw new CtrkitError(
    "unsupported",
    `There is no NCCH encryption method ${hex(cryptoMethod, 2)}. The known ones are 0, 1, 0x0a and 0x0b.`,
  );
}

/** The key of the exheader, the ExeFS header, the icon and the banner. */
export function primaryKeyOf(header: StoredHeader, keys: Keys | undefined): Uint8Array {
  if (!header.fixedKey) return slotKey(keys, PRIMARY_SLOT, keyYOf(header));
  return splitTitleId(header.programId).isSystem ? requireKey(keys, "systemFixedKey") : new Uint8Array(16);
}

/** The key of the code and the RomFS. */
export function secondaryKeyOf(header: StoredHeader, keys: Keys | undefined): Uint8Array {
  if (header.fixedKey) return primaryKeyOf(header, keys);
  let keyY = keyYOf(header);
  if (header.usesSeed) {
    const seed = seedOf(header, keys);
    if (!isRightSeed(seed, header)) {
      const message = "The seed that seeddb.bin has for this title is not the right one. Build that file again.";
      throw new CtrkitError("missing-key", message, { fields: { key: "seed", programId: header.programId } });
    }
    keyY = sha256(concatBytes([keyY, seed])).subarray(0, 16);
  }
  return slotKey(keys, secondarySlotOf(header), keyY);
}

export function counterOf(header: StoredHeader, name: EncryptedPart): Uint8Array {
  return header.version === 1
    ? Version1Counter.encode({ titleId: header.titleId, offset: spanOf(header, name)!.offset % 2 ** 32 })
    : Counter.encode({ titleId: header.titleId, section: SECTION_NUMBERS[name] });
}

/** A part under one key. In counter mode, the same view encrypts and decrypts. */
export function cipherView(part: Source, header: StoredHeader, name: EncryptedPart, key: Uint8Array): Source {
  return aesCtrSource(part, key, counterOf(header, name));
}

/** Whether a file of the ExeFS is under the secondary key. */
export function usesSecondaryKey({ path }: ExeFsEntry): boolean {
  return path !== "icon" && path !== "banner";
}

/** An ExeFS from its views under the two keys. */
export function mixExeFsViews(primary: Source, secondary: Source, files: readonly ExeFsEntry[]): Source {
  return files
    .filter(usesSecondaryKey)
    .reduce(
      (mixed, { offset, data }) => patchSource(mixed, offset, sliceSource(secondary, offset, data.size)),
      primary,
    );
}

/** Writers disagree on which key the padding after the code is under, so a reader cannot decrypt it. It is zeros. */
export function clearExeFsPadding(exefs: Source, files: readonly ExeFsEntry[]): Source {
  return files.filter(usesSecondaryKey).reduce((cleared, { offset, data }) => {
    const end = offset + data.size;
    const next = files.map((file) => file.offset).filter((start) => start >= end);
    return patchSource(cleared, end, paddingSource(Math.min(alignUp(end, MEDIA_UNIT), exefs.size, ...next) - end));
  }, exefs);
}
