import { counted, CtrkitError } from "@ctrkit/core";

/** A named value in a command's argument words. */
export interface Parameter {
  /** Its key in a call's `fields`. */
  readonly name: string;
  /** The argument that holds it, counted from 0. */
  readonly word: number;
  /** Its lowest bit. The default is 0. */
  readonly shift?: number;
  /** Its width. The default is the rest of the word. */
  readonly bits?: number;
}

/** Does a command's work on the ARM11. In the FIFO protocol the result is the reply, and nothing means 0. */
export type Handler<Args = readonly number[], Fields = Readonly<Record<string, number>>> = (
  args: Args,
  fields: Fields,
) => number | void;

export interface Command {
  /** Letters, digits and underscores. */
  readonly name: string;
  /** 3 to 255 in the legacy protocol, 0 to 65,535 in the FIFO protocol. */
  readonly id: number;
  /** The number of 32-bit words that it takes. */
  readonly argumentCount: number;
  /** Whether the work is done before the sender is released. Only the legacy protocol has another kind. */
  readonly synchronous: boolean;
  /** Names for the arguments, or for runs of bits in them. */
  readonly parameters?: readonly Parameter[];
  readonly summary?: string;
  /** In the FIFO protocol: `exit` ends the ARM11's command loop after the reply, and `no-reply` is never answered. */
  readonly effect?: "exit" | "no-reply";
  /** Its work. Without one, the command does nothing. */
  readonly handler?: Handler;
}

/** What the ARM9 sends. A table's `call` makes a correct one; write it out to send one that the table does not allow. */
export interface Call {
  readonly id: number;
  readonly args: readonly number[];
}

/** Exactly `Count` numbers. */
export type Words<Count extends number, Built extends number[] = []> = number extends Count
  ? readonly number[]
  : Built["length"] extends Count
    ? Readonly<Built>
    : Built["length"] extends 64
      ? never
      : Words<Count, [...Built, number]>;

/** The values of a command's parameters, by name. */
export type FieldsOf<C extends Command> = Readonly<Record<NonNullable<C["parameters"]>[number]["name"], number>>;

/** A call with what its table knows about it. Testing `name` narrows `fields`. An unknown id has no name. */
export type NamedCall<C extends Command = Command> = Call &
  (
    | (C extends Command ? { readonly name: C["name"]; readonly fields: FieldsOf<C> } : never)
    | { readonly name: undefined; readonly fields: Readonly<Record<string, never>> }
  );

export function invalid(message: string): CtrkitError {
  return new CtrkitError("invalid-input", message);
}

export function checkInteger(value: unknown, least: number, most: number, subject: string): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  throw invalid(`${subject} cannot be ${String(value)}. Use a whole number from ${least} to ${most}.`);
}

/** Negative numbers are welcome, since the firmware replies -1 and JavaScript's `|` and `<<` give signed results. */
export function toWord(value: unknown, subject: string): number {
  return checkInteger(value, -(2 ** 31), 2 ** 32 - 1, subject) >>> 0;
}

function widthOf({ shift = 0, bits = 32 - shift }: Parameter): number {
  return bits;
}

export function checkParameters({ name, argumentCount, parameters = [] }: Command): void {
  const taken = new Array<number>(argumentCount).fill(0);
  parameters.forEach((parameter, i) => {
    const subject = `${name}'s parameter "${parameter.name}"`;
    if (argumentCount === 0) throw invalid(`${subject} has no argument to be in. Raise argumentCount.`);
    const word = checkInteger(parameter.word, 0, argumentCount - 1, `The word of ${subject}`);
    const shift = checkInteger(parameter.shift ?? 0, 0, 31, `The shift of ${subject}`);
    const mask = (2 ** checkInteger(widthOf(parameter), 1, 32 - shift, `The bits of ${subject}`) - 1) << shift;
    if (taken[word]! & mask || parameters.findIndex((other) => other.name === parameter.name) < i) {
      throw invalid(`${subject} has the name or the bits of an earlier one. Give each its own.`);
    }
    taken[word]! |= mask;
  });
}

export function packFields(command: Command, fields: Readonly<Record<string, number>>): number[] {
  const { name, argumentCount, parameters = [] } = command;
  const given = new Map(Object.entries(fields));
  const names = parameters.map((parameter) => parameter.name);
  if (given.size !== names.length || !names.every((key) => given.has(key)) || (argumentCount > 0 && given.size === 0)) {
    const wanted = names.length > 0 ? `{ ${names.join(", ")} } or ` : "";
    throw invalid(`${name} takes ${wanted}a list of ${counted(argumentCount, "word")}.`);
  }
  const words = new Array<number>(argumentCount).fill(0);
  for (const parameter of parameters) {
    const value = given.get(parameter.name);
    const bits = widthOf(parameter);
    const subject = `${name}'s ${parameter.name}`;
    const checked = bits === 32 ? toWord(value, subject) : checkInteger(value, 0, 2 ** bits - 1, subject);
    words[parameter.word]! += checked * 2 ** (parameter.shift ?? 0);
  }
  return words;
}

/** Parameters whose word is absent are left out. */
export function unpackFields({ parameters = [] }: Command, args: readonly number[]): Record<string, number> {
  return Object.fromEntries(
    parameters
      .filter(({ word }) => word < args.length)
      .map((field) => [field.name, (args[field.word]! >>> (field.shift ?? 0)) % 2 ** widthOf(field)]),
  );
}
