import type { Source } from "@ctrkit/core";
import { paddedSize, resizeCci, withoutPrivateHeader, type Cci } from "@ctrkit/cci";
import type { ImageOptions } from "../title.ts";
import type { OpenedTitle } from "../open/open-title.ts";
import { readCardSave } from "../rules/card-save.ts";
import { decryptedImage, encryptedImage } from "./crypt.ts";
import { ifPossible, unlessHidden, type View } from "./view.ts";

/** FAT32 holds no file of 4 GiB, so GodMode9 leaves out the last byte of such a card. */
const LARGEST_FAT32_FILE = 2 ** 32 - 1;
const NOUNS = { cia: "the CIA", cci: "the card image", ncch: "the NCCH" };

/** A view of the whole file, in its own format. */
export interface ImageView extends View {
  readonly encryption: "as it is" | "decrypted" | "encrypted again";
  /** Whether a card's private header and a Card2's save are blanked. */
  readonly blanked: boolean;
  readonly length: "as it is" | "padded" | "trimmed";
}

/**
 * The forms in which people hold the same dump, the likeliest first: as it is; decrypted as GodMode9 does; a card
 * padded, trimmed, and without what is private; a card or CXI encrypted again. A form that changes nothing is left out.
 * Views that differ only in `length` start with the same bytes.
 */
export async function imageViews(title: OpenedTitle, { keys = title.keys }: ImageOptions = {}): Promise<ImageView[]> {
  const { source, cci } = title;
  const decrypted = await ifPossible(() => unlessHidden(source.size, () => decryptedImage(title, keys)));
  const encrypted = await ifPossible(() => unlessHidden(source.size, () => encryptedImage(title, keys)));
  const states = [
    { encryption: "as it is" as const, data: source, locked: undefined },
    ...(decrypted && decrypted.data !== source ? [{ encryption: "decrypted" as const, ...decrypted }] : []),
    ...(encrypted && encrypted.data !== source ? [{ encryption: "encrypted again" as const, ...encrypted }] : []),
  ];
  const lengths = [{ length: "as it is" as const, size: source.size }, ...(cci ? await otherLengths(cci) : [])];
  const own = await privateParts(title);

  const views: ImageView[] = [];
  for (const { encryption, data, locked } of states) {
    for (const blanked of own ? [false, true] : [false]) {
      const whole = own && blanked && !locked ? await own.blank(data) : data;
      for (const { length, size } of lengths) {
        const changes = [encryption, length].filter((change) => change !== "as it is").join(" and ");
        const words = [NOUNS[title.format], changes, blanked ? own?.label : ""];
        const label = words.slice(1).some(Boolean) ? words.filter(Boolean).join(", ") : `${words[0]} as it is`;
        views.push({ label, encryption, blanked, length, locked, data: resizeCci(whole, size) });
      }
    }
  }
  return views;
}

async function otherLengths(cci: Cci): Promise<{ length: "padded" | "trimmed"; size: number }[]> {
  const padded = await ifPossible(() => paddedSize(cci));
  const full = padded === undefined ? [] : padded === LARGEST_FAT32_FILE + 1 ? [padded, LARGEST_FAT32_FILE] : [padded];
  return [
    ...full.filter((size) => size !== cci.source.size).map((size) => ({ length: "padded" as const, size })),
    ...(cci.usedSize < cci.source.size ? [{ length: "trimmed" as const, size: cci.usedSize }] : []),
  ];
}

/** A file that holds no title has no other form. */
export function viewAsItIs(data: Source): ImageView {
  return { label: "the file as it is", data, encryption: "as it is", blanked: false, length: "as it is" };
}

/** What a card holds of its owner, and how to blank that. */
async function privateParts(
  title: OpenedTitle,
): Promise<{ label: string; blank(image: Source): Promise<Source> } | undefined> {
  const { source, cci } = title;
  const hasHeader = cci && (await withoutPrivateHeader(source)) !== source;
  const saveRoom = (await ifPossible(() => readCardSave(title))) ? cci!.writableRegion!.size : 0;
  if (!hasHeader && saveRoom === 0) return undefined;
  return {
    label: `without its ${[hasHeader && "private header", saveRoom > 0 && "save"].filter(Boolean).join(" and ")}`,
    blank: async (image) => resizeCci(resizeCci(await withoutPrivateHeader(image), image.size - saveRoom), image.size),
  };
}
