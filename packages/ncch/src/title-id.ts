import { CtrkitError, hex, listChoices } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";

const CATEGORIES = {
  Application: 0x0000,
  DlpChild: 0x0001,
  Demo: 0x0002,
  Contents: 0x0003,
  Patch: 0x000e,
  SystemApplication: 0x0010,
  SystemContents: 0x001b,
  Applet: 0x0030,
  AddOnContents: 0x008c,
  SharedContents: 0x009b,
  AutoUpdateContents: 0x00db,
  Base: 0x0130,
  Firmware: 0x0138,
} as const;
const CATEGORY_NAMES = Object.keys(CATEGORIES) as TitleCategory[];
const SYSTEM_BIT = 0x0010;
const TWL_BIT = 0x8000;
const NEW_3DS_BIT = 0x20000000n;
const CTR_PLATFORM = 0x0004n;

/** A kind of title, by the name that an RSF gives it. */
export type TitleCategory = keyof typeof CATEGORIES;

export interface TitleIdParts {
  /** The kind of title, if its bits have a name. */
  readonly category: TitleCategory | undefined;
  /** The 16 bits of the category. */
  readonly categoryBits: number;
  /** The 24 bits that a game shares with its updates and add-ons. 0x200000 is set in system titles for the New 3DS. */
  readonly uniqueId: number;
  /** The lowest 8 bits, which tell a game's demos, children or add-ons apart. */
  readonly variation: number;
  /** Whether the title is part of the system, and so installs to the NAND. */
  readonly isSystem: boolean;
  readonly isTwl: boolean;
}

/** The id of a title. `category` is a name or its 16 bits, and defaults to `Application`; `variation` defaults to 0. */
export function makeTitleId(parts: {
  category?: TitleCategory | number;
  uniqueId: number;
  variation?: number;
}): bigint {
  checkArgument(parts, "object", "parts");
  const { category = "Application", uniqueId, variation = 0 } = parts;
  if (typeof category === "string" && !CATEGORY_NAMES.includes(category)) {
    throw new CtrkitError(
      "invalid-input",
      `A title's category cannot be ${category}. Use ${listChoices(CATEGORY_NAMES)}.`,
    );
  }
  return (
    (CTR_PLATFORM << 48n) |
    (checked("category", typeof category === "string" ? CATEGORIES[category] : category, 0xffff) << 32n) |
    (checked("unique id", uniqueId, 0xffffff) << 8n) |
    checked("variation", variation, 0xff)
  );
}

function checked(part: string, value: number, most: number): bigint {
  if (Number.isInteger(value) && value >= 0 && value <= most) return BigInt(value);
  throw new CtrkitError(
    "invalid-input",
    `A title's ${part} cannot be ${value}. Use a whole number from 0 to ${hex(most)}.`,
  );
}

export function splitTitleId(id: bigint): TitleIdParts {
  checkArgument(id, "bigint", "id");
  const categoryBits = Number((id >> 32n) & 0xffffn);
  const isTwl = (categoryBits & TWL_BIT) !== 0;
  return {
    category: CATEGORY_NAMES.find((name) => CATEGORIES[name] === categoryBits),
    categoryBits,
    uniqueId: Number((id >> 8n) & 0xffffffn),
    variation: Number(id & 0xffn),
    // The DSi has its own bits, of which the lowest marks the system.
    isSystem: (categoryBits & (isTwl ? 1 : SYSTEM_BIT)) !== 0,
    isTwl,
  };
}

/**
 * Whether two ids in one title's headers agree. The parts of an update may name it or its game, and those of a system
 * title for the New 3DS may name the original.
 */
export function isSameTitle(a: bigint, b: bigint): boolean {
  const baseOf = (id: bigint): bigint => {
    const { category, isSystem } = splitTitleId(id);
    if (category === "Patch") return id & ~(0xffffn << 32n);
    return isSystem ? id & ~NEW_3DS_BIT : id;
  };
  return baseOf(a) === baseOf(b);
}

/** A title id as 16 lower-case hex digits. */
export function formatTitleId(id: bigint): string {
  checkArgument(id, "bigint", "id");
  return id.toString(16).padStart(16, "0");
}

/** Reads 16 hex digits in either case. `0x` before them and a dash between the halves are allowed. */
export function parseTitleId(text: string): bigint {
  checkArgument(text, "string", "text");
  const halves = /^(?:0x)?([0-9a-f]{8})-?([0-9a-f]{8})$/i.exec(text.trim());
  if (halves) return BigInt(`0x${halves[1]}${halves[2]}`);
  throw new CtrkitError("invalid-input", `"${text}" is not a title id. Use 16 hex digits, such as 000400000ff3a100.`);
}
