import { CtrkitError } from "@ctrkit/core";
import { checkInteger } from "../check.ts";
import { GENERATION_3_ITEMS, GENERATION_3_SPECIES, laterItem } from "../data/numberings.ts";
import { defaultNickname, experienceAt, levelAt, speciesInfo } from "../data/species.ts";
import type { NumberField, SetOptions } from "./fields.ts";
import { formatInfo, isDsFormat } from "../data/formats.ts";
import { getName, LANGUAGES, setName } from "./names.ts";
import {
  abilityBit,
  drawPid,
  genderOf,
  genderRule,
  infoOf,
  isShiny,
  natureOf,
  speciesOf,
  UNOWN,
  unownFormOf,
} from "./pid.ts";
import { placeOf, readBits, store, stored, writeBits, type Place, type PlainRecord } from "./places.ts";

/** A field that is more than its bits. Without `get` or `set`, that direction uses the bits as they stand. */
interface Rule {
  readonly range?: readonly [least: number, most: number];
  readonly get?: (record: PlainRecord) => number;
  readonly set?: (record: PlainRecord, value: number, options: SetOptions) => void;
}

type Rules = Partial<Record<NumberField, Rule>>;

export const POKE_BALL = 4;
const YEAR_ZERO = 2000;
const BYTE = [0, 255] as const;

function year(field: "metYear" | "eggYear"): Rule {
  return {
    range: [YEAR_ZERO, YEAR_ZERO + 255],
    get: (record) => YEAR_ZERO + stored(record, field),
    set: (record, value) => store(record, field, value - YEAR_ZERO),
  };
}

/** Refuses a record without a species, for a field whose meaning depends on it. */
function checkSpecies(record: PlainRecord, { cut }: SetOptions): void {
  if (!cut) speciesInfo(record.format, speciesOf(record));
}

const HIDDEN_ABILITY: Place = [0x42, 1];

function getAbilitySlot(record: PlainRecord): number {
  if (!isDsFormat(record.format)) return Math.min(2, stored(record, "abilitySlot") >> 1);
  if (record.format === "pk5" && readBits(record, HIDDEN_ABILITY)) return 2;
  return (stored(record, "pid") >>> abilityBit(record)) & 1;
}

function setAbilitySlot(record: PlainRecord, slot: number, options: SetOptions): void {
  checkSpecies(record, options);
  store(record, "ability", infoOf(record).abilities[slot] ?? 0);
  if (!isDsFormat(record.format)) return store(record, "abilitySlot", 1 << slot);
  if (record.format === "pk5") writeBits(record, HIDDEN_ABILITY, Number(slot === 2));
  if (getAbilitySlot(record) !== slot)
    drawPid(record, { ability: { bit: abilityBit(record), value: slot & 1 } }, options);
}

const COMMON: Rules = {
  level: {
    range: [1, 100],
    get: (record) => levelAt(infoOf(record).growth, stored(record, "experience")),
    set(record, value, options) {
      checkSpecies(record, options);
      store(record, "experience", experienceAt(infoOf(record).growth, Math.min(value & 0xff || 100, 100)));
    },
  },
  shiny: {
    range: [0, 1],
    get: (record) => Number(isShiny(record)),
    set: (record, value, options) => drawPid(record, { shiny: value !== 0 }, options),
  },
  nature: {
    range: [0, 24],
    get: natureOf,
    set(record, value, options) {
      if (formatInfo(record.format).generation < 5) drawPid(record, { nature: (value & 0xff) % 25 }, options);
      else store(record, "nature", value);
    },
  },
  gender: {
    range: [0, 2],
    set(record, value, options) {
      if (isDsFormat(record.format)) drawPid(record, { gender: genderRule(record, value & 3) }, options);
      store(record, "gender", value);
    },
  },
  abilitySlot: { range: [0, 2], get: getAbilitySlot, set: setAbilitySlot },
  metYear: year("metYear"),
  eggYear: year("eggYear"),
};

const HEARTGOLD_SOULSILVER = [7, 8];
const PLATINUM = 12;
const FARAWAY_PLACE = 3002;
const LAST_SINNOH_BALL = 16;

