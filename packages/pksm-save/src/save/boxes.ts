import { equalBytes, viewOf } from "@ctrkit/core";
import { checkInteger } from "../check.ts";
import { encryptRecord, isPlain, plainRecord } from "../pokemon/cipher.ts";
import { formatInfo } from "../data/formats.ts";
import { emptyPokemon, type Pokemon } from "../pokemon/pokemon.ts";
import { spanAt, type SaveFile } from "./file.ts";
import { GAMES } from "../data/games.ts";
import { LIST_CAPACITY, listLength, redirect, setListLength } from "./lets-go-list.ts";
import { checkFormat, readSlot, writeSlot } from "./slots.ts";
import { bytesAt, SECTION_DATA_SIZE, SECTION_SIZE, type Span } from "./structure.ts";

export const BOX_SIZE = 30;
/** HeartGold and SoulSilver keep a bit for each box here, and write only the marked boxes to the file's other half. */
const CHANGED_BOXES = 0x21704;

/** The PC. Boxes and slots count from 0, and a box has 30 slots. Let's Go's one list is cut into such boxes. */
export class Boxes {
  readonly count: number;
  readonly slotCount: number;
  readonly #save: SaveFile;
  /** While the boxes are decrypted: what each slot held before. */
  #originals: Uint8Array[] | undefined;

  constructor(save: SaveFile) {
    this.#save = save;
    this.count = GAMES[save.game].boxCount;
    this.slotCount = save.game === "LGPE" ? LIST_CAPACITY : this.count * BOX_SIZE;
  }

  /** A copy of the Pokémon in a slot. That of an empty slot has species 0. */
  get(box: number, slot: number): Pokemon {
    return this.#at(this.#indexOf(box, slot));
  }

  /** Stores a Pokémon, or empties the slot. The Pokédex is left to `registerInPokedex`. */
  set(box: number, slot: number, pokemon: Pokemon | undefined): void {
    const { bytes, game, format } = this.#save;
    const index = this.#indexOf(box, slot);
    if (pokemon) checkFormat(pokemon, format);
    const record = this.#read(index);
    if (!writeSlot(record, pokemon ?? emptyPokemon(format), this.#originals !== undefined)) return;
    if (this.#originals) this.#write(index, plainRecord(record, format, false));
    else this.#change(index, record);
    if (game !== "LGPE") return;
    if (!pokemon?.exists) redirect(bytes, index);
    let length = Math.max(listLength(bytes), index + 1);
    while (length > 0 && !this.#at(length - 1).exists) length--;
    setListLength(bytes, length);
  }

  /** Decrypts every slot within `save.bytes`, for raw access: `sav_box_decrypt`. `get` and `set` work either way. */
  decrypt(): void {
    this.#originals ??= Array.from({ length: this.slotCount }, (_, index) => {
      const original = this.#read(index);
      this.#write(index, plainRecord(original, this.#save.format, false));
      return original;
    });
  }

  /** Undoes `decrypt`. Unchanged slots get their old bytes back exactly. `save.resign` does this too. */
  encrypt(): void {
    const { format } = this.#save;
    this.#originals?.forEach((original, index) => {
      const slot = this.#read(index);
      if (equalBytes(slot, plainRecord(original, format, false))) this.#write(index, original);
      else this.#change(index, encryptRecord(plainRecord(slot, format, true), format));
    });
    this.#originals = undefined;
  }

  /**
   * Does `encrypt`, and then gives every record that is still plain a checksum and encrypts it, as PKSM does after a C
   * script. `before` is an earlier copy of `save.bytes`: slots that were all zeros in it, and still are, stay so.
   */
  encryptAll(before: Uint8Array): void {
    const { format } = this.#save;
    this.encrypt();
    for (let index = 0; index < this.slotCount; index++) {
      const slot = this.#read(index);
      const neverUsed = slot.every((byte) => byte === 0) && equalBytes(slot, this.#read(index, before));
      if (!neverUsed && isPlain(slot, format)) this.#change(index, encryptRecord(slot, format));
    }
  }

  /** Let's Go expects its list to have no gaps. This closes them, and the party follows. Other games are left alone. */
  compact(): void {
    const { bytes, game } = this.#save;
    if (game !== "LGPE") return;
    let length = 0;
    for (let index = 0; index < this.slotCount; index++) {
      if (!this.#at(index).exists) continue;
      if (index !== length) {
        const empty = this.#read(length);
        this.#write(length, this.#read(index));
        this.#write(index, empty);
        redirect(bytes, index, length);
      }
      length++;
    }
    setListLength(bytes, length);
  }

  #change(index: number, record: Uint8Array): void {
    const { bytes, game, storageOffset } = this.#save;
    this.#write(index, record);
    if (game !== "HGSS") return;
    const flags = viewOf(bytes.subarray(storageOffset + CHANGED_BOXES));
    flags.setUint32(0, flags.getUint32(0, true) | (1 << Math.floor(index / BOX_SIZE)), true);
  }

  #indexOf(box: number, slot: number): number {
    checkInteger("The box", box, 0, this.count - 1);
    checkInteger(`A slot of box ${box}`, slot, 0, Math.min(BOX_SIZE, this.slotCount - box * BOX_SIZE) - 1);
    return box * BOX_SIZE + slot;
  }

  #at(index: number): Pokemon {
    return readSlot(this.#read(index), this.#save.format, this.#originals !== undefined);
  }

  #read(index: number, file = this.#save.bytes): Uint8Array {
    return bytesAt(file.subarray(this.#save.storageOffset), boxSpans(this.#save, index));
  }

  #write(index: number, record: Uint8Array): void {
    const { bytes, storageOffset } = this.#save;
    for (const { scriptOffset, size } of boxSpans(this.#save, index)) {
      bytes.set(record.subarray(0, size), storageOffset + scriptOffset);
      record = record.subarray(size);
    }
  }
}

/** In Generation 3 the boxes run through nine sections, and a slot may span two. */
export function boxSpans(save: SaveFile, index: number): Span[] {
  const { boxes, boxGap } = GAMES[save.game];
  const { boxSize } = formatInfo(save.format);
  const distance = index * boxSize + Math.floor(index / BOX_SIZE) * boxGap;
  if (save.format !== "pk3") return [spanAt(save, boxes + distance, boxSize)];
  const joined = (boxes % SECTION_SIZE) + distance;
  const section = boxes - (boxes % SECTION_SIZE) + Math.floor(joined / SECTION_DATA_SIZE) * SECTION_SIZE;
  const room = SECTION_DATA_SIZE - (joined % SECTION_DATA_SIZE);
  const first = spanAt(save, section + SECTION_DATA_SIZE - room, Math.min(room, boxSize));
  return room < boxSize ? [first, spanAt(save, section + SECTION_SIZE, boxSize - room)] : [first];
}

export function boxAndSlot(index: number): [number, number] {
  return [Math.floor(index / BOX_SIZE), index % BOX_SIZE];
}
