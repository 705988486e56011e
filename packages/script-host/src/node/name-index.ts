import { lstatSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { realPath } from "@ctrkit/core/node";
import { foldName } from "../path.ts";

interface Listing {
  modified: bigint;
  /** The stored names by their folded form. Some may be gone by now. */
  readonly spellings: Map<string, string[]>;
}

const MOST_LISTINGS = 64;

const modifiedOf = (folder: string): bigint => statSync(folder, { bigint: true }).mtimeNs;
const exists = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

/** Finds names without regard to case. It keeps listings, or else filling a folder would take quadratic time. */
export class NameIndex {
  readonly #listings = new Map<string, Listing>();

  /** Where a folder holds several spellings of a name, the exact one wins. */
  find(folder: string, name: string): string | undefined {
    const exact = lstatSync(join(folder, name), { throwIfNoEntry: false });
    // On a system that ignores case itself, only the real path tells how the name is spelled.
    if (exact && !exact.isSymbolicLink()) return basename(realPath(join(folder, name)));
    if (exact) return name;
    const spellings = this.#listing(folder).spellings.get(foldName(name));
    return spellings?.sort().find((stored) => exists(join(folder, stored)));
  }

  /** Takes note of a name that this drive has just made. */
  added(path: string): void {
    const listing = this.#listings.get(dirname(path));
    if (!listing) return;
    addName(listing, basename(path));
    listing.modified = modifiedOf(dirname(path));
  }

  forget(): void {
    this.#listings.clear();
  }

  #listing(folder: string): Listing {
    const modified = modifiedOf(folder);
    const known = this.#listings.get(folder);
    if (known?.modified === modified) return known;
    const listing: Listing = { modified, spellings: new Map() };
    for (const name of readdirSync(folder)) addName(listing, name);
    if (this.#listings.size >= MOST_LISTINGS) this.forget();
    this.#listings.set(folder, listing);
    return listing;
  }
}

function addName({ spellings }: Listing, name: string): void {
  const key = foldName(name);
  spellings.set(key, [...new Set(spellings.get(key)).add(name)]);
}
