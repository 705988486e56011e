import { UNOWN } from "../pokemon/pid.ts";
import type { Game } from "../data/games.ts";
import { hasFlag, setFlag, setSpindaSpots, SPINDA, type Entry } from "./entry.ts";

const CAUGHT = 0x4;
const SEEN = 0x44;
/** The genders in the order they were seen. While only one has been seen, both tables hold it. */
const FIRST_GENDER = 0x84;
const SECOND_GENDER = 0xc4;
const SPINDA_SPOTS = 0x104;
const FORMS = 0x108;

const PICHU = 172;
const DEOXYS = 386;
/** Diamond and Pearl have foreign entries for these alone. */
const FOREIGN_SPECIES = [23, 25, 54, 77, 120, 129, 202, 214, 215, 216, 228, 278, 287, 315];
const LANGUAGES = [1, 2, 3, 5, 4, 7];

/** The forms of a species in the order they were seen: the position of each, in bits, and their width. */
interface FormList {
  readonly positions: readonly number[];
  readonly bits: number;
}

function listAt(offset: number, length: number, bits: number): FormList {
  return { positions: Array.from({ length }, (_, i) => offset * 8 + i * bits), bits };
}

function languagesAt(game: Game): number {
  return FORMS + (game === "HGSS" ? 0x3c : 0x20);
}

function formListsOf(game: Game, species: number): FormList[] {
  // HeartGold and SoulSilver list the Unown that were caught after those that were seen.
  if (species === UNOWN) return [listAt(FORMS + 4, 28, 8), ...(game === "HGSS" ? [listAt(FORMS + 0x20, 28, 8)] : [])];
  // Deoxys uses the spare last byte of two tables.
  if (species === DEOXYS) {
    return [{ positions: [SEEN - 1, FIRST_GENDER - 1].flatMap((at) => [at * 8, at * 8 + 4]), bits: 4 }];
  }
  const later = languagesAt(game) + 0x1f4;
  const lists: Partial<Record<number, FormList>> = {
    422: listAt(FORMS, 2, 1),
    423: listAt(FORMS + 1, 2, 1),
    412: listAt(FORMS + 2, 3, 2),
    413: listAt(FORMS + 3, 3, 2),
    ...(game !== "DP" && { 479: listAt(later, 6, 3), 492: listAt(later + 4, 2, 1), 487: listAt(later + 5, 2, 1) }),
    ...(game === "HGSS" && { [PICHU]: listAt(later + 6, 3, 2) }),
  };
  return lists[species] ? [lists[species]] : [];
}

function addForm(dex: Uint8Array, { positions, bits }: FormList, form: number, isFirst: boolean): void {
  const places = Array.from({ length: bits }, (_, bit) => bit);
  const read = (at: number): number => places.reduce((sum, bit) => sum | (Number(hasFlag(dex, 0, at + bit)) << bit), 0);
  const write = (at: number, value: number): void =>
    places.forEach((bit) => setFlag(dex, 0, at + bit, (value >> bit) & 1));
  // All ones is an unused place. A list of single bits cannot say that, and repeats its first form instead.
  const unused = bits === 1 ? form : 2 ** bits - 1;
  if (isFirst) return positions.forEach((at, i) => write(at, i === 0 ? form : unused));
  if (positions.some((at) => read(at) === form)) return;
  const free = bits === 1 ? positions[1] : positions.find((at) => read(at) === unused);
  if (free !== undefined) write(free, form);
}

export function registerInGeneration4(dex: Uint8Array, game: Game, entry: Entry): void {
  const { species, female } = entry;
  const index = species - 1;
  const isFirst = !hasFlag(dex, SEEN, index);
  setFlag(dex, CAUGHT, index);
  setFlag(dex, SEEN, index);
  if (isFirst) setFlag(dex, FIRST_GENDER, index, female);
  if (isFirst || Number(hasFlag(dex, FIRST_GENDER, index)) !== female) setFlag(dex, SECOND_GENDER, index, female);
  if (isFirst && species === SPINDA) setSpindaSpots(dex, SPINDA_SPOTS, entry);

  // Pichu's list has the male, the female and the spiky-eared one.
  const form = species === PICHU ? (entry.form === 1 ? 2 : female) : entry.form;
  for (const list of formListsOf(game, species)) addForm(dex, list, form, isFirst);

  const language = LANGUAGES.indexOf(entry.language);
  const row = game === "DP" ? FOREIGN_SPECIES.indexOf(species) + 1 : species;
  if (language >= 0 && row > 0) setFlag(dex, languagesAt(game) + row, language);
}
