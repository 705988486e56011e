import { viewOf } from "@ctrkit/core";
import { coreSize, isDsFormat, type PokemonFormat } from "./formats.ts";

// A record is an 8-byte header, four shuffled blocks and perhaps the party's data. All but the header is under a
// keystream from the games' random number generator.
const HEADER_SIZE = 8;
const CHECKSUM_AT = 6;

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
  let sum = 0;
  for (let at = coreSize(format) - 2; at >= HEADER_SIZE; at -= 2) sum += record[at]! | (record[at + 1]! << 8);
  return sum & 0xffff;
}

export function hasValidChecksum(plain: Uint8Array, format: PokemonFormat): boolean {
  return viewOf(plain).getUint16(CHECKSUM_AT, true) === checksumOf(plain, format);
}

export function updateChecksum(plain: Uint8Array, format: PokemonFormat): void {
  viewOf(plain).setUint16(CHECKSUM_AT, checksumOf(plain, format), true);
}

/** Which block is stored in each place: one of the 24 orders, counted alphabetically from ABCD. */
function blockOrder(key: number): number[] {
  const rank = ((key >>> 13) & 31) % 24;
  const left = [0, 1, 2, 3];
  return [Math.floor(rank / 6), (rank >> 1) % 3, rank % 2, 0].flatMap((index) => left.splice(index, 1));
}

function crypt(record: Uint8Array, format: PokemonFormat): Uint8Array {
  const view = viewOf(record);
  const key = view.getUint32(0, true);
  const end = coreSize(format);
  applyKeystream(record.subarray(HEADER_SIZE, end), isDsFormat(format) ? view.getUint16(CHECKSUM_AT, true) : key);
  applyKeystream(record.subarray(end), key);
  return record;
}

function reorder(record: Uint8Array, format: PokemonFormat, direction: "shuffle" | "restore"): Uint8Array {
  const size = (coreSize(format) - HEADER_SIZE) / 4;
  const result = new Uint8Array(record);
  blockOrder(viewOf(record).getUint32(0, true)).forEach((block, place) => {
    const [from, to] = direction === "shuffle" ? [block, place] : [place, block];
    result.set(record.subarray(HEADER_SIZE + from * size, HEADER_SIZE + (from + 1) * size), HEADER_SIZE + to * size);
  });
  return result;
}

/** An encrypted copy of a plain record, with the right checksum. */
export function encryptRecord(plain: Uint8Array, format: PokemonFormat): Uint8Array {
  const shuffled = reorder(plain, format, "shuffle");
  updateChecksum(shuffled, format);
  return crypt(shuffled, format);
}

function countZeros(data: Uint8Array): number {
  return data.reduce((count, byte) => (byte === 0 ? count + 1 : count), 0);
}

/** A plain copy of a record, which may be encrypted or not. The reading under which the checksum holds wins. */
export function plainRecord(record: Uint8Array, format: PokemonFormat): Uint8Array {
  const decrypted = reorder(crypt(new Uint8Array(record), format), format, "restore");
  const validAsItIs = hasValidChecksum(record, format);
  // The checksum cannot decide for a record that was edited by hand, nor for one in 65,536 of the others. But a
  // plain record has dozens of zero bytes, and an encrypted one hardly any.
  const undecided = validAsItIs === hasValidChecksum(decrypted, format);
  return (undecided ? countZeros(record) >= countZeros(decrypted) : validAsItIs) ? new Uint8Array(record) : decrypted;
}
