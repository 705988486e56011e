import { bytesSource, CtrkitError, type Progress, type TaskOptions } from "@ctrkit/core";
import type { StagingOptions } from "@ctrkit/core/node";
import type { OpenSaveOptions } from "@ctrkit/savedata";
import {
  listCard,
  openCardExtdata,
  openCardSave,
  SAVE_FILE,
  type CardItem,
  type ListCardOptions,
} from "../card/items.ts";
import { asCardDamage, openCardTitle } from "../card/title.ts";
import { encodeMetadata } from "../emulator/layout.ts";
import { putTitle } from "./install-title.ts";
import { putArchive, type Placed } from "./put.ts";
import { refuseOnCard, type MountedCard } from "./read-card.ts";
import { findUserFolder, type UserFolder, type UserFolderOptions } from "./user-folder.ts";

export interface ImportCardOptions extends UserFolderOptions, ListCardOptions, Omit<TaskOptions, "onProgress"> {
  /** Put the card's saves and extdata in place of those that the emulator has, which are kept beside them. */
  replaceSaves?: boolean;
  /** Called after each chunk, with what it belongs to. */
  onProgress?: (progress: Progress, item: CardItem) => void;
}

export interface ImportedItem extends Partial<Omit<Placed, "outcome">> {
  readonly item: CardItem;
  /** `unsupported` and `failed` come with an `error`, and change nothing. */
  readonly outcome: Placed["outcome"] | "unsupported" | "failed";
  readonly error?: CtrkitError;
}

async function importItem(
  user: UserFolder,
  card: MountedCard,
  { kind, id }: CardItem,
  options: StagingOptions & OpenSaveOptions & Pick<ImportCardOptions, "replaceSaves">,
): Promise<Placed> {
  if (kind === "title")
    return putTitle(user, await openCardTitle(card, id), { ...options, replace: "older" }).catch(asCardDamage);
  const tree = (await (kind === "save" ? openCardSave : openCardExtdata)(card, id, options))!;
  // The size that the game asked for is not stored, and that of the file is the nearest.
  const size = kind === "save" ? card.titles.get(id)!.get(SAVE_FILE)!.size : 0;
  const metadata = bytesSource(encodeMetadata(tree.format, size));
  // Whoever has played on since the last import must not lose that by importing another game.
  return putArchive(user.sdmc, { kind, id, tree, metadata }, { ...options, keepOwn: !options.replaceSaves });
}

/**
 * Copies a card's saves, extdata and titles into an emulator, and gives the result of each as it is done. One that fails
 * does not stop the others. Each is left either as it was or complete, and a second run does only what is left.
 */
export async function* importCard(card: MountedCard, options: ImportCardOptions = {}): AsyncGenerator<ImportedItem> {
  const user = await findUserFolder(options);
  refuseOnCard(card, user.sdmc);
  refuseOnCard(card, user.nand);
  for (const item of await listCard(card, options)) {
    options.signal?.throwIfAborted();
    let result: Omit<ImportedItem, "item">;
    try {
      if (item.problem) throw item.problem;
      const onProgress = (progress: Progress): void => options.onProgress?.(progress, item);
      result = await importItem(user, card, item, { ...options, onProgress });
    } catch (error) {
      if (!(error instanceof CtrkitError)) throw error;
      result = { outcome: item.status === "unsupported" ? "unsupported" : "failed", error };
    }
    yield { item, ...result };
  }
}
