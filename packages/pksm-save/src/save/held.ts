import type { Bytes } from "@ctrkit/core";
import { formatInfo } from "../data/formats.ts";
import { GAMES } from "../data/games.ts";
import { isSound } from "../pokemon/cipher.ts";
import type { Pokemon } from "../pokemon/pokemon.ts";
import { boxAndSlot, boxSpans } from "./boxes.ts";
import { spanAt } from "./file.ts";
import { partyIndexes } from "./lets-go-list.ts";
import type { Save } from "./save.ts";
import { readSlot } from "./slots.ts";
import { bytesAt, type Span } from "./structure.ts";

export interface Slot {
  /** For people, so counted from 1: `Box 1, slot 3` or `Party, slot 1`. */
  readonly place: string;
  /** Counted from 0, like `slot`. The party has none. */
  readonly box?: number;
  readonly slot: number;
  readonly spans: readonly Span[];
}

export interface HeldPokemon extends Slot {
  readonly pokemon: Pokemon;
  /** Whether the game shows a Bad Egg here, since the record's checksum or header is wrong, or it is not encrypted. */
  readonly broken: boolean;
}

/** The party's members and every slot of the boxes, each with the bytes that are stored there. */
export function storedSlots(save: Save): (Slot & { stored: Bytes })[] {
  const { bytes, game, format, party, boxes } = save;
  const { partySize } = formatInfo(format);
  const members = Array.from({ length: party.count }, (_, slot) => {
    const spans =
      game === "LGPE"
        ? boxSpans(save, partyIndexes(bytes)[slot]!)
        : [spanAt(save, GAMES[game].party + slot * partySize, partySize)];
    return {
      place: `Party, slot ${slot + 1}`,
      slot,
      spans,
      stored: bytesAt(bytes.subarray(save.generalOffset), spans),
    };
  });
  const boxed = Array.from({ length: boxes.slotCount }, (_, index) => {
    const [box, slot] = boxAndSlot(index);
    const spans = boxSpans(save, index);
    const stored = bytesAt(bytes.subarray(save.storageOffset), spans);
    return { place: `Box ${box + 1}, slot ${slot + 1}`, box, slot, spans, stored };
  });
  return [...members, ...boxed];
}

/** What is in the party and the boxes, without the empty slots. In Let's Go the party is in the boxes too. */
export function listPokemon(save: Save): HeldPokemon[] {
  const { format } = save;
  return storedSlots(save)
    .map(({ stored, ...slot }) => ({ ...slot, pokemon: readSlot(stored, format), broken: !isSound(stored, format) }))
    .filter(({ pokemon, broken }) => broken || pokemon.exists);
}
