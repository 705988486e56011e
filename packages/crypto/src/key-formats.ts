/** The kinds of key file. A reader says what its file holds; which key wins is decided in key-files.ts. */
import { ascii, bytes, decodeText, formatSize, fromHex, layout, u32le, u64le, u8 } from "@ctrkit/core";
import { BOOT9_SLOTS, keyXName } from "./keys.ts";

const BOOT9_PROTECTED_SIZE = 0x8000;
const BOOT9_KEY_TABLES = [
  ["retail", 0x5860],
  ["development", 0x5c60],
] as const;
/** The names that ctrkit has a use for. A real aes_keys.txt holds many more, some of other lengths. */
const KEY_NAME =
  /^(?:slot0x([\da-f]{1,2})KeyX|common(\d{1,3})(N?)|(generatorConstant|systemFixedKey|devCardTitleKey))$/i;
const OTHER_NAMES = ["generatorConstant", "systemFixedKey", "devCardTitleKey"];
const SINGLE_KEY_FILE = /^(slot0x[\da-f]{2}KeyX)(?:\.(ret|dev))?\.bin$/i;
const KEY_DB_UNITS = [undefined, "development", "retail"] as const;

const SeedDbHeader = layout("seeddb.bin header", 0x10, { count: [0x0, u32le] });
const SeedDbEntry = layout("seeddb.bin entry", 0x20, { programId: [0x0, u64le], seed: [0x8, bytes(16)] });

// prettier-ignore
const KeyDbRecord = layout("aeskeydb.bin record", 0x20, {
  slot:      [0x00, u8],
  type:      [0x01, ascii(1)],
  purpose:   [0x02, ascii(10)],
  unit:      [0x0e, u8],
  encrypted: [0x0f, u8],
  key:       [0x10, bytes(16)],
});

export interface FoundKey {
  readonly name: string;
  readonly key: Uint8Array;
  /** The kind of console that it is for, if the file says. */
  readonly unit?: "retail" | "development";
  /** If the key is itself encrypted, the counter that it is under. */
  readonly counter?: Uint8Array;
}

export interface Reading {
  readonly path: string;
  readonly data: Uint8Array;
  readonly addKey: (key: FoundKey) => void;
  readonly addSeed: (programId: bigint, seed: Uint8Array) => void;
  readonly complain: (problem: string) => void;
}

type Reader = (file: Reading) => void;

const READERS: readonly [name: RegExp, read: Reader][] = [
  [/^aes_keys\.txt$/i, readKeyList],
  [/^keys\.txt$/i, readAzaharKeys],
  [/^aeskeydb\.bin$/i, readKeyDb],
  [SINGLE_KEY_FILE, readSingleKey],
  [/^boot9(_prot)?\.bin$/i, readBootRom],
  [/^seeddb\.bin$/i, readSeeds],
];

function baseName(path: string): string {
  return path.split(/[\\/]/).at(-1)!;
}

export function readerOf(path: string): Reader | undefined {
  return READERS.find(([name]) => name.test(baseName(path)))?.[1];
}

/** Reads a file whose name says nothing, such as `boot9 (1).bin` or `aes_keys.txt.txt`. */
export function readByContents(file: Reading): void {
  const { path, data, complain } = file;
  const seedCount = data.length < SeedDbHeader.size ? NaN : SeedDbHeader.decode(data).count;
  if (linesOf(file).some(({ name }) => name !== undefined)) readKeyList(file);
  else if (isKeyDb(data)) readKeyDb(file);
  else if (isBootRom(data)) readBootRom(file);
  else if (data.length === SeedDbHeader.size + seedCount * SeedDbEntry.size) readSeeds(file);
  else if (data.length === 16)
    complain(`${path}: only its name can say which key it is. Name it like slot0x25KeyX.bin.`);
  else complain(`${path}: it is no list of keys, boot9.bin, aeskeydb.bin or seeddb.bin. Is it the right file?`);
}

function canonicalName(name: string): string | undefined {
  const [, slot, common, normal, other] = KEY_NAME.exec(name) ?? [];
  if (slot) return keyXName(parseInt(slot, 16));
  if (common) return `common${Number(common)}${normal ? "N" : ""}`;
  return OTHER_NAMES.find((known) => known.toLowerCase() === other?.toLowerCase());
}

interface Line {
  readonly number: number;
  /** In capitals, from the latest line like `:AES`. */
  readonly section: string | undefined;
  /** The key that the line gives, if ctrkit has a use for it. */
  readonly name: string | undefined;
  readonly digits: string;
}

