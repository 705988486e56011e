/** The six stats, in the order in which the games store them. */
export const STATS = ["Hp", "Attack", "Defense", "Speed", "SpecialAttack", "SpecialDefense"] as const;
export const MOVE_PLACES = [1, 2, 3, 4] as const;

/** Individual and effort values: `ivHp`, `evSpecialAttack`. */
type StatField = `${"iv" | "ev"}${(typeof STATS)[number]}`;
/** The four moves, the PP that they have left and their PP Ups: `move1`, `pp1`, `ppUps4`. */
type MoveField = `${"move" | "pp" | "ppUps"}${(typeof MOVE_PLACES)[number]}`;
/** When it was met, and when its egg was received: `metDay`, `eggYear`. Years have four digits. */
type DateField = `${"met" | "egg"}${"Year" | "Month" | "Day"}`;

/** What `Pokemon.get` and `Pokemon.set` know, with the type of each. */
export interface PokemonFields extends Record<StatField | MoveField | DateField, number> {
  /** The National Pokédex number, or 0 in an empty slot. */
  species: number;
  /** The form, from 0. */
  form: number;
  /** Its name, whether or not that is the species' own. */
  nickname: string;
  /** Whether the player chose the name. */
  nicknamed: boolean;
  /** Whether it has yet to hatch. */
  egg: boolean;
  /** Follows from `experience`. Setting it gives the experience with which the level begins. */
  level: number;
  /** Experience points. */
  experience: number;
  /** The personality value. */
  pid: number;
  /** The key of the record's encryption. Before Generation 6 it is the PID. */
  encryptionConstant: number;
  /** Follows from the PID and the trainer's ids. Setting it draws a new PID. */
  shiny: boolean;
  /** 0 to 24. In Generation 4 it follows from the PID, so setting it draws a new one. */
  nature: number;
  /** 0 male, 1 female, 2 neither. In Generations 4 and 5, setting it draws a PID to match. */
  gender: number;
  /** The ability's number. Setting it changes nothing else. */
  ability: number;
  /** 0 first, 1 second, 2 hidden. Setting it sets `ability` too, and in Generations 4 and 5 may draw a new PID. */
  abilitySlot: number;
  /** The held item. */
  item: number;
  /** The ball it was caught in. */
  ball: number;
  /** The language of its first game, numbered like `Trainer.language`. */
  language: number;
  /** Friendship with its original trainer. In an egg, the cycles left until it hatches. */
  friendship: number;
  /** The strain of Pokérus, or 0. */
  pokerusStrain: number;
  /** For how many more days Pokérus can spread. */
  pokerusDays: number;
  /** Whether it comes from a fateful encounter. */
  fateful: boolean;
  /** The original trainer's name. */
  otName: string;
  /** The original trainer's gender. */
  otGender: number;
  /** The original trainer's 16-bit id. */
  tid: number;
  /** The original trainer's 16-bit secret id. */
  sid: number;
  /** The game it comes from, numbered like `Save.version`. */
  originGame: number;
  /** Where it was met. */
  metLocation: number;
  /** The level at which it was met. */
  metLevel: number;
  /** Where its egg was received, or 0. */
  eggLocation: number;
}

/** The name of a field of a Pokémon. */
export type PokemonField = keyof PokemonFields;

/** Where a number is: its first byte, its width in bits, and the bits before it. */
export type Place = readonly [offset: number, bits: number, shift?: number];

type Places = ReadonlyMap<PokemonField, Place>;

/** Each layout has these in the same shape, but at its own offsets. */
function placesOf(
  at: Record<"evs" | "moves" | "ivs" | "flags" | "dates" | "pokerus" | "metLevel", number>,
  others: Partial<Record<PokemonField, Place>>,
): Places {
  const places = new Map(Object.entries(others) as [PokemonField, Place][]);
  places.set("encryptionConstant", [0, 32]).set("species", [8, 16]).set("item", [0xa, 16]);
  places.set("tid", [0xc, 16]).set("sid", [0xe, 16]).set("experience", [0x10, 32]);
  STATS.forEach((stat, i) => places.set(`ev${stat}`, [at.evs + i, 8]).set(`iv${stat}`, [at.ivs, 5, i * 5]));
  places.set("egg", [at.ivs, 1, 30]).set("nicknamed", [at.ivs, 1, 31]);
  MOVE_PLACES.forEach((place, i) => {
    places.set(`move${place}`, [at.moves + i * 2, 16]);
    places.set(`pp${place}`, [at.moves + 8 + i, 8]).set(`ppUps${place}`, [at.moves + 12 + i, 8]);
  });
  places.set("fateful", [at.flags, 1]).set("gender", [at.flags, 2, 1]).set("form", [at.flags, 5, 3]);
  (["Year", "Month", "Day"] as const).forEach((part, i) => {
    places.set(`egg${part}`, [at.dates + i, 8]).set(`met${part}`, [at.dates + 3 + i, 8]);
  });
  places.set("pokerusDays", [at.pokerus, 4]).set("pokerusStrain", [at.pokerus, 4, 4]);
  return places.set("metLevel", [at.metLevel, 7]).set("otGender", [at.metLevel, 1, 7]);
}

// prettier-ignore
export const DS_PLACES: Places = placesOf(
  { evs: 0x18, moves: 0x28, ivs: 0x38, flags: 0x40, dates: 0x78, pokerus: 0x82, metLevel: 0x84 },
  {
    pid: [0, 32], friendship: [0x14, 8], ability: [0x15, 8], language: [0x17, 8], nature: [0x41, 8],
    originGame: [0x5f, 8], eggLocation: [0x7e, 16], metLocation: [0x80, 16], ball: [0x83, 8],
  },
);

// prettier-ignore
export const LATER_PLACES: Places = placesOf(
  { evs: 0x1e, moves: 0x5a, ivs: 0x74, flags: 0x1d, dates: 0xd1, pokerus: 0x2b, metLevel: 0xdd },
  {
    ability: [0x14, 8], pid: [0x18, 32], nature: [0x1c, 8], friendship: [0xca, 8], eggLocation: [0xd8, 16],
    metLocation: [0xda, 16], ball: [0xdc, 8], originGame: [0xdf, 8], language: [0xe3, 8],
  },
);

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
  hyperTraining: 0xde,
  country: 0xe0,
} as const;
