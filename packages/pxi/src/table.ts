import { counted, CtrkitError, hex, listChoices, nearestName } from "@ctrkit/core";
import {
  checkInteger,
  checkParameters,
  invalid,
  packFields,
  toWord,
  unpackFields,
  type Call,
  type Command,
  type FieldsOf,
  type Handler,
  type NamedCall,
  type Parameter,
  type Words,
} from "./command.ts";
import { FIFO_WORDS } from "./registers.ts";

/** A call as it crosses the hardware. */
export interface Message {
  /** The byte that the ARM9 posts: the id, in the legacy protocol only. */
  readonly mailbox?: number;
  /** What goes through the FIFO: the arguments, after a header in the FIFO protocol. */
  readonly words: readonly number[];
}

/** The facts of one GodMode9 release. */
export interface TableData<C extends Command = Command> {
  readonly release: string;
  /** `legacy` sends ids through the mailbox; `fifo` sends everything through the FIFO. */
  readonly protocol: "legacy" | "fifo";
  /** The commands, by ascending id. */
  readonly commands: readonly C[];
  /** The most argument words that the receiver takes. */
  readonly maxArguments: number;
  /** What becomes of a call with more: the sender cuts it, the receiver refuses it, or the receiver's buffer overruns. */
  readonly excess: "cut" | "refused" | "overrun";
  /** The numbers that both CPUs post and wait for: after the reset, and after the command that ends the loop. */
  readonly barriers: { readonly boot?: number; readonly launch?: number };
}

/**
 * The commands of one release, and any that you add. It never changes: `add` and `handle` give a new table.
 *
 * The methods take the type of their commands from `this`, so that a typed table fits wherever a table is wanted.
 */
export interface CommandTable<C extends Command = Command> extends TableData<C> {
  /** The command with this id, or with this name in any letter case. It may start with `PXICMD_` or `PXI_`, as in C. */
  find(nameOrId: string | number): C | undefined;
  add<const Name extends string, const Count extends number, const Field extends string = never>(
    command: NewCommand<Name, Count, Field>,
  ): CommandTable<C | TypedCommand<Name, Count, Field>>;
  handle<Own extends Command, Name extends Own["name"]>(
    this: TableData<Own>,
    name: Name,
    handler: Handler<Words<Named<Own, Name>["argumentCount"]>, FieldsOf<Named<Own, Name>>>,
  ): CommandTable<C>;
  /** A checked call, from its argument words or from its parameters by name. */
  call<Own extends Command, Name extends Own["name"]>(
    this: TableData<Own>,
    name: Name,
    ...args: CallArguments<Named<Own, Name>>
  ): NamedCall<Named<Own, Name>>;
  encode(call: Call): Message;
  decode<Own extends Command>(this: TableData<Own>, message: Message): NamedCall<Own>;
}

type Named<C extends Command, Name> = string extends C["name"] ? Command : Extract<C, { readonly name: Name }>;

type CallArguments<C extends Command> = number extends C["argumentCount"]
  ? [args?: readonly number[] | Readonly<Record<string, number>>]
  : C["argumentCount"] extends 0
    ? [args?: readonly []]
    : [args: Words<C["argumentCount"]> | (keyof FieldsOf<C> extends never ? never : FieldsOf<C>)];

/** A command to add to a table, with a handler whose arguments are typed by it. */
export type NewCommand<Name extends string, Count extends number, Field extends string> = Omit<
  TypedCommand<Name, Count, Field>,
  "handler"
> & {
  readonly handler?: Handler<Words<Count>, Readonly<Record<Field, number>>>;
};

/** A command whose name, argument count and parameter names the compiler knows. */
export interface TypedCommand<Name extends string, Count extends number, Field extends string> extends Command {
  readonly name: Name;
  readonly argumentCount: Count;
  readonly parameters?: readonly (Parameter & { readonly name: Field })[];
}

/** The mailbox values of the legacy protocol that are states. Command ids follow them. */
export const LEGACY_STATES = ["NONE", "READY", "BUSY"] as const;

const C_PREFIX = /^PXI(CMD)?_/i;
const LAST_ID = { legacy: 0xff, fifo: 0xffff };

