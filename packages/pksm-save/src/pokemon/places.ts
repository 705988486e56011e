import { CtrkitError } from "@ctrkit/core";
import { MOVE_PLACES, STATS, type NameField, type PokemonField } from "./fields.ts";
import { isDsFormat, type PokemonFormat } from "../data/formats.ts";

export interface PlainRecord {
  readonly format: PokemonFormat;
  readonly bytes: Uint8Array;
}

/** Where a number is: its first byte, its width in bits, and the bits before it. */
export type Place = readonly [offset: number, bits: number, shift?: number];

type Places = Partial<Record<PokemonField, Place>>;

interface Layout {
  readonly places: Places;
  readonly names: Record<NameField, readonly [offset: number, size: number]>;
  /** Six bytes of contest conditions. */
  readonly conditions: number;
}

/** Each layout has these in the same shape, but at its own offsets. */
function commonPlaces(at: Record<"evs" | "moves" | "ivs" | "pokerus", number>): Places {
  const places: Places = {
    encryptionConstant: [0, 32],
    egg: [at.ivs, 1, 30],
    pokerusDays: [at.pokerus, 4],
    pokerusStrain: [at.pokerus, 4, 4],
  };
  STATS.forEach((stat, i) => {
    places[`ev${stat}`] = [at.evs + i, 8];
    places[`iv${stat}`] = [at.ivs, 5, i * 5];
  });
  MOVE_PLACES.forEach((place, i) => {
    places[`move${place}`] = [at.moves + i * 2, 16];
    places[`pp${place}`] = [at.moves + 8 + i, 8];
    places[`ppUps${place}`] = [at.moves + 12 + i, 8];
  });
  return places;
}

/** The same from Generation 4 on. */
// prettier-ignore
function modernPlaces(at: Record<"evs" | "moves" | "ivs" | "pokerus" | "flags" | "dates" | "metLevel", number>): Places {
  return {
    ...commonPlaces(at),
    species: [8, 16], item: [0xa, 16], tid: [0xc, 16], sid: [0xe, 16], experience: [0x10, 32],
    nicknamed: [at.ivs, 1, 31], fateful: [at.flags, 1], gender: [at.flags, 2, 1], form: [at.flags, 5, 3],
    eggYear: [at.dates, 8], eggMonth: [at.dates + 1, 8], eggDay: [at.dates + 2, 8],
    metYear: [at.dates + 3, 8], metMonth: [at.dates + 4, 8], metDay: [at.dates + 5, 8],
    metLevel: [at.metLevel, 7], otGender: [at.metLevel, 1, 7],
  };
}

// prettier-ignore
const GENERATION_3: Layout = {
  places: {
    ...commonPlaces({ evs: 0x38, moves: 0x2c, ivs: 0x48, pokerus: 0x44 }),
    pid: [0, 32], tid: [4, 16], sid: [6, 16], language: [0x12, 8], species: [0x20, 16], item: [0x22, 16],
    experience: [0x24, 32], ppUps1: [0x28, 2], ppUps2: [0x28, 2, 2], ppUps3: [0x28, 2, 4], ppUps4: [0x28, 2, 6],
    friendship: [0x29, 8], metLocation: [0x45, 8], metLevel: [0x46, 7], originGame: [0x46, 4, 7], ball: [0x46, 4, 11],
    otGender: [0x46, 1, 15], abilitySlot: [0x48, 1, 31], fateful: [0x4c, 1, 31],
  },
  names: { nickname: [8, 10], otName: [0x14, 7] },
  conditions: 0x3e,
};

// prettier-ignore
const DS: Layout = {
  places: {
    ...modernPlaces({ evs: 0x18, moves: 0x28, ivs: 0x38, flags: 0x40, dates: 0x78, pokerus: 0x82, metLevel: 0x84 }),
    pid: [0, 32], friendship: [0x14, 8], ability: [0x15, 8], language: [0x17, 8], nature: [0x41, 8],
    originGame: [0x5f, 8], eggLocation: [0x7e, 16], metLocation: [0x80, 16], ball: [0x83, 8],
  },
  names: { nickname: [0x48, 22], otName: [0x68, 16] },
  conditions: 0x1e,
};

