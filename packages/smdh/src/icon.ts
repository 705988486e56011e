import type { Bytes } from "@ctrkit/core";
import { decodeTiles, type Picture } from "@ctrkit/media";
import { ICON_LANGUAGES, ICON_PIXELS, Smdh, type IconLanguage, type IconSettings, type IconTitle } from "./layout.ts";

/** A square picture. */
export interface IconImage {
  /** Its width and height. */
  readonly size: number;
  /** Red, green, blue and alpha for each pixel, row by row from the top, as `ImageData` has them. */
  readonly pixels: Bytes;
}

/** An SMDH: the `icon` file of an ExeFS. */
export interface Icon extends IconSettings {
  /** The titles that are not empty. */
  readonly titles: Partial<Record<IconLanguage, IconTitle>>;
  /** 24 by 24 pixels. */
  readonly small: IconImage;
  /** 48 by 48 pixels. */
  readonly large: IconImage;
}

/** An icon's picture as `@ctrkit/media` takes it. */
export function iconPicture({ size, pixels }: IconImage): Picture {
  return { width: size, height: size, pixels };
}

function decodeImage(tiles: Uint8Array, size: number): IconImage {
  // Most callers want only the names or the settings.
  let pixels: IconImage["pixels"] | undefined;
  return {
    size,
    get pixels() {
      return (pixels ??= decodeTiles(tiles, size, size, "rgb565").pixels);
    },
  };
}

/** Reads the titles, pictures and settings of an SMDH. */
export function decodeIcon(data: Uint8Array): Icon {
  const { titles, settings, small, large } = Smdh.decode(data);
  const named = ICON_LANGUAGES.map((language, i) => [language, titles[i]!] as const).filter(([, title]) =>
    Object.values(title).some(Boolean),
  );
  return {
    ...(settings as IconSettings),
    titles: Object.fromEntries(named),
    small: decodeImage(small, ICON_PIXELS / 2),
    large: decodeImage(large, ICON_PIXELS),
  };
}
