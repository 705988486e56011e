import type { SaveFormat } from "./formats.ts";

/** A family of games that share one save format. The names are those of PKSM's folders, in capitals. */
// prettier-ignore
export type Game = "RS" | "E" | "FRLG" | "DP" | "PT" | "HGSS" | "BW" | "B2W2" | "XY" | "ORAS" | "SM" | "USUM" | "LGPE";

/** A pocket of the bag. Let's Go keeps key items with its `items`, and its power-ups in `zCrystals`. */
export type Pouch =
  | "items"
  | "keyItems"
  | "machines"
  | "mail"
  | "medicine"
  | "berries"
  | "balls"
  | "battleItems"
  | "candy"
  | "zCrystals"
  | "rotoPowers";

/**
 * Where a game keeps things. In Generation 4, `boxes` counts from the storage half and the rest from the general. In
 * Generation 3, 0x1490 is byte 0x490 of section 1.
 */
export interface GameLayout {
  readonly title: string;
  readonly format: SaveFormat;
  readonly trainer: number;
  readonly money: number;
  readonly battlePoints?: number;
  readonly playTime: number;
  readonly party: number;
  readonly boxes: number;
  readonly boxCount: number;
  /** Bytes between the last slot of a box and the first of the next. */
  readonly boxGap: number;
  readonly pokedex: number;
  readonly wonderCards?: number;
  readonly palPark?: number;
  /** Generation 3: the number that money and the bag's counts are XORed with. */
  readonly key?: number;
  readonly pouches: Partial<Record<Pouch, readonly [offset: number, slots: number]>>;
}

