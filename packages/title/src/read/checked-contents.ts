import type { CiaContent } from "@ctrkit/cia";
import { checkedNcch } from "@ctrkit/ncch";
import { isUpdatePartition } from "../rules/categories.ts";
import { isDsiTitle, storedContents, type Title } from "../title.ts";

/**
 * The contents of the file that a title was opened from, for copying whole. Reading the end of a damaged one throws
 * `damaged`. A card's system updates come as they are, since dumps often have them wiped.
 */
export function checkedContents(title: Title, { keepDamaged }: { keepDamaged?: boolean } = {}): CiaContent[] {
  return storedContents(title).map((content) => {
    if (isDsiTitle(title) || isUpdatePartition(title, content.index)) return content;
    return { ...content, data: checkedNcch(content.data, { keys: title.keys, keepDamaged }) };
  });
}
