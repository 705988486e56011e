export { isAvailable, lastAvailable, type ValueKind } from "./data/available.ts";
export { formCount } from "./data/forms.ts";
export { maxPp } from "./data/moves.ts";
export { speciesName } from "./data/species.ts";
export { registerInPokedex } from "./pokedex/register.ts";
export type { PokemonField, PokemonFields } from "./pokemon/fields.ts";
export { POKEMON_FORMATS, type FormatInfo, type PokemonFormat } from "./pokemon/formats.ts";
export { decodePokemon, encodePokemon, type Pokemon, type SetOptions } from "./pokemon/pokemon.ts";
export { withPartyStats } from "./pokemon/stats.ts";
export { readPouch, wonderCardSlots, type BagSlot } from "./save/bag.ts";
export type { Boxes } from "./save/boxes.ts";
export type { Game, Pouch } from "./save/games.ts";
export type { Party } from "./save/party.ts";
export {
  generatePokemon,
  tradePokemon,
  unavailableValues,
  type CalendarDate,
  type GenerateOptions,
} from "./save/receive.ts";
export { openSave, verifySave, type Save } from "./save/save.ts";
export type { SaveRange } from "./save/structure.ts";
export type { Trainer } from "./save/trainer.ts";
export { decodeGameText, encodeGameText } from "./text.ts";
