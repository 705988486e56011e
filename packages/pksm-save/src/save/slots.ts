import { CtrkitError, equalBytes } from "@ctrkit/core";
import { coreSize, type PokemonFormat } from "../pokemon/formats.ts";
import { decodePokemon, encodePokemon, Pokemon } from "../pokemon/pokemon.ts";
import { withPartyStats } from "../pokemon/stats.ts";

export function checkFormat(pokemon: Pokemon, format: PokemonFormat): void {
  if (pokemon.format === format) return;
  throw new CtrkitError(
    "unsupported",
    `Moving a Pokémon between generations (${pokemon.format} to ${format}) is unsupported. Convert it first.`,
  );
}

export function emptyPokemon(format: PokemonFormat, size: number): Pokemon {
  return new Pokemon(format, new Uint8Array(size));
}

/** Writes a Pokémon into the bytes of a slot, unless they mean the same already. */
export function writeSlot(slot: Uint8Array, pokemon: Pokemon): void {
  const { format, bytes } = pokemon;
  const old = decodePokemon(slot, format);
  const given = bytes.subarray(0, slot.length);
  if (old.intact && equalBytes(given, old.bytes.subarray(0, given.length))) return;
  const core = coreSize(format);
  const sameCore = equalBytes(bytes.subarray(0, core), old.bytes.subarray(0, core));
  const needsStats = slot.length > core && !(sameCore && given.length === slot.length);
  slot.set(encodePokemon(needsStats ? withPartyStats(pokemon) : new Pokemon(format, given)));
}