function parseLines({ path, data }: Reading): Line[] {
  let section: string | undefined;
  const lines = decodeText(data, path).split("\n");
  return lines.map((text, index) => {
    const line = text.replace(/[#;].*/, "").trim();
    if (line.startsWith(":")) section = line.slice(1).trim().toUpperCase();
    const [word = "", ...value] = line.split(/[\s=]+/);
    return { number: index + 1, section, name: canonicalName(word), digits: value.join("").replace(/^0x/i, "") };
  });
}

/** The lines of a file that need not be text. */
function linesOf(file: Reading): Line[] {
  try {
    return parseLines(file);
  } catch {
    return [];
  }
}

function addLines({ path, addKey, complain }: Reading, lines: readonly Line[]): void {
  for (const { number, name, digits } of lines) {
    if (name === undefined) continue;
    // The value stays out of the message, since messages get pasted into bug reports.
    if (/^[\da-f]{32}$/i.test(digits)) addKey({ name, key: fromHex(digits) });
    else complain(`${path}:${number}: ${name} needs 32 hex digits after its "=".`);
  }
}

function readKeyList(file: Reading): void {
  const lines = parseLines(file);
  if (!lines.some(({ name }) => name)) file.complain(`${file.path}: it has no line like slot0x2CKeyX=DIGITS.`);
  const hasSections = lines.some(({ section }) => section === "AES");
  addLines(file, hasSections ? lines.filter(({ section = "AES" }) => section === "AES") : lines);
}

/** Other programs use the name keys.txt too, so a file without our section is no fault. */
function readAzaharKeys(file: Reading): void {
  const lines = linesOf(file);
  const ours = lines.filter(({ section }) => section === "AES");
  addLines(file, ours);
  if (ours.length === 0 && lines.some(({ section, name }) => section === undefined && name !== undefined)) {
    file.complain(`${file.path}: its keys count only after a line ":AES". Add that line, or name it aes_keys.txt.`);
  }
}

function isKeyDb(data: Uint8Array): boolean {
  if (data.length === 0 || data.length % KeyDbRecord.size !== 0) return false;
  const type = KeyDbRecord.offsetOf("type");
  return data.every((byte, at) => at % KeyDbRecord.size !== type || "XYNI".includes(String.fromCharCode(byte)));
}

function readKeyDb({ path, data, addKey, complain }: Reading): void {
  if (data.length % KeyDbRecord.size !== 0) {
    return complain(`${path}: its ${data.length} bytes are no whole number of records of 32. Copy it again.`);
  }
  for (let offset = 0; offset < data.length; offset += KeyDbRecord.size) {
    const { slot, type, purpose, unit, encrypted, key } = KeyDbRecord.decode(data, offset);
    if (type !== "X" || purpose !== "" || unit >= KEY_DB_UNITS.length) continue;
    // The counter is the slot, the type and the purpose, and then zeros.
    const counter = encrypted ? data.slice(offset, offset + 16).fill(0, 12) : undefined;
    addKey({ name: keyXName(slot), key, unit: KEY_DB_UNITS[unit], counter });
  }
}

function readSingleKey({ path, data, addKey, complain }: Reading): void {
  if (data.length !== 16) return complain(`${path}: a key takes 16 bytes, not ${data.length}. Dump it again.`);
  const [, name, mark] = SINGLE_KEY_FILE.exec(baseName(path))!;
  const unit = mark === undefined ? undefined : mark.toLowerCase() === "dev" ? "development" : "retail";
  addKey({ name: canonicalName(name!)!, key: data, unit });
}

function isBootRom({ length }: Uint8Array): boolean {
  return length === BOOT9_PROTECTED_SIZE || length === 2 * BOOT9_PROTECTED_SIZE;
}

function readBootRom({ path, data, addKey, complain }: Reading): void {
  if (!isBootRom(data)) {
    return complain(`${path}: a boot ROM takes 64 KiB or 32 KiB, not ${formatSize(data.length)}. Dump it again.`);
  }
  const half = data.subarray(-BOOT9_PROTECTED_SIZE);
  const found = BOOT9_KEY_TABLES.flatMap(([unit, table]) =>
    [...BOOT9_SLOTS].map(([slot, at]) => ({
      name: keyXName(slot),
      key: half.slice(table + at, table + at + 16),
      unit,
    })),
  ).filter(({ key }) => key.some((byte) => byte !== 0));
  if (found.length === 0) complain(`${path}: its protected half is empty. Dump it again with boot9strap.`);
  for (const key of found) addKey(key);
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
