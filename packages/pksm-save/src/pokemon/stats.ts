import { CtrkitError, viewOf } from "@ctrkit/core";
import { speciesInfo } from "../data/species.ts";
import { STATS } from "./fields.ts";
import { coreSize, formatInfo, isLaterFormat } from "../data/formats.ts";
import { LATER } from "./places.ts";
import { Pokemon } from "./pokemon.ts";

const SHEDINJA = 292;
const NO_MAIL = 0xff;
/** The bit of each stat in the Hyper Training flags, where Speed comes last. */
const HYPER_TRAINING_BITS = [0, 1, 2, 5, 3, 4];

const sum = (values: Iterable<number>): number => [...values].reduce((total, value) => total + value, 0);

/** The stats by the formula of Generations 3 to 7. In Let's Go, friendship and awakening values are yet to be added. */
function plainStats(pokemon: Pokemon): number[] {
  const { format, bytes } = pokemon;
  const species = pokemon.get("species");
  const level = pokemon.get("level");
  const nature = pokemon.get("nature");
  const { baseStats } = speciesInfo(format, species, pokemon.get("form"));
  const trained = formatInfo(format).generation === 7 ? bytes[LATER.hyperTraining]! : 0;
  return STATS.map((stat, i) => {
    const iv = (trained >> HYPER_TRAINING_BITS[i]!) & 1 ? 31 : pokemon.get(`iv${stat}`);
    const effort = format === "pb7" ? 0 : pokemon.get(`ev${stat}`) >> 2;
    const scaled = Math.floor(((2 * baseStats[i]! + iv + effort) * level) / 100);
    if (stat === "Hp") return species === SHEDINJA ? 1 : scaled + level + 10;
    const tenths = 10 + Number(Math.floor(nature / 5) === i - 1) - Number(nature % 5 === i - 1);
    return Math.floor(((scaled + 5) * tenths) / 10);
  });
}

/** Let's Go's six stats, then its Combat Power. */
function letsGoStats(pokemon: Pokemon): number[] {
  const { bytes } = pokemon;
  const level = pokemon.get("level");
  const friendship = bytes[LATER.withHandler] ? bytes[LATER.handlerFriendship]! : pokemon.get("friendship");
  const percent = 100 + Math.floor((friendship * 10) / 255);
  const stats = plainStats(pokemon).map((stat, i) => (i === 0 ? stat : Math.floor((stat * percent) / 100)));
  const awakening = bytes.subarray(LATER.awakeningValues, LATER.awakeningValues + STATS.length);
  // The game computes this part in single precision.
  const awakened = Math.fround(sum(awakening) * Math.fround(Math.fround((level * 4) / 100) + 2));
  const power = Math.floor((sum(stats) * 6 * level) / 100) + Math.floor(awakened);
  return [...stats.map((stat, i) => stat + awakening[i]!), Math.min(10000, power)];
}

/** A copy of party size, with its level and stats worked out afresh, and full HP: `pkx_update_party_data`. */
export function withPartyStats(pokemon: Pokemon): Pokemon {
  const { format } = pokemon;
  if (format === "pk8") throw new CtrkitError("unsupported", "The stats of Generation 8's Pokémon are unsupported.");
  const bytes = new Uint8Array(formatInfo(format).partySize);
  bytes.set(pokemon.bytes);
  if (pokemon.get("species") !== 0) {
    const view = viewOf(bytes);
    const stats = format === "pb7" ? letsGoStats(pokemon) : plainStats(pokemon);
    const start = coreSize(format);
    const currentHp = start + (isLaterFormat(format) ? 8 : 6);
    if (format === "pk3" && pokemon.bytes.length === start) view.setUint8(start + 5, NO_MAIL);
    view.setUint8(start + 4, pokemon.get("level"));
    [stats[0]!, ...stats].forEach((stat, i) => view.setUint16(currentHp + i * 2, stat, true));
  }
  return new Pokemon(format, bytes);
}
