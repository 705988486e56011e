import type { Diagnostic } from "@ctrkit/core";

/**
 * A header that the host offers to `#include`. Its names exist only after the program has included it.
 *
 * ```ts
 * const paint: HostHeader = {
 *   name: "paint.h",
 *   declarations: "enum Colour { RED, GREEN };",
 *   functions: {
 *     "int label(char* text, enum Colour colour)": ({ memory }, text, colour) => memory.readString(text).length + colour,
 *   },
 * };
 * ```
 */
export interface HostHeader {
  /** The name between the angle brackets or quotes. A standard header of the same name is extended, not replaced. */
  readonly name: string;
  /** C text with the header's enums, structs, typedefs and `#define`s. Structs have the 32-bit ARM layout. */
  readonly declarations?: string;
  /** Each function under its C prototype. One that is named like a standard function takes its place. */
  readonly functions?: Readonly<Record<string, HostFunction>>;
}

/**
 * The body of a host function. Arguments arrive converted to the prototype's types, followed by those for `...`.
 * A pointer is an address in `machine.memory`, with 0 for NULL, and so is a struct passed by value.
 * The result is converted to the prototype's return type; no result counts as 0.
 *
 * A `CtrkitError` thrown here stops the program as a `ProgramError` with the same code, at the line of the call.
 * Anything else that is thrown reaches the caller of `runC` as it is.
 */
export type HostFunction = (machine: Machine, ...args: number[]) => number | boolean | void;

export interface Machine {
  readonly memory: Memory;
  /** The calls in progress, innermost first. The first entry has the line that called the host function. */
  readonly callStack: () => StackFrame[];
  readonly exit: (code: number) => never;
}

export interface StackFrame {
  /** The C function, or `undefined` for code outside any function. */
  readonly functionName: string | undefined;
  readonly file: string;
  /** The line that is running, counted from 1. */
  readonly line: number;
}

/**
 * A program's memory. Addresses are below 2^31, so they survive a cast to `int`. Every access must lie within one
 * live block; otherwise it throws a `CtrkitError` with the code `script`.
 */
export interface Memory {
  /** The bytes at `address`, to read or to write. They are no copy: do not keep them after the host function returns. */
  bytes(address: number, length: number): Uint8Array;
  /** The same as `bytes`, as a `DataView`. The program is little-endian. */
  view(address: number, length: number): DataView;
  /** How many bytes lie between `address` and the end of its block. */
  available(address: number): number;
  /** Reads an `int`, an enum or a pointer. */
  readInt(address: number): number;
  writeInt(address: number, value: number): void;
  /** Reads a NUL-terminated string as UTF-8. */
  readString(address: number): string;
  /** Writes `text` as UTF-8, then a NUL. */
  writeString(address: number, text: string): void;
  /** A zeroed block, as from `calloc`: the program may `free` it. It counts against the memory limit. */
  allocate(size: number): number;
  /** The same as `allocate`, filled with `text` as UTF-8 and a NUL. */
  allocateString(text: string): number;
  /** Frees a block from `allocate` or `malloc`. 0 is ignored. */
  free(address: number): void;
  /**
   * Gives the host's own array an address, without a copy: each side sees what the other writes. The program cannot
   * free it. `name` is what messages call it, such as `the save`.
   */
  expose(bytes: Uint8Array, name: string): number;
}

/**
 * The files behind stdio.h and unistd.h. Paths come as the program wrote them, so confining them is the host's job.
 * Return `false` or `undefined` for a failure that the program should see, and throw a `CtrkitError` to stop it.
 */
export interface FileSystem {
  kind(path: string): "file" | "directory" | undefined;
  /** The whole file. Called when the program opens it. */
  readFile(path: string): Uint8Array | undefined;
  /** Creates or replaces the whole file. Called when the program creates, flushes or closes it, and when it ends. */
  writeFile(path: string, data: Uint8Array): boolean;
  /** Removes a file or an empty directory. */
  remove(path: string): boolean;
  rename(from: string, to: string): boolean;
  /** Creates one directory, whose parent exists. */
  makeDirectory(path: string): boolean;
}

export interface IncludedFile {
  /** What messages call it. It is also the `from` of its own includes. */
  readonly file: string;
  readonly text: string;
}

export interface SourceOptions {
  /** What messages call the program. The default is `program.c`. */
  file?: string;
  /** Headers beyond the standard ones. Checking reads only their declarations and prototypes. */
  headers?: readonly HostHeader[];
  /** Finds an `#include` that names no header. `from` is the file that has the line. */
  readInclude?: (name: string, from: string) => IncludedFile | undefined;
}

export interface CheckOptions extends SourceOptions {
  /** How many arguments the host gives to `main`. With it, a use of a later one is an error. */
  argc?: number;
  /** The host's functions that take a pointer or an int from their `...`, where picoC converts no array and no double. */
  takePointers?: readonly string[];
  /** Says what is wrong with a call of a header's function, if anything. An argument that is no constant is `undefined`. */
  checkCall?: (name: string, args: readonly (number | undefined)[]) => string | undefined;
}

export interface RunOptions extends SourceOptions {
  /**
   * The strings of `argv`, from `argv[0]` on; the default is the file's name alone. A function lays the arguments out
   * itself and returns their addresses.
   */
  argv?: readonly string[] | ((memory: Memory) => readonly number[]);
  /** Receives standard output, as it is written. The bytes are the callback's to keep. */
  stdout?: (bytes: Uint8Array) => void;
  stderr?: (bytes: Uint8Array) => void;
  /** Gives the next piece of standard input, and nothing (or no bytes) at its end. */
  stdin?: () => Uint8Array | undefined;
  /** Without it, no file exists and none can be created. */
  files?: FileSystem;
  /** The most steps to take. A turn of a loop or a call is one; a library call is more. The default is 500 million. */
  maxSteps?: number;
  /** The most bytes that variables, the heap and open files may hold at once. The default is 64 MiB. */
  maxMemory?: number;
  /** Where `rand` starts until the program calls `srand`. The default is 1. */
  seed?: number;
  /**
   * Goes on where the console would, after a fault with the remedy `keep-going`. A read outside an object gives zeros,
   * a write there changes no other object, and a conversion without an argument prints `XXX`.
   */
  keepGoing?: boolean;
  /** Looks for what breaks only in PKSM's picoC: its small stack, and the terminators that its `sprintf` leaves out. */
  watchConsole?: boolean;
  /** Told, once for each line and code, of what `keepGoing` lets pass and what `watchConsole` finds. */
  onWarning?: (diagnostic: Diagnostic) => void;
  /** Milliseconds since 1970, such as `Date.now`, for time.h. Without it, the time stays at 0. Local time is UTC. */
  now?: () => number;
}

export interface RunResult {
  /** What `main` returned or `exit` was given, as an `int`. */
  readonly exitCode: number;
}
