import {
  bytes,
  CtrkitError,
  decodeText,
  formatSize,
  fromHex,
  layout,
  readAll,
  u32le,
  u64le,
  type FileEntry,
} from "@ctrkit/core";
import { BOOT9_SLOTS, keyXName, type Keys } from "./keys.ts";

const LARGEST_KEY_FILE = 16 * 2 ** 20;
const BOOT9_PROTECTED_SIZE = 0x8000;
const BOOT9_KEY_TABLE = { retail: 0x5860, development: 0x5c60 };
/** The names that ctrkit has a use for. A real aes_keys.txt holds many more, some of other lengths. */
const KEY_NAME =
  /^(?:slot0x([\da-f]{1,2})KeyX|common(\d{1,3})(N?)|(generatorConstant|systemFixedKey|devCardTitleKey))$/i;
const OTHER_NAMES = ["generatorConstant", "systemFixedKey", "devCardTitleKey"];

const SeedDbHeader = layout("seeddb.bin header", 0x10, { count: [0x0, u32le] });
const SeedDbEntry = layout("seeddb.bin entry", 0x20, { programId: [0x0, u64le], seed: [0x8, bytes(16)] });

/** Options of `readKeys`. */
export interface ReadKeysOptions {
  /** Take the development keys of a boot ROM, not the retail ones. */
  development?: boolean;
  /** Where the files were sought, for the message about a missing key. */
  places?: readonly string[];
}

interface Reading {
  readonly path: string;
  readonly data: Uint8Array;
  readonly development: boolean;
  readonly addKey: (name: string, key: Uint8Array) => void;
  readonly addSeed: (programId: bigint, seed: Uint8Array) => void;
  readonly complain: (problem: string) => void;
}

const READERS: readonly [name: RegExp, read: (file: Reading) => void][] = [
  [/^aes_keys\.txt$/i, readKeyList],
  [/^slot0x[\da-f]{2}KeyX\.bin$/i, readSingleKey],
  [/^boot9(_prot)?\.bin$/i, readBootRom],
  [/^seeddb\.bin$/i, readSeeds],
];

function baseName(path: string): string {
  return path.split(/[\\/]/).at(-1)!;
}

function readerOf(path: string): ((file: Reading) => void) | undefined {
  return READERS.find(([name]) => name.test(baseName(path)))?.[1];
}

/** Whether `readKeys` knows a file of this name: boot9.bin, boot9_prot.bin, aes_keys.txt, slot0xNNKeyX.bin or seeddb.bin. */
export function isKeyFile(path: string): boolean {
  return readerOf(path) !== undefined;
}

/** Collects the keys of key files. The first file that has a key wins, and what cannot be read goes to `problems`. */
export async function readKeys(files: Iterable<FileEntry>, options: ReadKeysOptions = {}): Promise<Keys> {
  const aes = new Map<string, Uint8Array>();
  const seeds = new Map<bigint, Uint8Array>();
  const problems: string[] = [];
  for (const { path, data } of files) {
    try {
      readerOf(path)?.({
        path,
        data: await readAll(data, LARGEST_KEY_FILE),
        development: options.development ?? false,
        addKey: (name, key) => aes.has(name) || aes.set(name, key),
        addSeed: (programId, seed) => seeds.has(programId) || seeds.set(programId, seed),
        complain: (problem) => problems.length < 5 && problems.push(problem),
      });
    } catch (error) {
      if (!(error instanceof CtrkitError)) throw error;
      problems.push(error.message);
    }
  }
  return { aes, seeds, places: options.places, problems };
}

function canonicalName(name: string): string | undefined {
  const [, slot, common, normal, other] = KEY_NAME.exec(name) ?? [];
  if (slot) return keyXName(parseInt(slot, 16));
  if (common) return `common${Number(common)}${normal ? "N" : ""}`;
  return OTHER_NAMES.find((known) => known.toLowerCase() === other?.toLowerCase());
}

function readKeyList({ path, data, addKey, complain }: Reading): void {
  for (const [index, line] of decodeText(data, path).text.split("\n").entries()) {
    const [word = "", ...value] = line
      .replace(/[#;].*/, "")
      .trim()
      .split(/[\s=]+/);
    const name = canonicalName(word);
    const digits = value.join("").replace(/^0x/i, "");
    if (name === undefined) continue;
    // The value stays out of the message, since messages get pasted into bug reports.
    if (/^[\da-f]{32}$/i.test(digits)) addKey(name, fromHex(digits));
    else complain(`${path}:${index + 1}: ${name} needs 32 hex digits after its "=".`);
  }
}

function readSingleKey({ path, data, addKey, complain }: Reading): void {
  if (data.length === 16) addKey(canonicalName(baseName(path).slice(0, -4))!, data);
  else complain(`${path}: a key takes 16 bytes, not ${data.length}. Dump it again.`);
}

function readBootRom({ path, data, development, addKey, complain }: Reading): void {
  if (data.length !== BOOT9_PROTECTED_SIZE && data.length !== 2 * BOOT9_PROTECTED_SIZE) {
    return complain(`${path}: a boot ROM takes 64 KiB or 32 KiB, not ${formatSize(data.length)}. Dump it again.`);
  }
  const table = data.subarray(-BOOT9_PROTECTED_SIZE).subarray(BOOT9_KEY_TABLE[development ? "development" : "retail"]);
  const found = [...BOOT9_SLOTS]
    .map(([slot, offset]) => ({ slot, key: table.slice(offset, offset + 16) }))
    .filter(({ key }) => key.some((byte) => byte !== 0));
  if (found.length === 0) complain(`${path}: its protected half is empty. Dump it again with boot9strap.`);
  for (const { slot, key } of found) addKey(keyXName(slot), key);
}

function readSeeds({ path, data, addSeed, complain }: Reading): void {
  const count = data.length < SeedDbHeader.size ? Infinity : SeedDbHeader.decode(data).count;
  if (SeedDbHeader.size + count * SeedDbEntry.size > data.length) {
    return complain(`${path}: it is shorter than its count of seeds says. Build it again.`);
  }
  for (let i = 0; i < count; i++) {
    const { programId, seed } = SeedDbEntry.decode(data, SeedDbHeader.size + i * SeedDbEntry.size);
    addSeed(programId, seed);
  }
}
