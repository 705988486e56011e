import {
  encodePokemon,
  generatePokemon,
  hasRibbon,
  LANGUAGES,
  pokemonLike,
  RIBBONS,
  ribbonsOf,
  setRibbon,
  speciesName,
  withPartyStats,
} from "@ctrkit/pksm-save";
import type { Session } from "../session/session.ts";
import { defaultDate, templateOf } from "./config.ts";
import { ENUMS, kindOf, memberOf } from "./enums.ts";
import { getField, isMoveField, setField } from "./fields.ts";
import { unlessInvalid } from "./game.ts";
import { decryptRecord, readRecord, recordSize, withChecksum, writeRecord } from "./records.ts";
import { defineGroup, type ApiFunction } from "./table.ts";

function encrypt(session: Session, data: number, type: number, isParty?: number): void {
  const pokemon = decryptRecord(session, data, type, isParty);
  if ("format" in pokemon) writeRecord(session, data, encodePokemon(pokemon));
}

function sizeFor({ options }: Session, generation: number, isParty: boolean): number {
  return recordSize(kindOf(generation), isParty, options.save?.trainer.language === LANGUAGES.japanese);
}

function generate(session: Session, data: number, species: number): void {
  const { save, config, random, options } = session;
  const record = new Uint8Array(recordSize(save.format, false));
  const known = species !== 0 && unlessInvalid(() => speciesName(species)) !== undefined;
  if (!known || (save.generation === 3 && species > 386)) {
    // Storing the empty record would erase a slot, which only species 0 can be meant to do.
    const message = `${save.title} has no species ${species}, so the record is empty.`;
    if (species === 0) session.warn("no-species", message, { fields: { species } });
    else session.tolerate("no-species", message, { species });
  } else {
    const [trainer, owner] = config.useSaveInfo ? [undefined, save] : [config.trainer, undefined];
    const { bytes } =
      options.api === "2019"
        ? generatePokemon(save, species, { random, trainer, date: defaultDate(session) })
        : pokemonLike(templateOf(session, save.format), species, { random, owner });
    record.set(bytes.subarray(0, record.length));
  }
  writeRecord(session, data, record);
}

function updatePartyData(session: Session, data: number, generation: number): void {
  const pokemon = withChecksum(readRecord(session, data, generation, 1));
  if ("format" in pokemon && pokemon.format !== "pk8") return writeRecord(session, data, withPartyStats(pokemon).bytes);
  session.warn("unsupported", "The stats of Generations 1, 2 and 8 are unsupported, so they stay as they are.");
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
    "A function that reads a record decrypts the buffer first, if need be. In Generation 3 only `pkx_decrypt` does. " +
    "Records of every generation work, but the held items and stats of GEN_ONE and GEN_TWO, and the stats of GEN_EIGHT.",
  functions: [
    ...cipherRows(
      "pkx_decrypt",
      "Decrypts a record, unless it is decrypted.",
      (...args) => void decryptRecord(...args),
    ),
    ...cipherRows("pkx_encrypt", "Encrypts a record, with a fresh checksum.", encrypt),
    {
      prototype: "int pkx_box_size(enum Generation gen)",
      summary: "The size of a record in a box. As in PKSM, that of GEN_LGPE is 232, though its boxes hold 260.",
      run: (session, gen) => sizeFor(session, gen, false),
    },
    {
      prototype: "int pkx_party_size(enum Generation gen)",
      summary: "The size of a record in the party.",
      run: (session, gen) => sizeFor(session, gen, true),
    },
    {
      prototype: "void pkx_generate(char* data, int species)",
      steps: 5000,
      summary:
        "A copy of the default Pokémon for the save's game, with this species, its name, first form and first ability, " +
        "and a new PID. If config.json sets useSaveInfo, it is the player's.",
      run: generate,
    },
    {
      prototype: "int pkx_is_valid(char* data, enum Generation gen)",
      summary: "Whether the record holds a known species.",
      run: (session, data, gen) => readRecord(session, data, gen).exists,
    },
    {
      prototype: "unsigned int pkx_get_value(char* data, enum Generation gen, enum PKX_Field field, ...)",
      summary: "MOVE, PP and PP_UPS take an index from 0 to 3. OT_NAME and NICKNAME give a string to free.",
      fields: { names: () => ENUMS.PKX_Field, extras: (field) => (isMoveField(field) ? 1 : 0) },
      run: (session, data, gen, field, ...extras) =>
        getField(session, readRecord(session, data, gen), memberOf(ENUMS.PKX_Field, field), extras),
    },
    {
      prototype: "void pkx_set_value(char* data, enum Generation gen, enum PKX_Field field, ...)",
      summary:
        "MOVE, PP and PP_UPS take an index and the value, and POKERUS the strain and the days. A number that does " +
        "not fit keeps its low bits, with a warning. Pass text as a pointer: an array crashes PKSM.",
      fields: { names: () => ENUMS.PKX_Field, extras: (field) => (isMoveField(field) || field === "POKERUS" ? 2 : 1) },
      run: (session, data, gen, field, ...extras) => {
        const pokemon = readRecord(session, data, gen);
        setField(session, pokemon, memberOf(ENUMS.PKX_Field, field), extras);
        writeRecord(session, data, pokemon.bytes);
      },
    },
    {
      prototype: "void pkx_update_party_data(char* data, enum Generation gen)",
      summary: "Works out the level and stats of a record of party size.",
      run: updatePartyData,
    },
    {
      prototype: "int pkx_ribbon_exists(enum Generation gen, enum Ribbon ribbon)",
      summary: "Whether the generation's records have a flag for the ribbon.",
      run: (_, gen, ribbon) => {
        const kind = kindOf(gen);
        return typeof kind === "string" && ribbonsOf(kind).includes(RIBBONS[ribbon] ?? "");
      },
    },
    {
      prototype: "int pkx_get_ribbon(char* data, enum Generation gen, enum Ribbon ribbon)",
      summary: "Whether it has the ribbon.",
      run: (session, data, gen, ribbon) => {
        const pokemon = readRecord(session, data, gen);
        return "format" in pokemon && hasRibbon(pokemon, RIBBONS[ribbon] ?? "");
      },
    },
    {
      prototype: "void pkx_set_ribbon(char* data, enum Generation gen, enum Ribbon ribbon, int hasRibbon)",
      summary: "Gives or takes the ribbon, if the generation has it.",
      run: (session, data, gen, ribbon, has) => {
        const pokemon = readRecord(session, data, gen);
        if ("format" in pokemon) setRibbon(pokemon, RIBBONS[ribbon] ?? "", has !== 0);
        writeRecord(session, data, pokemon.bytes);
      },
    },
  ],
});
