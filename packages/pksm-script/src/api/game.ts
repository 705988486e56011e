import {
  formCount,
  isAvailable,
  lastAvailable,
  maxPp,
  readPouch,
  speciesName,
  wonderCardSlots,
  type BagSlot,
  type Pouch,
  type Save,
  type Trainer,
  type ValueKind,
} from "@ctrkit/pksm-save";
import { ENUMS, formatOf, MAX_FIELDS_2019, memberOf, type Member } from "./enums.ts";
import type { Session } from "./session.ts";
import { checkExtras, checkIndex, defineGroup } from "./table.ts";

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
function kindOf(member: string): ValueKind {
  return member.slice(member.lastIndexOf("_") + 1).toLowerCase() as ValueKind;
}

function pouchOf(save: Save, pouch: number): BagSlot[] {
  return readPouch(save, POUCHES[memberOf(ENUMS.Pouch, pouch)]);
}

function getValue({ save, memory }: Session, field: number, ...extras: number[]): number {
  const name = memberOf(ENUMS.SAV_Field, field);
  checkExtras(name, extras, name === "SAV_ITEM" ? 2 : 0);
  const { trainer } = save;
  if (name === "SAV_OT_NAME") return memory.allocateString(trainer.name);
  if (name === "SAV_BP" && trainer.coins !== undefined) return trainer.coins;
  if (name !== "SAV_ITEM") return trainer[TRAINER_FIELDS[name]] ?? 0;
  const [slots, slot] = [pouchOf(save, extras[0]!), extras[1]!];
  if (slots.length === 0) return 0;
  checkIndex("slot", slot, slots.length);
  return slots[slot]!.item;
}

function getMax({ save, options }: Session, field: number, ...extras: number[]): number {
  const name = memberOf(options.api === "2019" ? MAX_FIELDS_2019 : ENUMS.SAV_MaxField, field);
  checkExtras(name, extras, name === "MAX_FORM" || name === "MAX_IN_POUCH" ? 1 : 0);
  switch (name) {
    case "MAX_SLOTS":
      return save.boxes.slotCount;
    case "MAX_BOXES":
      return save.boxes.count;
    case "MAX_WONDER_CARDS":
      // Let's Go stores no cards, and PKSM says 1.
      return Math.max(1, wonderCardSlots(save).length);
    case "MAX_FORM":
      return formCount(save.game, extras[0]!);
    case "MAX_IN_POUCH":
      return pouchOf(save, extras[0]!).length;
    default:
      return lastAvailable(save.game, kindOf(name));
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
      run: getValue,
    },
    {
      prototype: "int sav_get_max(enum SAV_MaxField field, ...)",
      summary: "MAX_FORM takes a species, and MAX_IN_POUCH a pouch.",
      run: getMax,
    },
    {
      prototype: "int sav_check_value(enum SAV_CheckValue field, int value)",
      summary: "Whether the game has that species, move, item, ability or ball.",
      run: ({ save }, field, value) => isAvailable(save.game, kindOf(memberOf(ENUMS.SAV_CheckValue, field)), value),
    },
    {
      prototype: "int sav_wcx_free_slot(void)",
      summary: "The first empty slot for a wonder card, or the last if all are taken.",
      run: ({ save }) => {
        const taken = wonderCardSlots(save);
        return taken.includes(false) ? taken.indexOf(false) : Math.max(0, taken.length - 1);
      },
    },
    {
      prototype: "void sav_inject_wcx(char* data, enum Generation type, int slot, int alternateFormat)",
      lacks: "injecting wonder cards",
    },
    {
      prototype: "int max_pp(enum Generation gen, int move, int ppUps)",
      summary: "A move's full PP.",
      run: (_, gen, move, ppUps) => maxPp(formatOf(gen), move, ppUps),
    },
    {
      prototype: "char* i18n_species(int species)",
      summary: "The species' name, always in English. Do not free it.",
      run: (session, species) => session.constant(speciesName(species)),
    },
    { prototype: "char* i18n_form(int gameVersion, int species, int form)", lacks: "the names of forms" },
  ],
});
