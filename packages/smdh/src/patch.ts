import type { Bytes, Warning, WarningOptions } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { blankPicture, encodeTiles, fitPicture, type Picture } from "@ctrkit/media";
import {
  ICON_FLAGS,
  ICON_LANGUAGES,
  ICON_PIXELS,
  ICON_REGIONS,
  Smdh,
  TEXT_LENGTHS,
  TITLE_SLOTS,
  type IconLanguage,
  type IconSettings,
  type IconTitle,
} from "./layout.ts";

export interface IconChanges {
  /** Texts for every language. */
  readonly title?: Partial<IconTitle>;
  /** Texts for single languages, which win over `title`. */
  readonly titles?: Partial<Record<IconLanguage, Partial<IconTitle>>>;
  /** A picture of any size, from which both of the icon's are made. What is transparent becomes black. */
  readonly picture?: Picture;
  readonly settings?: Partial<IconSettings>;
}

/** bannertool's small icon: the plain mean of each 2 by 2 pixels, rounded down. */
function halved({ width, height, pixels }: Picture): Picture {
  const small = blankPicture(width / 2, height / 2);
  const row = 4 * width;
  for (let i = 0; i < small.pixels.length; i++) {
    const pixel = i >> 2;
    const at = 2 * row * Math.floor(pixel / small.width) + 8 * (pixel % small.width) + (i & 3);
    small.pixels[i] = (pixels[at]! + pixels[at + 4]! + pixels[at + row]! + pixels[at + row + 4]!) >> 2;
  }
  return small;
}

/** The texts that are given, each cut between two characters to fit its field. */
function fitted(title: Partial<IconTitle>, onWarning?: (warning: Warning) => void): Partial<IconTitle> {
  const texts: Partial<Record<keyof IconTitle, string>> = {};
  for (const [field, most] of Object.entries(TEXT_LENGTHS) as [keyof IconTitle, number][]) {
    const text = title[field];
    if (text === undefined) continue;
    texts[field] = text.slice(0, most).replace(/[\ud800-\udbff]$/, "");
    if (text.length <= most) continue;
    const message = `The ${field} is longer than ${most} characters, and was cut to "${texts[field]}".`;
    onWarning?.({ code: "text-cut", message, fields: { field, most } });
  }
  return texts;
}

/** A copy of an SMDH with some changes. Every other byte stays. A text that is too long is cut, with a warning. */
export function patchIcon(data: Uint8Array, changes: IconChanges, options: WarningOptions = {}): Bytes {
  checkArgument(changes, "object", "changes");
  Smdh.decode(data);
  const common = fitted(changes.title ?? {}, options.onWarning);
  const titles = Array.from({ length: TITLE_SLOTS }, (_, slot) => {
    const language = ICON_LANGUAGES[slot];
    return { ...common, ...fitted((language && changes.titles?.[language]) ?? {}, options.onWarning) };
  });
  const large = changes.picture && fitPicture(changes.picture, ICON_PIXELS, ICON_PIXELS);
  const patched = new Uint8Array(data);
  Smdh.patch(patched, {
    titles,
    settings: changes.settings,
    small: large && encodeTiles(halved(large), "rgb565"),
    large: large && encodeTiles(large, "rgb565"),
  });
  return patched;
}

/** A new SMDH, byte for byte as bannertool makes it. By default it is visible in every region, allows 3D and is logged. */
export function makeIcon(contents: IconChanges, options: WarningOptions = {}): Bytes {
  const flags = ICON_FLAGS.visible | ICON_FLAGS.allow3d | ICON_FLAGS.recordUsage;
  return patchIcon(Smdh.encode({ settings: { flags, regions: ICON_REGIONS.regionFree } }), contents, options);
}
