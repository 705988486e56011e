import { KIB } from "@ctrkit/core/utils";
import { MEDIA_UNIT } from "@ctrkit/ncch";
import { alignUp, CtrkitError, formatSize, hex, listChoices, type WarningOptions } from "@ctrkit/core";

const MIB = 2 ** 20;
const FLASH_SIZES = [128 * KIB, 512 * KIB];
const LARGEST_CARD2_SAVE = 2047 * MIB;

/** Each capacity, and how much of a Card2's end is kept for the chip's own use. The two smallest were never made as Card2. */
export const MEDIA_SIZES = {
  "128MB": { size: 128 * MIB, reserved: undefined },
  "256MB": { size: 256 * MIB, reserved: undefined },
  "512MB": { size: 512 * MIB, reserved: 35.5 * MIB },
  "1GB": { size: 1024 * MIB, reserved: 70.5 * MIB },
  "2GB": { size: 2048 * MIB, reserved: 140.5 * MIB },
  "4GB": { size: 4096 * MIB, reserved: 281 * MIB },
  "8GB": { size: 8192 * MIB, reserved: 560 * MIB },
} as const;
export const MEDIA_SIZE_NAMES = Object.keys(MEDIA_SIZES) as (keyof typeof MEDIA_SIZES)[];

/** The card that an image is for: the `CardInfo` section of an RSF. What is left out follows from the title's sizes. */
export interface Card {
  /** Its capacity. The default is the smallest that fits. */
  readonly mediaSize?: keyof typeof MEDIA_SIZES;
  /** Card1 saves to a chip of its own, Card2 to a writable region. The default is Card2 for saves from 1 MiB. */
  readonly mediaType?: "Card1" | "Card2";
  /** Its extra chip. The default is NorFlash for a save below 1 MiB. */
  readonly cardDevice?: "NorFlash" | "None" | "BT";
  /** The byte offset of a Card2's writable region, or `packed` for right after the last partition. */
  readonly writableAddress?: number | "packed";
  readonly cardType?: "S1" | "S2";
  /** The key of its initial data, 0 to 3. 3 is for development cards. */
  readonly cryptoType?: number;
  /** Seconds to wait for a write to the save chip. */
  readonly backupWriteWaitTime?: number;
  /** The firmware whose save encryption is used. The default is fw3. */
  readonly saveCrypto?: "fw1" | "fw2" | "fw3" | "fw6";
}

export interface SettledCard {
  readonly capacity: number;
  readonly mediaType: "Card1" | "Card2";
  readonly cardDevice: "NorFlash" | "None" | "BT";
  readonly writableAddress: number | undefined;
}

function refuse(message: string): CtrkitError {
  return new CtrkitError("invalid-input", message);
}

/** Types do not bind callers in JavaScript, and a wrong name must not pass for another. */
function checkSettings(card: Card, saveDataSize: number): void {
  const settings: [name: string, value: string | undefined, choices: readonly string[]][] = [
    ["MediaSize", card.mediaSize, MEDIA_SIZE_NAMES],
    ["MediaType", card.mediaType, ["Card1", "Card2"]],
    ["SaveCrypto", card.saveCrypto, ["fw1", "fw2", "fw3", "fw6"]],
  ];
  for (const [name, value, choices] of settings) {
    if (value !== undefined && !choices.includes(value))
      throw refuse(`${name} cannot be ${value}. Use ${listChoices(choices)}.`);
  }
  if (!Number.isSafeInteger(saveDataSize) || saveDataSize < 0)
    throw refuse(`SaveDataSize cannot be ${saveDataSize}. Use a whole number of bytes.`);
}

/** A save takes a whole flash chip, or whole mebibytes of a writable region. */
function roundSaveSize(size: number): number {
  return size === 0 ? 0 : (FLASH_SIZES.find((chip) => size <= chip) ?? alignUp(size, MIB));
}

/** Fills in the defaults, and throws if the title does not fit the card. */
export function settleCard(
  card: Card,
  usedSize: number,
  saveDataSize: number,
  onWarning?: WarningOptions["onWarning"],
): SettledCard {
  checkSettings(card, saveDataSize);
  const saveSize = roundSaveSize(saveDataSize);
  const warn = (message: string): void => onWarning?.({ code: "card-setting", message });
  const mediaType = card.mediaType ?? (saveSize >= MIB ? "Card2" : "Card1");
  let cardDevice = card.cardDevice ?? (FLASH_SIZES.includes(saveSize) && mediaType === "Card1" ? "NorFlash" : "None");
  if (cardDevice === "NorFlash" && mediaType === "Card2") {
    warn("A Card2 has no NorFlash, so CardDevice is taken as None.");
    cardDevice = "None";
  }
  if (cardDevice === "NorFlash" && !FLASH_SIZES.includes(saveSize)) {
    throw refuse(
      `CardDevice: NorFlash holds a save of 128KB or 512KB, not ${formatSize(saveSize)}. Change SaveDataSize, or use CardDevice: None.`,
    );
  }
  const asked = mediaType === "Card2" ? card.writableAddress : undefined;
  if (typeof asked === "number" && asked % MEDIA_UNIT !== 0)
    throw refuse(`WritableAddress cannot be ${hex(asked)}. Use a multiple of 0x200.`);
  if (typeof asked === "number" && asked < usedSize) {
    warn(
      `WritableAddress ${hex(asked)} lies inside the partitions, so a save on a flashcart would overwrite the game. Use ${hex(usedSize)} or more, or leave it out.`,
    );
  }

  const fit = (name: keyof typeof MEDIA_SIZES): SettledCard | undefined => {
    const { size: capacity, reserved } = MEDIA_SIZES[name];
    if (mediaType === "Card1")
      return usedSize <= capacity ? { capacity, mediaType, cardDevice, writableAddress: undefined } : undefined;
    const usual = reserved === undefined || asked === "packed" ? usedSize : capacity - reserved - saveSize;
    const writableAddress = typeof asked === "number" ? asked : usual;
    const saveFits =
      typeof asked === "number" || (usual >= usedSize && saveSize <= Math.min(capacity / 2, LARGEST_CARD2_SAVE));
    const fits = saveFits && Math.max(usedSize, writableAddress + saveSize) <= capacity;
    return fits ? { capacity, mediaType, cardDevice, writableAddress } : undefined;
  };
  const smallest = MEDIA_SIZE_NAMES.find(fit);
  const settled = smallest && fit(card.mediaSize ?? smallest);
  if (settled) return settled;
  const needs = formatSize(usedSize) + (mediaType === "Card2" ? ` and a save of ${formatSize(saveSize)}` : "");
  throw refuse(
    smallest
      ? `MediaSize ${card.mediaSize} is too small for ${needs}. Use ${smallest}.`
      : `No card holds ${needs}: the largest is 8GB. Build a CIA.`,
  );
}
