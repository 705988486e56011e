// xdelta3 interleaves three xz streams that are flushed and never ended, and a result that is read at any offset keeps
// them open side by side. xz-decompress runs one stream at a time, and the other decoders on npm need a stream's end.
import { repeatWithin } from "../copies.ts";
import type { PatchReader } from "../reader.ts";

const XZ_MAGIC = "\xfd7zXZ\0";
const LZMA2_FILTER = 0x21;
/** That of `xdelta3 -9`. */
const LARGEST_DICTIONARY = 64 * 2 ** 20;
/** Room behind the dictionary, so that it seldom has to slide. */
const LEAST_SLACK = 4 * 2 ** 20;

// Where each group of probabilities starts. There are 12 states, and up to 16 kinds of position.
const IS_MATCH = 0;
const IS_LONG_REPEAT = IS_MATCH + 12 * 16;
const IS_REPEAT = IS_LONG_REPEAT + 12 * 16;
const IS_NOT_FIRST = IS_REPEAT + 12;
const IS_NOT_SECOND = IS_NOT_FIRST + 12;
const IS_NOT_THIRD = IS_NOT_SECOND + 12;
const SLOT = IS_NOT_THIRD + 12;
const NEAR_DISTANCE = SLOT + 4 * 64;
const FAR_DISTANCE = NEAR_DISTANCE + 128;
const MATCH_LENGTH = FAR_DISTANCE + 16;
const REPEAT_LENGTH = MATCH_LENGTH + 2 + 3 * 256;
const LITERAL = REPEAT_LENGTH + 2 + 3 * 256;
const SIGN = 1 << 31;

/** Takes bits out of one chunk. Its numbers are unsigned, and kept as signed ones of 32 bits, which engines do not box. */
class RangeDecoder {
  readonly #data: Uint8Array;
  readonly #odds: Uint16Array;
  #at = 5;
  #range = -1;
  #code = 0;

  constructor(data: Uint8Array, odds: Uint16Array) {
    this.#data = data;
    this.#odds = odds;
    this.#code = (data[1]! << 24) | (data[2]! << 16) | (data[3]! << 8) | data[4]!;
  }

  get isFinished(): boolean {
    return this.#at === this.#data.length && this.#code === 0;
  }

