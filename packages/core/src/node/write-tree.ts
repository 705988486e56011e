import { lstatSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { CtrkitError } from "../error.ts";
import { sameBytes } from "../same-bytes.ts";
import type { Source } from "../source.ts";
import type { TreeInput } from "../tree.ts";
import { exists } from "./disk.ts";
import { replaceableAt } from "./file-sink.ts";
import { fileSource } from "./file-source.ts";
import { inTheWay, withStagedTree, type StagingOptions } from "./staging.ts";

export interface WriteTreeOptions extends StagingOptions {
  /** Replace files that are there already and differ. Without it they are an error, with the remedy `overwrite`. A function decides for each. */
  overwrite?: boolean | ((old: Source) => Promise<boolean>);
  /** Paths that must not be replaced, under any name: usually the inputs. */
  protect?: readonly string[];
}

type PlannedMove = readonly [from: string, to: string, replaces: boolean];

/**
 * Writes a tree into a folder, beside whatever is there. Nothing appears until all is written, a failure leaves the
 * folder as it was, and no name in the tree can lead outside it.
 */
export function writeTree(folder: string, tree: TreeInput, options: WriteTreeOptions = {}): Promise<void> {
  return withStagedTree(folder, tree, options, async (staged, move) => {
    for (const [from, to, replaces] of await planMoves(staged, folder, options)) {
      // Comparing large files takes long enough for another to appear.
      if (!replaces && options.overwrite !== true && exists(to)) throw differs(to);
      move(from, to);
    }
  });
}

/** The moves that merge `staged` into `target`. Links are never followed, so nothing lands outside `target`. */
async function planMoves(staged: string, target: string, options: WriteTreeOptions): Promise<PlannedMove[]> {
  const moves: PlannedMove[][] = [];
  for (const entry of readdirSync(staged, { withFileTypes: true })) {
    options.signal?.throwIfAborted();
    // On FAT, macOS keeps a file's attributes in ._NAME, and moves that along with the file.
    if (process.platform === "darwin" && entry.name.startsWith("._") && exists(join(staged, entry.name.slice(2))))
      continue;
    const from = join(staged, entry.name);
    const to = join(target, entry.name);
    const existing = lstatSync(to, { throwIfNoEntry: false });
    if (!existing) moves.push([[from, to, false]]);
    else if (existing.isDirectory() && entry.isDirectory()) moves.push(await planMoves(from, to, options));
    else if (!existing.isFile() || !entry.isFile()) throw inTheWay(to);
    else if (!(await sameBytes(await fileSource(from), await fileSource(to)))) {
      replaceableAt(to, options.protect);
      const { overwrite } = options;
      if (!(typeof overwrite === "function" ? await overwrite(await fileSource(to)) : overwrite)) throw differs(to);
      moves.push([[from, to, true]]);
    }
  }
  return moves.flat();
}

function differs(path: string): CtrkitError {
  const message = `${path}: it exists already and differs.`;
  return new CtrkitError("io", message, { remedy: "overwrite", fields: { path } });
}
