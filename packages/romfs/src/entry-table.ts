import { alignUp, CtrkitError, hex } from "@ctrkit/core";
import { bucketOffset, entrySize, MAX_PATH_LENGTH, NONE, type EntryFields } from "./format.ts";

export function damagedTables(reason: string): CtrkitError {
  return new CtrkitError("malformed", `RomFS tables: ${reason}. The image is damaged: get a fresh copy.`);
}

/** The entries of the folders or of the files, with their hash table. */
export class EntryTable {
  readonly fields: EntryFields;
  readonly entries: DataView;
  readonly #buckets: DataView;
  /** The entries as UTF-16 units, for their names. */
  readonly #units: Uint16Array;

  constructor(fields: EntryFields, buckets: DataView, entries: DataView) {
    this.fields = fields;
    this.entries = entries;
    this.#buckets = buckets;
    if (entries.byteOffset % 2 !== 0) throw damagedTables(`the ${fields.kind}s start at an odd offset`);
    this.#units = new Uint16Array(entries.buffer, entries.byteOffset, entries.byteLength >>> 1);
  }

  /** A 32-bit field of an entry. */
  get(entry: number, field: number): number {
    return this.entries.getUint32(entry + field, true);
  }

  /** A 64-bit field of an entry. */
  getSize(entry: number, field: number): number {
    return this.get(entry, field) + this.get(entry, field + 4) * 2 ** 32;
  }

  /** Throws unless a whole entry stands at this link. Nothing else may be read from an entry before this has passed. */
  check(entry: number): void {
    const { kind, name, nameSize } = this.fields;
    const room = this.entries.byteLength - entry - name;
    if (entry % 4 !== 0 || room < 0) throw damagedTables(`a link leads to ${hex(entry)}, where no ${kind} can be`);
    const size = this.get(entry, nameSize);
    if (size % 2 !== 0 || size > room || size > MAX_PATH_LENGTH * 2) {
      throw damagedTables(`the ${kind} at ${hex(entry)} claims a name of ${hex(size)} bytes`);
    }
  }

  /** The bytes that an entry takes. */
  size(entry: number): number {
    return this.fields.name + alignUp(this.get(entry, this.fields.nameSize), 4);
  }

  /** In UTF-16 units. Outside Windows, makerom takes the size of a name from its UTF-8 form and fills up with zeros. */
  #nameLength(entry: number): number {
    let length = this.get(entry, this.fields.nameSize) / 2;
    while (length > 0 && this.#nameUnit(entry, length - 1) === 0) length--;
    return length;
  }

  #nameUnit(entry: number, index: number): number {
    return this.#units[(entry + this.fields.name) / 2 + index]!;
  }

  #hasName(entry: number, name: string): boolean {
    if (this.#nameLength(entry) !== name.length) return false;
    for (let i = 0; i < name.length; i++) if (this.#nameUnit(entry, i) !== name.charCodeAt(i)) return false;
    return true;
  }

  /** Not by `TextDecoder`, which would change a name with half a surrogate pair into one that cannot be looked up. */
  name(entry: number): string {
    const units = new Array<number>(this.#nameLength(entry));
    for (let i = 0; i < units.length; i++) units[i] = this.#nameUnit(entry, i);
    return String.fromCharCode(...units);
  }

  /** Looks a name up in the hash table. The result is `NONE` if it is not there. */
  find(parent: number, name: string): number {
    if (this.#buckets.byteLength < 4) return NONE;
    const { fields } = this;
    let entry = this.#buckets.getUint32(bucketOffset(parent, name, this.#buckets.byteLength), true);
    for (let steps = this.entries.byteLength / entrySize(fields, ""); entry !== NONE; steps--) {
      this.check(entry);
      if (steps <= 0) throw damagedTables(`the hash table of the ${fields.kind}s has a cycle at ${hex(entry)}`);
      if (this.get(entry, fields.parent) === parent && this.#hasName(entry, name)) break;
      entry = this.get(entry, fields.nextInBucket);
    }
    return entry;
  }

  /** Empties the hash table, and gives a function that enters one entry in it again. */
  refill(): (entry: number, parent: number, name: string) => void {
    const { fields, entries } = this;
    const buckets = this.#buckets;
    for (let bucket = 0; bucket + 4 <= buckets.byteLength; bucket += 4) buckets.setUint32(bucket, NONE, true);
    return (entry, parent, name) => {
      if (buckets.byteLength < 4) throw damagedTables(`the ${fields.kind}s have no hash table`);
      const bucket = bucketOffset(parent, name, buckets.byteLength);
      entries.setUint32(entry + fields.parent, parent, true);
      entries.setUint32(entry + fields.nextInBucket, buckets.getUint32(bucket, true), true);
      buckets.setUint32(bucket, entry, true);
    };
  }

  /** The entries that a lookup can reach. It follows each link once, where a `find` for each could take square time. */
  findable(): (entry: number) => boolean {
    const { fields } = this;
    const misplaced = 1;
    const placed = 2;
    const marks = new Uint8Array(Math.ceil(this.entries.byteLength / 4));
    for (let bucket = 0; bucket + 4 <= this.#buckets.byteLength; bucket += 4) {
      let entry = this.#buckets.getUint32(bucket, true);
      for (; entry !== NONE; entry = this.get(entry, fields.nextInBucket)) {
        this.check(entry);
        if (marks[entry / 4]) throw damagedTables(`the hash table of the ${fields.kind}s has a cycle at ${hex(entry)}`);
        const home = bucketOffset(this.get(entry, fields.parent), this.name(entry), this.#buckets.byteLength);
        marks[entry / 4] = home === bucket ? placed : misplaced;
      }
    }
    return (entry) => marks[entry / 4] === placed;
  }
}