  bit(index: number): number {
    const odds = this.#odds[index]!;
    const bound = Math.imul(this.#range >>> 11, odds);
    // All ones for a set bit. Masks beat a branch that cannot be predicted.
    const mask = -Number((this.#code ^ SIGN) >= (bound ^ SIGN)) | 0;
    this.#code = (this.#code - (bound & mask)) | 0;
    this.#range = (bound + ((this.#range - bound - bound) & mask)) | 0;
    this.#odds[index] = odds - ((odds - (2017 & ~mask)) >> 5);
    if (this.#range >>> 24 === 0) this.#refill();
    return mask & 1;
  }

  #refill(): void {
    this.#range <<= 8;
    this.#code = (this.#code << 8) | this.#data[this.#at++]!;
  }

  highestFirst(start: number, count: number): number {
    let node = 1;
    for (let i = 0; i < count; i++) node = (node << 1) | this.bit(start + node);
    return node - (1 << count);
  }

  lowestFirst(start: number, count: number): number {
    const bits = this.highestFirst(start, count);
    let value = 0;
    for (let i = 0; i < count; i++) value = (value << 1) | ((bits >> i) & 1);
    return value;
  }

  /** A byte after a match. While it agrees with the byte that the match would have gone on with, that picks the odds. */
  literalLike(start: number, expected: number): number {
    let node = 1;
    for (let agreeing = 0x100; node < 0x100;) {
      const guess = (expected <<= 1) & agreeing;
      const bit = this.bit(start + agreeing + guess + node);
      node = (node << 1) | bit;
      agreeing &= bit ? guess : ~guess;
    }
    return node & 0xff;
  }

  length(start: number, position: number): number {
    if (!this.bit(start)) return 2 + this.highestFirst(start + 2 + position * 8, 3);
    if (!this.bit(start + 1)) return 10 + this.highestFirst(start + 2 + 256 + position * 8, 3);
    return 18 + this.highestFirst(start + 2 + 512, 8);
  }

  /** Less one, as the format counts it. */
  distance(length: number): number {
    const slot = this.highestFirst(SLOT + Math.min(length - 2, 3) * 64, 6);
    if (slot < 4) return slot;
    const count = (slot >> 1) - 1;
    let value = 2 | (slot & 1);
    if (slot < 14) return (value << count) + this.lowestFirst(NEAR_DISTANCE + (value << count) - slot, count);
    for (let i = 4; i < count; i++) {
      this.#range >>>= 1;
      const bit = Number((this.#code ^ SIGN) >= (this.#range ^ SIGN));
      this.#code = (this.#code - (this.#range & -bit)) | 0;
      value = (value << 1) | bit;
      if (this.#range >>> 24 === 0) this.#refill();
    }
    return (value << 4) | this.lowestFirst(FAR_DISTANCE, 4);
  }
}

/** Unpacks the pieces of one xz stream in order. Each piece ends with a whole LZMA2 chunk. */
export class XzStream {
  readonly #room: (dictionarySize: number) => number;
  readonly #odds = new Uint16Array(LITERAL + 0x300 * 16);
  /** The last four distances. */
  readonly #distances = new Int32Array(4);
  #history: Uint8Array | undefined;
  #dictionarySize = 0;
  /** The bytes that have slid out of the history. */
  #dropped = 0;
  #end = 0;
  #state = 0;
  #properties: number | undefined;

  /** `sizes` are those of all pieces, unpacked. If they come to no more than `mostKept`, none is ever forgotten. */
  constructor(sizes: readonly number[], mostKept: number) {
    const total = sizes.reduce((sum, size) => sum + size, 0);
    const slack = sizes.reduce((most, size) => Math.max(most, size), LEAST_SLACK) + 16;
    this.#room = (dictionarySize) => (total <= mostKept ? total : Math.min(total, dictionarySize + slack));
  }

  /** The offset of the earliest unpacked byte that it still has. */
  get start(): number {
    return this.#dropped;
  }

  /** Bytes from `start` on, which stay valid until the next piece is unpacked. */
  recall(offset: number, size: number): Uint8Array {
    return this.#history!.subarray(offset - this.#dropped, offset - this.#dropped + size);
  }

  unpack(piece: PatchReader, size: number): void {
    const history = (this.#history ??= this.#readHeader(piece));
    if (this.#end + size > history.length) {
      // A multiple of 16, since the low bits of a position pick the odds.
      const dropped = (this.#end - this.#dictionarySize) & ~15;
      history.copyWithin(0, dropped, this.#end);
      this.#end -= dropped;
      this.#dropped += dropped;
    }
    for (const end = this.#end + size; this.#end < end;) {
      const control = piece.byte();
      const isPacked = control >= 0x80;
      const length = (isPacked ? (control & 0x1f) << 16 : 0) + piece.bigEndian(2) + 1;
      // The first chunk starts a dictionary, and xdelta3 never starts another.
      const startsDictionary = control === 1 || control >= 0xe0;
      if (startsDictionary !== (this.#end === 0) || (!isPacked && !startsDictionary && control !== 2))
        throw piece.broken();
      if (this.#end + length > end) throw piece.broken();
      if (isPacked) this.#unpackChunk(piece, control, history, this.#end + length);
      else history.set(piece.bytes(length), this.#end);
      this.#end += length;
    }
  }

  #readHeader(piece: PatchReader): Uint8Array {
    if (!String.fromCharCode(...piece.bytes(12)).startsWith(XZ_MAGIC)) throw piece.broken();
    const [flags, filter, , bits = 0xff] = piece.bytes(piece.byte() * 4 + 3);
    this.#dictionarySize = (2 + (bits & 1)) * 2 ** (11 + (bits >> 1));
    if (flags !== 0 || filter !== LZMA2_FILTER || this.#dictionarySize > LARGEST_DICTIONARY) throw piece.broken();
    return new Uint8Array(this.#room(this.#dictionarySize));
  }

  #unpackChunk(piece: PatchReader, control: number, history: Uint8Array, end: number): void {
    const packedSize = piece.bigEndian(2) + 1;
    const properties = control >= 0xc0 ? (this.#properties = piece.byte()) : this.#properties;
    if (properties === undefined || properties >= 9 * 5 * 5) throw piece.broken();
    const contextBits = properties % 9;
    const literalBits = Math.floor(properties / 9) % 5;
    if (contextBits + literalBits > 4) throw piece.broken();
    const literalMask = (1 << literalBits) - 1;
    const positionMask = (1 << Math.floor(properties / 45)) - 1;
    const distances = this.#distances;
    if (control >= 0xa0) {
      this.#odds.fill(1024);
      this.#state = 0;
      distances.fill(0);
    }

    const decoder = new RangeDecoder(piece.bytes(packedSize), this.#odds);
    // States under 7 follow a literal.
    let state = this.#state;
    for (let at = this.#end; at < end;) {
      const position = at & positionMask;
      if (!decoder.bit(IS_MATCH + state * 16 + position)) {
        const previous = at > 0 ? history[at - 1]! : 0;
        const start = LITERAL + 0x300 * (((at & literalMask) << contextBits) + (previous >> (8 - contextBits)));
        history[at] =
          state < 7 ? decoder.highestFirst(start, 8) : decoder.literalLike(start, history[at - distances[0]! - 1]!);
        state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
        at++;
        continue;
      }
      let length = 1;
      let rank = 3;
      let distance: number;
      if (decoder.bit(IS_REPEAT + state)) {
        rank = decoder.bit(IS_NOT_FIRST + state);
        if (rank && decoder.bit(IS_NOT_SECOND + state)) rank = 2 + decoder.bit(IS_NOT_THIRD + state);
        if (rank || decoder.bit(IS_LONG_REPEAT + state * 16 + position))
          length = decoder.length(REPEAT_LENGTH, position);
        distance = distances[rank]!;
        state = state >= 7 ? 11 : length === 1 ? 9 : 8;
      } else {
        length = decoder.length(MATCH_LENGTH, position);
        distance = decoder.distance(length);
        state = state < 7 ? 7 : 10;
      }
      for (; rank > 0; rank--) distances[rank] = distances[rank - 1]!;
      distances[0] = distance;
      if (distance < 0 || distance >= at || at + length > end) throw piece.broken();
      repeatWithin(history, at - distance - 1, at, length);
      at += length;
    }
    if (!decoder.isFinished) throw piece.broken();
    this.#state = state;
  }
}
