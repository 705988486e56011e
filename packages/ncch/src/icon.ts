import { array, CtrkitError, layout, magic, u16le, u32le, type Field } from "@ctrkit/core";

const LANGUAGES = ["ja", "en", "fr", "de", "it", "es", "zh-Hans", "ko", "nl", "pt", "ru", "zh-Hant"] as const;
const TILE = 8;
const ALL_REGIONS = 0x7fffffff;
const VISIBLE = 0x1;

/** The languages that an icon has titles in. */
export type IconLanguage = (typeof LANGUAGES)[number];

/** What the HOME Menu calls a title, in one language. */
export interface IconTitle {
  /** 64 characters at most. */
  readonly name: string;
  /** 128 characters at most. */
  readonly description: string;
  /** 64 characters at most. */
  readonly publisher: string;
}

/** A square picture. */
export interface IconImage {
  /** Its width and height. */
  readonly size: number;
  /** Red, green, blue and alpha for each pixel, row by row from the top, as `ImageData` has them. */
  readonly pixels: Uint8Array;
}

/** An SMDH: the `icon` file of an ExeFS. Age ratings and online ids are not included. */
export interface Icon {
  /** The titles that are not empty. */
  readonly titles: Partial<Record<IconLanguage, IconTitle>>;
  /** One bit for each region in which the title shows. */
  readonly regions: number;
  /** The HOME Menu's flags. Bit 0 makes the title visible. */
  readonly flags: number;
  /** 24 by 24 pixels. */
  readonly small: IconImage;
  /** 48 by 48 pixels. */
  readonly large: IconImage;
}

function utf16(length: number): Field<string> {
  const units = array(u16le, length);
  return {
    size: units.size,
    get: (view, offset, label) => String.fromCharCode(...units.get(view, offset, label)).replace(/\0.*/s, ""),
    set(view, offset, text, label) {
      if (text.length > length)
        throw new CtrkitError("invalid-input", `${label} cannot be "${text}". Use at most ${length} characters.`);
      units.set(
        view,
        offset,
        text.split("").map((unit) => unit.charCodeAt(0)),
        label,
      );
    },
  };
}

/** RGB565 in tiles of 8 by 8, inside which the bits of x and y alternate. */
function picture(size: number): Field<IconImage> {
  const spread = (value: number): number => (value & 1) | ((value & 2) << 1) | ((value & 4) << 2);
  const storedAt = (pixel: number): number => {
    const [x, y] = [pixel % size, Math.floor(pixel / size)];
    const tile = Math.floor(y / TILE) * (size / TILE) + Math.floor(x / TILE);
    return 2 * (tile * TILE * TILE + spread(x) + 2 * spread(y));
  };
  const widen = (value: number, most: number): number => Math.round((value * 255) / most);
  const narrow = (value: number, most: number): number => Math.round((value * most) / 255);
  return {
    size: size * size * 2,
    get(view, offset) {
      const pixels = new Uint8Array(size * size * 4);
      for (let pixel = 0; pixel < size * size; pixel++) {
        const colour = view.getUint16(offset + storedAt(pixel), true);
        pixels.set([widen(colour >> 11, 31), widen((colour >> 5) & 63, 63), widen(colour & 31, 31), 255], pixel * 4);
      }
      return { size, pixels };
    },
    set(view, offset, { pixels }, label) {
      if (pixels.length !== size * size * 4)
        throw new CtrkitError("invalid-input", `${label} needs ${size} by ${size} pixels of 4 bytes each.`);
      for (let pixel = 0; pixel < size * size; pixel++) {
        const [red = 0, green = 0, blue = 0] = pixels.subarray(pixel * 4);
        view.setUint16(
          offset + storedAt(pixel),
          (narrow(red, 31) << 11) | (narrow(green, 63) << 5) | narrow(blue, 31),
          true,
        );
      }
    },
  };
}

const Title = layout("icon title", 0x200, {
  name: [0x000, utf16(64)],
  description: [0x080, utf16(128)],
  publisher: [0x180, utf16(64)],
});

// prettier-ignore
const Smdh = layout("icon", 0x36c0, {
  magic:   [0x0000, magic("SMDH")],
  titles:  [0x0008, array(Title, LANGUAGES.length)],
  regions: [0x2018, u32le],
  flags:   [0x2028, u32le],
  small:   [0x2040, picture(24)],
  large:   [0x24c0, picture(48)],
});

/** Reads the titles and pictures of an SMDH. */
export function decodeIcon(data: Uint8Array): Icon {
  const { titles, regions, flags, small, large } = Smdh.decode(data);
  const named = LANGUAGES.map((language, i) => [language, titles[i]!] as const).filter(([, title]) =>
    Object.values(title).some(Boolean),
  );
  return { titles: Object.fromEntries(named), regions, flags, small, large };
}

/** Writes an SMDH. A language without a title gets the English one; by default it is visible, in every region. */
export function encodeIcon({
  titles,
  regions = ALL_REGIONS,
  flags = VISIBLE,
  small,
  large,
}: Pick<Icon, "titles"> & Partial<Icon>): Uint8Array {
  const fallback = titles.en ?? { name: "", description: "", publisher: "" };
  return Smdh.encode({
    titles: LANGUAGES.map((language) => titles[language] ?? fallback),
    regions,
    flags,
    small,
    large,
  });
}
