import { byteString } from "../runtime/memory.ts";
import type { Process } from "../runtime/process.ts";
import { toLower } from "./ctype.ts";
import { describeError } from "./errno.ts";
import { NULL_MACRO, type Header, type LibraryFunction } from "./header.ts";

function difference(left: Uint8Array, right: Uint8Array, fold = (byte: number): number => byte): number {
  for (let at = 0; at < Math.max(left.length, right.length); at++) {
    const order = fold(left[at] ?? 0) - fold(right[at] ?? 0);
    if (order !== 0) return order;
  }
  return 0;
}

function comparison(fold?: (byte: number) => number): LibraryFunction {
  return ({ memory }, left, right, most = -1) =>
    difference(memory.stringBytes(left, most >>> 0), memory.stringBytes(right, most >>> 0), fold);
}

function pointerAt(start: number, index: number): number {
  return index < 0 ? 0 : start + index;
}

function finder(method: "indexOf" | "lastIndexOf"): LibraryFunction {
  return ({ memory }, text, character) => {
    const bytes = memory.stringBytes(text);
    return pointerAt(text, (character & 0xff) === 0 ? bytes.length : bytes[method](character & 0xff));
  };
}

/** How many characters at the start of `text` are in `set`, or are not. It reads no further than it must. */
function span({ memory, execution }: Process, text: number, set: number, inSet: boolean): number {
  const members = new Set(memory.stringBytes(set));
  for (let length = 0; ; length++) {
    const byte = memory.bytes(text + length, 1)[0]!;
    execution.spend(20);
    if (byte === 0 || members.has(byte) !== inSet) return length;
  }
}

function nextToken(process: Process, text: number, separators: number, saved: number): number {
  const { memory } = process;
  const rest = text || memory.readInt(saved);
  if (rest === 0) return 0;
  const start = rest + span(process, rest, separators, true);
  const end = start + span(process, start, separators, false);
  const separator = memory.bytes(end, 1);
  memory.writeInt(saved, separator[0] === 0 ? 0 : end + 1);
  separator[0] = 0;
  return end > start ? start : 0;
}

function tokenPosition({ memory }: Process): number {
  return memory.expose(new Uint8Array(4), "the state of strtok");
}

function errorBuffer({ memory }: Process): number {
  return memory.expose(new Uint8Array(64), "the result of strerror");
}

const move: LibraryFunction = ({ memory }, target, source, size) => {
  memory.bytes(target, size).set(memory.bytes(source, size));
  return target;
};

const append: LibraryFunction = ({ memory }, target, source, most = -1) => {
  memory.writeStringBytes(target + memory.stringBytes(target).length, memory.stringBytes(source, most >>> 0));
  return target;
};

const duplicate: LibraryFunction = ({ memory }, text, most = -1) => {
  const bytes = memory.stringBytes(text, most >>> 0);
  const copy = memory.allocate(bytes.length + 1);
  memory.writeStringBytes(copy, bytes);
  return copy;
};

export const string: Header = {
  name: "string.h",
  declarations: NULL_MACRO,
  functions: {
    "void* memcpy(void* target, void* source, int size)": move,
    "void* memmove(void* target, void* source, int size)": move,
    "void* memset(void* target, int value, int size)": ({ memory }, target, value, size) => {
      memory.bytes(target, size).fill(value);
      return target;
    },
    "int memcmp(void* left, void* right, int size)": ({ memory }, left, right, size) =>
      difference(memory.bytes(left, size), memory.bytes(right, size)),
    "void* memchr(char* start, int value, int size)": ({ memory }, start, value, size) =>
      pointerAt(start, memory.bytes(start, size).indexOf(value & 0xff)),
    "int strlen(char* text)": ({ memory }, text) => memory.stringBytes(text).length,
    "char* strcpy(char* target, char* source)": ({ memory }, target, source) => {
      memory.writeStringBytes(target, memory.stringBytes(source));
      return target;
    },
    "char* strncpy(char* target, char* source, int size)": ({ memory }, target, source, size) => {
      const room = memory.bytes(target, size);
      const bytes = memory.stringBytes(source, size);
      room.set(bytes);
      room.fill(0, bytes.length);
      return target;
    },
    "int strxfrm(char* target, char* source, int size)": ({ memory }, target, source, size) => {
      const bytes = memory.stringBytes(source);
      if (bytes.length < size) memory.writeStringBytes(target, bytes);
      return bytes.length;
    },
    "char* strcat(char* target, char* source)": append,
    "char* strncat(char* target, char* source, int most)": append,
    "char* strdup(char* text)": duplicate,
    "int strcmp(char* left, char* right)": comparison(),
    "int strcoll(char* left, char* right)": comparison(),
    "int strncmp(char* left, char* right, int most)": comparison(),
    "int strcasecmp(char* left, char* right)": comparison(toLower),
    "int strncasecmp(char* left, char* right, int most)": comparison(toLower),
    "char* strchr(char* text, int character)": finder("indexOf"),
    "char* index(char* text, int character)": finder("indexOf"),
    "char* strrchr(char* text, int character)": finder("lastIndexOf"),
    "char* rindex(char* text, int character)": finder("lastIndexOf"),
    "char* strstr(char* text, char* part)": ({ memory }, text, part) =>
      pointerAt(text, byteString(memory.stringBytes(text)).indexOf(byteString(memory.stringBytes(part)))),
    "int strspn(char* text, char* set)": (process, text, set) => span(process, text, set, true),
    "int strcspn(char* text, char* set)": (process, text, set) => span(process, text, set, false),
    "char* strpbrk(char* text, char* set)": (process, text, set) => {
      const found = text + span(process, text, set, false);
      return process.memory.bytes(found, 1)[0] === 0 ? 0 : found;
    },
    "char* strtok(char* text, char* separators)": (process, text, separators) =>
      nextToken(process, text, separators, process.state(tokenPosition)),
    "char* strtok_r(char* text, char* separators, char** saved)": nextToken,
    "char* strerror(int code)": (process, code) => {
      process.memory.writeString(process.state(errorBuffer), describeError(process, code));
      return process.state(errorBuffer);
    },
  },
};

export const stringExtras: Header = {
  name: "string.h",
  extra: true,
  functions: {
    "int strnlen(char* text, int most)": ({ memory }, text, most) => memory.stringBytes(text, most >>> 0).length,
    "char* strndup(char* text, int most)": duplicate,
  },
};
