import { viewOf } from "@ctrkit/core";
import { formatInfo, type SaveFormat } from "../data/formats.ts";
import { LANGUAGES } from "../pokemon/names.ts";
import { decodeGameText } from "../text.ts";
import { bytesFrom, type SaveFile } from "./file.ts";
import { GAMES, type Game } from "../data/games.ts";

/** The player, as the save describes them. What a game does not have is undefined. */
export interface Trainer {
  readonly name: string;
  /** The 16-bit trainer id. Generation 7 shows another number, made from this and the secret id. */
  readonly tid: number;
  readonly sid: number;
  /** 0 is male and 1 female. */
  readonly gender: number;
  /** One of `LANGUAGES`. Generation 3 tells only Japanese from English. */
  readonly language: number;
  /** The 3DS's settings for the country and its part, and its sales region. */
  readonly country?: number;
  readonly subregion?: number;
  readonly consoleRegion?: number;
  readonly money: number;
  readonly battlePoints?: number;
  /** Game Corner coins, in Generation 4. */
  readonly coins?: number;
  readonly hours: number;
  readonly minutes: number;
  readonly seconds: number;
}

type TrainerOffsets = Record<"name" | "ids" | "gender", number> &
  Partial<Record<"language" | "version" | "coins" | "subregion" | "country" | "consoleRegion", number>>;

// prettier-ignore
const OFFSETS: Readonly<Record<SaveFormat, TrainerOffsets>> = {
  pk3: { name: 0, ids: 0xa, gender: 8 },
  pk4: { name: 0, ids: 0x10, gender: 0x18, language: 0x19, coins: 0x20 },
  pk5: { name: 0, ids: 0x10, gender: 0x1d, language: 0x1a, version: 0x1b },
  pk6: { name: 0x48, ids: 0, gender: 5, language: 0x2d, version: 4, subregion: 0x26, country: 0x27, consoleRegion: 0x2c },
  pk7: { name: 0x38, ids: 0, gender: 5, language: 0x35, version: 4, subregion: 0x2e, country: 0x2f, consoleRegion: 0x34 },
  pb7: { name: 0x38, ids: 0, gender: 5, language: 0x35, version: 4 },
};

const NAME_SIZES = { 3: 7, 4: 16, 5: 16, 6: 26, 7: 26, 8: 26 };
/** Saves before Generation 5 do not say which game of their family wrote them. */
const VERSIONS: Partial<Record<Game, number>> = { RS: 1, E: 3, FRLG: 4, DP: 10, PT: 12, HGSS: 7 };

/** What Generation 3 XORs money and the bag's counts with. 0 in other games. */
export function keyOf(save: SaveFile): number {
  const { key } = GAMES[save.game];
  return key === undefined ? 0 : viewOf(bytesFrom(save, key)).getUint32(0, true);
}

/** Each field that a game has, with its offset as in `GameLayout` and its size. */
export function trainerPlaces({ game, format }: SaveFile): [field: keyof Trainer, offset: number, size: number][] {
  const { trainer, money, battlePoints = NaN, playTime } = GAMES[game];
  const card = (field: keyof TrainerOffsets): number => trainer + (OFFSETS[format][field] ?? NaN);
  const bytes = ["gender", "language", "country", "subregion", "consoleRegion"] as const;
  // prettier-ignore
  const places: [keyof Trainer, number, number][] = [
    ["name", card("name"), NAME_SIZES[formatInfo(format).generation]], ["tid", card("ids"), 2], ["sid", card("ids") + 2, 2],
    ...bytes.map((field): [keyof Trainer, number, number] => [field, card(field), 1]),
    ["money", money, 4], ["battlePoints", battlePoints, 2], ["coins", card("coins"), 2],
    ["hours", playTime, 2], ["minutes", playTime + 2, 1], ["seconds", playTime + 3, 1],
  ];
  return places.filter(([, offset]) => !Number.isNaN(offset));
}

export function readTrainer(save: SaveFile): Trainer {
  // A Japanese name of Generation 3 ends early, and leaves zeros where others are padded with terminators.
  const japanese = save.format === "pk3" && viewOf(bytesFrom(save, 0)).getUint16(6) === 0;
  const fields = trainerPlaces(save).map(([field, offset, size]) => {
    const data = bytesFrom(save, offset).subarray(0, size);
    if (field === "name") return [field, decodeGameText(data, save.format, { japanese })];
    const value = data.reduceRight((higher, byte) => higher * 256 + byte, 0);
    return [field, field === "money" ? (value ^ keyOf(save)) >>> 0 : value];
  });
  return { language: japanese ? LANGUAGES.japanese : LANGUAGES.english, ...Object.fromEntries(fields) } as Trainer;
}

export function readVersion(save: SaveFile): number {
  const { format, trainer } = GAMES[save.game];
  return VERSIONS[save.game] ?? bytesFrom(save, trainer)[OFFSETS[format].version!]!;
}
