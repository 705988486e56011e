import { CtrkitError, listChoices, type Bytes } from "@ctrkit/core";
import { checkInteger } from "../check.ts";
import { GENERATION_1_SPECIES } from "../data/numberings.ts";
import { experienceAt, levelAt, speciesInfoOrBlank, type SpeciesInfo } from "../data/species.ts";
import { decodeGameText, writeGameText } from "../text.ts";
import {
  FLAGS,
  type NameField,
  type NumberField,
  type PokemonField,
  type PokemonFields,
  type SetOptions,
} from "./fields.ts";
import { LANGUAGES } from "./names.ts";
import { POKE_BALL } from "./numbers.ts";
import { UNOWN } from "./pid.ts";

/** A big-endian number: its offset in the file, its bytes, and the bits that the field has of them. */
type Place = readonly [offset: number, size: number, bits?: number, shift?: number];
type Places = Partial<Record<PokemonField, Place>>;

// prettier-ignore
function placesOf(at: Record<"moves" | "tid" | "effort" | "dvs", number>): Places {
  const { moves, tid, effort, dvs } = at;
  const places: Places = {
    species: [3, 1], tid: [tid, 2], experience: [tid + 2, 3],
    evHp: [effort, 2], evAttack: [effort + 2, 2], evDefense: [effort + 4, 2], evSpeed: [effort + 6, 2],
    evSpecialAttack: [effort + 8, 2], evSpecialDefense: [effort + 8, 2],
    ivAttack: [dvs, 1, 4, 4], ivDefense: [dvs, 1, 4], ivSpeed: [dvs + 1, 1, 4, 4],
    ivSpecialAttack: [dvs + 1, 1, 4], ivSpecialDefense: [dvs + 1, 1, 4],
  };
  for (const place of [1, 2, 3, 4] as const) {
    places[`move${place}`] = [moves + place - 1, 1];
    places[`pp${place}`] = [dvs + 1 + place, 1, 6];
    places[`ppUps${place}`] = [dvs + 1 + place, 1, 2, 6];
  }
  return places;
}

/** A file is a list of one: a count, the species or the mark of an egg, an end mark, the record, and the two names. */
// prettier-ignore
const LAYOUTS = {
  1: { places: placesOf({ moves: 11, tid: 15, effort: 20, dvs: 30 }), levels: [6, 36], names: 47, version: 35 },
  2: {
    places: {
      ...placesOf({ moves: 5, tid: 9, effort: 14, dvs: 24 }),
      friendship: [30, 1], pokerusStrain: [31, 1, 4, 4], pokerusDays: [31, 1, 4], metLevel: [32, 1, 6],
      otGender: [33, 1, 1, 7], metLocation: [33, 1, 7],
    } as Places,
    levels: [34], names: 51, version: 39,
  },
} as const;

const NAME_SIZES = [6, 11] as const;
const EGG_MARK = 0xfd;
const CAUGHT_DATA: Place = [32, 2];
const CRYSTAL = 41;
const DVS = ["ivAttack", "ivDefense", "ivSpeed", "ivSpecialAttack"] as const;
const MAX_DV = 15;
const SHINY_DV = 10;
// prettier-ignore
const ABSENT: Partial<Record<PokemonField, number>> = {
  ball: POKE_BALL, metYear: 1900, metMonth: 1, metDay: 1, eggYear: 1900, eggMonth: 1, eggDay: 1,
};

/** The sizes of a `.pk1` or `.pk2` file: the Japanese one, then the international one. */
export function gameBoySizes(generation: 1 | 2): [japanese: number, international: number] {
  const { names } = LAYOUTS[generation];
  return [names + 2 * NAME_SIZES[0], names + 2 * NAME_SIZES[1]];
}

/**
 * A Pokémon of Generation 1 or 2, as PKSM's banks hold it. Its IVs are DVs, and its EVs stat experience. What these
 * games lack, and the held item, read as a fixed value, and writing them does nothing.
 */
export class GameBoyPokemon {
  readonly generation: 1 | 2;
  /** The record with its names, as in a `.pk1` or `.pk2` file. */
  readonly bytes: Bytes;

  constructor(generation: 1 | 2, bytes: Bytes) {
    this.generation = generation;
    this.bytes = bytes;
  }

  get exists(): boolean {
    return this.#info().name !== "";
  }

  get<Field extends PokemonField>(field: Field): PokemonFields[Field];
  get(field: PokemonField): string | number | boolean {
    if (field === "nickname" || field === "otName") return decodeGameText(this.#name(field), "Game Boy", this.#text());
    return FLAGS.includes(field) ? this.#number(field) !== 0 : this.#number(field);
  }

  /** Writes a field. A number that does not fit is an error. With `cut`, a DV that is too large becomes 15. */
  set<Field extends PokemonField>(field: Field, value: PokemonFields[Field], options: SetOptions = {}): this {
    const name: PokemonField = field;
    if (name !== "nickname" && name !== "otName") this.#setNumber(name, Number(value), options);
    else writeGameText(this.#name(name), String(value), "Game Boy", { ...options, ...this.#text() });
    return this;
  }

  #text(): { japanese: boolean } {
    return { japanese: this.bytes.length === gameBoySizes(this.generation)[0] };
  }

  #name(field: NameField): Uint8Array {
    const names = this.bytes.subarray(LAYOUTS[this.generation].names);
    return field === "otName" ? names.subarray(0, names.length / 2) : names.subarray(names.length / 2);
  }

