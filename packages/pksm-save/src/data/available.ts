import type { Game } from "./games.ts";

export type ValueKind = "species" | "move" | "item" | "ability" | "ball";

const LETS_GO_MOVES =
  "0-164 182 188 200 224 227 231 242-243 247 252 257 261 263 269-270 276 280-281 339 347 355 364 369 389 394 398-399 " +
  "403-406 417 420 430 438 446 453 483 492 499 503-504 525 529 583 585 603 605-607 729-731 733-740 742";
const LETS_GO_ITEMS =
  "0-4 12 17-32 38-41 50-51 53 55-62 76-79 81-93 101-103 113 115 121-128 164 166 168 328-387 442 571 632 651 656 " +
  "659-663 671-672 675-676 678-679 709 760 762 770 773 795-796 849 861-866 872-878 885-896 900-903 960-1057";

const AVAILABLE: Readonly<Record<Game, Readonly<Record<ValueKind, string>>>> = {
  RS: { species: "1-386", move: "0-354", item: "0-348", ability: "1-77", ball: "1-12" },
  FRLG: { species: "1-386", move: "0-354", item: "0-374", ability: "1-77", ball: "1-12" },
  E: { species: "1-386", move: "0-354", item: "0-376", ability: "1-77", ball: "1-12" },
  DP: { species: "1-493", move: "0-467", item: "0-464", ability: "1-123", ball: "1-24" },
  PT: { species: "1-493", move: "0-467", item: "0-467", ability: "1-123", ball: "1-24" },
  HGSS: { species: "1-493", move: "0-467", item: "0-536", ability: "1-123", ball: "1-24" },
  BW: { species: "1-649", move: "0-559", item: "0-632", ability: "1-164", ball: "1-25" },
  B2W2: { species: "1-649", move: "0-559", item: "0-638", ability: "1-164", ball: "1-25" },
  XY: { species: "1-721", move: "0-617", item: "0-717", ability: "1-188", ball: "1-25" },
  ORAS: { species: "1-721", move: "0-621", item: "0-775", ability: "1-191", ball: "1-25" },
  SM: { species: "1-802", move: "0-719", item: "0-920", ability: "1-232", ball: "1-26" },
  USUM: { species: "1-807", move: "0-728", item: "0-959", ability: "1-233", ball: "1-26" },
  LGPE: { species: "1-151 808-809", move: LETS_GO_MOVES, item: LETS_GO_ITEMS, ability: "1-233", ball: "1-26" },
};

function rangesOf(text: string): number[][] {
  return text.split(" ").map((range) => range.split("-").map(Number));
}

/** `ranges` reads like `1-151 808-809`. */
export function isInRanges(ranges: string, value: number): boolean {
  return Number.isInteger(value) && rangesOf(ranges).some((ends) => value >= ends[0]! && value <= ends.at(-1)!);
}

/**
 * Whether a game has the species, move, item, ability or ball with this number. No move and no item, 0, count. As in
 * PKSM, Generation 3's items go by that generation's own numbers here.
 */
export function isAvailable(game: Game, kind: ValueKind, value: number): boolean {
  return isInRanges(AVAILABLE[game][kind], value);
}

export function lastAvailable(game: Game, kind: ValueKind): number {
  return rangesOf(AVAILABLE[game][kind]).at(-1)!.at(-1)!;
}
