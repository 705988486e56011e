import { CtrkitError } from "@ctrkit/core";
import {
  addWonderCard,
  formCount,
  formNames,
  isAvailable,
  lastAvailable,
  maxPp,
  readBagSlot,
  readPouch,
  speciesName,
  WONDER_CARD_SIZES,
  wonderCardSlots,
  type Game,
  type Pouch,
  type Trainer,
  type ValueKind,
} from "@ctrkit/pksm-save";
import type { Session } from "../session/session.ts";
import { today } from "./config.ts";
import { ENUMS, kindOf, maxFieldsOf, memberOf, type Member } from "./enums.ts";
import { defineGroup } from "./table.ts";

// prettier-ignore
const POUCHES: Readonly<Record<Member<"Pouch">, Pouch>> = {
  NormalItem: "items", KeyItem: "keyItems", TM: "machines", Mail: "mail", Medicine: "medicine", Berry: "berries",
  Ball: "balls", Battle: "battleItems", Candy: "candy", ZCrystals: "zCrystals",
};

// prettier-ignore
const TRAINER_FIELDS = {
  SAV_TID: "tid", SAV_SID: "sid", SAV_GENDER: "gender", SAV_COUNTRY: "country", SAV_SUBREGION: "subregion",
  SAV_REGION: "consoleRegion", SAV_LANGUAGE: "language", SAV_MONEY: "money", SAV_BP: "battlePoints",
  SAV_HOURS: "hours", SAV_MINUTES: "minutes", SAV_SECONDS: "seconds",
} as const satisfies Record<string, keyof Trainer>;

/** `SAV_VALUE_MOVE` and `MAX_MOVE` are both about a `move`. */
function subjectOf(member: string): ValueKind {
  return member.slice(member.lastIndexOf("_") + 1).toLowerCase() as ValueKind;
}

// prettier-ignore
const VERSIONS: Readonly<Record<Game, readonly number[]>> = {
  RS: [1, 2], E: [3], FRLG: [4, 5], HGSS: [7, 8], DP: [10, 11], PT: [12], BW: [20, 21], B2W2: [22, 23], XY: [24, 25],
  ORAS: [26, 27], SM: [30, 31], USUM: [32, 33], LGPE: [42, 43],
};

/** The result of a look-up, or nothing for a number that the tables lack. */
export function unlessInvalid<T>(lookUp: () => T): T | undefined {
  try {
    return lookUp();
  } catch (error) {
    if (error instanceof CtrkitError && error.code === "invalid-input") return undefined;
    throw error;
  }
}

function pouchOf(pouch: number): Pouch {
  return POUCHES[memberOf(ENUMS.Pouch, pouch)];
}

function itemAt(session: Session, pouch: Pouch, slot: number): number {
  const { length } = readPouch(session.save, pouch);
  if (length === 0) return 0;
  const { item } = readBagSlot(session.save, pouch, slot);
  if (slot >= length) {
    const message = `The pouch ends at slot ${length - 1}, so slot ${slot} is whatever follows it in the save.`;
    session.warn("past-pouch", message, { fields: { pouch, slot, length } });
  }
  return item;
}

function injectCard(session: Session, data: number, type: number, slot: number, alternate: number): void {
  const { save, memory } = session;
  const sizes = WONDER_CARD_SIZES[save.format];
  if (kindOf(type) !== save.format || sizes.length === 0) {
    const message = `The card is skipped: ${save.title} takes none of ${memberOf(ENUMS.Generation, type)}.`;
    return session.warn("card-skipped", message, { fields: { generation: type } });
  }
  // Of a .wc4, PKSM stores only the gift at its start.
  const size = alternate && save.generation > 4 ? sizes.at(-1)! : sizes[0]!;
  addWonderCard(save, memory.bytes(data, size), slot, { random: session.random, date: today(session) });
}

function fullPp(_: Session, generation: number, move: number, ppUps: number): number {
  const kind = kindOf(generation);
  // PKSM answers for a later move too, by the latest generation's value.
  const pp =
    unlessInvalid(() => maxPp(typeof kind === "number" ? "pk3" : kind, move)) ??
    unlessInvalid(() => maxPp("pk8", move)) ??
    0;
  // The Game Boy has six bits for PP.
  const step = Math.min(Math.floor(pp / 5), typeof kind === "number" ? 7 : 8);
  return (pp + step * (ppUps & 0xff)) & 0xff;
}