/** Later games of Generation 4 keep places and balls that Diamond and Pearl do not know in bytes that those ignore. */
function hiddenFromDiamond(field: "eggLocation" | "metLocation" | "ball", newer: Place): Rule {
  const isBall = field === "ball";
  return {
    get: (record) =>
      isBall
        ? Math.max(readBits(record, newer), stored(record, field))
        : readBits(record, newer) || stored(record, field),
    set(record, given) {
      const origin = stored(record, "originGame");
      const value = given & (2 ** newer[1] - 1);
      const tooNew = isBall
        ? value > LAST_SINNOH_BALL
        : (value > 111 && value < 2000) || (value > 2010 && value < 3000);
      const fromNewerGame = HEARTGOLD_SOULSILVER.includes(origin) || (origin === PLATINUM && !isBall);
      writeBits(record, newer, tooNew || fromNewerGame ? value : 0);
      store(record, field, tooNew ? (isBall ? POKE_BALL : FARAWAY_PLACE) : value);
    },
  };
}

const GENERATION_4: Rules = {
  ...COMMON,
  abilitySlot: { ...COMMON.abilitySlot, range: [0, 1] },
  eggLocation: hiddenFromDiamond("eggLocation", [0x44, 16]),
  metLocation: hiddenFromDiamond("metLocation", [0x46, 16]),
  ball: hiddenFromDiamond("ball", [0x86, 8]),
};

/** Flags outside the encrypted part, by which the games tell what a slot holds. */
const HAS_SPECIES: Place = [0x13, 1, 1];
const IS_EGG: Place = [0x13, 1, 2];

/** A field that the format lacks. Writing it does nothing. */
function absent(value: number): Rule {
  return { range: [0, 0xffff], get: () => value, set: () => {} };
}

function refuse(what: string, value: number, { cut }: SetOptions): 0 {
  if (cut) return 0;
  throw new CtrkitError("invalid-input", `${what} ${value} in Generation 3.`, { fields: { value } });
}

const GENERATION_3: Rules = {
  ...COMMON,
  species: {
    get: speciesOf,
    set(record, value, options) {
      const own = GENERATION_3_SPECIES.toOwn(value & 0xffff) ?? refuse("There is no species", value, options);
      store(record, "species", own);
      writeBits(record, HAS_SPECIES, Number(own !== 0));
    },
  },
  item: {
    get: (record) => laterItem(stored(record, "item")),
    set: (record, value, options) =>
      store(record, "item", GENERATION_3_ITEMS.toOwn(value & 0xffff) ?? refuse("There is no item", value, options)),
  },
  form: {
    range: [0, 27],
    get: (record) => (speciesOf(record) === UNOWN ? unownFormOf(stored(record, "pid")) : 0),
    set(record, value, options) {
      if (speciesOf(record) === UNOWN) drawPid(record, { unownForm: (value & 0xff) % 28 }, options);
    },
  },
  gender: {
    range: [0, 2],
    get: (record) => genderOf(stored(record, "pid"), infoOf(record).genderThreshold),
    set: (record, value, options) => drawPid(record, { gender: genderRule(record, value & 3) }, options),
  },
  abilitySlot: { range: [0, 1] },
  ability: {
    range: BYTE,
    get: (record) => infoOf(record).abilities[stored(record, "abilitySlot")]!,
    set(record, value, options) {
      const slot = infoOf(record).abilities.indexOf(value & 0xff);
      if (slot >= 0) store(record, "abilitySlot", slot);
      else refuse("This species cannot have ability", value, options);
    },
  },
  egg: {
    set(record, value) {
      store(record, "egg", value);
      writeBits(record, IS_EGG, value);
      if (!value) return;
      // So it is in the games of every language.
      store(record, "language", LANGUAGES.japanese);
      setName(record, "nickname", "タマゴ", {});
    },
  },
  nicknamed: {
    ...absent(0),
    get: (record) => Number(getName(record, "nickname") !== defaultNickname("pk3", speciesOf(record))),
  },
  eggLocation: absent(0),
  eggYear: absent(1900),
  eggMonth: absent(1),
  eggDay: absent(1),
  metYear: absent(1900),
  metMonth: absent(1),
  metDay: absent(1),
};

function ruleOf({ format }: PlainRecord, field: NumberField): Rule {
  const rules = format === "pk3" ? GENERATION_3 : format === "pk4" ? GENERATION_4 : COMMON;
  return Object.hasOwn(rules, field) ? rules[field]! : {};
}

export function getNumber(record: PlainRecord, field: NumberField): number {
  return ruleOf(record, field).get?.(record) ?? stored(record, field);
}

export function setNumber(record: PlainRecord, field: NumberField, value: number, options: SetOptions): void {
  const { range = [0, 2 ** placeOf(record, field)[1] - 1], set } = ruleOf(record, field);
  if (!options.cut) checkInteger(`A Pokémon's ${field}`, value, range[0], range[1]);
  if (set) set(record, value, options);
  else store(record, field, value);
}