  #info(): SpeciesInfo {
    return speciesInfoOrBlank("pk3", this.#number("species"));
  }

  #number(field: NumberField): number {
    const dvs = DVS.map((dv) => this.#stored(dv));
    switch (field) {
      case "species":
        return this.generation === 1 ? (GENERATION_1_SPECIES.toLater(this.#stored(field)) ?? 0) : this.#stored(field);
      case "level":
        return levelAt(this.#info().growth, this.#stored("experience"));
      case "ivHp":
        return dvs.reduce((hp, dv) => (hp << 1) | (dv & 1), 0);
      case "shiny":
        return Number((dvs[0]! & 2) !== 0 && dvs.slice(1).every((dv) => dv === SHINY_DV));
      case "gender": {
        const threshold = this.#info().genderThreshold;
        return threshold === 255 ? 2 : Number(threshold > 0 && dvs[0]! <= threshold >> 4);
      }
      case "form":
        if (this.#number("species") !== UNOWN) return 0;
        return Math.floor(dvs.reduce((letter, dv) => (letter << 2) | ((dv >> 1) & 3), 0) / 10);
      case "nature":
        return this.#stored("experience") % 25;
      case "egg":
        return Number(this.generation === 2 && this.bytes[1] === EGG_MARK);
      case "nicknamed":
        return Number(this.get("nickname") !== this.#info().name.toUpperCase().replace("’", "'").replace(". ", "."));
      case "language":
        return this.#text().japanese ? LANGUAGES.japanese : LANGUAGES.english;
      case "originGame":
        // Only Crystal notes where a Pokémon was met.
        return this.generation === 2 && this.#whole(CAUGHT_DATA) ? CRYSTAL : LAYOUTS[this.generation].version;
      default:
        return this.#stored(field);
    }
  }

  #setNumber(field: NumberField, value: number, { cut }: SetOptions): void {
    const [, size = 4, bits = size * 8] = LAYOUTS[this.generation].places[field] ?? [];
    const [least, most] = field === "level" ? [1, 100] : [0, 2 ** bits - 1];
    if (!cut) checkInteger(`A Pokémon's ${field}`, value, least, most);
    switch (field) {
      case "species":
        this.#store(field, this.generation === 1 ? (GENERATION_1_SPECIES.toOwn(value) ?? 0) : value);
        return this.#setNumber("egg", this.#number("egg"), {});
      case "egg":
        this.bytes[1] = value && this.generation === 2 ? EGG_MARK : this.#stored("species");
        return;
      case "level": {
        const level = Math.min(value & 0xff || 100, 100);
        for (const at of LAYOUTS[this.generation].levels) this.bytes[at] = level;
        return this.#store("experience", experienceAt(this.#info().growth, level));
      }
      case "shiny":
        if (!value) return this.#number("shiny") ? this.#store("ivSpeed", SHINY_DV + 1) : undefined;
        return DVS.forEach((dv, i) => this.#store(dv, i === 0 ? this.#stored(dv) | 2 : SHINY_DV));
      case "gender": {
        const threshold = this.#info().genderThreshold;
        if (value > 1 || threshold === 0 || threshold >= 254 || this.#number(field) === value) return;
        return this.#store("ivAttack", (threshold >> 4) + 1 - value);
      }
      default:
        return this.#store(field, field.startsWith("iv") ? Math.min(value & 0xff, MAX_DV) : value);
    }
  }

  #whole([offset, size]: Place): number {
    return this.bytes.subarray(offset, offset + size).reduce((whole, byte) => (whole << 8) | byte, 0);
  }

  #stored(field: PokemonField): number {
    const place = LAYOUTS[this.generation].places[field];
    if (!place) return ABSENT[field] ?? 0;
    const [, size, bits = size * 8, shift = 0] = place;
    return (this.#whole(place) >> shift) % 2 ** bits;
  }

  #store(field: PokemonField, value: number): void {
    const place = LAYOUTS[this.generation].places[field];
    if (!place) return;
    const [offset, size, bits = size * 8, shift = 0] = place;
    const mask = (2 ** bits - 1) << shift;
    const whole = (this.#whole(place) & ~mask) | ((value << shift) & mask);
    for (let byte = 0; byte < size; byte++) this.bytes[offset + byte] = whole >> ((size - 1 - byte) * 8);
  }
}

/** Reads a `.pk1` or `.pk2` file. Its size tells whether it is Japanese. */
export function decodeGameBoyPokemon(record: Uint8Array, generation: 1 | 2): GameBoyPokemon {
  const sizes = gameBoySizes(generation);
  if (sizes.includes(record.length)) return new GameBoyPokemon(generation, new Uint8Array(record));
  const message = `A pk${generation} record has ${listChoices(sizes.map(String))} bytes, not ${record.length}.`;
  throw new CtrkitError("malformed", message);
}
