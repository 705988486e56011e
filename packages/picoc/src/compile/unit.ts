import type { Place } from "../error.ts";
import type { StackFrame } from "../host.ts";
import { newSlot } from "../runtime/support.ts";
import { excerpt } from "../text/lexer.ts";
import type { CFunction, Variable } from "../tree/nodes.ts";
import { isScalar, type Type } from "../tree/types.ts";

/**
 * What the functions of one compiled program share. No text of the program goes into the JavaScript: names are
 * numbered, numbers are printed from their values, and all else is reached through `constants`.
 */
export class Unit {
  readonly constants: unknown[] = [];
  readonly sites: StackFrame[] = [];
  /** Statements that run once, before the program. */
  readonly setup: string[] = [];
  readonly used = new Set<CFunction>();
  /** Whether the code counts what picoC's stack would hold, and keeps track of its leftover bytes. */
  readonly watchesConsole: boolean;
  readonly #names = new Map<object, string>();
  readonly #siteIds = new Map<string, number>();
  readonly #slots = new Map<Variable, string>();

  constructor(watchesConsole: boolean) {
    this.watchesConsole = watchesConsole;
  }

  constant(value: unknown): string {
    return `constants[${this.constants.push(value) - 1}]`;
  }

  site({ file, line }: Place, functionName: string | undefined): number {
    const key = `${line} ${functionName ?? ""} ${file}`;
    if (!this.#siteIds.has(key)) this.#siteIds.set(key, this.sites.push({ functionName, file, line }) - 1);
    return this.#siteIds.get(key)!;
  }

  /** The JavaScript name of a variable, a function or a node. */
  nameOf(thing: object): string {
    if (!this.#names.has(thing)) this.#names.set(thing, `v${this.#names.size}`);
    return this.#names.get(thing)!;
  }

  /** The name that will hold the address of these bytes. */
  intern(bytes: Uint8Array, site: number): string {
    this.setup.push(`var ${this.nameOf(bytes)}=intern(${this.constant(bytes)},${site});`);
    return this.nameOf(bytes);
  }

  slotOf(variable: Variable): string {
    if (!this.#slots.has(variable)) {
      const { name, type, place } = variable;
      const noun = name
        ? `the ${type.kind === "array" ? "array" : "variable"} ${excerpt(name)}`
        : `the value made at ${place.file}:${place.line}`;
      this.#slots.set(variable, this.constant(newSlot(noun)));
    }
    return this.#slots.get(variable)!;
  }
}

/** Whether the variable's JavaScript name holds its address, rather than its value. */
export function livesInMemory({ type, addressTaken }: Variable): boolean {
  return addressTaken === true || !isScalar(type);
}

export class Frame {
  readonly unit: Unit;
  readonly functionName: string | undefined;
  /** Room for the structs that calls return. */
  readonly results: Variable[] = [];
  /** A flag for each declaration, set once it has taken its room on picoC's stack. */
  readonly stackFlags: string[] = [];
  /** The most temporaries that any one statement needs. */
  temporaryCount = 0;
  #temporariesInUse = 0;

  constructor(unit: Unit, functionName: string | undefined) {
    this.unit = unit;
    this.functionName = functionName;
  }

  site(place: Place): number {
    return this.unit.site(place, this.functionName);
  }

  readonly temporary = (): string => {
    this.temporaryCount = Math.max(this.temporaryCount, ++this.#temporariesInUse);
    return `t${this.#temporariesInUse - 1}`;
  };

  /** Call between statements, where no temporary holds anything. */
  reuseTemporaries(): void {
    this.#temporariesInUse = 0;
  }

  roomFor(type: Type, place: Place): string {
    const variable: Variable = { kind: "variable", name: "", place, type, storage: "automatic" };
    this.results.push(variable);
    return this.unit.nameOf(variable);
  }
}
