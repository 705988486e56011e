import { CtrkitError, hex, type Code, type Finding, type Source, type TaskOptions } from "@ctrkit/core";
import { countBelow } from "@ctrkit/core/utils";
import { damagedBlocks } from "./damaged-blocks.ts";
import { quote } from "./format.ts";
import { checkHashTree, findHashTree, level3Of } from "./image.ts";
import type { Extent, HashTree, Level } from "./ivfc.ts";
import { lookupFault } from "./lookups.ts";
import { extentOf, readTables, walk, type Tables } from "./tables.ts";

/**
 * Checks every level of the hash tree, and that the tables are sound. A finding's `part` is the path of a file, or
 * `header`, `hash level 1`, `hash level 2`, `tables` or `data` (bytes that belong to no known file). A bare level 3 has
 * no hashes, so its data is `unchecked`.
 */
export async function verifyRomFs(source: Source, options: TaskOptions = {}): Promise<Finding[]> {
  options.signal?.throwIfAborted();
  let tree: HashTree | undefined;
  try {
    tree = await findHashTree(source);
    if (tree) checkHashTree(source, tree);
  } catch (error) {
    return [asFinding("header", error)];
  }

  const findings: Finding[] = [];
  let tables: Tables | undefined;
  try {
    tables = await readTables(level3Of(source, tree));
    findings.push(...failedLookups(tables), ...paddedNames(tables));
  } catch (error) {
    findings.push(asFinding("tables", error));
  }
  if (!tree) {
    const message = "This RomFS is a bare level 3. It has no hashes, so the files' contents cannot be checked.";
    return [...findings, { kind: "unchecked", code: "no-hashes", part: [], message }];
  }

  const [level1 = [], level2 = [], level3 = []] = await damagedBlocks(source, tree, options);
  if (level1.length > 0) findings.push(damaged("hash level 1", mismatch(tree.level1, level1, "the master hash")));
  if (level2.length > 0) findings.push(damaged("hash level 2", mismatch(tree.level2, level2, "hash level 1")));
  return level3.length > 0 ? findings.concat(blame(tree.level3, level3, tables)) : findings;
}

function damaged(part: string, message: string, code: Code = "hash-mismatch"): Finding {
  return { kind: "damaged", code, part: [part], message };
}

/** What is wrong with the image is a finding. What is wrong with the disk stays an error. */
function asFinding(part: string, error: unknown): Finding {
  if (!(error instanceof CtrkitError && ["malformed", "truncated", "limit"].includes(error.code))) throw error;
  return damaged(part, error.message, error.code);
}

function failedLookups(tables: Tables): Finding[] {
  const fault = lookupFault(tables);
  return fault === undefined ? [] : [{ ...damaged("tables", fault, "lookup-fails"), remedy: "fix-hashes" }];
}

function paddedNames(tables: Tables): Finding[] {
  let first: string | undefined;
  let count = 0;
  walk(tables, (table, entry, name, folder) => {
    if (table.get(entry, table.fields.nameSize) === name.length * 2) return;
    first ??= `${folder}/${name}`;
    count++;
  });
  if (first === undefined) return [];
  const names = count === 1 ? `The name of ${quote(first)} is` : `${count} names, first that of ${quote(first)}, are`;
  const message = `${names} padded with zeros, so a program's lookup may fail. Build the RomFS again to fix that.`;
  return [{ kind: "note", code: "padded-names", part: ["tables"], message }];
}

function mismatch(level: Level, blocks: readonly number[], hashes: string, count = blocks.length): string {
  const offset = hex(level.offset + blocks[0]! * level.blockSize);
  return count === 1
    ? `The block at ${offset} of the RomFS does not match ${hashes}.`
    : `${count} blocks, the first at ${offset} of the RomFS, do not match ${hashes}.`;
}

/** Findings for whatever has bytes in the damaged blocks of level 3. */
function blame(level: Level, blocks: readonly number[], tables: Tables | undefined): Finding[] {
  const findings: Finding[] = [];
  // At each index of `blocks`, the end of the longest run that starts there and has an owner.
  const ownedUntil = new Uint32Array(blocks.length);

  const examine = (part: string, { offset, size }: Extent): void => {
    const from = countBelow(blocks, Math.floor(offset / level.blockSize));
    const to = countBelow(blocks, Math.ceil((offset + size) / level.blockSize));
    if (from === to) return;
    ownedUntil[from] = Math.max(ownedUntil[from]!, to);
    const firstWhole = countBelow(blocks, Math.ceil(offset / level.blockSize));
    const certain = firstWhole < countBelow(blocks, Math.floor((offset + size) / level.blockSize));
    const doubt = certain ? "" : " The damage may be in a neighbour that shares the block.";
    findings.push(damaged(part, mismatch(level, [blocks[from]!], "hash level 2", to - from) + doubt));
  };

  if (tables) {
    examine("tables", { offset: 0, size: tables.size });
    walk(tables, (table, entry, name, folder) => {
      if (table === tables.files) examine(`${folder}/${name}`, extentOf(tables, entry));
    });
  }
  let owned = 0;
  const stray = blocks.filter((_, index) => index >= (owned = Math.max(owned, ownedUntil[index]!)));
  if (stray.length > 0) findings.push(damaged("data", mismatch(level, stray, "hash level 2")));
  return findings;
}
