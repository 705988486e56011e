import type { Machine, RunOptions, StackFrame } from "../host.ts";
import { AddressSpace } from "./address-space.ts";
import { Execution, fault } from "./execution.ts";
import { CheckedMemory } from "./memory.ts";

/** A C value: `long long` is a `bigint`, and a struct is its address. */
export type Value = number | bigint;

/** A function as compiled code calls it. One that returns a struct takes the address to put it at first. */
export type Callable = (site: number, ...args: Value[]) => Value;

/** A host function that may see the whole process. Arguments of type `long long` are `bigint`, despite the type. */
export type LibraryFunction = (process: Process, ...args: number[]) => Value | boolean | void;

export class Exit extends Error {
  readonly exitCode: number;

  constructor(exitCode: number) {
    super("exit");
    this.exitCode = exitCode | 0;
  }
}

const DEFAULT_MAX_MEMORY = 64 * 1024 * 1024;

export class Process implements Machine {
  readonly options: RunOptions;
  readonly execution: Execution;
  readonly space: AddressSpace;
  readonly memory: CheckedMemory;
  /** The functions that pointers point to, each with its `callShape`. */
  readonly functions = new Map<number, { name: string; shape: string; call: Callable }>();
  /** The `...` arguments of the calls in progress, with `undefined` after each call's. A `va_list` is an index. */
  readonly variableArguments: (Value | undefined)[] = [undefined];
  /** What to do when the program ends without a fault. */
  readonly onExit: (() => void)[] = [];
  readonly #state = new Map<unknown, unknown>();

  constructor(options: RunOptions, sites: readonly StackFrame[]) {
    this.options = options;
    this.execution = new Execution(sites, options);
    this.space = new AddressSpace(this.execution, options.maxMemory ?? DEFAULT_MAX_MEMORY);
    this.memory = new CheckedMemory(this.space, this.execution);
  }

  readonly callStack = (): StackFrame[] => this.execution.callStack();

  readonly exit = (code: number): never => {
    throw new Exit(code);
  };

  /** A library's own state for this run, made by `create` when it is first wanted. */
  state<T>(create: (process: Process) => T): T {
    if (!this.#state.has(create)) this.#state.set(create, create(this));
    return this.#state.get(create) as T;
  }

  /** The function at `pointer`, if it can take a call of this shape. */
  functionAt(pointer: number, shape: string, site: number): Callable {
    const target = this.functions.get(pointer);
    if (!target)
      this.execution.fail(
        site,
        pointer === 0 ? "null pointer: it points to no function." : "this pointer does not point to a function.",
      );
    if (target.shape !== shape && !fits(target.shape, shape))
      this.execution.fail(site, `${target.name} is called with other types than it is defined with.`);
    return target.call;
  }

  variableArgument(position: number): Value {
    const value = this.variableArguments[position];
    if (value === undefined) throw fault("there are no more variable arguments.");
    return value;
  }
}

function fits(defined: string, called: string): boolean {
  const [parameters = "", result = ""] = defined.split(":");
  const [args = "", wanted] = called.split(":");
  const takes = parameters.endsWith("...") ? args.startsWith(parameters.slice(0, -3)) : args === parameters;
  return takes && (wanted === result || (wanted === "v" && !result.startsWith("s")));
}
