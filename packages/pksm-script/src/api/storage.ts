import { POKEMON_FORMATS, registerInPokedex, tradePokemon, unavailableValues, type Pokemon } from "@ctrkit/pksm-save";
import { today } from "./config.ts";
import { formatOf, FORMATS } from "./enums.ts";
import { giveBytes } from "./memory.ts";
import { readRecord, withChecksum, writeRecord } from "./pokemon.ts";
import type { Session } from "./session.ts";
import { defineGroup, unsupported } from "./table.ts";

/** PKSM shows a message and goes on when the game lacks something that a Pokémon has. */
function inject(session: Session, pokemon: Pokemon, store: () => void): void {
  const { save } = session;
  if (pokemon.format !== save.format) {
    throw unsupported(`moving a Pokémon between generations (${pokemon.format} to ${save.format})`);
  }
  const lacking = unavailableValues(save, pokemon);
  if (lacking.length > 0) return session.warn(`The Pokémon is skipped: ${save.title} has no ${lacking.join(", ")}.`);
  store();
  registerInPokedex(save, pokemon);
}

function getFromBank({ memory, banks }: Session, type: number, box: number, slot: number): number {
  const entry = banks.current.get(box, slot);
  const generation = entry?.generation ?? FORMATS.indexOf("pk7");
  const { boxSize } = POKEMON_FORMATS[formatOf(generation)];
  memory.writeInt(type, generation);
  return giveBytes(memory, entry?.data.subarray(0, boxSize) ?? new Uint8Array(boxSize));
}

export const STORAGE = defineGroup({
  title: "Party, boxes and bank",
  steps: 1000,
  introduction:
    "Boxes and slots count from 0. Injecting into the save fills in the Pokédex. A Pokémon with a species, form, " +
    "move, item, ability or ball that the game lacks is skipped with a warning. One of another generation is " +
    "unsupported. Banks are the files /3ds/PKSM/banks/NAME.bnk on the card; without one, there is an empty bank of " +
    "50 boxes.",
  functions: [
    {
      prototype: "void sav_box_decrypt(void)",
      steps: 1_000_000,
      summary: "Decrypts the boxes within the save's bytes.",
      run: ({ save }) => save.boxes.decrypt(),
    },
    {
      prototype: "void sav_box_encrypt(void)",
      steps: 1_000_000,
      summary: "Undoes that. The end of the script does so too.",
      run: ({ save }) => save.boxes.encrypt(),
    },
    {
      prototype: "void sav_get_pkx(char* data, int box, int slot)",
      summary: "Copies a record of box size, decrypted.",
      run: (session, data, box, slot) => writeRecord(session, data, session.save.boxes.get(box, slot).bytes),
    },
    {
      prototype: "void sav_inject_pkx(char* data, enum Generation type, int box, int slot, int doTradeEdits)",
      summary: "Stores a record in a box. With `doTradeEdits`, as if it had been traded to the player.",
      run: (session, data, type, box, slot, doTradeEdits) => {
        const { save } = session;
        const pokemon = readRecord(session, data, type);
        inject(session, pokemon, () =>
          save.boxes.set(box, slot, doTradeEdits ? tradePokemon(save, pokemon, { date: today(session) }) : pokemon),
        );
      },
    },
    {
      prototype: "void party_get_pkx(char* data, int slot)",
      summary: "Copies a record of party size, decrypted.",
      run: (session, data, slot) => writeRecord(session, data, session.save.party.get(slot).bytes),
    },
    {
      prototype: "void party_inject_pkx(char* data, enum Generation type, int slot)",
      summary: "Stores a record in the party, which keeps no gaps. An empty record is skipped.",
      run: (session, data, type, slot) => {
        const pokemon = readRecord(session, data, type);
        if (pokemon.get("species") === 0) return session.warn("The record is empty, so it is skipped.");
        inject(session, pokemon, () => session.save.party.set(slot, pokemon));
      },
    },
    {
      prototype: "void sav_register_pkx_dex(char* data, enum Generation gen)",
      summary: "Fills in the Pokédex alone.",
      run: (session, data, gen) => registerInPokedex(session.save, readRecord(session, data, gen)),
    },
    {
      prototype: "char* bank_get_pkx(enum Generation* type, int box, int slot)",
      summary: "A copy of a record, and its generation. Free it.",
      run: getFromBank,
    },
    {
      prototype: "void bank_inject_pkx(char* data, enum Generation type, int box, int slot)",
      summary: "Stores a record in the bank.",
      run: (session, data, type, box, slot) => {
        const pokemon = withChecksum(readRecord(session, data, type));
        if (pokemon.get("species") === 0) session.banks.current.clear(box, slot);
        else session.banks.current.set(box, slot, type, pokemon.bytes);
      },
    },
    { prototype: "int bank_get_size(void)", summary: "The bank's boxes.", run: ({ banks }) => banks.current.boxCount },
    {
      prototype: "void bank_select(void)",
      summary: "Switches banks. It takes an answer, an index or a name, only if the card has several.",
      run: ({ banks, prompts }) => {
        const names = banks.names();
        if (names.length > 1) banks.select(names[prompts.menu("Choose a bank.", names)!]!);
      },
    },
    { prototype: "int sav_get_palpark(char** out, int* outSize)", lacks: "Pal Park" },
    { prototype: "int sav_set_palpark(char** data, enum Generation* gens, int inSize)", lacks: "Pal Park" },
  ],
});