export function createTable(data: TableData): CommandTable {
  const { release, protocol, commands } = data;
  const byKey = new Map<string | number, Command>();
  for (const command of commands) byKey.set(command.id, command).set(command.name.toUpperCase(), command);

  function get(name: string): Command {
    const command = table.find(name);
    if (command) return command;
    const names = commands.map((known) => known.name);
    const nearest = nearestName(name.replace(C_PREFIX, ""), names);
    const advice = nearest ? `Did you mean ${nearest}?` : `Use ${listChoices(names)}.`;
    throw new CtrkitError("not-found", `${release} has no command "${name}". ${advice}`, { fields: { release, name } });
  }

  const untyped = {
    ...data,
    find: (key: string | number) =>
      typeof key === "string"
        ? (byKey.get(key.toUpperCase()) ?? byKey.get(key.toUpperCase().replace(C_PREFIX, "")))
        : byKey.get(key),
    add(command: Command): CommandTable {
      checkNewCommand(table, command);
      return createTable({ ...data, commands: [...commands, { ...command }].sort((a, b) => a.id - b.id) });
    },
    handle(name: string, handler: Handler): CommandTable {
      const target = get(name);
      return createTable({ ...data, commands: commands.map((row) => (row === target ? { ...row, handler } : row)) });
    },
    call(name: string, args: unknown = []): NamedCall {
      const command = get(name);
      const words: readonly unknown[] = Array.isArray(args)
        ? args
        : packFields(command, args as Record<string, number>);
      if (words.length !== command.argumentCount) {
        throw invalid(`${command.name} takes ${counted(command.argumentCount, "argument")}, not ${words.length}.`);
      }
      return nameCall(table, { id: command.id, args: toWords(words, `${command.name}'s argument`) });
    },
    encode({ id, args }: Call): Message {
      checkInteger(id, 0, LAST_ID[protocol], `A command id in ${release}`);
      const words = toWords(args, "Argument");
      if (protocol === "legacy") return { mailbox: id, words: words.slice(0, FIFO_WORDS) };
      return { words: [joinHeader(id, checkInteger(words.length, 0, 0xffff, "The number of arguments")), ...words] };
    },
    decode(message: Message): NamedCall {
      const words = toWords(message.words, "Word");
      if (protocol === "legacy") {
        const id = checkInteger(message.mailbox, 0, LAST_ID.legacy, `The mailbox byte, which is the id in ${release},`);
        return nameCall(table, { id, args: words });
      }
      const [header, ...args] = words;
      if (header === undefined) throw new CtrkitError("truncated", "The message is empty. It needs a header word.");
      const { id, count } = splitHeader(header);
      if (count === args.length) return nameCall(table, { id, args });
      throw new CtrkitError(
        args.length < count ? "truncated" : "malformed",
        `The header ${hex(header, 8)} announces ${counted(count, "argument")}, but the message has ${args.length}.`,
      );
    },
  };
  // The methods check at run time all that the interface promises at compile time.
  const table = untyped as CommandTable;
  return table;
}

function toWords(values: readonly unknown[], subject: string): number[] {
  return Array.from(values, (value, i) => toWord(value, `${subject} ${i + 1}`));
}

function checkNewCommand(table: CommandTable, command: Command): void {
  const { name, id, argumentCount, synchronous } = command;
  if (typeof name !== "string" || !/^[a-z_]\w*$/i.test(name)) {
    throw invalid(`A command cannot be named "${name}". Use letters, digits and underscores, with no digit first.`);
  }
  const legacy = table.protocol === "legacy";
  checkInteger(id, legacy ? LEGACY_STATES.length : 0, LAST_ID[table.protocol], `${name}'s id`);
  checkInteger(argumentCount, 0, table.maxArguments, `${name}'s argumentCount`);
  checkParameters(command);
  const clash = table.find(id) ?? table.commands.find((other) => other.name.toUpperCase() === name.toUpperCase());
  if (clash) {
    throw invalid(
      `The ${table.release} table already has ${clash.name} with id ${clash.id}. Choose a free name and id, or use handle() to give it a handler.`,
    );
  }
  if (typeof synchronous !== "boolean") throw invalid(`${name} needs synchronous: true or false.`);
  if (!legacy && !synchronous) {
    throw invalid(
      `${name} cannot be asynchronous: in ${table.release} the reply follows the work. Use v1.8.0 for that.`,
    );
  }
  if (legacy && command.effect) throw invalid(`${name} cannot have an effect in the legacy protocol. Leave it out.`);
}

export function joinHeader(id: number, count: number): number {
  return count * 0x10000 + id;
}

export function splitHeader(header: number): { id: number; count: number } {
  return { id: header & 0xffff, count: header >>> 16 };
}

export function nameCall(table: CommandTable, { id, args }: Call): NamedCall {
  const command = table.find(id);
  return command
    ? { id, name: command.name, args, fields: unpackFields(command, args) }
    : { id, name: undefined, args, fields: {} };
}

/** A call for people: `SET_BRIGHTNESS(level=0x40)`, or `#99(0x1, 0x2)` if its id is unknown. */
export function formatCall(table: CommandTable, raw: Call): string {
  const call = nameCall(table, raw);
  const fields = Object.entries<number>(call.fields);
  const command = table.find(call.id);
  // Names are shown only if they hide nothing.
  const named =
    fields.length > 0 &&
    command?.argumentCount === call.args.length &&
    packFields(command, call.fields).every((word, i) => word === call.args[i]);
  const values = named ? fields.map(([name, value]) => `${name}=${hex(value)}`) : call.args.map((word) => hex(word));
  return `${call.name ?? `#${call.id}`}(${values.join(", ")})`;
}
