import { viewOf } from "@ctrkit/core";
import { GAMES } from "../data/games.ts";

// Let's Go has one list of Pokémon. Its header holds six indexes for the party, one for the partner, and a length.
export const LIST_CAPACITY = 1000;
const NOBODY = 1001;
export const PARTY_SIZE = 6;
const POINTERS = PARTY_SIZE + 1;
export const HEADER_SIZE = (POINTERS + 1) * 2;

function headerOf(file: Uint8Array): DataView {
  return viewOf(file.subarray(GAMES.LGPE.party));
}

export function partyIndexes(file: Uint8Array): number[] {
  const header = headerOf(file);
  return Array.from({ length: PARTY_SIZE }, (_, i) => header.getUint16(i * 2, true)).filter((i) => i < LIST_CAPACITY);
}

export function setPartyIndexes(file: Uint8Array, indexes: readonly number[]): void {
  for (let i = 0; i < PARTY_SIZE; i++) headerOf(file).setUint16(i * 2, indexes[i] ?? NOBODY, true);
}

/** Makes the party and the partner follow a Pokémon that has moved, or forget one that is gone. */
export function redirect(file: Uint8Array, from: number, to = NOBODY): void {
  const header = headerOf(file);
  for (let i = 0; i < POINTERS; i++) if (header.getUint16(i * 2, true) === from) header.setUint16(i * 2, to, true);
  setPartyIndexes(file, partyIndexes(file));
}

export function listLength(file: Uint8Array): number {
  return Math.min(LIST_CAPACITY, headerOf(file).getUint16(POINTERS * 2, true));
}

export function setListLength(file: Uint8Array, length: number): void {
  headerOf(file).setUint16(POINTERS * 2, length, true);
}
