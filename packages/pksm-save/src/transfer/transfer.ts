import { CtrkitError } from "@ctrkit/core";
import { isAvailable } from "../data/available.ts";
import { updateChecksum } from "../pokemon/cipher.ts";
import type { PokemonFormat } from "../data/formats.ts";
import { GameBoyPokemon } from "../pokemon/game-boy.ts";
import { emptyPokemon, Pokemon } from "../pokemon/pokemon.ts";
import type { Save } from "../save/save.ts";
import { from4To3, from5To4, from6To5, from7To6 } from "./backwards.ts";
import type { TransferOptions } from "./carry.ts";
import { from3To4, from4To5, from5To6, from6To7, fromGameBoyTo7 } from "./forwards.ts";

const CHAIN: readonly PokemonFormat[] = ["pk3", "pk4", "pk5", "pk6", "pk7"];
/** The steps between each format of the chain and the next. */
const FORWARDS = [from3To4, from4To5, from5To6, from6To7];
const BACKWARDS = [from4To3, from5To4, from6To5, from7To6];

/**
 * A copy in the save's format, converted a generation at a time as PKSM does. Going forwards keeps the species, PID, ids,
 * IVs and experience, and the moves but for HMs. Going back as far as Generation 4 drops the moves that the game lacks. Generations 1 and 2 go
 * by way of 7. Nothing leads into or out of Let's Go, or out of Generation 8: that is `unsupported`, and so is a species
 * or a ball that the game lacks.
 */
export function transferPokemon(save: Save, given: Pokemon | GameBoyPokemon, options: TransferOptions): Pokemon {
  if (given instanceof Pokemon && given.format === save.format) return new Pokemon(save.format, given.bytes.slice());
  const from = given instanceof Pokemon ? given.format : `pk${given.generation}`;
  const refuse = (reason: string, fields?: object): CtrkitError =>
    new CtrkitError("unsupported", reason, { fields: { from, to: save.format, ...fields } });
  const start = CHAIN.indexOf(given instanceof Pokemon ? given.format : "pk7");
  const end = CHAIN.indexOf(save.format);
  if (start < 0 || end < 0) throw refuse(`No transfer leads from ${from} to ${save.title}.`);
  if (given.get("species") === 0) return emptyPokemon(save.format);
  for (const kind of ["species", "ball"] as const) {
    const value = given.get(kind);
    if (!isAvailable(save.game, kind, value)) throw refuse(`${save.title} has no ${kind} ${value}.`, { [kind]: value });
  }
  const journey = { ...options, save };
  const steps = start < end ? FORWARDS.slice(start, end) : BACKWARDS.slice(end, start).reverse();
  const first = given instanceof GameBoyPokemon ? fromGameBoyTo7(given, journey) : given;
  const pokemon = steps.reduce((old, step) => step(old, journey), first);
  updateChecksum(pokemon.bytes, pokemon.format);
  return pokemon;
}
