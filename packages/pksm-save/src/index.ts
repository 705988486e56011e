export type { PksmSaveCode } from "./codes.ts";

export { encodeSave, openAnySave, type Save } from "./save/save.ts";
export { verifySave } from "./save/verify.ts";
export { ALBUM_RANGE, type Album } from "./save/album.ts";
export { readBag, readBagSlot, readPouch, type BagSlot } from "./save/bag.ts";
export type { Boxes } from "./save/boxes.ts";
export { describeChanges, type SaveChange } from "./save/changes.ts";
export { listPokemon, type HeldPokemon } from "./save/held.ts";
export { readPalPark, writePalPark } from "./save/pal-park.ts";
export type { Party } from "./save/party.ts";
export { SECTION_SIZE, type SaveRange, type Span } from "./save/structure.ts";
export type { Trainer } from "./save/trainer.ts";
export { addWonderCard, WONDER_CARD_SIZES, wonderCardSlots } from "./gifts/cards.ts";
export type { WonderCardOptions } from "./gifts/lets-go.ts";
export { registerInPokedex } from "./pokedex/register.ts";

export { decodePokemon, encodePokemon, type Pokemon } from "./pokemon/pokemon.ts";
export type { PokemonField, PokemonFields, SetOptions } from "./pokemon/fields.ts";
export { decodeGameBoyPokemon, gameBoySizes, type GameBoyPokemon } from "./pokemon/game-boy.ts";
export { hasRibbon, RIBBONS, ribbonsOf, setRibbon } from "./pokemon/ribbons.ts";
export { withPartyStats } from "./pokemon/stats.ts";
export {
  defaultPokemon,
  generatePokemon,
  pokemonLike,
  type GenerateOptions,
  type TemplateOptions,
} from "./save/generate.ts";
export { tradePokemon, unavailableValues, type CalendarDate } from "./save/receive.ts";
export type { TransferOptions } from "./transfer/carry.ts";
export { transferPokemon } from "./transfer/transfer.ts";

export { isAvailable, lastAvailable, type ValueKind } from "./data/available.ts";
export { formNames } from "./data/form-names.ts";
export { formatInfo, type FormatInfo, type PokemonFormat, type SaveFormat } from "./data/formats.ts";
export { formCount } from "./data/forms.ts";
export type { Game, Pouch } from "./data/games.ts";
export { maxPp } from "./data/moves.ts";
export { speciesName } from "./data/species.ts";
export { LANGUAGES } from "./pokemon/names.ts";
export { decodeGameText, encodeGameText, writeGameText, type TextOptions, type WriteTextOptions } from "./text.ts";
