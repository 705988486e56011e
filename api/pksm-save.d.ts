// The public API of @ctrkit/pksm-save. `pnpm update:api` writes this file.

export interface BagSlot {
  readonly item: number;
  readonly count: number;
}

declare class Boxes {
  #private;
  readonly count: number;
  readonly slotCount: number;
  constructor(save: Save);
  get(box: number, slot: number): Pokemon;
  set(box: number, slot: number, pokemon: Pokemon | undefined): void;
  decrypt(): void;
  encrypt(): void;
  compact(): void;
}
export type { Boxes as Boxes };

export interface CalendarDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export function decodeGameText(data: Uint8Array, format: PokemonFormat): string;

export function decodePokemon(record: Uint8Array, format: PokemonFormat): Pokemon;

export function encodeGameText(text: string, format: PokemonFormat, length: number): Uint8Array;

export function encodePokemon(_: Pokemon): Uint8Array;

export interface FormatInfo {
  readonly generation: 4 | 5 | 6 | 7;
  readonly boxSize: number;
  readonly partySize: number;
}

export function formCount(game: Game, species: number): number;

export type Game = "DP" | "PT" | "HGSS" | "BW" | "B2W2" | "XY" | "ORAS" | "SM" | "USUM" | "LGPE";

export interface GenerateOptions {
  random: () => number;
  date: CalendarDate;
  level?: number;
  trainer?: Partial<Pick<Trainer, "name" | "tid" | "sid" | "gender">>;
}

export function generatePokemon(save: Save, species: number, options: GenerateOptions): Pokemon;

export function isAvailable(game: Game, kind: ValueKind, value: number): boolean;

export function lastAvailable(game: Game, kind: ValueKind): number;

export function maxPp(format: PokemonFormat, move: number, ppUps?: number): number;

export function openSave(file: Uint8Array): Save;

declare class Party {
  #private;
  constructor(save: Save);
  get count(): number;
  get(slot: number): Pokemon;
  set(slot: number, pokemon: Pokemon | undefined): void;
}
export type { Party as Party };

declare class Pokemon {
  #private;
  readonly format: PokemonFormat;
  readonly bytes: Uint8Array;
  constructor(format: PokemonFormat, plain: Uint8Array);
  get exists(): boolean;
  get intact(): boolean;
  get<Field extends PokemonField>(field: Field): PokemonFields[Field];
  set<Field extends PokemonField>(field: Field, value: PokemonFields[Field], options?: SetOptions): this;
}
export type { Pokemon as Pokemon };

export const POKEMON_FORMATS: Readonly<Record<PokemonFormat, FormatInfo>>;

export type PokemonField = keyof PokemonFields;

export interface PokemonFields extends Record<StatField | MoveField | DateField, number> {
  species: number;
  form: number;
  nickname: string;
  nicknamed: boolean;
  egg: boolean;
  level: number;
  experience: number;
  pid: number;
  encryptionConstant: number;
  shiny: boolean;
  nature: number;
  gender: number;
  ability: number;
  abilitySlot: number;
  item: number;
  ball: number;
  language: number;
  friendship: number;
  pokerusStrain: number;
  pokerusDays: number;
  fateful: boolean;
  otName: string;
  otGender: number;
  tid: number;
  sid: number;
  originGame: number;
  metLocation: number;
  metLevel: number;
  eggLocation: number;
}

export type PokemonFormat = "pk4" | "pk5" | "pk6" | "pk7" | "pb7";

export type Pouch =
  | "items"
  | "keyItems"
  | "machines"
  | "mail"
  | "medicine"
  | "berries"
  | "balls"
  | "battleItems"
  | "candy"
  | "zCrystals"
  | "rotoPowers";

export function readPouch(save: Save, pouch: Pouch): BagSlot[];

export function registerInPokedex(save: Save, pokemon: Pokemon): void;

declare class Save {
  #private;
  readonly bytes: Uint8Array;
  readonly size: number;
  readonly game: Game;
  readonly title: string;
  readonly generation: 4 | 5 | 6 | 7;
  readonly format: PokemonFormat;
  readonly generalOffset: number;
  readonly storageOffset: number;
  readonly party: Party;
  readonly boxes: Boxes;
  constructor(file: Uint8Array);
  get version(): number;
  get trainer(): Trainer;
  fileOffset(scriptOffset: number): number;
  activeBytes(): Uint8Array;
  checksummedRanges(): SaveRange[];
  volatileRanges(): SaveRange[];
  resign(): void;
}
export type { Save as Save };

export interface SaveRange {
  readonly name: string;
  readonly offset: number;
  readonly scriptOffset: number;
  readonly size: number;
}

export interface SetOptions {
  random?: () => number;
}

export function speciesName(species: number): string;

export function tradePokemon(
  save: Save,
  pokemon: Pokemon,
  _: {
    date: CalendarDate;
  },
): Pokemon;

export interface Trainer {
  readonly name: string;
  readonly tid: number;
  readonly sid: number;
  readonly gender: number;
  readonly language: number;
  readonly country: number | undefined;
  readonly subregion: number | undefined;
  readonly consoleRegion: number | undefined;
  readonly money: number;
  readonly battlePoints: number | undefined;
  readonly coins: number | undefined;
  readonly hours: number;
  readonly minutes: number;
  readonly seconds: number;
}

export function unavailableValues(save: Save, pokemon: Pokemon): string[];

export type ValueKind = "species" | "move" | "item" | "ability" | "ball";

export function verifySave(save: Save): Finding[];

export function withPartyStats(pokemon: Pokemon): Pokemon;

export function wonderCardSlots(save: Save): boolean[];

// Not exported, but part of the signatures above:

declare type DateField = `${"met" | "egg"}${"Year" | "Month" | "Day"}`;

declare const MOVE_PLACES: readonly [1, 2, 3, 4];

declare type MoveField = `${"move" | "pp" | "ppUps"}${(typeof MOVE_PLACES)[number]}`;

declare type StatField = `${"iv" | "ev"}${(typeof STATS)[number]}`;

declare const STATS: readonly ["Hp", "Attack", "Defense", "Speed", "SpecialAttack", "SpecialDefense"];
