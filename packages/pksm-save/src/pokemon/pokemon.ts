import { CtrkitError, listChoices, viewOf } from "@ctrkit/core";
import { checkInteger } from "../check.ts";
import { experienceAt, LAST_SPECIES, levelAt, speciesInfo, type SpeciesInfo } from "../data/species.ts";
import { decodeGameText, encodeGameText } from "../text.ts";
import { encryptRecord, hasValidChecksum, plainRecord, updateChecksum } from "./cipher.ts";
import { DS_PLACES, LATER_PLACES, type Place, type PokemonField, type PokemonFields } from "./fields.ts";
import { coreSize, formatInfo, isDsFormat, type PokemonFormat } from "./formats.ts";
import { findPid, isShiny, type PidRules } from "./pid.ts";

/** Options of `Pokemon.set`. */
export interface SetOptions {
  /** Gives numbers from 0 up to 1, like `Math.random`, for a new PID. Without it, the new PID follows from the old. */
  random?: () => number;
}

type NameField = "nickname" | "otName";
type NumberField = Exclude<PokemonField, NameField>;

const FLAGS: readonly PokemonField[] = ["shiny", "egg", "nicknamed", "fateful"];
const YEAR_ZERO = 2000;

/** The first `originGame` of Generations 5 and 6. */
const WHITE = 20;
export const X = 24;
const HEARTGOLD_SOULSILVER = [7, 8];
const PLATINUM = 12;

// Later games of Generation 4 keep places and balls that Diamond and Pearl do not know in bytes that those ignore.
const NEWER_PLACES = { eggLocation: [0x44, 16], metLocation: [0x46, 16], ball: [0x86, 8] } as const;
const FARAWAY_PLACE = 3002;
export const POKE_BALL = 4;
const LAST_SINNOH_BALL = 16;

const HIDDEN_ABILITY: Place = [0x42, 1];
const ABILITY_BITS: Place = [0x15, 3];

/** One Pokémon, decrypted. It is a copy: to change a save, put it back in its slot. */
export class Pokemon {
  /** The kind of record. */
  readonly format: PokemonFormat;
  /** The decrypted record, as in a `.pk7` file, of box or party size. `set` keeps its checksum right. */
  readonly bytes: Uint8Array;

  /** Use `decodePokemon`. */
  constructor(format: PokemonFormat, plain: Uint8Array) {
    this.format = format;
    this.bytes = plain;
  }

  /** Whether it holds a Pokémon of a known species, unlike an empty slot or noise: `pkx_is_valid`. */
  get exists(): boolean {
    const species = this.get("species");
    return species >= 1 && species <= LAST_SPECIES;
  }

  /** Whether the checksum matches. The games show a record with a wrong one as a Bad Egg. */
  get intact(): boolean {
    return hasValidChecksum(this.bytes, this.format);
  }

  /** Reads a field. */
  get<Field extends PokemonField>(field: Field): PokemonFields[Field];
  get(field: PokemonField): string | number | boolean {
    if (field === "nickname" || field === "otName") return decodeGameText(this.#name(field), this.format);
    return FLAGS.includes(field) ? this.#number(field) !== 0 : this.#number(field);
  }

  /** Writes a field. A number that does not fit is an error, which leaves the record as it was. Long names are cut. */
  set<Field extends PokemonField>(field: Field, value: PokemonFields[Field], options: SetOptions = {}): this {
    const name: PokemonField = field;
    if (name === "nickname" || name === "otName") {
      const target = this.#name(name);
      target.set(encodeGameText(String(value), this.format, target.length / 2));
    } else {
      this.#setNumber(name, Number(value), options);
    }
    updateChecksum(this.bytes, this.format);
    return this;
  }

  #name(field: NameField): Uint8Array {
    if (isDsFormat(this.format)) {
      return field === "nickname" ? this.bytes.subarray(0x48, 0x5e) : this.bytes.subarray(0x68, 0x78);
    }
    return field === "nickname" ? this.bytes.subarray(0x40, 0x5a) : this.bytes.subarray(0xb0, 0xca);
  }

