import { CtrkitError, equalBytes } from "@ctrkit/core";
import { plainRecord } from "../pokemon/cipher.ts";
import { coreSize, type PokemonFormat } from "../data/formats.ts";
import { encodePokemon, Pokemon } from "../pokemon/pokemon.ts";
import { withPartyStats } from "../pokemon/stats.ts";

export function checkFormat(pokemon: Pokemon, format: PokemonFormat): void {
  if (pokemon.format === format) return;
  throw new CtrkitError(
    "unsupported",
    `The Pokémon is a ${pokemon.format}, and the save holds ${format}. Convert it first, with transferPokemon.`,
    { remedy: "transfer", fields: { from: pokemon.format, to: format } },
  );
}

/** The Pokémon in the bytes of a slot, which are encrypted unless they clearly are not. */
export function readSlot(slot: Uint8Array, format: PokemonFormat, likelyPlain = false): Pokemon {
  return new Pokemon(format, plainRecord(slot, format, likelyPlain));
}

/** Writes a Pokémon into the bytes of a slot, encrypted, unless they mean the same already. Says whether it did. */
export function writeSlot(slot: Uint8Array, pokemon: Pokemon, likelyPlain = false): boolean {
  const { format, bytes } = pokemon;
  const old = readSlot(slot, format, likelyPlain);
  const given = bytes.subarray(0, slot.length);
  if (old.intact && equalBytes(given, old.bytes.subarray(0, given.length))) return false;
  const core = coreSize(format);
  const sameCore = equalBytes(bytes.subarray(0, core), old.bytes.subarray(0, core));
  const needsStats = slot.length > core && !(sameCore && given.length === slot.length);
  slot.set(encodePokemon(needsStats ? withPartyStats(pokemon) : new Pokemon(format, given)));
  return true;
}
