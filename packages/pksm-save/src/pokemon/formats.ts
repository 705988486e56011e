/** A kind of Pokémon record, named by its file extension. `pb7` is that of Let's Go. */
export type PokemonFormat = "pk4" | "pk5" | "pk6" | "pk7" | "pb7";

/** What sets a kind of record apart. */
export interface FormatInfo {
  /** The generation of its games. Let's Go belongs to Generation 7. */
  readonly generation: 4 | 5 | 6 | 7;
  /** Bytes of a record in a box. */
  readonly boxSize: number;
  /** Bytes of a record in the party, which adds the level and stats. */
  readonly partySize: number;
}

/** The generation and sizes of each kind of record. */
export const POKEMON_FORMATS: Readonly<Record<PokemonFormat, FormatInfo>> = {
  pk4: { generation: 4, boxSize: 136, partySize: 236 },
  pk5: { generation: 5, boxSize: 136, partySize: 220 },
  pk6: { generation: 6, boxSize: 232, partySize: 260 },
  pk7: { generation: 7, boxSize: 232, partySize: 260 },
  pb7: { generation: 7, boxSize: 260, partySize: 260 },
};
