import { CtrkitError } from "@ctrkit/core";
import { formatInfo } from "../data/formats.ts";
import { encodePokemon, Pokemon } from "../pokemon/pokemon.ts";
import { withPartyStats } from "../pokemon/stats.ts";
import { bytesFrom } from "./file.ts";
import { GAMES } from "../data/games.ts";
import type { Save } from "./save.ts";
import { checkFormat, readSlot } from "./slots.ts";

export const PAL_PARK = 55;
export const DS_ENCOUNTER_KIND = 0x85;
const COUNT = 6;

function slotsOf(save: Save): Uint8Array[] {
  const { palPark } = GAMES[save.game];
  const { partySize } = formatInfo("pk4");
  if (palPark === undefined) throw new CtrkitError("invalid-input", `${save.title} has no Pal Park.`);
  return Array.from({ length: COUNT }, (_, slot) => bytesFrom(save, palPark + slot * partySize).subarray(0, partySize));
}

/** The six Pokémon that wait in Generation 4's Pal Park, or none. */
export function readPalPark(save: Save): Pokemon[] {
  const waiting = slotsOf(save).map((slot) => readSlot(slot, "pk4"));
  return waiting[0]!.get("species") === 0 ? [] : waiting;
}

/** Puts six Pokémon of Generation 4 into Pal Park, marked as met there at their present level. */
export function writePalPark(save: Save, six: readonly Pokemon[]): void {
  const slots = slotsOf(save);
  if (six.length !== COUNT)
    throw new CtrkitError("invalid-input", `Pal Park takes ${COUNT} Pokémon, not ${six.length}.`);
  const records = six.map((given) => {
    checkFormat(given, "pk4");
    const pokemon = new Pokemon("pk4", given.bytes.slice());
    pokemon.bytes[DS_ENCOUNTER_KIND] = 0;
    return encodePokemon(withPartyStats(pokemon.set("metLevel", given.get("level")).set("metLocation", PAL_PARK)));
  });
  records.forEach((record, slot) => slots[slot]!.set(record));
}