  #number(field: NumberField): number {
    switch (field) {
      case "level":
        // An empty slot has no experience, which is level 1 on every curve.
        return this.#stored("species") === 0 ? 1 : levelAt(this.#species().growth, this.#stored("experience"));
      case "shiny":
        return Number(isShiny(this.#stored("pid"), this.#shinyRule()));
      case "nature":
        return this.format === "pk4" ? this.#stored("pid") % 25 : this.#stored(field);
      case "abilitySlot":
        if (!isDsFormat(this.format)) return Math.min(2, this.#read(ABILITY_BITS) >> 1);
        if (this.format === "pk5" && this.#read(HIDDEN_ABILITY)) return 2;
        return (this.#stored("pid") >>> this.#abilityBit()) & 1;
      case "metYear":
      case "eggYear":
        return YEAR_ZERO + this.#stored(field);
      case "metLocation":
      case "eggLocation":
        return (this.format === "pk4" && this.#read(NEWER_PLACES[field])) || this.#stored(field);
      case "ball":
        return Math.max(this.format === "pk4" ? this.#read(NEWER_PLACES.ball) : 0, this.#stored(field));
      default:
        return this.#stored(field);
    }
  }

  #setNumber(field: NumberField, value: number, options: SetOptions): void {
    const check = (least: number, most: number): void => checkInteger(`A Pokémon's ${field}`, value, least, most);
    switch (field) {
      case "level":
        check(1, 100);
        return this.#store("experience", experienceAt(this.#species().growth, value));
      case "shiny":
        return this.#drawPid({ shiny: value !== 0 }, options);
      case "nature":
        check(0, 24);
        return this.format === "pk4" ? this.#drawPid({ nature: value }, options) : this.#store(field, value);
      case "gender":
        check(0, 2);
        if (isDsFormat(this.format)) this.#drawPid({ gender: this.#genderRule(value) }, options);
        return this.#store(field, value);
      case "abilitySlot":
        check(0, this.format === "pk4" ? 1 : 2);
        return this.#setAbilitySlot(value, options);
      case "metYear":
      case "eggYear":
        check(YEAR_ZERO, YEAR_ZERO + 255);
        return this.#store(field, value - YEAR_ZERO);
      default:
        check(0, 2 ** this.#placeOf(field)[1] - 1);
        if (this.format === "pk4" && Object.hasOwn(NEWER_PLACES, field)) {
          return this.#storeForDiamond(field as keyof typeof NEWER_PLACES, value);
        }
        return this.#store(field, value);
    }
  }

  #setAbilitySlot(slot: number, options: SetOptions): void {
    this.#store("ability", this.#species().abilities[slot]!);
    if (!isDsFormat(this.format)) return this.#write(ABILITY_BITS, 1 << slot);
    if (this.format === "pk5") this.#write(HIDDEN_ABILITY, Number(slot === 2));
    if (this.#number("abilitySlot") !== slot) {
      this.#drawPid({ ability: { bit: this.#abilityBit(), value: slot } }, options);
    }
  }

  #storeForDiamond(field: keyof typeof NEWER_PLACES, value: number): void {
    const origin = this.#stored("originGame");
    const isBall = field === "ball";
    const tooNew = isBall ? value > LAST_SINNOH_BALL : (value > 111 && value < 2000) || (value > 2010 && value < 3000);
    const fromNewerGame = HEARTGOLD_SOULSILVER.includes(origin) || (origin === PLATINUM && !isBall);
    this.#write(NEWER_PLACES[field], tooNew || fromNewerGame ? value : 0);
    this.#store(field, tooNew ? (isBall ? POKE_BALL : FARAWAY_PLACE) : value);
  }

  /** Replaces the PID by one that expresses `change`, and otherwise all that the old one had to. */
  #drawPid(change: Partial<PidRules>, { random }: SetOptions): void {
    const pid = this.#stored("pid");
    const origin = this.#stored("originGame");
    const bit = this.#abilityBit();
    const bound = isDsFormat(this.format) || origin < X;
    const rules: PidRules = {
      ...this.#shinyRule(),
      shiny: this.#number("shiny") !== 0,
      nature: this.format === "pk4" || origin < WHITE ? this.#number("nature") % 25 : undefined,
      gender: bound ? this.#genderRule(this.#stored("gender")) : undefined,
      ability: bound ? { bit, value: (pid >>> bit) & 1 } : undefined,
      ...change,
    };
    this.#store("pid", findPid(rules, random ? (random() * 2 ** 32) >>> 0 : pid));
  }

  #shinyRule(): Pick<PidRules, "ids" | "shinyBelow"> {
    return { ids: this.#stored("tid") ^ this.#stored("sid"), shinyBelow: isDsFormat(this.format) ? 8 : 16 };
  }

  #genderRule(gender: number): PidRules["gender"] {
    const threshold = this.exists ? this.#species().genderThreshold : 0;
    return gender < 2 && threshold > 0 && threshold < 254 ? { threshold, female: gender === 1 } : undefined;
  }

  #abilityBit(): number {
    return this.format === "pk4" || this.#stored("originGame") < WHITE ? 0 : 16;
  }

  #species(): SpeciesInfo {
    return speciesInfo(this.format, this.#stored("species"), this.#stored("form"));
  }

  #placeOf(field: PokemonField): Place {
    const place = (isDsFormat(this.format) ? DS_PLACES : LATER_PLACES).get(field);
    if (place === undefined) throw new CtrkitError("invalid-input", `A Pokémon has no field "${field}".`);
    return place;
  }

  #stored(field: PokemonField): number {
    return this.#read(this.#placeOf(field));
  }

  #store(field: PokemonField, value: number): void {
    this.#write(this.#placeOf(field), value);
  }

  // No place reaches beyond the aligned 32-bit word in which it starts.
  #read([offset, bits, shift = 0]: Place): number {
    return (viewOf(this.bytes).getUint32(offset & ~3, true) >>> ((offset & 3) * 8 + shift)) % 2 ** bits;
  }

  #write([offset, bits, shift = 0]: Place, value: number): void {
    const view = viewOf(this.bytes);
    const lowestBit = (offset & 3) * 8 + shift;
    const others = view.getUint32(offset & ~3, true) & ~((2 ** bits - 1) << lowestBit);
    view.setUint32(offset & ~3, others | (value << lowestBit), true);
  }
}

/** Reads a record of box or party size, encrypted or not: the checksum tells which. All zeros is an empty slot. */
export function decodePokemon(record: Uint8Array, format: PokemonFormat): Pokemon {
  const sizes = [coreSize(format), formatInfo(format).partySize];
  if (!sizes.includes(record.length)) {
    throw new CtrkitError(
      "malformed",
      `A ${format} record has ${listChoices(sizes.map(String))} bytes, not ${record.length}.`,
    );
  }
  return new Pokemon(format, plainRecord(record, format));
}

/** The record as a save holds it: encrypted, with the right checksum. For the decrypted form, use `pokemon.bytes`. */
export function encodePokemon({ bytes, format }: Pokemon): Uint8Array {
  return encryptRecord(bytes, format);
}
