import type { CtrkitError } from "@ctrkit/core";
import type { FlagSyntax, FlagTable } from "./flags.ts";

/** The exit code; nothing means 0. */
export type Outcome = number | void;

export interface CommandDescription<Table extends FlagTable = FlagTable> {
  /** One word, or two for a command of a group: `sd list`. */
  readonly name: string;
  /** One sentence. */
  readonly summary: string;
  /** What follows the name in the usage line: `FILE... [-o OUT]`. */
  readonly usage: string;
  /** More help, shown below the flags. */
  readonly details?: string;
  /** The least and the most operands. The default is none. */
  readonly operands?: readonly [least: number, most: number];
  /** How many of the first operands name files, in which Windows users get `*` and `?` expanded. The default is all. */
  readonly pathOperands?: number;
  /** The words after `--` go to `rest`. Otherwise they are operands. */
  readonly takesRest?: true;
  readonly flags: Table;
  readonly syntax?: FlagSyntax;
}

export interface Command extends CommandDescription {
  /** `title` is how the user called it: `makerom info`. */
  execute(words: readonly string[], title: string): Promise<Outcome>;
}

export interface Program {
  readonly name: string;
  readonly version: string;
  readonly summary: string;
  readonly commands: readonly Command[];
  /** Runs when the first word names no command. */
  readonly fallback?: Command;
  /** The message for an error, with the program's own advice. */
  readonly explain?: (error: CtrkitError) => string;
  /** What to say of a first word that names no command, if there is something better than the list of them. */
  readonly adviceFor?: (word: string) => string | undefined;
}
