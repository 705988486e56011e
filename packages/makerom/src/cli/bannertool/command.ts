import { LARGEST_BANNER } from "@ctrkit/banner";
import {
  defineCommand,
  oneLine,
  print,
  report,
  usageError,
  type Command,
  type Flag,
  type FlagTable,
  type FlagValues,
} from "@ctrkit/cli";
import { bytesSource, nearestName, readAll, writeSource, type Source, type Warning } from "@ctrkit/core";
import { fileSink, fileSource } from "@ctrkit/core/node";
import { resolve } from "node:path";

/** Opens a command's inputs, and remembers them so that the output cannot replace one. */
export interface Inputs {
  open(path: string): Promise<Source>;
  read(path: string): Promise<Uint8Array>;
}

interface Tool<Table extends FlagTable> {
  readonly name: string;
  readonly summary: string;
  readonly usage: string;
  readonly details?: string;
  readonly flags: Table;
  /** How bannertool reports success. */
  readonly done: string;
  /** It replaces a file of the kind that it makes, as a Makefile needs, and no other. */
  isOwnKind(old: Source): Promise<boolean>;
  readonly mayReplaceInput?: true;
  make(flags: FlagValues<Table>, inputs: Inputs): Promise<Uint8Array>;
}

const OUTPUT = { names: ["-o", "--output"], value: "FILE", help: "The file to write." };
const HELP_WORDS = ["--help", "-h", "-help"];

const ADVICE: Partial<Record<string, string>> = {
  "make-icon": "Put visible into --flags, and a region into --regions.",
  "fit-sound": "Change it in a sound editor, or let makerom pack --audio do that.",
};

export function warn({ message, remedy = "" }: Pick<Warning, "message" | "remedy">): void {
  report("warning", [oneLine(message), ADVICE[remedy]].filter(Boolean).join(" "));
}

/** An empty value counts as none, as an unset variable of a Makefile gives. */
export function required(value: string | undefined, flag: string): string {
  if (!value) throw usageError(`${flag} is missing.`);
  return value;
}

/** A flag for a whole number, which is a bigint past 32 bits. As in bannertool, any word is taken. */
export function numberFlag(
  names: string[],
  bits: number,
  help: string,
): Flag & { parse: (word: string) => number | bigint } {
  const parse = (word: string): number | bigint => {
    const digits = /^(0x[\da-f]+|[+-]?\d+)/i.exec(word.trim())?.[0] ?? "0";
    const value = BigInt.asUintN(bits, BigInt(digits));
    if (digits !== word.trim() || value !== BigInt(digits)) {
      warn({ message: `${names[0]} takes a whole number of ${bits} bits, so "${word}" counts as ${value}.` });
    }
    return bits > 32 ? value : Number(value);
  };
  return { names, value: "N", help, parse };
}

/**
 * Reads words as bannertool does, and gives them back as `FLAG=VALUE`. Every flag takes the next word, whatever that
 * is, and a short name wins over a long one. What bannertool ignores gets a warning.
 */
function tidy(table: FlagTable, words: readonly string[]): string[] {
  const names = Object.values(table).flatMap((flag) => flag.names);
  const [long, short]: [string[], string[]] = [[], []];
  for (let i = 0; i < words.length; i++) {
    const word = words[i]!;
    if (HELP_WORDS.includes(word)) return [word];
    if (!word.startsWith("-")) {
      if (word)
        warn({ message: `The word "${word}" belongs to no flag, and is ignored. Put a text with spaces in quotes.` });
      continue;
    }
    const joined = word.includes("=") && names.includes(word.split("=")[0]!);
    const value = joined ? undefined : words[++i];
    if (joined || (names.includes(word) && value !== undefined)) {
      (word.startsWith("--") ? long : short).push(joined ? word : `${word}=${value}`);
    } else if (names.includes(word)) {
      warn({ message: `${word} has no value, and is ignored.` });
    } else {
      const nearest = nearestName(word, names);
      const both = value === undefined ? "it is" : `it and "${value}" are`;
      warn({ message: `There is no flag ${word}, so ${both} ignored.${nearest ? ` Did you mean ${nearest}?` : ""}` });
    }
  }
  return [...long, ...short];
}

/** Declares a command that makes one file. */
export function defineTool<const Table extends FlagTable>(tool: Tool<Table>): Command {
  const flags: FlagTable = { output: OUTPUT, ...tool.flags };
  const command = defineCommand({
    ...tool,
    flags,
    async run(parsed) {
      const output = required(parsed.flags.output as string | undefined, "-o FILE");
      const paths: string[] = [];
      const open = (path: string): Promise<Source> => (paths.push(path), fileSource(path));
      const read = async (path: string): Promise<Uint8Array> => readAll(await open(path), LARGEST_BANNER);
      const data = await tool.make(parsed.flags as FlagValues<Table>, { open, read });
      const inPlace = tool.mayReplaceInput && paths.some((path) => resolve(path) === resolve(output));
      const overwrite = (old: Source): Promise<boolean> => tool.isOwnKind(old);
      await writeSource(
        await fileSink(output, inPlace ? { overwrite: true } : { protect: paths, overwrite }),
        bytesSource(data),
      );
      print(`${tool.done} "${oneLine(output)}".`);
    },
  });
  return { ...command, execute: (words, title) => command.execute(tidy(flags, words), title) };
}
