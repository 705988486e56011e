import { CtrkitError, listChoices } from "@ctrkit/core";

/** A kind of Pokémon record, named by its file extension. `pb7` is that of Let's Go. */
export type PokemonFormat = SaveFormat | "pk8";

/** Generation 8's records are only in banks. */
export type SaveFormat = "pk3" | "pk4" | "pk5" | "pk6" | "pk7" | "pb7";

export interface FormatInfo {
  /** Let's Go belongs to Generation 7. */
  readonly generation: 3 | 4 | 5 | 6 | 7 | 8;
  readonly boxSize: number;
  /** A record in the party adds the level and stats. */
  readonly partySize: number;
}

const FORMATS: Readonly<Record<PokemonFormat, FormatInfo>> = {
  pk3: { generation: 3, boxSize: 80, partySize: 100 },
  pk4: { generation: 4, boxSize: 136, partySize: 236 },
  pk5: { generation: 5, boxSize: 136, partySize: 220 },
  pk6: { generation: 6, boxSize: 232, partySize: 260 },
  pk7: { generation: 7, boxSize: 232, partySize: 260 },
  pb7: { generation: 7, boxSize: 260, partySize: 260 },
  pk8: { generation: 8, boxSize: 328, partySize: 344 },
};

/** The generation and sizes of a kind of record. A name that is none, as from a file's extension, is `unsupported`. */
export function formatInfo(format: PokemonFormat): FormatInfo {
  if (Object.hasOwn(FORMATS, format)) return FORMATS[format];
  throw new CtrkitError("unsupported", `${format} is unsupported. Use ${listChoices(Object.keys(FORMATS))}.`);
}

/** Whether this is one of the two DS formats, which share a layout. */
export function isDsFormat(format: PokemonFormat): format is "pk4" | "pk5" {
  return format === "pk4" || format === "pk5";
}

/** Whether this is one of the three formats of Generations 6 and 7, which share another. */
export function isLaterFormat(format: PokemonFormat): format is "pk6" | "pk7" | "pb7" {
  return format === "pk6" || format === "pk7" || format === "pb7";
}

/** Bytes under the checksum and its header. What follows is worked out from them: level, stats and status. */
export function coreSize(format: PokemonFormat): number {
  return formatInfo(format === "pb7" ? "pk7" : format).boxSize;
}
