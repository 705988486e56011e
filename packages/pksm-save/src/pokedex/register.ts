import { isAvailable } from "../data/available.ts";
import { formCount } from "../data/forms.ts";
import type { GameBoyPokemon } from "../pokemon/game-boy.ts";
import type { Pokemon } from "../pokemon/pokemon.ts";
import { bytesFrom } from "../save/file.ts";
import { GAMES } from "../data/games.ts";
import type { Save } from "../save/save.ts";
import type { Entry } from "./entry.ts";
import { registerInGeneration3 } from "./generation-3.ts";
import { registerInGeneration4 } from "./generation-4.ts";
import { registerInGeneration5Or6 } from "./generation-5-6.ts";
import { registerInGeneration7 } from "./generation-7.ts";

/**
 * Marks a Pokémon of any format as seen and caught, with its gender, colour, form and language. Eggs, empty slots and
 * species that the game lacks change nothing. A form that the game lacks counts as the first.
 */
export function registerInPokedex(save: Save, pokemon: Pokemon | GameBoyPokemon): void {
  const { game } = save;
  const species = pokemon.get("species");
  if (pokemon.get("egg") || !isAvailable(game, "species", species)) return;
  const form = pokemon.get("form");
  const entry: Entry = {
    species,
    form: form < formCount(game, species) ? form : 0,
    female: Number(pokemon.get("gender") === 1),
    shiny: Number(pokemon.get("shiny")),
    language: pokemon.get("language"),
    originGame: pokemon.get("originGame"),
    encryptionConstant: pokemon.get("encryptionConstant"),
  };
  const dex = bytesFrom(save, GAMES[game].pokedex);
  if (game === "RS" || game === "E" || game === "FRLG") registerInGeneration3(save, game, entry);
  else if (game === "DP" || game === "PT" || game === "HGSS") registerInGeneration4(dex, game, entry);
  else if (game === "SM" || game === "USUM" || game === "LGPE") registerInGeneration7(dex, game, entry);
  else registerInGeneration5Or6(dex, game, entry);
}
