import { lstatSync, mkdtempSync, readdirSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { checkArgument } from "../arguments.ts";
import { CtrkitError } from "../error.ts";
import { createTree, FileTree, type TreeInput } from "../tree.ts";
import { discard, exists, flush, flushNames, rename } from "./disk.ts";
import { ioError } from "./io-error.ts";
import { stage, type StageOptions } from "./stage.ts";
import { removeIfEmpty, stranded, withFolder, withUndo } from "./undo.ts";

export interface StagingOptions extends StageOptions {
  /**
   * Wait until the tree is on the disk before any of it appears, and for each move: for saves and installed titles. A file
   * that replaces another is always flushed.
   */
  flush?: boolean;
}

/** Renames a file or folder. A file at `to` is replaced, and anything else there is refused. */
export type Move = (from: string, to: string) => void;

/**
 * Writes a tree into a hidden folder inside `parent`, and hands that to `place`, which moves what it wants into place.
 * The rest is removed. If anything fails or the process ends first, each `move` is taken back, replaced files return, and
 * the folders that were created for `parent` go if they are empty. What others put there meanwhile stays.
 */
export async function withStagedTree<T>(
  parent: string,
  tree: TreeInput,
  options: StagingOptions,
  place: (staged: string, move: Move) => T | Promise<T>,
): Promise<T> {
  checkArgument(parent, "string", "parent");
  checkArgument(options, "object", "options");
  checkArgument(place, "function", "place");
  const listed = tree instanceof FileTree ? tree : createTree(tree);
  return withFolder(parent, async () => {
    try {
      // The holder is private to its owner. The folder inside it has the usual permissions.
      const holder = mkdtempSync(join(parent, ".ctrkit-"));
      const { move, undo } = journal(holder, options.flush ?? false);
      const result = await withUndo(undo, async () => {
        const staged = join(holder, "tree");
        await stage(staged, listed, options);
        if (options.flush) flush(staged);
        return place(staged, move);
      });
      discard(holder);
      return result;
    } catch (error) {
      throw ioError(error, "write into", parent);
    }
  });
}

/** Moves that can be taken back. Replaced files wait in `holder`, which goes only once all of them have returned. */
function journal(holder: string, flushes: boolean): { move: Move; undo: () => void } {
  const steps: (() => void)[] = [];
  const whereabouts: string[] = [];
  const renameUndoably = (from: string, to: string): void => {
    rename(from, to);
    steps.push(() => {
      try {
        if (!exists(from)) return rename(to, from);
      } catch {
        // The other steps still deserve their turn.
      }
      whereabouts.push(`${from} is now ${to}`);
    });
  };
  return {
    move(from, to) {
      try {
        const existing = lstatSync(to, { throwIfNoEntry: false });
        if (existing && !existing.isFile()) throw inTheWay(to);
        if (existing && !flushes) flush(from);
        if (existing) renameUndoably(to, join(holder, `replaced-${steps.length}`));
        if (from.startsWith(holder + sep)) {
          const remove = removerOf(from, to, lstatSync(from).isDirectory());
          rename(from, to);
          steps.push(remove);
        } else renameUndoably(from, to);
        if (flushes) flushNames(dirname(to));
      } catch (error) {
        throw ioError(error, "write", to);
      }
    },
    undo() {
      for (const step of steps.splice(0).reverse()) step();
      if (whereabouts.length > 0) throw stranded(whereabouts);
      discard(holder);
    },
  };
}

export function inTheWay(path: string): CtrkitError {
  const message = `${path}: a link, or a file or folder of the other kind, is in the way. Move it, or choose another folder.`;
  return new CtrkitError("io", message);
}

/** Gives a function that removes from `to` what is in `from` now, and nothing that is added later. */
function removerOf(from: string, to: string, isFolder: boolean): () => void {
  const children = (isFolder ? readdirSync(from, { withFileTypes: true }) : []).map((entry) =>
    removerOf(from + sep + entry.name, to + sep + entry.name, entry.isDirectory()),
  );
  return () => {
    for (const remove of children) remove();
    if (isFolder) removeIfEmpty(to);
    else if (lstatSync(to, { throwIfNoEntry: false })?.isFile()) discard(to);
  };
}
