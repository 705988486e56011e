import { array, bytes, CtrkitError, layout, magic, u16le, u32le, u64le, u8, type Field } from "@ctrkit/core";

/** The bytes in an SMDH. */
export const ICON_SIZE = 0x36c0;
/** The width and height of the large picture. The small one has half. */
export const ICON_PIXELS = 48;

/** The languages of an icon's titles, in the order in which they are stored. */
export const ICON_LANGUAGES = [
  "ja",
  "en",
  "fr",
  "de",
  "it",
  "es",
  "zh-Hans",
  "ko",
  "nl",
  "pt",
  "ru",
  "zh-Hant",
] as const;
export type IconLanguage = (typeof ICON_LANGUAGES)[number];
/** The last four belong to no language. */
export const TITLE_SLOTS = 16;

/** The bits of an icon's `flags`. */
// prettier-ignore
export const ICON_FLAGS = {
  visible: 0x1, autoBoot: 0x2, allow3d: 0x4, requireEula: 0x8, autoSave: 0x10, extendedBanner: 0x20,
  ratingRequired: 0x40, saveData: 0x80, recordUsage: 0x100, noSaveBackups: 0x400, new3ds: 0x1000,
} as const;

/** The bits of an icon's `regions`. */
// prettier-ignore
export const ICON_REGIONS = {
  japan: 0x1, northAmerica: 0x2, europe: 0x4, australia: 0x8, china: 0x10, korea: 0x20, taiwan: 0x40,
  regionFree: 0x7fffffff,
} as const;

/** What the HOME Menu calls a title, in one language. */
export interface IconTitle {
  /** 64 characters at most. */
  readonly name: string;
  /** 128 characters at most. */
  readonly description: string;
  /** 64 characters at most. */
  readonly publisher: string;
}

export type RatingBody = "cero" | "esrb" | "usk" | "pegiGen" | "pegiPtr" | "pegiBbfc" | "cob" | "grb" | "cgsrr";

/** All of an SMDH but its titles and pictures. */
export interface IconSettings {
  /** For each body an age, plus 0x80 if the rating is in force, 0x40 if it is pending, and 0x20 for any age. */
  readonly ratings: Partial<Record<RatingBody, number>>;
  /** The regions in which the title shows, from `ICON_REGIONS`. */
  readonly regions: number;
  /** The id for online play. */
  readonly matchMakerId: number;
  /** The second id for online play. */
  readonly matchMakerBitId: bigint;
  /** The HOME Menu's flags, from `ICON_FLAGS`. */
  readonly flags: number;
  /** The version of the EULA that the user must have accepted. */
  readonly eulaVersion: number;
  /** The frame of the banner's animation that shows the title best. */
  readonly bannerFrame: number;
  readonly streetPassId: number;
}

/** In UTF-16 units. */
export const TEXT_LENGTHS: Record<keyof IconTitle, number> = { name: 64, description: 128, publisher: 64 };

function utf16(length: number): Field<string> {
  const units = array(u16le, length);
  return {
    size: units.size,
    get(view, offset) {
      let text = "";
      for (let at = offset; text.length < length && view.getUint16(at) !== 0; at += 2)
        text += String.fromCharCode(view.getUint16(at, true));
      return text;
    },
    set(view, offset, text, label) {
      if (text.length > length)
        throw new CtrkitError("invalid-input", `${label} cannot be "${text}". Use at most ${length} characters.`);
      const padded = Array.from({ length }, (_, i) => text.charCodeAt(i) || 0);
      units.set(view, offset, padded, label);
    },
  };
}

const f32le: Field<number> = {
  size: 4,
  get: (view, offset) => view.getFloat32(offset, true),
  set: (view, offset, value) => view.setFloat32(offset, value, true),
};

// prettier-ignore
export const Title = layout<IconTitle>("icon title", 0x200, {
  name:        [0x000, utf16(TEXT_LENGTHS.name)],
  description: [0x080, utf16(TEXT_LENGTHS.description)],
  publisher:   [0x180, utf16(TEXT_LENGTHS.publisher)],
});

// prettier-ignore
const Ratings = layout<Record<RatingBody, number>>("icon ratings", 16, {
  cero: [0, u8], esrb: [1, u8], usk: [3, u8], pegiGen: [4, u8], pegiPtr: [6, u8], pegiBbfc: [7, u8],
  cob: [8, u8], grb: [9, u8], cgsrr: [10, u8],
});

// prettier-ignore
const Settings = layout<IconSettings>("icon settings", 0x30, {
  ratings:         [0x00, Ratings],
  regions:         [0x10, u32le],
  matchMakerId:    [0x14, u32le],
  matchMakerBitId: [0x18, u64le],
  flags:           [0x20, u32le],
  eulaVersion:     [0x24, u16le],
  bannerFrame:     [0x28, f32le],
  streetPassId:    [0x2c, u32le],
});

// prettier-ignore
export const Smdh = layout("icon", ICON_SIZE, {
  magic:    [0x0000, magic("SMDH")],
  titles:   [0x0008, array<Partial<IconTitle>>(Title, TITLE_SLOTS)],
  settings: [0x2008, Settings as Field<Partial<IconSettings>>],
  small:    [0x2040, bytes(2 * (ICON_PIXELS / 2) ** 2)],
  large:    [0x24c0, bytes(2 * ICON_PIXELS ** 2)],
});
