import { Block, type Origin } from "./block.ts";
import { noteUnknown, oldTextOf } from "./leftovers.ts";
import type { Callable, LibraryFunction, Process, Value } from "./process.ts";
import { StackGauge } from "./stack.ts";

/** What a library call costs, so that a loop of them reaches the step limit about as soon as an empty loop. */
const LIBRARY_CALL_STEPS = 100;
const COPY_STEPS = 10;

export interface Slot extends Origin {
  /** What its pages say once it is gone. */
  readonly tombstone: Block;
}

export function newSlot(name: string): Slot {
  return { name, tombstone: new Block({ name: `dangling pointer: ${name} no longer exists.` }) };
}

/** What compiled code may use. It can name nothing else but its constants and `Math`, `BigInt` and `Number`. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type, @typescript-eslint/explicit-module-boundary-types -- only generated code reads it
export function supportFor(process: Process) {
  const { space, execution, variableArguments } = process;
  const checkDivisor = <T extends Value>(divisor: T, site: number): T =>
    divisor || execution.fail(site, "division by zero.");

  return {
    space,
    execution,
    process,
    steps: execution.steps,
    variableArguments,
    checkDivisor,
    stack: new StackGauge(execution),

    checkIndex(index: number, length: number, site: number): number {
      if (index < 0 || index >= length)
        execution.tolerate(site, "out-of-bounds", `out of bounds: index ${index} of an array of ${length}.`);
      return index;
    },

    allocate(slot: Slot, size: number, site: number): number {
      execution.site = site;
      return size < 0 ? execution.fail(site, `the length of ${slot.name} is negative.`) : space.allocate(size, slot);
    },

    release(slot: Slot, address: number): void {
      if (address !== 0) space.release(address, slot.tombstone);
    },

    intern(bytes: Uint8Array, site: number): number {
      execution.site = site;
      return space.attach(bytes, { name: "a string constant" });
    },

    copy(target: number, source: number, size: number, site: number): number {
      execution.site = site;
      execution.spend(COPY_STEPS);
      process.memory.bytes(target, size).set(process.memory.bytes(source, size));
      return target;
    },

    clear(target: number, size: number, site: number, fromString: boolean): void {
      execution.site = site;
      execution.spend(COPY_STEPS);
      const block = process.options.watchConsole ? space.blockOf(target) : undefined;
      const oldText = block && oldTextOf(block, site);
      process.memory.bytes(target, size).fill(0);
      if (block) block.leftovers = oldText;
      if (block && fromString) noteUnknown(block);
    },

    register(name: string, shape: string, call: Callable): number {
      const address = space.attach(new Uint8Array(0), { name: `the function ${name}` });
      process.functions.set(address, { name, shape, call });
      return address;
    },

    callLibrary(body: LibraryFunction, site: number, args: number[]): Value {
      execution.site = site;
      execution.spend(LIBRARY_CALL_STEPS);
      const result = body(process, ...args);
      return typeof result === "bigint" ? result : Number(result ?? 0);
    },

    /** Converts as ARM does: out of range is the nearest value, and NaN is 0. */
    saturate: (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most) | 0,

    toWide: (value: Value): bigint =>
      typeof value === "bigint" ? value : BigInt(Math.trunc(Math.min(Math.max(value, -(2 ** 63)), 2 ** 64) || 0)),

    toNarrow: (value: Value): number => (typeof value === "bigint" ? Number(BigInt.asIntN(32, value)) : value | 0),

    nextArgument(position: number, site: number): Value {
      execution.site = site;
      return process.variableArgument(position);
    },
  };
}
