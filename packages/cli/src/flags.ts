import { CtrkitError, listChoices, nearestName } from "@ctrkit/core";

/** One row of a command's flag table, from which parsing, help and the reference pages follow. */
export interface Flag<T = unknown> {
  /** Its spellings, dashes included. The first is the one that messages use. */
  readonly names: readonly string[];
  readonly help: string;
  /**
   * A placeholder for each word that follows it: `FILE`, or `OFS LEN`. Without it, the flag is a switch. An `-o` that
   * takes `-` ends it in `|-`.
   */
  readonly value?: string;
  /** Turns those words into the value, or throws an error that says what to use instead. */
  readonly parse?: (...words: string[]) => T;
  /** The flag may be given many times, and its value is a list. Otherwise the last one counts. */
  readonly repeat?: true;
  /** The value may follow the name without a space, as in `-DNAME=VALUE`. */
  readonly attached?: true;
  /** Another tool's flag that this command lacks. Giving it is an error, whose advice is `help`. */
  readonly refused?: true;
  /** The heading that it stands under in help. */
  readonly group?: string;
}

export type FlagTable = Readonly<Record<string, Flag>>;

type Single<F> = F extends { parse: (...words: string[]) => infer T } ? T : F extends { value: string } ? string : true;

/** What parsing gives for a table: a list for a repeated flag, else the value or `undefined`. */
export type FlagValues<Table extends FlagTable> = {
  [K in keyof Table]: Table[K] extends { repeat: true } ? Single<Table[K]>[] : Single<Table[K]> | undefined;
};

export interface ParsedArguments<Table extends FlagTable> {
  readonly flags: FlagValues<Table>;
  /** The key of each flag that was given, in the order of the command line. */
  readonly order: (keyof Table)[];
  /** The words that are not flags, up to a `--`. */
  readonly operands: string[];
  /** The words after a `--`. */
  readonly rest: string[];
}

/** A mistake on the command line. */
export function usageError(message: string): CtrkitError {
  return new CtrkitError("invalid-input", message);
}

/** The liberties that another tool's command line takes, for a command that replaces it. */
export interface FlagSyntax {
  /** Letters may be joined, and take their values in order: `-xtf cci FILE`. After an `attached` one comes its value. */
  readonly joined?: true;
  /** The start of a long name will do, if only one flag starts so. */
  readonly shortened?: true;
}

export function parseArguments<Table extends FlagTable>(
  table: Table,
  words: readonly string[],
  syntax: FlagSyntax = {},
): ParsedArguments<Table> {
  const rows = Object.entries(table);
  const flags: Record<string, unknown> = Object.fromEntries(rows.map(([key, flag]) => [key, flag.repeat && []]));
  const operands: string[] = [];
  const order: string[] = [];
  let next = 0;
  const take = ({ key, flag, name, inline }: GivenFlag): void => {
    if (flag.refused) throw usageError(`${name} cannot be used. ${flag.help}`);
    const wanted = flag.value?.split(" ").length ?? 0;
    const given = inline === undefined ? [] : [inline];
    if (given.length > wanted) throw usageError(`${name} takes no value. Leave out "=${inline}".`);
    while (given.length < wanted) {
      const value = words[next++];
      if (value === undefined || named(rows, value)) {
        throw usageError(`${name} needs a value. Write ${name} ${flag.value}.`);
      }
      given.push(value);
    }
    const value = parseValue(flag, name, given);
    if (flag.repeat) (flags[key] as unknown[]).push(value);
    else flags[key] = value;
    order.push(key);
  };
  while (next < words.length) {
    const word = words[next++]!;
    if (word === "--") break;
    // A negative number is an operand, unless the table has that digit.
    if (/^-\D/.test(word) || named(rows, word.slice(0, 2))) flagsIn(rows, word, syntax).forEach(take);
    else operands.push(word);
  }
  return { flags: flags as FlagValues<Table>, order, operands, rest: words.slice(next) };
}

