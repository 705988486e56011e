import {
  decodeGameBoyPokemon,
  decodePokemon,
  formatInfo,
  gameBoySizes,
  type Pokemon,
  type GameBoyPokemon,
  type PokemonField,
  type PokemonFields,
  type SetOptions,
} from "@ctrkit/pksm-save";
import type { Session } from "../session/session.ts";
import { kindOf, type RecordKind } from "./enums.ts";

// Records in a script's memory.

/** What records of every generation can do. */
export interface Editable {
  readonly bytes: Uint8Array;
  readonly exists: boolean;
  get<Field extends PokemonField>(field: Field): PokemonFields[Field];
  set<Field extends PokemonField>(field: Field, value: PokemonFields[Field], options?: SetOptions): unknown;
}

const NAME_ENDS = [0x50, 0];

/** PKSM's size of a record. For Let's Go that leaves out the party data, which its boxes hold too. */
export function recordSize(kind: RecordKind, isParty: boolean, japanese = false): number {
  if (typeof kind === "number") return gameBoySizes(kind)[japanese ? 0 : 1];
  return isParty ? formatInfo(kind).partySize : formatInfo(kind === "pb7" ? "pk7" : kind).boxSize;
}

/** The size of the record whose bytes `read` gives. A Japanese one of Generation 1 or 2 ends early. */
export function sizeAt(kind: RecordKind, isParty: boolean, read: (size: number) => Uint8Array): number {
  const japanese = typeof kind === "number" && NAME_ENDS.includes(read(recordSize(kind, isParty, true)).at(-1)!);
  return recordSize(kind, isParty, japanese);
}

export function writeRecord({ memory }: Session, data: number, record: Uint8Array): void {
  memory.bytes(data, record.length).set(record);
}

function bufferAt({ memory }: Session, data: number, kind: RecordKind, isParty: boolean): Uint8Array {
  const read = (size: number): Uint8Array => memory.bytes(data, size);
  return read(sizeAt(kind, isParty, read));
}

/** Decrypts a script's buffer, if need be, and gives a copy. */
export function decryptRecord(
  session: Session,
  data: number,
  generation: number,
  isParty = 0,
): Pokemon | GameBoyPokemon {
  const kind = kindOf(generation);
  const buffer = bufferAt(session, data, kind, isParty !== 0);
  const pokemon = typeof kind === "number" ? decodeGameBoyPokemon(buffer, kind) : decodePokemon(buffer, kind);
  buffer.set(pokemon.bytes);
  return pokemon;
}

/** The same, but that Generation 3 counts as plain, as in PKSM: only the checksum could tell, and edits leave it stale. */
export function readRecord(session: Session, data: number, generation: number, isParty = 0): Pokemon | GameBoyPokemon {
  if (kindOf(generation) !== "pk3") return decryptRecord(session, data, generation, isParty);
  const buffer = bufferAt(session, data, "pk3", isParty !== 0);
  const pokemon = decodePokemon(buffer, "pk3");
  pokemon.bytes.set(buffer);
  return pokemon;
}

/** A script may have edited the bytes by hand. */
export function withChecksum<T extends Editable>(pokemon: T): T {
  pokemon.set("tid", pokemon.get("tid"));
  return pokemon;
}
