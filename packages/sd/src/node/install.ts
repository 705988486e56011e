import { CtrkitError, type Progress, type TaskOptions } from "@ctrkit/core";
import { checkArgument, ifSound } from "@ctrkit/core/utils";
import type { Keys } from "@ctrkit/crypto";
import { openContent, openTitle, type Title } from "@ctrkit/title";
import { findInputs } from "@ctrkit/title/node";
import type { CardItem } from "../card/items.ts";
import { factsOf } from "../game.ts";
import { sizeOf } from "../tree.ts";
import { identityOf, putTitle } from "./install-title.ts";
import type { Placed } from "./put.ts";
import { findUserFolder, type UserFolderOptions } from "./user-folder.ts";

export interface InstallOptions extends UserFolderOptions, TaskOptions {
  /** Install it even if the emulator has a newer version. */
  downgrade?: boolean;
}

export interface InstallFilesOptions extends Omit<InstallOptions, "onProgress"> {
  keys?: Keys;
  /** Called after each chunk, with the name of the file that it belongs to. */
  onProgress?: (progress: Progress, file: string) => void;
}

export interface InstalledFile extends Partial<Omit<Placed, "outcome">> {
  readonly file: string;
  /** A file that is `skipped` holds no title, and has a `reason`. One that `failed` has an `error`, and changed nothing. */
  readonly outcome: Placed["outcome"] | "skipped" | "failed";
  readonly item?: CardItem;
  readonly reason?: string;
  readonly error?: CtrkitError;
}

/**
 * Installs a game, an update or DLC into the emulator: decrypted, checked against its hashes, and with a ticket. Its save
 * stays, the title that it replaces is kept, and a failure or Ctrl-C changes nothing.
 */
export async function installTitle(title: Title, options: InstallOptions = {}): Promise<Placed> {
  checkArgument(title, "object", "title");
  checkArgument(title.contents, "list", "title.contents");
  return putTitle(await findUserFolder(options), title, { ...options, replace: options.downgrade ? "any" : "same" });
}

async function itemOf(title: Title): Promise<CardItem> {
  const { titleId: id, version } = await identityOf(title);
  const facts = await ifSound(async () => factsOf(await openContent(title)));
  return { kind: "title", id, name: facts?.name, size: sizeOf(title.contents), version, status: "ready" };
}

/**
 * Installs the titles that `findInputs` finds at these paths, and gives the result of each as it is done. One that fails
 * does not stop the others. Of several with one id, the highest version ends up installed, and of equal ones the first.
 */
export async function* installFiles(
  paths: readonly string[],
  options: InstallFilesOptions = {},
): AsyncGenerator<InstalledFile> {
  const { keys, signal, downgrade } = options;
  const user = await findUserFolder(options);
  const { titles, leftOut } = await findInputs(paths, { signal });
  for (const { name: file, reason, error } of leftOut)
    yield error ? { file, outcome: "failed", error } : { file, outcome: "skipped", reason };

  const installed = new Set<bigint>();
  for (const held of titles) {
    const file = held.name;
    const task = { ...options, onProgress: (progress: Progress): void => options.onProgress?.(progress, file) };
    let item: CardItem | undefined;
    let result: Omit<InstalledFile, "file">;
    try {
      const source = await held.open(task);
      try {
        const title = await openTitle(source, { keys });
        item = await itemOf(title);
        const replace = installed.has(item.id) ? "older" : downgrade ? "any" : "same";
        result = await putTitle(user, title, { ...task, replace });
        if (result.outcome !== "kept") installed.add(item.id);
      } finally {
        source.close();
      }
    } catch (error) {
      if (!(error instanceof CtrkitError)) throw error;
      result = { outcome: "failed", error };
    }
    yield { file, item, ...result };
  }
}
