import { viewOf } from "@ctrkit/core";

export interface Entry {
  readonly species: number;
  readonly form: number;
  /** 1 for a female. Genderless Pokémon count as male. */
  readonly female: number;
  readonly shiny: number;
  readonly language: number;
  readonly originGame: number;
  readonly encryptionConstant: number;
}

export const SPINDA = 327;
/** The languages in the order of their flags, from Generation 5 on. Number 6 is unused. */
const LANGUAGES = [1, 2, 3, 4, 5, 7, 8, 9, 10];

export function hasFlag(dex: Uint8Array, offset: number, index: number): boolean {
  return ((dex[offset + (index >> 3)]! >> (index & 7)) & 1) === 1;
}

export function setFlag(dex: Uint8Array, offset: number, index: number, value = 1): void {
  const at = offset + (index >> 3);
  dex[at] = (dex[at]! & ~(1 << (index & 7))) | (value << (index & 7));
}

/** Whether the flag is set in any of `count` tables of `size` bytes that follow one another. */
export function hasFlagInAny(dex: Uint8Array, offset: number, size: number, count: number, index: number): boolean {
  return Array.from({ length: count }, (_, table) => offset + table * size).some((at) => hasFlag(dex, at, index));
}

export function setLanguageFlag(dex: Uint8Array, offset: number, languageCount: number, entry: Entry): void {
  const index = LANGUAGES.indexOf(entry.language);
  if (index >= 0 && index < languageCount) setFlag(dex, offset, (entry.species - 1) * languageCount + index);
}

/** The Pokédex shows the spots of the first Spinda, which follow from its encryption constant. */
export function setSpindaSpots(dex: Uint8Array, offset: number, entry: Entry): void {
  viewOf(dex).setUint32(offset, entry.encryptionConstant, true);
}
