import { bytesSource, CtrkitError, readAll, type FileEntry } from "@ctrkit/core";
import { checkArgument, checkFileEntry } from "@ctrkit/core/utils";
import { aesCtrSource } from "./aes.ts";
import { LARGEST_KEY_FILE } from "./constants.ts";
import { readByContents, readerOf, type FoundKey } from "./key-formats.ts";
import { keyXName, slotKey, type Keys } from "./keys.ts";

const MOST_PROBLEMS = 5;
/** The slot that the encrypted keys of aeskeydb.bin are under, with a KeyY of zeros. */
const KEY_DB_SLOT = 0x2c;

export interface ReadKeysOptions {
  /** Take the keys of development units. One that is marked so then wins over one that is not marked. */
  development?: boolean;
  /** Where the user should put key files, for the message about a missing key. */
  places?: readonly string[];
  /** Tell a file whose name `isKeyFile` does not know by its contents, instead of passing over it. */
  anyName?: boolean;
}

interface Candidate extends FoundKey {
  readonly path: string;
}

/**
 * Whether `readKeys` knows a file of this name: boot9.bin, boot9_prot.bin, aes_keys.txt, keys.txt, aeskeydb.bin,
 * seeddb.bin, or slot0xNNKeyX with .bin, .ret.bin or .dev.bin.
 */
export function isKeyFile(path: string): boolean {
  checkArgument(path, "string", "path");
  return readerOf(path) !== undefined;
}

/** Collects the keys of key files. The first file that has a key wins, and what cannot be read goes to `problems`. */
export async function readKeys(files: Iterable<FileEntry>, options: ReadKeysOptions = {}): Promise<Keys> {
  checkArgument(files, "list", "files");
  const candidates: Candidate[] = [];
  const allSeeds = new Map<bigint, Uint8Array[]>();
  const problems = new Set<string>();
  const complain = (problem: string): void => void (problems.size < MOST_PROBLEMS && problems.add(problem));

  for (const file of files) {
    checkFileEntry(file, "files");
    const { path, data } = file;
    try {
      (readerOf(path) ?? (options.anyName ? readByContents : undefined))?.({
        path,
        data: await readAll(data, LARGEST_KEY_FILE),
        addKey: (key) => candidates.push({ ...key, path }),
        addSeed: (programId, seed) => allSeeds.get(programId)?.push(seed) ?? allSeeds.set(programId, [seed]),
        complain,
      });
    } catch (error) {
      if (!(error instanceof CtrkitError)) throw error;
      complain(error.message);
    }
  }
  const aes = await choose(options.development ? forDevelopment(candidates) : forRetail(candidates), complain);
  const seeds = new Map([...allSeeds].map(([programId, [first]]) => [programId, first!]));
  return { aes, seeds, allSeeds, places: options.places, problems: [...problems] };
}

function forRetail(candidates: readonly Candidate[]): Candidate[] {
  return candidates.filter(({ unit }) => unit !== "development");
}

/** Development units encrypt aeskeydb.bin under a KeyY that ctrkit does not have. */
function forDevelopment(candidates: readonly Candidate[]): Candidate[] {
  const plain = candidates.filter(({ counter }) => !counter);
  return [...plain.filter(({ unit }) => unit === "development"), ...plain.filter(({ unit }) => !unit)];
}

/** The first candidate of each name that can be used. */
async function choose(candidates: Candidate[], complain: (problem: string) => void): Promise<Map<string, Uint8Array>> {
  // The key that opens the encrypted ones may come from a later file.
  const plain = candidates.filter(({ counter }) => !counter).reverse();
  const known = { aes: new Map(plain.map(({ name, key }) => [name, key])) };
  const opener = known.aes.has(keyXName(KEY_DB_SLOT)) ? slotKey(known, KEY_DB_SLOT, new Uint8Array(16)) : undefined;

  const aes = new Map<string, Uint8Array>();
  for (const { path, name, key, counter } of candidates) {
    if (aes.has(name)) continue;
    if (!counter) aes.set(name, key);
    else if (opener) aes.set(name, await readAll(aesCtrSource(bytesSource(key), opener, counter)));
    else complain(`${path}: its keys are encrypted. Add boot9.bin, or another file with ${keyXName(KEY_DB_SLOT)}.`);
  }
  return aes;
}
