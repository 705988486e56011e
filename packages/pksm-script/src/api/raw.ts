import { hex, viewOf } from "@ctrkit/core";
import { decodeGameText, encodeGameText } from "@ctrkit/pksm-save";
import type { Session } from "./session.ts";
import { defineGroup, scriptError, type ApiFunction } from "./table.ts";

function bytesAt({ save }: Session, offset: number, size: number): Uint8Array {
  if (offset >= 0 && offset + size <= save.size) return save.bytes.subarray(offset, offset + size);
  const place = (offset < 0 ? "-" : "") + hex(Math.abs(offset));
  throw scriptError(`Out of bounds: ${hex(size)} bytes at ${place}, in a save of ${hex(save.size)} bytes.`);
}

function viewAt(session: Session, offset: number, size: number): DataView {
  return viewOf(bytesAt(session, offset, size));
}

function getString(session: Session, offset: number, codepoints: number): number {
  return session.memory.allocateString(decodeGameText(bytesAt(session, offset, codepoints * 2), session.save.format));
}

function setString(session: Session, string: number, offset: number, codepoints: number): void {
  const target = bytesAt(session, offset, codepoints * 2);
  if (codepoints > 0) target.set(encodeGameText(session.memory.readString(string), session.save.format, codepoints));
}

const SIZES = { Uint8: 1, Int16: 2, Int32: 4 };

function numberRows(name: string, type: string, kind: keyof typeof SIZES, summary: string): ApiFunction[] {
  return [
    {
      prototype: `${type} sav_get_${name}(int off1, int off2)`,
      summary,
      run: (session, off1, off2) => viewAt(session, off1 + off2, SIZES[kind])[`get${kind}`](0, true),
    },
    {
      prototype: `void sav_set_${name}(${type} data, int off1, int off2)`,
      summary: `Writes ${SIZES[kind] * 8} bits.`,
      run: (session, data, off1, off2) => viewAt(session, off1 + off2, SIZES[kind])[`set${kind}`](0, data, true),
    },
  ];
}

const GET_STRING = "Reads the game's text as UTF-8. Free it.";
const SET_STRING = "Writes text, cut to `codepoints` with its terminator, and fills the rest with zeros.";

export const RAW_ACCESS = defineGroup({
  title: "The save's bytes",
  steps: 50,
  introduction: "The place is `off1 + off2`. One outside the save stops the script.",
  functions: [
    {
      prototype: "int sav_gbo(void)",
      summary: "Where Generation 4's active general block starts. 0 in later games.",
      run: ({ save }) => save.generalOffset,
    },
    {
      prototype: "int sav_sbo(void)",
      summary: "The same for the storage block.",
      run: ({ save }) => save.storageOffset,
    },
    {
      prototype: "int sav_get_bit(int off1, int off2, int bit)",
      summary: "Reads a bit, from 0 to 7, of a byte.",
      run: (session, off1, off2, bit) => (viewAt(session, off1 + off2, 1).getUint8(0) >> (bit & 7)) & 1,
    },
    {
      prototype: "void sav_set_bit(int bitVal, int off1, int off2, int bit)",
      summary: "Writes a bit.",
      run: (session, value, off1, off2, bit) => {
        const [byte, mask] = [bytesAt(session, off1 + off2, 1), 1 << (bit & 7)];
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
      run: (session, out, size, off1, off2) => session.memory.bytes(out, size).set(bytesAt(session, off1 + off2, size)),
    },
    {
      prototype: "void sav_set_data(char* data, unsigned int size, int off1, int off2)",
      steps: 5000,
      summary: "Copies bytes into the save.",
      run: (session, data, size, off1, off2) =>
        bytesAt(session, off1 + off2, size).set(session.memory.bytes(data, size)),
    },
    {
      prototype: "char* sav_get_string(int off1, int off2, unsigned int codepoints)",
      only: "current",
      summary: GET_STRING,
      run: (session, off1, off2, codepoints) => getString(session, off1 + off2, codepoints),
    },
    {
      prototype: "void sav_set_string(char* string, int off1, int off2, unsigned int codepoints)",
      only: "current",
      summary: SET_STRING,
      run: (session, string, off1, off2, codepoints) => setString(session, string, off1 + off2, codepoints),
    },
    {
      prototype: "char* sav_get_string(unsigned int offset, unsigned int codepoints)",
      only: "2019",
      summary: GET_STRING,
      run: getString,
    },
    {
      prototype: "void sav_set_string(char* string, unsigned int offset, unsigned int codepoints)",
      only: "2019",
      summary: SET_STRING,
      run: setString,
    },
  ],
});
