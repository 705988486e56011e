export { POKEMON_FORMATS, type FormatInfo, type PokemonFormat } from "./pokemon/formats.ts";
export type { Game, Pouch } from "./save/games.ts";
export { openSave, verifySave, type Save } from "./save/save.ts";
export type { SaveRange } from "./save/structure.ts";
export type { Trainer } from "./save/trainer.ts";
export { decodeGameText, encodeGameText } from "./text.ts";