// prettier-ignore
const GENERATIONS_6_AND_7: Layout = {
  places: {
    ...modernPlaces({ evs: 0x1e, moves: 0x5a, ivs: 0x74, flags: 0x1d, dates: 0xd1, pokerus: 0x2b, metLevel: 0xdd }),
    ability: [0x14, 8], abilitySlot: [0x15, 3], pid: [0x18, 32], nature: [0x1c, 8], friendship: [0xca, 8],
    eggLocation: [0xd8, 16], metLocation: [0xda, 16], ball: [0xdc, 8], originGame: [0xdf, 8], language: [0xe3, 8],
  },
  names: { nickname: [0x40, 26], otName: [0xb0, 26] },
  conditions: 0x24,
};

// prettier-ignore
const GENERATION_8: Layout = {
  places: {
    ...modernPlaces({ evs: 0x26, moves: 0x72, ivs: 0x8c, flags: 0x22, dates: 0x119, pokerus: 0x32, metLevel: 0x125 }),
    ability: [0x14, 16], abilitySlot: [0x16, 3], pid: [0x1c, 32], nature: [0x21, 8], gender: [0x22, 2, 2],
    form: [0x24, 16], originGame: [0xde, 8], language: [0xe2, 8], friendship: [0x112, 8], eggLocation: [0x120, 16],
    metLocation: [0x122, 16], ball: [0x124, 8],
  },
  names: { nickname: [0x58, 26], otName: [0xf8, 26] },
  conditions: 0x2c,
};

/** Offsets in the layout of Generations 6 and 7 that are not fields. A handler is a trainer other than the first. */
export const LATER = {
  awakeningValues: 0x24,
  relearnMoves: 0x6a,
  handlerName: 0x78,
  handlerGender: 0x92,
  withHandler: 0x93,
  pastCountries: 0x94,
  handlerFriendship: 0xa2,
  handlerAffection: 0xa3,
  handlerMemory: 0xa4,
  otMemory: 0xcc,
  hyperTraining: 0xde,
  country: 0xe0,
} as const;

export function layoutOf(format: PokemonFormat): Layout {
  if (format === "pk3") return GENERATION_3;
  return isDsFormat(format) ? DS : format === "pk8" ? GENERATION_8 : GENERATIONS_6_AND_7;
}

export function placeOf({ format }: PlainRecord, field: PokemonField): Place {
  const { places } = layoutOf(format);
  if (Object.hasOwn(places, field)) return places[field]!;
  throw new CtrkitError("invalid-input", `A Pokémon has no field "${field}".`);
}

// No place reaches beyond the aligned 32-bit word in which it starts. A `DataView` for each access would be much slower.
function wordAt(bytes: Uint8Array, at: number): number {
  return bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16) | (bytes[at + 3]! << 24);
}

export function readBits({ bytes }: PlainRecord, [offset, bits, shift = 0]: Place): number {
  return (wordAt(bytes, offset & ~3) >>> ((offset & 3) * 8 + shift)) % 2 ** bits;
}

/** Stores the low bits of `value`. */
export function writeBits({ bytes }: PlainRecord, [offset, bits, shift = 0]: Place, value: number): void {
  const at = offset & ~3;
  const lowestBit = (offset & 3) * 8 + shift;
  const mask = (2 ** bits - 1) << lowestBit;
  const word = (wordAt(bytes, at) & ~mask) | ((value << lowestBit) & mask);
  for (let byte = 0; byte < 4; byte++) bytes[at + byte] = word >> (byte * 8);
}

/** A field's bits as they stand, whatever they mean. */
export function stored(record: PlainRecord, field: PokemonField): number {
  return readBits(record, placeOf(record, field));
}

export function store(record: PlainRecord, field: PokemonField, value: number): void {
  writeBits(record, placeOf(record, field), value);
}
