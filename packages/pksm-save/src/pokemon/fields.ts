/** The six stats, in the order in which the games store them. */
export const STATS = ["Hp", "Attack", "Defense", "Speed", "SpecialAttack", "SpecialDefense"] as const;
export const MOVE_PLACES = [1, 2, 3, 4] as const;

/** Individual and effort values: `ivHp`, `evSpecialAttack`. */
type StatField = `${"iv" | "ev"}${(typeof STATS)[number]}`;
/** The four moves, the PP that they have left and their PP Ups: `move1`, `pp1`, `ppUps4`. */
type MoveField = `${"move" | "pp" | "ppUps"}${(typeof MOVE_PLACES)[number]}`;
/** When it was met, and when its egg was received: `metDay`, `eggYear`. Years have four digits. Generation 3 has no dates: they read as 1 January 1900. */
type DateField = `${"met" | "egg"}${"Year" | "Month" | "Day"}`;

/** What `Pokemon.get` and `Pokemon.set` know, with the type of each. */
export interface PokemonFields extends Record<StatField | MoveField | DateField, number> {
  /** The National Pokédex number, or 0 in an empty slot. */
  species: number;
  /** The form, from 0. In Generation 3 only Unown has one, which follows from the PID. */
  form: number;
  nickname: string;
  /** Whether the player chose the name. In Generation 3: whether it differs from the species' English one. */
  nicknamed: boolean;
  egg: boolean;
  /** Follows from `experience`. Setting it gives the experience with which the level begins. */
  level: number;
  experience: number;
  pid: number;
  /** The key of the record's encryption. Before Generation 6 it is the PID. */
  encryptionConstant: number;
  /** Follows from the PID and the trainer's ids. Setting it draws a new PID. */
  shiny: boolean;
  /** 0 to 24. In Generations 3 and 4 it follows from the PID, so setting it draws a new one. */
  nature: number;
  /** 0 male, 1 female, 2 neither. Up to Generation 5, setting it draws a PID to match. */
  gender: number;
  /** The ability's number. Setting it changes nothing else. In Generation 3 it can only be one of the species' two. */
  ability: number;
  /** 0 first, 1 second, 2 hidden. Setting it sets `ability` too, and in Generations 4 and 5 may draw a new PID. */
  abilitySlot: number;
  /** The held item, in the numbers of Generation 4 on. Generation 3's mail, which has none, is 128. */
  item: number;
  ball: number;
  /** The language of its first game, one of `LANGUAGES`. */
  language: number;
  /** Friendship with its original trainer. In an egg, the cycles left until it hatches. */
  friendship: number;
  pokerusStrain: number;
  /** For how many more days Pokérus can spread. */
  pokerusDays: number;
  fateful: boolean;
  /** OT is the original trainer, whose 16-bit ids follow. */
  otName: string;
  otGender: number;
  tid: number;
  sid: number;
  /** The game it comes from, numbered like `Save.version`. */
  originGame: number;
  metLocation: number;
  metLevel: number;
  /** Where its egg was received, or 0. */
  eggLocation: number;
}

export type PokemonField = keyof PokemonFields;

export type NameField = "nickname" | "otName";
export type NumberField = Exclude<PokemonField, NameField>;

/** Every field, the most telling first. */
// prettier-ignore
export const FIELDS: readonly PokemonField[] = [
  "species", "form", "level", "experience", "nickname", "nicknamed", "egg", "shiny", "nature", "gender", "ability",
  "abilitySlot", "item", "ball", "friendship",
  ...MOVE_PLACES.flatMap((place) => [`move${place}`, `pp${place}`, `ppUps${place}`] as const),
  ...STATS.flatMap((stat) => [`iv${stat}`, `ev${stat}`] as const),
  "pokerusStrain", "pokerusDays", "otName", "otGender", "tid", "sid", "language", "originGame", "fateful", "metLocation",
  "metLevel", "metYear", "metMonth", "metDay", "eggLocation", "eggYear", "eggMonth", "eggDay", "pid", "encryptionConstant",
];

export const FLAGS: readonly PokemonField[] = ["shiny", "egg", "nicknamed", "fateful"];

export interface SetOptions {
  /** Gives numbers from 0 up to 1, like `Math.random`, for a new PID. Without it, the new PID follows from the old. */
  random?: () => number;
  /**
   * Takes any value, as PKSM does. A number keeps its low bits, an impossible level becomes 100, and a name ends before
   * the first character that the games lack.
   */
  cut?: boolean;
  /** Leaves the bytes after a name's terminator as they are. Generation 3 always does. */
  keepPadding?: boolean;
}
