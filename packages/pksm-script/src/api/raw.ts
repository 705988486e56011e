import { hex, viewOf } from "@ctrkit/core";
import { decodeGameText, LANGUAGES, SECTION_SIZE, writeGameText, type Save } from "@ctrkit/pksm-save";
import { isInOlderSlot } from "../patch/pin.ts";
import { checkIndex, scriptError } from "../session/errors.ts";
import type { Session } from "../session/session.ts";
import { unlessInvalid } from "./game.ts";
import { defineGroup, type ApiFunction } from "./table.ts";

/** As `off1` in Generation 3, it makes `off2` count from the start of the file. */
const WHOLE_FILE = -1;
const HALF = 0x40000;

type Use = "read" | "write";

function offsetOf(session: Session, off1: number, off2: number, size: number): number {
  const { sections, size: saveSize } = session.save;
  if (sections.length === 0) return off1 + off2;
  if (off1 === WHOLE_FILE) return off2;
  checkIndex("section", off1, sections.length);
  const offset = sections[off1]! + off2;
  if ((off2 < 0 || off2 + size > SECTION_SIZE) && offset >= 0 && offset + size <= saveSize) {
    const message = `The bytes at ${signedHex(off2)} reach outside section ${off1}. What is there changes with every save.`;
    session.warn("past-section", message, { fields: { section: off1, offset: off2 } });
  }
  return offset;
}

function signedHex(value: number): string {
  return (value < 0 ? "-" : "") + hex(Math.abs(value));
}

/** Generation 4 saves to the two halves of its file in turn, so a fixed offset is right on every other save. */
function checkHalf(session: Session, off1: number, off2: number, use: Use): void {
  const offset = off1 + off2;
  const inHalf = offset % HALF;
  const block = session.save
    .checksummedRanges()
    .find(({ scriptOffset, size }) => inHalf >= scriptOffset && inHalf < scriptOffset + size);
  if (!block) return;
  const half = block.scriptOffset === 0 ? "generalOffset" : "storageOffset";
  const isActive = session.save[half] === offset - inHalf;
  const isFixed = session.fixedPlaces.has(`${off1},${off2}`);
  if (isActive && !isFixed && (use === "read" || session.knownHalves.has(half))) return;
  const where = isActive ? "In every other save this is" : "This is";
  const call = half === "generalOffset" ? "sav_gbo()" : "sav_sbo()";
  session.warn(
    "older-copy",
    `${where} the older copy of the ${block.name}, which the game ignores. Add ${call} to the offset.`,
  );
}

function bytesAt(session: Session, off1: number, off2: number, size: number, use: Use): Uint8Array {
  const { save } = session;
  const offset = offsetOf(session, off1, off2, size);
  if (save.generation === 4 && offset < save.size) checkHalf(session, off1, off2, use);
  if (save.generation === 3 && use === "write" && off1 === WHOLE_FILE && isInOlderSlot(save, offset, size))
    session.warn(
      "older-copy",
      "This is the older slot, which the game ignores. Give a section's number in place of -1.",
    );
  if (offset >= 0 && offset + size <= save.size) return save.bytes.subarray(offset, offset + size);
  const message = `Out of bounds: ${hex(size)} bytes at ${signedHex(offset)}, in a save of ${hex(save.size)} bytes.`;
  // Leaving out the part that lies inside would give a save that the console does not.
  if (size > save.size || (offset < save.size && offset + size > 0))
    throw scriptError(message, { fields: { offset, size } });
  session.tolerate("out-of-bounds", message, { offset, size });
  return new Uint8Array(size);
}

function textAt(session: Session, off1: number, off2: number, codepoints: number, use: Use): Uint8Array {
  return bytesAt(session, off1, off2, codepoints * (session.save.generation === 3 ? 1 : 2), use);
}

function getString(session: Session, off1: number, off2: number, codepoints: number): number {
  const { memory, save } = session;
  const japanese = save.trainer.language === LANGUAGES.japanese;
  return memory.allocateString(
    decodeGameText(textAt(session, off1, off2, codepoints, "read"), save.format, { japanese }),
  );
}

function setString(session: Session, string: number, off1: number, off2: number, codepoints: number): void {
  const { format, trainer } = session.save;
  const field = textAt(session, off1, off2, codepoints, "write");
  const text = session.memory.readString(string);
  const options = { japanese: trainer.language === LANGUAGES.japanese, keepPadding: format === "pk4" };
  if (unlessInvalid(() => (writeGameText(field, text, format, options), true))) return;
  writeGameText(field, text, format, { ...options, cut: true });
  const stored = decodeGameText(field, format, options);
  const message = `The game lacks a character of ${JSON.stringify(text)}, so it reads back as ${JSON.stringify(stored)}.`;
  session.warn("value-cut", message, { fields: { value: text, stored } });
}

function halfOf(session: Session, block: "generalOffset" | "storageOffset"): number {
  session.knownHalves.add(block);
  return session.save[block];
}

