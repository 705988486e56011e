import { SLOTS_PER_BOX } from "../session/bank.ts";
import { readInts } from "./memory.ts";
import type { Session } from "../session/session.ts";
import { scriptError } from "../session/errors.ts";
import { defineGroup } from "./table.ts";

const INT_MAX = 0x7fffffff;
const PKX_STRUCT_SIZE = 8;

const show = ({ memory, prompts }: Session, text: number): void => prompts.message(memory.readString(text));

function menu({ memory, prompts }: Session, question: number, options: number, labels: number): number {
  if (options <= 0) throw scriptError(`The menu has ${options} entries, so nothing can be chosen.`);
  const texts = readInts(memory, labels, options).map((label) => memory.readString(label));
  return prompts.menu(memory.readString(question), texts)!;
}

function keyboard(session: Session, out: number, hint: number, maxChars: number): void {
  const { memory, prompts } = session;
  if (maxChars < 2) throw scriptError(`maxChars is ${maxChars}, which leaves no room for a character and the NUL.`);
  const room = memory.available(out);
  if (room < maxChars * 3) {
    session.warn(
      "small-buffer",
      `PKSM writes up to 3 * maxChars = ${maxChars * 3} bytes, and the buffer holds only ${room}.`,
      { fields: { needed: maxChars * 3, room } },
    );
  }
  for (;;) {
    const text = prompts.text(memory.readString(hint), { maxLength: maxChars - 1 })!;
    if (text.trim() !== "") return memory.writeString(out, text);
    prompts.message("The console's keyboard does not accept blank text.");
  }
}

function chooseSlot(session: Session): [fromBank: number, box: number, slot: number] | undefined {
  const { prompts } = session;
  const fromBank = prompts.menu("Choose a slot. Where is it?", ["Save", "Bank"], { cancellable: true });
  if (fromBank === undefined) return undefined;
  const slots = fromBank ? session.banks.current.boxCount * SLOTS_PER_BOX : session.save.boxes.slotCount;
  const box = prompts.number("Which box, counted from 0?", { most: Math.ceil(slots / SLOTS_PER_BOX) - 1 });
  const most = Math.min(SLOTS_PER_BOX, slots - box * SLOTS_PER_BOX) - 1;
  return [fromBank, box, prompts.number("Which slot, counted from 0?", { most })];
}

export const PROMPTS = defineGroup({
  title: "Prompts",
  steps: 5000,
  introduction: "Each entry says what it takes from `--answers`.",
  functions: [
    { prototype: "void gui_warn(char* warning)", summary: "Shows text. No answer.", run: show },
    { prototype: "void gui_splash(char* notification)", summary: "Shows text. No answer.", run: show },
    {
      prototype: "int gui_choice(char* message)",
      summary: "1 for yes (A), 0 for no (B).",
      run: ({ memory, prompts }, text) => prompts.choice(memory.readString(text)),
    },
    {
      prototype: "int gui_menu_10x2(char* question, int options, char** labels)",
      summary: "An index from 0, or a label.",
      run: menu,
    },
    {
      prototype: "int gui_menu_20x2(char* question, int options, char** labels)",
      summary: "The same, under its older name.",
      run: menu,
    },
    {
      prototype:
        "int gui_menu_6x5(char* question, int options, char** labels, struct pkx* pokemon, enum Generation generation)",
      summary: "An index from 0, or a label. No sprites are shown.",
      run: (session, question, options, labels, pokemon) => {
        // The console reads an entry for each label, so a short array has to fail here too.
        if (options > 0) session.memory.bytes(pokemon, options * PKX_STRUCT_SIZE);
        return menu(session, question, options, labels);
      },
    },
    {
      prototype: "void gui_numpad(unsigned int* out, char* hint, int maxDigits)",
      summary: "A number of at most `maxDigits` digits.",
      run: ({ memory, prompts }, out, hint, maxDigits) => {
        if (maxDigits < 1) throw scriptError(`maxDigits is ${maxDigits}, so no number can be entered.`);
        memory.writeInt(out, prompts.number(memory.readString(hint), { most: Math.min(10 ** maxDigits - 1, INT_MAX) }));
      },
    },
    {
      prototype: "void gui_keyboard(char* out, char* hint, int maxChars)",
      summary: "Text of fewer than `maxChars` characters. `out` needs 3 * `maxChars` bytes on the console.",
      run: keyboard,
    },
    {
      prototype: "int gui_boxes(int* fromStorage, int* box, int* slot, int doCrypt)",
      summary: 'Three answers: "Save" or "Bank", the box and the slot, from 0. Or `null` alone, which gives -1.',
      run: (session, fromStorage, box, slot, doCrypt) => {
        const chosen = chooseSlot(session);
        const values = chosen ?? [0, -1, -2];
        [fromStorage, box, slot].forEach((address, index) => session.memory.writeInt(address, values[index]!));
        if (doCrypt) session.save.boxes.encrypt();
        return chosen ? 0 : -1;
      },
    },
  ],
});