function formName(session: Session, version: number, species: number, form: number): number {
  const game = (Object.keys(VERSIONS) as Game[]).find((each) => VERSIONS[each].includes(version));
  return session.constant(formNames(game ?? "USUM", species)[form] ?? "");
}

function getValue(session: Session, field: number, ...extras: number[]): number {
  const { save, memory } = session;
  const name = memberOf(ENUMS.SAV_Field, field);
  const { trainer } = save;
  if (name === "SAV_OT_NAME") return memory.allocateString(trainer.name);
  if (name === "SAV_BP" && trainer.coins !== undefined) return trainer.coins;
  if (name !== "SAV_ITEM") return trainer[TRAINER_FIELDS[name]] ?? 0;
  return itemAt(session, pouchOf(extras[0]!), extras[1]!);
}

function getMax({ save, options }: Session, field: number, ...extras: number[]): number {
  const name = memberOf(maxFieldsOf(options.api), field);
  switch (name) {
    case "MAX_SLOTS":
      return save.boxes.slotCount;
    case "MAX_BOXES":
      return save.boxes.count;
    case "MAX_WONDER_CARDS":
      // Let's Go stores no cards, and PKSM says 1.
      return save.game === "LGPE" ? 1 : wonderCardSlots(save).length;
    case "MAX_FORM":
      return formCount(save.game, extras[0]!);
    case "MAX_IN_POUCH":
      return readPouch(save, pouchOf(extras[0]!)).length;
    default:
      return lastAvailable(save.game, subjectOf(name));
  }
}

export const GAME_DATA = defineGroup({
  title: "The trainer and the game",
  steps: 300,
  functions: [
    {
      prototype: "int sav_get_value(enum SAV_Field field, ...)",
      summary:
        "SAV_OT_NAME gives a string to free. SAV_ITEM takes a pouch and a slot. As in PKSM, SAV_BP gives coins in " +
        "Generation 4, and what a game lacks is 0.",
      fields: { names: () => ENUMS.SAV_Field, extras: (field) => (field === "SAV_ITEM" ? 2 : 0) },
      run: getValue,
    },
    {
      prototype: "int sav_get_max(enum SAV_MaxField field, ...)",
      summary: "MAX_FORM takes a species, and MAX_IN_POUCH a pouch.",
      fields: { names: maxFieldsOf, extras: (field) => (field === "MAX_FORM" || field === "MAX_IN_POUCH" ? 1 : 0) },
      run: getMax,
    },
    {
      prototype: "int sav_check_value(enum SAV_CheckValue field, int value)",
      summary:
        "Whether the game has that species, move, item, ability or ball. Generation 3's items go by its own numbers here.",
      run: ({ save }, field, value) => isAvailable(save.game, subjectOf(memberOf(ENUMS.SAV_CheckValue, field)), value),
    },
    {
      prototype: "int sav_wcx_free_slot(void)",
      summary: "The first empty slot for a wonder card, or the last if all are taken.",
      run: ({ save }) => {
        const taken = wonderCardSlots(save);
        return taken.includes(false) ? taken.indexOf(false) : save.game === "LGPE" ? 0 : taken.length - 1;
      },
    },
    {
      prototype: "void sav_inject_wcx(char* data, enum Generation type, int slot, int alternateFormat)",
      summary:
        "Stores a .pgt, .pgf, .wc6, .wc7 or .wb7, or with `alternateFormat` a .wc4 or a full card. Let's Go gets the " +
        "gift at once. A card of another generation is skipped with a warning.",
      steps: 10_000,
      run: injectCard,
    },
    {
      prototype: "int max_pp(enum Generation gen, int move, int ppUps)",
      summary: "A move's full PP, or 0 for an unknown move.",
      run: fullPp,
    },
    {
      prototype: "char* i18n_species(int species)",
      summary: "The species' name, always in English, and empty if unknown. Do not free it.",
      run: (session, species) => session.constant(unlessInvalid(() => speciesName(species & 0xffff)) ?? ""),
    },
    {
      prototype: "char* i18n_form(int gameVersion, int species, int form)",
      summary: "The same for a form of a game up to Let's Go.",
      run: formName,
    },
  ],
});