const startOfFile = ({ generation }: Save): number => (generation === 3 ? WHOLE_FILE : 0);

const SIZES = { Uint8: 1, Int16: 2, Int32: 4 };

function numberRows(name: string, type: string, kind: keyof typeof SIZES, summary: string): ApiFunction[] {
  return [
    {
      prototype: `${type} sav_get_${name}(int off1, int off2)`,
      summary,
      run: (session, off1, off2) => viewOf(bytesAt(session, off1, off2, SIZES[kind], "read"))[`get${kind}`](0, true),
    },
    {
      prototype: `void sav_set_${name}(${type} data, int off1, int off2)`,
      summary: `Writes ${SIZES[kind] * 8} bits.`,
      run: (session, data, off1, off2) =>
        viewOf(bytesAt(session, off1, off2, SIZES[kind], "write"))[`set${kind}`](0, data, true),
    },
  ];
}

const GET_STRING = "Reads the game's text as UTF-8. Free it.";
const SET_STRING =
  "Writes text, cut to `codepoints` with its terminator, and from Generation 5 on fills the rest with zeros.";

export const RAW_ACCESS = defineGroup({
  title: "The save's bytes",
  steps: 50,
  introduction:
    "The place is `off1 + off2`. In Generation 3, `off1` is a section's number and `off2` the place in it, or -1 for the " +
    "whole file. Generation 5's Mystery Gift album is decrypted. A place outside the save stops the script, unless it is " +
    "run with `--keep-going`.",
  functions: [
    {
      prototype: "int sav_gbo(void)",
      summary: "Where Generation 4's active general block starts. 0 in other games.",
      run: (session) => halfOf(session, "generalOffset"),
    },
    {
      prototype: "int sav_sbo(void)",
      summary: "The same for the storage block.",
      run: (session) => halfOf(session, "storageOffset"),
    },
    {
      prototype: "int sav_get_bit(int off1, int off2, int bit)",
      summary: "Reads a bit, from 0 to 7, of a byte.",
      run: (session, off1, off2, bit) => (bytesAt(session, off1, off2, 1, "read")[0]! >> (bit & 7)) & 1,
    },
    {
      prototype: "void sav_set_bit(int bitVal, int off1, int off2, int bit)",
      summary: "Writes a bit.",
      run: (session, value, off1, off2, bit) => {
        const byte = bytesAt(session, off1, off2, 1, "write");
        const mask = 1 << (bit & 7);
        byte[0] = value ? byte[0]! | mask : byte[0]! & ~mask;
      },
    },
    ...numberRows("byte", "char", "Uint8", "Reads a byte. `char` is unsigned."),
    ...numberRows("short", "short", "Int16", "Reads 16 bits. From 0x8000 up the result is negative."),
    ...numberRows("int", "int", "Int32", "Reads 32 bits."),
    {
      prototype: "void sav_get_data(char* dataOut, unsigned int size, int off1, int off2)",
      steps: 5000,
      summary: "Copies bytes out of the save.",
      run: (session, out, size, off1, off2) =>
        session.memory.bytes(out, size).set(bytesAt(session, off1, off2, size, "read")),
    },
    {
      prototype: "void sav_set_data(char* data, unsigned int size, int off1, int off2)",
      steps: 5000,
      summary: "Copies bytes into the save.",
      run: (session, data, size, off1, off2) =>
        bytesAt(session, off1, off2, size, "write").set(session.memory.bytes(data, size)),
    },
    {
      prototype: "char* sav_get_string(int off1, int off2, unsigned int codepoints)",
      only: "current",
      summary: GET_STRING,
      run: getString,
    },
    {
      prototype: "void sav_set_string(char* string, int off1, int off2, unsigned int codepoints)",
      only: "current",
      summary: SET_STRING,
      run: setString,
    },
    {
      prototype: "char* sav_get_string(unsigned int offset, unsigned int codepoints)",
      only: "2019",
      summary: GET_STRING,
      run: (session, offset, codepoints) => getString(session, startOfFile(session.save), offset, codepoints),
    },
    {
      prototype: "void sav_set_string(char* string, unsigned int offset, unsigned int codepoints)",
      only: "2019",
      summary: SET_STRING,
      run: (session, string, offset, codepoints) =>
        setString(session, string, startOfFile(session.save), offset, codepoints),
    },
  ],
});

/** The `off1,off2` of a call of which only some arguments may be known, if both are. */
export function fixedPlaceOf(name: string, args: readonly (number | undefined)[]): string | undefined {
  const row = RAW_ACCESS.functions.find(({ prototype }) => prototype.includes(` ${name}(`));
  const at = row?.prototype.split(",").findIndex((parameter) => parameter.endsWith("off1")) ?? -1;
  const place = at < 0 ? [] : args.slice(at, at + 2);
  return place.length === 2 && !place.includes(undefined) ? place.join() : undefined;
}
