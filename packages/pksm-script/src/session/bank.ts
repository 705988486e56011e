import { CtrkitError, equalBytes, layout, magic, u32le, viewOf } from "@ctrkit/core";
import type { Drive } from "@ctrkit/script-host";
import { checkIndex } from "./errors.ts";
import { readWhole } from "./files.ts";

export const SLOTS_PER_BOX = 30;

const FOLDER = "/3ds/PKSM/banks";
const BACKUP_FOLDER = "/3ds/PKSM/backups";
const DEFAULT_NAME = "pksm_1";
const DEFAULT_BOX_COUNT = 50;
const VERSION = 3;
export const BANK_MAGIC = "PKSMBANK";
const Header = layout("bank header", 16, { magic: [0, magic(BANK_MAGIC)], version: [8, u32le], boxCount: [12, u32le] });
/** An entry is an `enum Generation`, then the decrypted record. What is unused is 0xff. */
const ENTRY_SIZE = 0x150;
const UNUSED = 0xff;

export class Bank {
  readonly boxCount: number;
  readonly bytes: Uint8Array;

  constructor(file: Uint8Array | undefined, path: string) {
    this.bytes = file?.slice() ?? emptyBank();
    const damaged = (fault: string): CtrkitError =>
      new CtrkitError("malformed", `${path}: ${fault}. Restore it from ${BACKUP_FOLDER}, or move it away.`);
    if (
      this.bytes.length < Header.size ||
      String.fromCharCode(...this.bytes.subarray(0, BANK_MAGIC.length)) !== BANK_MAGIC
    ) {
      throw damaged("this is not a PKSM bank");
    }
    const { version, boxCount } = Header.decode(this.bytes);
    if (version !== VERSION) {
      const message = `${path}: a bank of version ${version} is unsupported. Open it in PKSM, which updates it.`;
      throw new CtrkitError("unsupported", message, { fields: { path, version } });
    }
    if (boxCount === 0 || this.bytes.length < sizeOf(boxCount)) throw damaged(`it does not hold ${boxCount} boxes`);
    this.boxCount = boxCount;
  }

  #entry(box: number, slot: number): Uint8Array {
    // As in PKSM, slot 30 is the first of the next box.
    checkIndex("bank box", box + Math.floor(slot / SLOTS_PER_BOX), this.boxCount);
    const offset = Header.size + (box * SLOTS_PER_BOX + slot) * ENTRY_SIZE;
    return this.bytes.subarray(offset, offset + ENTRY_SIZE);
  }

  get(box: number, slot: number): { generation: number; data: Uint8Array } | undefined {
    const entry = this.#entry(box, slot);
    const generation = viewOf(entry).getInt32(0, true);
    return generation === -1 ? undefined : { generation, data: entry.subarray(4) };
  }

  clear(box: number, slot: number): void {
    this.#entry(box, slot).fill(UNUSED);
  }

  set(box: number, slot: number, generation: number, data: Uint8Array): void {
    const entry = this.#entry(box, slot).fill(UNUSED);
    viewOf(entry).setInt32(0, generation, true);
    entry.set(data, 4);
  }
}

function sizeOf(boxCount: number): number {
  return Header.size + boxCount * SLOTS_PER_BOX * ENTRY_SIZE;
}

function emptyBank(): Uint8Array {
  const bytes = new Uint8Array(sizeOf(DEFAULT_BOX_COUNT)).fill(UNUSED);
  Header.patch(bytes, { version: VERSION, boxCount: DEFAULT_BOX_COUNT });
  return bytes;
}

export interface CardFile {
  /** From the card's root. Its folder may be missing. */
  readonly path: string;
  readonly data: Uint8Array;
  /** What the file held when the script read it. */
  readonly replaces?: Uint8Array;
}

/** The banks of a card. Changes stay in memory. */
export class Banks {
  readonly #sd: Drive;
  readonly #opened = new Map<string, { bank: Bank; file: Uint8Array | undefined }>();
  #selected: string | undefined;

  constructor(sd: Drive) {
    this.#sd = sd;
  }

  names(): string[] {
    const entries = this.#sd.stat(FOLDER)?.kind === "folder" ? this.#sd.list(FOLDER) : [];
    const files = entries.filter(({ name, kind }) => kind === "file" && /\.bnk$/i.test(name));
    return files.length === 0 ? [DEFAULT_NAME] : files.map(({ name }) => name.slice(0, -".bnk".length));
  }

  select(name: string): void {
    this.#selected = name;
  }

  get current(): Bank {
    const name = (this.#selected ??=
      this.names().find((each) => each.toLowerCase() === DEFAULT_NAME) ?? this.names()[0]!);
    if (!this.#opened.has(name)) {
      const path = `${FOLDER}/${name}.bnk`;
      const file = readWhole(this.#sd, path);
      this.#opened.set(name, { bank: new Bank(file, path), file });
    }
    return this.#opened.get(name)!.bank;
  }

  /** The banks that changed, each after a backup of its old file. That goes where PKSM keeps its own, under a free name. */
  changedFiles(): CardFile[] {
    return [...this.#opened].flatMap(([name, { bank, file }]) => {
      if (equalBytes(bank.bytes, file ?? emptyBank())) return [];
      const changed = { path: `${FOLDER}/${name}.bnk`, data: bank.bytes, replaces: file };
      if (!file) return [changed];
      const path = freeBackupName(`${BACKUP_FOLDER}/${name}.bnk`, (taken) => this.#sd.stat(taken) !== undefined);
      return [{ path, data: file }, changed];
    });
  }
}

export function freeBackupName(start: string, exists: (path: string) => boolean): string {
  for (let number = 1; ; number++) {
    const name = `${start}.bak${number === 1 ? "" : number}`;
    if (!exists(name)) return name;
  }
}
