import { CtrkitError } from "@ctrkit/core";
import { giveBytes } from "./memory.ts";
import type { Session } from "./session.ts";
import { defineGroup } from "./table.ts";

function toUtf16({ memory }: Session, data: number): number {
  const text = memory.readString(data);
  const address = memory.allocate(text.length * 2 + 2);
  const view = memory.view(address, text.length * 2);
  for (let i = 0; i < text.length; i++) view.setUint16(i * 2, text.charCodeAt(i), true);
  return address;
}

function fromUtf16({ memory }: Session, data: number): number {
  let size = 0;
  while (memory.view(data, size + 2).getUint16(size, true) !== 0) size += 2;
  return memory.allocateString(new TextDecoder("utf-16le", { ignoreBOM: true }).decode(memory.bytes(data, size)));
}

function latin1(data: Uint8Array): string {
  return Array.from(data, (byte) => String.fromCharCode(byte)).join("");
}

function decodeBase64(text: string): Uint8Array {
  try {
    return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  } catch {
    throw new CtrkitError("script", `The text that starts "${text.slice(0, 20)}" is not Base64.`);
  }
}

export const TEXT = defineGroup({
  title: "Text and encodings",
  steps: 1000,
  functions: [
    { prototype: "char* utf8_to_ucs2(char* data)", only: "current", summary: "To UTF-16. Free it.", run: toUtf16 },
    { prototype: "char* ucs2_to_utf8(char* data)", only: "current", summary: "From UTF-16. Free it.", run: fromUtf16 },
    { prototype: "char* utf8_to_utf16(char* data)", only: "2019", summary: "To UTF-16. Free it.", run: toUtf16 },
    { prototype: "char* utf16_to_utf8(char* data)", only: "2019", summary: "From UTF-16. Free it.", run: fromUtf16 },
    {
      prototype: "void base64_decode(unsigned char** out, int* outSize, char* data, int size)",
      summary: "Decodes `size` characters. Free `*out`.",
      run: ({ memory }, out, outSize, data, size) => {
        const decoded = decodeBase64(latin1(memory.bytes(data, size)));
        memory.writeInt(out, giveBytes(memory, decoded));
        memory.writeInt(outSize, decoded.length);
      },
    },
    {
      prototype: "void base64_encode(char** out, int* outSize, unsigned char* data, int size)",
      summary: "Encodes `size` bytes. Free `*out`.",
      run: ({ memory }, out, outSize, data, size) => {
        const encoded = btoa(latin1(memory.bytes(data, size)));
        memory.writeInt(out, memory.allocateString(encoded));
        memory.writeInt(outSize, encoded.length);
      },
    },
    { prototype: "int bz2_compress(unsigned char** out, int* outSize, unsigned char* data, int size)", lacks: "bzip2" },
    {
      prototype: "int bz2_decompress(unsigned char** out, int* outSize, unsigned char* data, int size)",
      lacks: "bzip2",
    },
  ],
});
