import { viewOf } from "@ctrkit/core";
import { isAvailable, type ValueKind } from "../data/available.ts";
import { formCount } from "../data/forms.ts";
import { speciesInfo } from "../data/species.ts";
import { updateChecksum } from "../pokemon/cipher.ts";
import { MOVE_PLACES } from "../pokemon/fields.ts";
import { isLaterFormat } from "../data/formats.ts";
import { LATER, stored } from "../pokemon/places.ts";
import { Pokemon } from "../pokemon/pokemon.ts";
import { decodeGameText, writeGameText } from "../text.ts";
import type { Save } from "./save.ts";
import { checkFormat } from "./slots.ts";
import type { Trainer } from "./trainer.ts";

export interface CalendarDate {
  /** 2000 to 2255. */
  readonly year: number;
  /** From 1. */
  readonly month: number;
  /** From 1. */
  readonly day: number;
}

const LINK_TRADE = { 4: 2002, 5: 30003, 6: 30002, 7: 30002 };
const HANDLER_NAME_LENGTH = 13;
/** Intensity, memory, feeling, padding and subject: it remembers having met in a link trade, somewhere. */
const TRADE_MEMORY = [1, 4, 0, 0, 9, 0];
/** These carry a form for the sake of their evolution or their past, in games that list only one for them. */
const HIDDEN_FORMS: Readonly<Record<number, number>> = { 414: 3, 664: 20, 665: 20 };

export function setMetDate(pokemon: Pokemon, { year, month, day }: CalendarDate): void {
  pokemon.set("metYear", year).set("metMonth", month).set("metDay", day);
}

export function passToHandler(pokemon: Pokemon, trainer: Trainer): void {
  const { bytes, format } = pokemon;
  const name = bytes.subarray(LATER.handlerName, LATER.handlerName + HANDLER_NAME_LENGTH * 2);
  if (decodeGameText(name, format) !== trainer.name || bytes[LATER.handlerGender] !== trainer.gender) {
    // In Let's Go friendship feeds into the stats, so it carries over.
    const current = bytes[LATER.withHandler] ? bytes[LATER.handlerFriendship]! : pokemon.get("friendship");
    bytes[LATER.handlerFriendship] =
      format === "pb7" ? current : speciesInfo(format, pokemon.get("species")).friendship;
    bytes[LATER.handlerAffection] = 0;
    bytes[LATER.handlerGender] = trainer.gender;
    writeGameText(name, trainer.name, format, { cut: true });
    if (format === "pk6") {
      bytes.copyWithin(LATER.pastCountries + 2, LATER.pastCountries, LATER.pastCountries + 8);
      bytes.set([trainer.subregion ?? 0, trainer.country ?? 0], LATER.pastCountries);
      bytes.set(TRADE_MEMORY, LATER.handlerMemory);
    }
  }
  bytes[LATER.withHandler] = 1;
}

/**
 * A copy as it is after a trade to the save's player. From Generation 4 on, another trainer's egg is marked as traded on `date`. From
 * Generation 6 on, a hatched Pokémon notes who has it now.
 */
export function tradePokemon(save: Save, pokemon: Pokemon, { date }: { date: CalendarDate }): Pokemon {
  checkFormat(pokemon, save.format);
  const { format, trainer, generation } = save;
  const traded = new Pokemon(format, pokemon.bytes.slice());
  if (!traded.exists || generation === 3) return traded;
  const isOwn =
    traded.get("tid") === trainer.tid &&
    traded.get("sid") === trainer.sid &&
    traded.get("otGender") === trainer.gender &&
    traded.get("otName") === trainer.name;
  if (traded.get("egg")) {
    if (!isOwn) setMetDate(traded.set("metLocation", LINK_TRADE[generation]), date);
  } else if (isLaterFormat(format)) {
    if (isOwn) traded.bytes[LATER.withHandler] = 0;
    else passToHandler(traded, trainer);
  }
  updateChecksum(traded.bytes, format);
  return traded;
}

/**
 * What a Pokémon has that the save's game lacks, such as `["move 720", "form 2"]`. PKSM injects a Pokémon only if there
 * is nothing. An empty slot has nothing.
 */
export function unavailableValues(save: Save, pokemon: Pokemon): string[] {
  checkFormat(pokemon, save.format);
  const species = pokemon.get("species");
  if (species === 0) return [];
  const relearnAt = isLaterFormat(save.format) ? MOVE_PLACES.map((place) => LATER.relearnMoves + (place - 1) * 2) : [];
  const moves = [
    ...MOVE_PLACES.map((place) => pokemon.get(`move${place}`)),
    ...relearnAt.map((at) => viewOf(pokemon.bytes).getUint16(at, true)),
  ];
  const values: (readonly [ValueKind, number])[] = [
    ["species", species],
    ["ability", pokemon.get("ability")],
    ["item", stored(pokemon, "item")],
    ["ball", pokemon.get("ball")],
    ...[...new Set(moves)].map((move) => ["move", move] as const),
  ];
  const lacking = values.filter(([kind, value]) => !isAvailable(save.game, kind, value)).map((pair) => pair.join(" "));
  const form = pokemon.get("form");
  return form < (HIDDEN_FORMS[species] ?? formCount(save.game, species)) ? lacking : [...lacking, `form ${form}`];
}
