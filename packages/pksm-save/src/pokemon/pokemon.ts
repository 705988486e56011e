import { CtrkitError, listChoices, type Bytes } from "@ctrkit/core";
import { isSpecies } from "../data/species.ts";
import { encryptRecord, hasValidChecksum, plainRecord, updateChecksum } from "./cipher.ts";
import { FLAGS, type PokemonField, type PokemonFields, type SetOptions } from "./fields.ts";
import { coreSize, formatInfo, type PokemonFormat } from "../data/formats.ts";
import { getName, setName } from "./names.ts";
import { getNumber, setNumber } from "./numbers.ts";

/** One Pokémon, decrypted. It is a copy: to change a save, put it back in its slot. */
export class Pokemon {
  readonly format: PokemonFormat;
  /** The decrypted record, as in a `.pk7` file, of box or party size. `set` keeps its checksum right. */
  readonly bytes: Bytes;

  constructor(format: PokemonFormat, plain: Bytes) {
    this.format = format;
    this.bytes = plain;
  }

  /** Whether it holds a Pokémon of a known species, unlike an empty slot or noise: `pkx_is_valid`. */
  get exists(): boolean {
    return isSpecies(this.get("species"));
  }

  /** Whether the checksum matches. The games show a record with a wrong one as a Bad Egg. */
  get intact(): boolean {
    return hasValidChecksum(this.bytes, this.format);
  }

  get<Field extends PokemonField>(field: Field): PokemonFields[Field];
  get(field: PokemonField): string | number | boolean {
    if (field === "nickname" || field === "otName") return getName(this, field);
    return FLAGS.includes(field) ? getNumber(this, field) !== 0 : getNumber(this, field);
  }

  /** Writes a field. A number that does not fit is an error, which leaves the record as it was. Long names are cut. */
  set<Field extends PokemonField>(field: Field, value: PokemonFields[Field], options: SetOptions = {}): this {
    const name: PokemonField = field;
    if (name === "nickname" || name === "otName") setName(this, name, String(value), options);
    else setNumber(this, name, Number(value), options);
    updateChecksum(this.bytes, this.format);
    return this;
  }
}

/** An empty slot. Its size is that of a box's unless given. */
export function emptyPokemon(format: PokemonFormat, size = formatInfo(format).boxSize): Pokemon {
  return new Pokemon(format, new Uint8Array(size));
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
  return new Pokemon(format, plainRecord(record, format, true));
}

/** The record as a save holds it: encrypted, with the right checksum. For the decrypted form, use `pokemon.bytes`. */
export function encodePokemon({ bytes, format }: Pokemon): Bytes {
  return encryptRecord(bytes, format);
}
