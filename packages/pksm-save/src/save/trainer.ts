import { viewOf } from "@ctrkit/core";
import type { PokemonFormat } from "../pokemon/formats.ts";
import { decodeGameText } from "../text.ts";
import { GAMES, type Game } from "./games.ts";

/** The player, as the save describes them. What a game does not have is undefined. */
export interface Trainer {
  /** The player's name. */
  readonly name: string;
  /** The 16-bit trainer id. Generation 7 shows another number, made from both ids. */
  readonly tid: number;
  /** The 16-bit secret id. */
  readonly sid: number;
  /** 0 is male and 1 female. */
  readonly gender: number;
  /** 1 Japanese, 2 English, 3 French, 4 Italian, 5 German, 7 Spanish, 8 Korean, 9 and 10 Chinese. */
  readonly language: number;
  /** The 3DS's country setting. */
  readonly country: number | undefined;
  /** The 3DS's setting for the part of that country. */
  readonly subregion: number | undefined;
  /** The 3DS's sales region. */
  readonly consoleRegion: number | undefined;
  /** Money in hand. */
  readonly money: number;
  /** Battle Points. */
  readonly battlePoints: number | undefined;
  /** Game Corner coins, in Generation 4. */
  readonly coins: number | undefined;
  /** Whole hours of play. */
  readonly hours: number;
  /** Minutes of play beyond the hours. */
  readonly minutes: number;
  /** Seconds of play beyond the minutes. */
  readonly seconds: number;
}

type TrainerOffsets = Record<"name" | "ids" | "gender" | "language", number> &
  Partial<Record<"version" | "coins" | "subregion" | "country" | "consoleRegion", number>>;

// prettier-ignore
const OFFSETS: Readonly<Record<PokemonFormat, TrainerOffsets>> = {
  pk4: { name: 0, ids: 0x10, gender: 0x18, language: 0x19, coins: 0x20 },
  pk5: { name: 0, ids: 0x10, gender: 0x1d, language: 0x1a, version: 0x1b },
  pk6: { name: 0x48, ids: 0, gender: 5, language: 0x2d, version: 4, subregion: 0x26, country: 0x27, consoleRegion: 0x2c },
  pk7: { name: 0x38, ids: 0, gender: 5, language: 0x35, version: 4, subregion: 0x2e, country: 0x2f, consoleRegion: 0x34 },
  pb7: { name: 0x38, ids: 0, gender: 5, language: 0x35, version: 4 },
};

/** `general` is the file from the start of the active general block. */
export function readTrainer(general: Uint8Array, game: Game): Trainer {
  const { format, trainer, money, battlePoints, playTime } = GAMES[game];
  const offsets = OFFSETS[format];
  const view = viewOf(general);
  const byteAt = (at: number | undefined): number | undefined => (at === undefined ? at : general[trainer + at]);
  const name = trainer + offsets.name;
  const nameSize = format === "pk4" || format === "pk5" ? 16 : 26;
  return {
    name: decodeGameText(general.subarray(name, name + nameSize), format),
    tid: view.getUint16(trainer + offsets.ids, true),
    sid: view.getUint16(trainer + offsets.ids + 2, true),
    gender: view.getUint8(trainer + offsets.gender),
    language: view.getUint8(trainer + offsets.language),
    country: byteAt(offsets.country),
    subregion: byteAt(offsets.subregion),
    consoleRegion: byteAt(offsets.consoleRegion),
    money: view.getUint32(money, true),
    battlePoints: battlePoints && view.getUint16(battlePoints, true),
    coins: offsets.coins && view.getUint16(trainer + offsets.coins, true),
    hours: view.getUint16(playTime, true),
    minutes: view.getUint8(playTime + 2),
    seconds: view.getUint8(playTime + 3),
  };
}

export function readVersion(general: Uint8Array, game: Game): number {
  const { format, trainer } = GAMES[game];
  const at = OFFSETS[format].version;
  if (at !== undefined) return general[trainer + at]!;
  return game === "DP" ? 10 : game === "PT" ? 12 : 7;
}