type Rows = readonly [key: string, flag: Flag][];

interface GivenFlag {
  readonly key: string;
  readonly flag: Flag;
  readonly name: string;
  /** A value in the same word. */
  readonly inline?: string;
}

function named(rows: Rows, name: string, inline?: string): GivenFlag | undefined {
  const row = rows.find(([, flag]) => flag.names.includes(name));
  return row && { key: row[0], flag: row[1], name, inline };
}

function flagsIn(rows: Rows, word: string, { joined, shortened }: FlagSyntax): GivenFlag[] {
  const names = rows.flatMap(([, flag]) => flag.names);
  const [start = "", inline] = word.split(/=(.*)/s);
  const attached = rows.flatMap(([, flag]) => (flag.attached ? flag.names : [])).find((name) => word.startsWith(name));
  const whole =
    named(rows, word) ??
    // In `-D=1` the value is `=1`, which has no name.
    (named(rows, start)?.flag.value?.includes("=") && start === attached ? undefined : named(rows, start, inline)) ??
    (attached === undefined ? undefined : named(rows, attached, word.slice(attached.length)));
  if (whole) return [whole];

  if (shortened && /^--./.test(start)) {
    const candidates = names.filter((name) => name.startsWith(start)).map((name) => named(rows, name, inline)!);
    if (new Set(candidates.map(({ key }) => key)).size > 1) {
      throw usageError(`${start} could be ${listChoices(candidates.map(({ name }) => name))}. Write it out.`);
    }
    if (candidates[0]) return [candidates[0]];
  }
  const letters = joined && joinedLetters(rows, word.slice(1));
  if (letters) return letters;
  const nearest = nearestName(start, names);
  throw usageError(`There is no flag ${word}. ${nearest ? `Did you mean ${nearest}?` : "See --help for the list."}`);
}

function joinedLetters(rows: Rows, letters: string): GivenFlag[] | undefined {
  const flags: GivenFlag[] = [];
  for (const [index, letter] of [...letters].entries()) {
    const given = letter === "-" ? undefined : named(rows, `-${letter}`);
    if (!given) return undefined;
    const rest = letters.slice(index + 1);
    if (given.flag.attached && rest !== "") return [...flags, { ...given, inline: rest }];
    flags.push(given);
  }
  return flags;
}

function parseValue(flag: Flag, name: string, given: string[]): unknown {
  try {
    // A file called "-" would leave `-o - > FILE` with the report in place of the result.
    if (given[0] === "-" && flag.names.includes("-o") && !flag.value?.endsWith("|-"))
      throw usageError("This command cannot write to standard output. Give it a path.");
    return flag.parse ? flag.parse(...given) : (given[0] ?? true);
  } catch (error) {
    throw error instanceof CtrkitError ? usageError(`${name} cannot be "${given.join(" ")}". ${error.message}`) : error;
  }
}

/** A `parse` function for a whole number in decimal or, after `0x`, in hex. */
export function integer(least: number, most: number): (word: string) => number {
  return (word) => {
    const value = /^(\d+|0x[\da-f]+)$/i.test(word) ? Number(word) : NaN;
    if (value >= least && value <= most) return value;
    throw usageError(`Use a whole number from ${least} to ${most}.`);
  };
}

/** A `parse` function for one of some words, in any letter case. */
export function oneOf<const Choice extends string>(choices: readonly Choice[]): (word: string) => Choice {
  return (word) => {
    const choice = choices.find((candidate) => candidate.toLowerCase() === word.toLowerCase());
    if (choice === undefined) throw usageError(`Use ${listChoices(choices)}.`);
    return choice;
  };
}

/** A `parse` function for `NAME=VALUE`. */
export function assignment(word: string): [name: string, value: string] {
  const equals = word.indexOf("=");
  if (equals < 1) throw usageError("Write NAME=VALUE.");
  return [word.slice(0, equals), word.slice(equals + 1)];
}
