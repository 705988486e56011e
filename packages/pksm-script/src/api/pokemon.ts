import {
  decodePokemon,
  encodePokemon,
  generatePokemon,
  POKEMON_FORMATS,
  withPartyStats,
  type Pokemon,
} from "@ctrkit/pksm-save";
import { defaultDate, defaultTrainer } from "./config.ts";
import { ENUMS, formatOf, memberOf } from "./enums.ts";
import { getField, setField } from "./fields.ts";
import type { Session } from "./session.ts";
import { defineGroup, type ApiFunction } from "./table.ts";

export function writeRecord({ memory }: Session, data: number, record: Uint8Array): void {
  memory.bytes(data, record.length).set(record);
}

/** As in PKSM, reading a script's buffer leaves it decrypted. */
export function readRecord(session: Session, data: number, generation: number, isParty = 0): Pokemon {
  const format = formatOf(generation);
  const { boxSize, partySize } = POKEMON_FORMATS[format];
  const pokemon = decodePokemon(session.memory.bytes(data, isParty ? partySize : boxSize), format);
  writeRecord(session, data, pokemon.bytes);
  return pokemon;
}

/** A script may have edited the bytes by hand. */
export function withChecksum(pokemon: Pokemon): Pokemon {
  return decodePokemon(encodePokemon(pokemon), pokemon.format);
}

function decrypt(session: Session, data: number, type: number, isParty?: number): void {
  readRecord(session, data, type, isParty);
}

function encrypt(session: Session, data: number, type: number, isParty?: number): void {
  writeRecord(session, data, encodePokemon(readRecord(session, data, type, isParty)));
}

function cipherRows(name: string, summary: string, run: typeof encrypt): ApiFunction[] {
  return [
    { prototype: `void ${name}(char* data, enum Generation type, int isParty)`, only: "current", summary, run },
    { prototype: `void ${name}(char* data, enum Generation type)`, only: "2019", summary, run },
  ];
}

export const RECORDS = defineGroup({
  title: "Pokémon records",
  steps: 500,
  introduction:
    "A function that reads a record decrypts the buffer first, if need be. GEN_ONE, GEN_TWO, GEN_THREE and " +
    "GEN_EIGHT are unsupported.",
  functions: [
    ...cipherRows("pkx_decrypt", "Decrypts a record, unless it is decrypted.", decrypt),
    ...cipherRows("pkx_encrypt", "Encrypts a record, with a fresh checksum.", encrypt),
    {
      prototype: "int pkx_box_size(enum Generation gen)",
      summary: "The size of a record in a box.",
      run: (_, gen) => POKEMON_FORMATS[formatOf(gen)].boxSize,
    },
    {
      prototype: "int pkx_party_size(enum Generation gen)",
      summary: "The size of a record in the party.",
      run: (_, gen) => POKEMON_FORMATS[formatOf(gen)].partySize,
    },
    {
      prototype: "void pkx_generate(char* data, int species)",
      steps: 5000,
      summary:
        "A new Pokémon for the save's game, at level 1 and without moves. Its trainer is the default one, or the " +
        "player if config.json sets useSaveInfo.",
      run: (session, data, species) => {
        const { save, config, random } = session;
        const trainer = config.useSaveInfo ? undefined : defaultTrainer(session, save.format);
        writeRecord(
          session,
          data,
          generatePokemon(save, species, { random, trainer, date: defaultDate(session) }).bytes,
        );
      },
    },
    {
      prototype: "int pkx_is_valid(char* data, enum Generation gen)",
      summary: "Whether the record holds a known species.",
      run: (session, data, gen) => readRecord(session, data, gen).exists,
    },
    {
      prototype: "unsigned int pkx_get_value(char* data, enum Generation gen, enum PKX_Field field, ...)",
      summary: "MOVE, PP and PP_UPS take an index from 0 to 3. OT_NAME and NICKNAME give a string to free.",
      run: (session, data, gen, field, ...extras) =>
        getField(session, readRecord(session, data, gen), memberOf(ENUMS.PKX_Field, field), extras),
    },
    {
      prototype: "void pkx_set_value(char* data, enum Generation gen, enum PKX_Field field, ...)",
      summary:
        "MOVE, PP and PP_UPS take an index and the value, and POKERUS the strain and the days. A number that does " +
        "not fit stops the script, where PKSM would cut it.",
      run: (session, data, gen, field, ...extras) => {
        const pokemon = readRecord(session, data, gen);
        setField(session, pokemon, memberOf(ENUMS.PKX_Field, field), extras);
        writeRecord(session, data, pokemon.bytes);
      },
    },
    {
      prototype: "void pkx_update_party_data(char* data, enum Generation gen)",
      summary: "Works out the level and stats of a record of party size.",
      run: (session, data, gen) =>
        writeRecord(session, data, withPartyStats(withChecksum(readRecord(session, data, gen, 1))).bytes),
    },
    { prototype: "int pkx_ribbon_exists(enum Generation gen, enum Ribbon ribbon)", lacks: "ribbons" },
    { prototype: "int pkx_get_ribbon(char* data, enum Generation gen, enum Ribbon ribbon)", lacks: "ribbons" },
    {
      prototype: "void pkx_set_ribbon(char* data, enum Generation gen, enum Ribbon ribbon, int hasRibbon)",
      lacks: "ribbons",
    },
  ],
});