// prettier-ignore
export const GAMES: Readonly<Record<Game, GameLayout>> = {
  RS: {
    title: "Ruby/Sapphire", format: "pk3", trainer: 0, money: 0x1490, playTime: 0xe,
    party: 0x1238, boxes: 0x5004, boxCount: 14, boxGap: 0, pokedex: 0x18,
    pouches: {
      items: [0x1560, 20], keyItems: [0x15b0, 20], balls: [0x1600, 16], machines: [0x1640, 64],
      berries: [0x1740, 46],
    },
  },
  E: {
    title: "Emerald", format: "pk3", trainer: 0, money: 0x1490, battlePoints: 0xeb8, playTime: 0xe, key: 0xac,
    party: 0x1238, boxes: 0x5004, boxCount: 14, boxGap: 0, pokedex: 0x18,
    pouches: {
      items: [0x1560, 30], keyItems: [0x15d8, 30], balls: [0x1650, 16], machines: [0x1690, 64],
      berries: [0x1790, 46],
    },
  },
  FRLG: {
    title: "FireRed/LeafGreen", format: "pk3", trainer: 0, money: 0x1290, playTime: 0xe, key: 0xf20,
    party: 0x1038, boxes: 0x5004, boxCount: 14, boxGap: 0, pokedex: 0x18,
    pouches: {
      items: [0x1310, 42], keyItems: [0x13b8, 30], balls: [0x1430, 13], machines: [0x1464, 58],
      berries: [0x154c, 43],
    },
  },
  DP: {
    title: "Diamond/Pearl", format: "pk4", trainer: 0x64, money: 0x78, battlePoints: 0x65f8, playTime: 0x86,
    party: 0x98, boxes: 0xc104, boxCount: 18, boxGap: 0, pokedex: 0x12dc, wonderCards: 0xa7fc, palPark: 0xba28,
    pouches: {
      items: [0x624, 161], keyItems: [0x8b8, 37], machines: [0x980, 100], mail: [0xb10, 12],
      medicine: [0xb40, 38], berries: [0xbe0, 64], balls: [0xce0, 15], battleItems: [0xd1c, 13],
    },
  },
  PT: {
    title: "Platinum", format: "pk4", trainer: 0x68, money: 0x7c, battlePoints: 0x7234, playTime: 0x8a,
    party: 0xa0, boxes: 0xcf30, boxCount: 18, boxGap: 0, pokedex: 0x1328, wonderCards: 0xb5c0, palPark: 0xc7f0,
    pouches: {
      items: [0x630, 162], keyItems: [0x8c4, 40], machines: [0x98c, 100], mail: [0xb1c, 12],
      medicine: [0xb4c, 38], berries: [0xbec, 64], balls: [0xcec, 15], battleItems: [0xd28, 13],
    },
  },
  HGSS: {
    title: "HeartGold/SoulSilver", format: "pk4", trainer: 0x64, money: 0x78, battlePoints: 0x5bb8, playTime: 0x86,
    party: 0x98, boxes: 0xf700, boxCount: 18, boxGap: 0x10, pokedex: 0x12b8, wonderCards: 0x9e3c, palPark: 0xb3c0,
    pouches: {
      items: [0x644, 162], keyItems: [0x8d8, 38], machines: [0x9a0, 100], mail: [0xb34, 12],
      medicine: [0xb64, 38], berries: [0xc04, 64], balls: [0xd04, 24], battleItems: [0xd64, 13],
    },
  },
  BW: {
    title: "Black/White", format: "pk5", trainer: 0x19404, money: 0x21200, battlePoints: 0x21d00, playTime: 0x19424,
    party: 0x18e08, boxes: 0x400, boxCount: 24, boxGap: 0x10, pokedex: 0x21600, wonderCards: 0x1c900,
    pouches: {
      items: [0x18400, 261], keyItems: [0x188d8, 19], machines: [0x18a24, 101], medicine: [0x18bd8, 47],
      berries: [0x18c98, 64],
    },
  },
  B2W2: {
    title: "Black 2/White 2", format: "pk5", trainer: 0x19404, money: 0x21100, battlePoints: 0x21b00, playTime: 0x19424,
    party: 0x18e08, boxes: 0x400, boxCount: 24, boxGap: 0x10, pokedex: 0x21400, wonderCards: 0x1c900,
    pouches: {
      items: [0x18400, 261], keyItems: [0x188d8, 27], machines: [0x18a24, 101], medicine: [0x18bd8, 47],
      berries: [0x18c98, 64],
    },
  },
  XY: {
    title: "X/Y", format: "pk6", trainer: 0x14000, money: 0x4208, battlePoints: 0x423c, playTime: 0x1800,
    party: 0x14200, boxes: 0x22600, boxCount: 31, boxGap: 0, pokedex: 0x15000, wonderCards: 0x1bd00,
    pouches: {
      items: [0x400, 286], keyItems: [0xa40, 31], machines: [0xbc0, 105], medicine: [0xd68, 51], berries: [0xe68, 67],
    },
  },
  ORAS: {
    title: "Omega Ruby/Alpha Sapphire", format: "pk6", trainer: 0x14000, money: 0x4208, battlePoints: 0x4230,
    playTime: 0x1800, party: 0x14200, boxes: 0x33000, boxCount: 31, boxGap: 0, pokedex: 0x15000, wonderCards: 0x1cd00,
    pouches: {
      items: [0x400, 305], keyItems: [0xa40, 47], machines: [0xbc0, 107], medicine: [0xd70, 54], berries: [0xe70, 67],
    },
  },
  SM: {
    title: "Sun/Moon", format: "pk7", trainer: 0x1200, money: 0x4004, battlePoints: 0x411c, playTime: 0x40c00,
    party: 0x1400, boxes: 0x4e00, boxCount: 32, boxGap: 0, pokedex: 0x2a00, wonderCards: 0x65d00,
    pouches: {
      items: [0, 430], keyItems: [0x6b8, 184], machines: [0x998, 108], medicine: [0xb48, 64], berries: [0xc48, 72],
      zCrystals: [0xd68, 30],
    },
  },
  USUM: {
    title: "Ultra Sun/Ultra Moon", format: "pk7", trainer: 0x1400, money: 0x4404, battlePoints: 0x451c,
    playTime: 0x41000, party: 0x1600, boxes: 0x5200, boxCount: 32, boxGap: 0, pokedex: 0x2c00, wonderCards: 0x66300,
    pouches: {
      items: [0, 427], keyItems: [0x6ac, 198], machines: [0x9c4, 108], medicine: [0xb74, 60], berries: [0xc64, 67],
      zCrystals: [0xd70, 35], rotoPowers: [0xdfc, 11],
    },
  },
  LGPE: {
    title: "Let's Go, Pikachu!/Let's Go, Eevee!", format: "pb7", trainer: 0x1000, money: 0x4c04, playTime: 0x45400,
    party: 0x5a00, boxes: 0x5c00, boxCount: 34, boxGap: 0, pokedex: 0x2a00,
    pouches: {
      medicine: [0, 60], machines: [0xf0, 108], candy: [0x2a0, 200], zCrystals: [0x5c0, 150], balls: [0x818, 50],
      battleItems: [0x8e0, 150], items: [0xb38, 150],
    },
  },
};
