import { viewOf, type Bytes } from "@ctrkit/core";
import { coreSize, isDsFormat, type PokemonFormat } from "../data/formats.ts";

// A record is a header, four shuffled blocks and perhaps the party's data. From Generation 4 on, all but the header is
// under a keystream from the games' random number generator. Generation 3 XORs its blocks with one word.

function headerOf(format: PokemonFormat): { size: number; checksumAt: number } {
  return format === "pk3" ? { size: 0x20, checksumAt: 0x1c } : { size: 8, checksumAt: 6 };
}

export function nextSeed(seed: number): number {
  return (Math.imul(seed, 0x41c64e6d) + 0x6073) >>> 0;
}

export function applyKeystream(data: Uint8Array, seed: number): void {
  for (let at = 0; at < data.length; at += 2) {
    seed = nextSeed(seed);
    data[at]! ^= seed >>> 16;
    data[at + 1]! ^= seed >>> 24;
  }
}

function checksumOf(record: Uint8Array, format: PokemonFormat): number {
  const { size } = headerOf(format);
  let sum = 0;
  for (let at = coreSize(format) - 2; at >= size; at -= 2) sum += record[at]! | (record[at + 1]! << 8);
  return sum & 0xffff;
}

export function hasValidChecksum(plain: Uint8Array, format: PokemonFormat): boolean {
  return viewOf(plain).getUint16(headerOf(format).checksumAt, true) === checksumOf(plain, format);
}

export function updateChecksum(plain: Uint8Array, format: PokemonFormat): void {
  viewOf(plain).setUint16(headerOf(format).checksumAt, checksumOf(plain, format), true);
}

/** Which block is stored in each place: one of the 24 orders, counted alphabetically from ABCD. */
function blockOrder(key: number, format: PokemonFormat): number[] {
  const rank = (format === "pk3" ? key : (key >>> 13) & 31) % 24;
  const left = [0, 1, 2, 3];
  return [Math.floor(rank / 6), (rank >> 1) % 3, rank % 2, 0].flatMap((index) => left.splice(index, 1));
}

function crypt(record: Bytes, format: PokemonFormat): Bytes {
  const view = viewOf(record);
  const key = view.getUint32(0, true);
  const { size: start, checksumAt } = headerOf(format);
  const end = coreSize(format);
  if (format === "pk3") {
    for (let at = start; at < end; at++) record[at]! ^= record[at % 4]! ^ record[4 + (at % 4)]!;
  } else {
    applyKeystream(record.subarray(start, end), isDsFormat(format) ? view.getUint16(checksumAt, true) : key);
    applyKeystream(record.subarray(end), key);
  }
  return record;
}

function reorder(record: Uint8Array, format: PokemonFormat, direction: "shuffle" | "restore"): Bytes {
  const start = headerOf(format).size;
  const size = (coreSize(format) - start) / 4;
  const result = new Uint8Array(record);
  blockOrder(viewOf(record).getUint32(0, true), format).forEach((block, place) => {
    const [from, to] = direction === "shuffle" ? [block, place] : [place, block];
    result.set(record.subarray(start + from * size, start + (from + 1) * size), start + to * size);
  });
  return result;
}

/** An encrypted copy of a plain record, with the right checksum. */
export function encryptRecord(plain: Uint8Array, format: PokemonFormat): Bytes {
  const shuffled = reorder(plain, format, "shuffle");
  updateChecksum(shuffled, format);
  return crypt(shuffled, format);
}

function decryptRecord(record: Uint8Array, format: PokemonFormat): Bytes {
  return reorder(crypt(new Uint8Array(record), format), format, "restore");
}

/** A game sets this mark when it finds a wrong checksum, and shows a Bad Egg for as long as it is there. */
function isMarkedBad(stored: Uint8Array, format: PokemonFormat): boolean {
  return format === "pk3" ? (stored[0x13]! & 1) !== 0 : viewOf(stored).getUint16(4) !== 0;
}

/** Whether a game takes these stored bytes for an empty slot or a Pokémon, and not for a Bad Egg. */
export function isSound(stored: Uint8Array, format: PokemonFormat): boolean {
  const core = stored.subarray(0, coreSize(format));
  if (core.every((byte) => byte === 0)) return true;
  return !isMarkedBad(core, format) && hasValidChecksum(decryptRecord(core, format), format);
}

/** A quick test that rules out nearly all bytes that are no record: it has a checksum beside a word of zeros. */
export function mayStartRecord(data: DataView, at: number, format: PokemonFormat): boolean {
  const checksumAt = at + headerOf(format).checksumAt;
  return data.getUint16(checksumAt) !== 0 && data.getUint16(checksumAt + (format === "pk3" ? 2 : -2)) === 0;
}

function countZeros(data: Uint8Array): number {
  return data.reduce((count, byte) => (byte === 0 ? count + 1 : count), 0);
}

/** Noise has about one zero in 256 bytes, and the fullest real record more than this many. */
const CLEAR_LEAD = 4;

/** Whether a record is plain as it stands, or `undefined` if nothing tells. */
export function isPlain(
  record: Uint8Array,
  format: PokemonFormat,
  decrypted = decryptRecord(record, format),
): boolean | undefined {
  const validAsItIs = hasValidChecksum(record, format);
  if (validAsItIs !== hasValidChecksum(decrypted, format)) return validAsItIs;
  // The checksum cannot decide for a record that was edited by hand, nor for one in 65,536 of the others. But a
  // plain record has many zero bytes, and an encrypted one hardly any.
  const lead = countZeros(record) - countZeros(decrypted);
  return Math.abs(lead) > CLEAR_LEAD ? lead > 0 : undefined;
}

/**
 * A plain copy of a record, which may be encrypted or not. `likelyPlain` decides for noise, and for a Generation 3
 * record whose PID equals its trainer's ids, which encryption only shuffles.
 */
export function plainRecord(record: Uint8Array, format: PokemonFormat, likelyPlain: boolean): Bytes {
  const decrypted = decryptRecord(record, format);
  return (isPlain(record, format, decrypted) ?? likelyPlain) ? new Uint8Array(record) : decrypted;
}
