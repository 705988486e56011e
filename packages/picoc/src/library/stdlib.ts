import { fault } from "../runtime/execution.ts";
import { noteUnknown } from "../runtime/leftovers.ts";
import { byteString } from "../runtime/memory.ts";
import type { Process } from "../runtime/process.ts";
import { failWith } from "./errno.ts";
import { NULL_MACRO, unsupported, type Header } from "./header.ts";
import { parseInteger, parseReal, type Parsed } from "./numbers.ts";

/** Parses the string at `text`, and stores where the number ends if `end` is not NULL. */
function parseAt<T>({ memory }: Process, text: number, end: number, parse: (text: string) => Parsed<T>): T {
  const { value, length } = parse(byteString(memory.stringBytes(text)));
  if (end !== 0) memory.writeInt(end, text + length);
  return value;
}

/** `strtol` and its kin, which give the nearest value to one that is out of range. */
function toInteger(process: Process, text: number, end: number, base: number, bits: bigint, signed: boolean): bigint {
  if (base < 0 || base === 1 || base > 36) return failWith(process, "EINVAL", 0n);
  const value = parseAt(process, text, end, (digits) => parseInteger(digits, base));
  const most = (1n << (signed ? bits - 1n : bits)) - 1n;
  const least = signed ? -most - 1n : -most;
  return value >= least && value <= most ? value : failWith(process, "ERANGE", signed && value < 0n ? least : most);
}

const PCG_MULTIPLIER = 6364136223846793005n;
const PCG_INCREMENT = 1442695040888963407n;

function advance(state: bigint): bigint {
  return BigInt.asUintN(64, state * PCG_MULTIPLIER + PCG_INCREMENT);
}

function seeded(seed: number): bigint {
  return advance(BigInt(seed >>> 0) + PCG_INCREMENT);
}

function generator({ options }: Process): { state: bigint } {
  return { state: seeded(options.seed ?? 1) };
}

/** The top 31 bits of PCG32 on its default stream, so that a seed gives the numbers that it gives in PKSM. */
function random(process: Process): number {
  const pcg = process.state(generator);
  const { state } = pcg;
  pcg.state = advance(state);
  const bits = Number(BigInt.asUintN(32, ((state >> 18n) ^ state) >> 27n));
  const turn = Number(state >> 59n);
  return ((bits >>> turn) | (bits << -turn)) >>> 1;
}

function malloc({ memory, space, options }: Process, size: number): number {
  const address = memory.allocate(size);
  if (options.watchConsole) noteUnknown(space.blockOf(address)!);
  return address;
}

export const stdlib: Header = {
  name: "stdlib.h",
  declarations: NULL_MACRO,
  functions: {
    "void* malloc(int size)": malloc,
    "void* calloc(int count, int size)": ({ memory }, count, size) => memory.allocate(count * size),
    "void* realloc(void* block, int size)": ({ memory, space }, old, size) => {
      if (old === 0) return memory.allocate(size);
      const kept = Math.min(size, space.heapBlock(old, "realloc").size);
      // The block always moves, so a pointer to the old one is always caught.
      const block = size === 0 ? 0 : memory.allocate(size);
      memory.bytes(block, kept).set(memory.bytes(old, kept));
      memory.free(old);
      return block;
    },
    "void free(void* block)": ({ memory }, block) => memory.free(block),
    "int atoi(char* text)": (process, text) => toInteger(process, text, 0, 10, 32n, true),
    "int atol(char* text)": (process, text) => toInteger(process, text, 0, 10, 32n, true),
    "int strtol(char* text, char** end, int base)": (process, text, end, base) =>
      toInteger(process, text, end, base, 32n, true),
    "int strtoul(char* text, char** end, int base)": (process, text, end, base) =>
      toInteger(process, text, end, base, 32n, false),
    "double atof(char* text)": (process, text) => parseAt(process, text, 0, parseReal),
    "double strtod(char* text, char** end)": (process, text, end) => parseAt(process, text, end, parseReal),
    "int rand(void)": random,
    "void srand(int seed)": (process, seed) => void (process.state(generator).state = seeded(seed)),
    "int abs(int value)": (_, value) => Math.abs(value),
    "int labs(int value)": (_, value) => Math.abs(value),
    "void exit(int code)": ({ exit }, code) => exit(code),
    "void abort(void)": () => {
      throw fault("the program called abort.");
    },
    // A program has no environment.
    "char* getenv(char* name)": ({ memory }, name) => void memory.stringBytes(name),
    ...unsupported("int system(char* command)"),
  },
};

/** A C comparison function, callable from the library. */
function comparer(process: Process, pointer: number): (left: number, right: number) => number {
  const { execution } = process;
  const { site } = execution;
  const compare = process.functionAt(pointer, "i,i:i", site);
  return (left, right) => {
    const order = Number(compare(site, left, right));
    execution.site = site;
    return order;
  };
}

export const stdlibExtras: Header = {
  name: "stdlib.h",
  extra: true,
  declarations: "enum { EXIT_SUCCESS, EXIT_FAILURE, RAND_MAX = 0x7FFFFFFF };",
  functions: {
    "long long strtoll(char* text, char** end, int base)": (process, text, end, base) =>
      toInteger(process, text, end, base, 64n, true),
    "unsigned long long strtoull(char* text, char** end, int base)": (process, text, end, base) =>
      toInteger(process, text, end, base, 64n, false),
    "void qsort(void* items, int count, int size, int (*compare)(void*, void*))": (
      process,
      items,
      count,
      size,
      compare,
    ) => {
      const before = process.memory.bytes(items, count * size).slice();
      if (count <= 0 || size <= 0) return;
      const order = Array.from({ length: count }, (_, index) => items + index * size).sort(comparer(process, compare));
      const after = process.memory.bytes(items, count * size);
      order.forEach((item, index) => after.set(before.subarray(item - items, item - items + size), index * size));
    },
    "void* bsearch(void* key, void* items, int count, int size, int (*compare)(void*, void*))": (
      process,
      key,
      items,
      count,
      size,
      pointer,
    ) => {
      const compare = comparer(process, pointer);
      for (let [low, high] = [0, count]; low < high;) {
        const middle = (low + high) >>> 1;
        const item = process.space.move(items, middle * size);
        const order = compare(key, item);
        if (order === 0) return item;
        [low, high] = order < 0 ? [low, middle] : [middle + 1, high];
      }
      return 0;
    },
  },
};
