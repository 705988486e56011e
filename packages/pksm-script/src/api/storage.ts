import { CtrkitError } from "@ctrkit/core";
import {
  readPalPark,
  registerInPokedex,
  tradePokemon,
  transferPokemon,
  unavailableValues,
  writePalPark,
  type GameBoyPokemon,
  type Pokemon,
} from "@ctrkit/pksm-save";
import { SLOTS_PER_BOX } from "../session/bank.ts";
import type { Session } from "../session/session.ts";
import { today } from "./config.ts";
import { KINDS } from "./enums.ts";
import { giveBytes, readInts } from "./memory.ts";
import { readRecord, recordSize, sizeAt, withChecksum, writeRecord } from "./records.ts";
import { defineGroup } from "./table.ts";

const PAL_PARK_SIZE = 6;

/** A Pokémon in the save's format. If there is no way, or the game lacks something, PKSM shows a message and goes on. */
function admit(session: Session, given: Pokemon | GameBoyPokemon): Pokemon | undefined {
  const { save, random } = session;
  const skip = (reason: string, fields?: CtrkitError["fields"]): undefined =>
    void session.warn("pokemon-skipped", `The Pokémon is skipped: ${reason}`, { fields });
  try {
    const pokemon = transferPokemon(save, withChecksum(given), { random, date: today(session) });
    const lacking = unavailableValues(save, pokemon);
    return lacking.length > 0 ? skip(`${save.title} has no ${lacking.join(", ")}.`, { lacking }) : pokemon;
  } catch (error) {
    if (error instanceof CtrkitError && error.code === "unsupported") return skip(error.message, error.fields);
    throw error;
  }
}

/** In PKSM, slot 30 is the first of the next box. That is of no use where boxes have a gap between them. */
function placeOf({ save }: Session, box: number, slot: number): [box: number, slot: number] {
  if (slot < SLOTS_PER_BOX || save.generation === 5 || save.game === "HGSS") return [box, slot];
  return [box + Math.floor(slot / SLOTS_PER_BOX), slot % SLOTS_PER_BOX];
}

function getFromBox(session: Session, data: number, box: number, slot: number): void {
  const { bytes, format } = session.save.boxes.get(...placeOf(session, box, slot));
  const room = session.memory.available(data);
  const least = recordSize(format, false);
  if (room < least || room >= bytes.length) return writeRecord(session, data, bytes);
  const message = `PKSM writes ${bytes.length} bytes here, and the buffer holds only ${room}. Use pkx_party_size.`;
  session.warn("small-buffer", message, { fields: { needed: bytes.length, room } });
  writeRecord(session, data, bytes.subarray(0, room));
}

function injectIntoBox(session: Session, data: number, type: number, box: number, slot: number, trade: number): void {
  const { save } = session;
  const pokemon = admit(session, readRecord(session, data, type));
  if (!pokemon) return;
  save.boxes.set(
    ...placeOf(session, box, slot),
    trade ? tradePokemon(save, pokemon, { date: today(session) }) : pokemon,
  );
  registerInPokedex(save, pokemon);
}

function injectIntoParty(session: Session, data: number, type: number, slot: number): void {
  const given = readRecord(session, data, type);
  if (given.get("species") === 0) return session.warn("pokemon-skipped", "The record is empty, so it is skipped.");
  const pokemon = admit(session, given);
  if (!pokemon) return;
  session.save.party.set(slot, pokemon);
  registerInPokedex(session.save, pokemon);
}

function getFromBank(session: Session, type: number, box: number, slot: number): number {
  const { memory, banks } = session;
  const entry = banks.current.get(box, slot);
  const kind = entry && KINDS[entry.generation];
  if (entry && !kind) {
    const { generation } = entry;
    session.warn("unknown-generation", `A slot of the unknown generation ${generation} reads as empty.`, {
      fields: { generation },
    });
  }
  memory.writeInt(type, KINDS.indexOf(kind ?? "pk7"));
  if (!kind) return memory.allocate(recordSize("pk7", false));
  const read = (size: number): Uint8Array => entry.data.subarray(0, size);
  return giveBytes(memory, read(sizeAt(kind, false, read)));
}

function hasPalPark({ save, prompts }: Session): boolean {
  if (save.generation !== 4) prompts.message("Only Generation 4 has Pal Park.");
  return save.generation === 4;
}

function getPalPark(session: Session, out: number, outSize: number): boolean {
  const { memory, save } = session;
  const waiting = hasPalPark(session) ? readPalPark(save) : [];
  waiting.forEach(({ bytes }, index) => memory.writeInt(out + index * 4, giveBytes(memory, bytes)));
  memory.writeInt(outSize, waiting.length);
  return waiting.length > 0;
}

function setPalPark(session: Session, data: number, gens: number, count: number): boolean {
  const { memory, save, prompts } = session;
  if (!hasPalPark(session)) return false;
  if (count !== PAL_PARK_SIZE) prompts.message(`Pal Park takes ${PAL_PARK_SIZE} Pokémon.`);
  const records = count === PAL_PARK_SIZE ? readInts(memory, data, count) : [];
  const six = records.flatMap((at, i) => admit(session, readRecord(session, at, memory.readInt(gens + i * 4))) ?? []);
  if (six.length === PAL_PARK_SIZE) writePalPark(save, six);
  return six.length === PAL_PARK_SIZE;
}

export const STORAGE = defineGroup({
  title: "Party, boxes and bank",
  steps: 1000,
  introduction:
    "Boxes and slots count from 0, and slot 30 is the first of the next box (but not in HeartGold, SoulSilver and " +
    "Generation 5). Injecting into the save transfers a Pokémon of another generation, and fills in the Pokédex. One " +
    "that has no way into the game, or a species, form, move, item, ability or ball that the game lacks, is skipped " +
    "with a warning. Banks are the files /3ds/PKSM/banks/NAME.bnk on the card; without one, there is an empty bank of " +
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
      summary: "Undoes that. The end of the script does so too, and encrypts any other plain record in the boxes.",
      run: ({ save }) => save.boxes.encrypt(),
    },
    {
      prototype: "void sav_get_pkx(char* data, int box, int slot)",
      summary: "Copies a record of box size, decrypted.",
      run: getFromBox,
    },
    {
      prototype: "void sav_inject_pkx(char* data, enum Generation type, int box, int slot, int doTradeEdits)",
      summary: "Stores a record in a box. With `doTradeEdits`, as if it had been traded to the player.",
      run: injectIntoBox,
    },
    {
      prototype: "void party_get_pkx(char* data, int slot)",
      summary: "Copies a record of party size, decrypted.",
      run: (session, data, slot) => writeRecord(session, data, session.save.party.get(slot).bytes),
    },
    {
      prototype: "void party_inject_pkx(char* data, enum Generation type, int slot)",
      summary: "Stores a record in the party, which keeps no gaps. An empty record is skipped.",
      run: injectIntoParty,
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
    {
      prototype: "int sav_get_palpark(char** out, int* outSize)",
      summary: "Copies Pal Park's six records, each to be freed. 0 if there are none.",
      run: getPalPark,
    },
    {
      prototype: "int sav_set_palpark(char** data, enum Generation* gens, int inSize)",
      summary: "Transfers six records into Pal Park. 0 if one is refused.",
      steps: 10_000,
      run: setPalPark,
    },
  ],
});
