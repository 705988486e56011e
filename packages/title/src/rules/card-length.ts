import { paddedSize, trimmedSize, type Cci } from "@ctrkit/cci";
import type { TaskOptions } from "@ctrkit/core";
import type { Keys } from "@ctrkit/crypto";
import { readCardSave } from "./card-save.ts";

export interface CardLengthOptions {
  /** Cut a card image off after its last partition. A save, or anything else there that is not blank, stays. */
  trim?: boolean;
  /** Fill a card image up to the size of its card, as a full dump is. */
  pad?: boolean;
}

/** The length that these options give a card image. */
export async function cardLength(
  cci: Cci,
  options: CardLengthOptions & TaskOptions & { keys?: Keys },
): Promise<number> {
  if (options.pad) return paddedSize(cci);
  if (!options.trim) return cci.source.size;
  // A save keeps its blank end too, since a flashcart writes there.
  const save = await readCardSave({ contents: [], cci, keys: options.keys });
  const saveEnd = save ? cci.source.size - cci.writableRegion!.size + save.size : 0;
  return Math.max(saveEnd, await trimmedSize(cci, options));
}
