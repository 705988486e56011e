import type { Note } from "../quirks.ts";
import { malformed, ProgramError, type Place } from "../error.ts";
import type { SourceOptions } from "../host.ts";
import { functionsOf, type Header, type LibraryFunction } from "../library/header.ts";
import { headersFor } from "../library/headers.ts";
import { checkMacroNames } from "./macro-quirks.ts";
import { Preprocessor } from "./preprocessor.ts";
import type { Body, CFunction, Variable } from "../tree/nodes.ts";
import { VOID } from "../tree/types.ts";
import { newRoutine, newScope, Parser } from "./parser.ts";
import { parseBraced, parseItem, resolveGotos } from "./statements.ts";

export interface Program {
  readonly end: Place;
  /** As in picoC, statements may stand outside functions. They run in order with the globals' initialisers. */
  readonly topLevel: Body;
  readonly statics: readonly Variable[];
  readonly functions: readonly CFunction[];
  readonly main: CFunction | undefined;
  /** The bodies of the included headers' functions. */
  readonly library: ReadonlyMap<string, LibraryFunction>;
}

export const DEFAULT_FILE = "program.c";
export const NO_MAIN = "there is no main function. Add int main(int argc, char** argv).";
export const TOO_DEEP = "the program nests too deeply. Split it up.";

/** Reads a program. With `onError`, a fault in one function's body goes there, and the other bodies are still read. */
export function parseProgram(
  source: string,
  options: SourceOptions,
  note: Note,
  onError?: (error: ProgramError) => void,
): Program {
  const headers = headersFor(options.headers ?? []);
  const start = { file: options.file ?? DEFAULT_FILE, line: 1 };
  const preprocessor = new Preprocessor(headers, options.readInclude, note);
  preprocessor.read(source, start);
  const { program, library, included } = preprocessor;
  const end = program.tokens.at(-1)?.place ?? start;
  const parser = new Parser([...library.tokens, ...program.tokens], end, note);
  parser.advise = adviser(
    parser,
    headers.filter((header) => !included.has(header)),
    program.macros,
  );

  const topLevel = parser.routine.body;
  while (parser.position < library.tokens.length) parseItem(parser, topLevel.statements);
  parser.scopes.push(newScope());
  while (parser.token.kind !== "end") parseItem(parser, topLevel.statements);
  resolveGotos(parser);
  checkMacroNames(preprocessor.program.macros, preprocessor.missed, parser);

  const unread = new Set<CFunction>();
  for (const { owner, position } of parser.definitions) {
    try {
      parser.position = position;
      parseBody(parser, owner);
    } catch (error) {
      if (!onError || !(error instanceof ProgramError)) throw error;
      unread.add(owner);
      onError(error);
    }
  }
  const functions = parser.definitions.map(({ owner }) => owner);
  // Hosts come last in `headers`, so their functions win whatever the order of the includes.
  const bodies = new Map(headers.filter((header) => included.has(header)).flatMap(functionsOf));
  return {
    end,
    topLevel,
    statics: parser.statics,
    functions: functions.filter((owner) => !unread.has(owner)),
    main: findMain(functions),
    library: bodies,
  };
}

function parseBody(parser: Parser, owner: CFunction): void {
  parser.routine = newRoutine(owner);
  const { body } = parser.routine;
  parser.scoped(() => {
    for (const { name = "", place, type, array } of owner.type.parameters) {
      const variable: Variable = {
        kind: "variable",
        name,
        place,
        type,
        storage: "automatic",
        arrayParameter: array !== undefined,
      };
      body.parameters.push(variable);
      if (name) parser.define(name, variable);
    }
    parseBraced(parser, body.statements);
  });
  resolveGotos(parser);
  owner.body = body;
}

function findMain(functions: readonly CFunction[]): CFunction | undefined {
  const main = functions.find(({ name }) => name === "main");
  if (!main) return undefined;
  const { result, parameters } = main.type;
  const shape = parameters.map(({ type }) => (type.kind === "integer" ? type.size : type.kind)).join();
  if ((result === VOID || (result.kind === "integer" && result.size === 4)) && ["", "4", "4,pointer"].includes(shape))
    return main;
  throw malformed(main.place, "main must be int main() or int main(int argc, char** argv).");
}

/** Suggests the header that has an unknown name, or else a name that is spelt nearly the same. */
function adviser(parser: Parser, unused: readonly Header[], macros: ReadonlyMap<string, unknown>): Parser["advise"] {
  let offers: [Header, Set<string>][] | undefined;
  return (name) => {
    offers ??= unused.map((header) => [header, namesIn(header)]);
    const [header] = offers.find(([header, names]) => !header.extra && names.has(name)) ?? [];
    if (header) return ` Add #include <${header.name}>.`;
    if (parser.lookUp(name)) return "";
    const [extra] = offers.find(([, names]) => names.has(name)) ?? [];
    if (extra) return ` C has it in <${extra.name}>, but picoC lacks it.`;
    const count = parser.scopes.reduce((sum, { names }) => sum + names.size, macros.size);
    return parser.suggest(name, count, () => {
      const declared = parser.scopes
        .flatMap(({ names }) => [...names])
        .filter(([, { place }]) => place.origin !== "extra");
      return [...declared.map(([other]) => other), ...macros.keys()].filter(
        (other) => other !== name && !other.startsWith("__"),
      );
    });
  };
}

function namesIn(header: Header): Set<string> {
  const start = { file: header.name, line: 1 };
  const preprocessor = new Preprocessor([header], undefined, () => {});
  const { tokens, macros } = preprocessor.library;
  let parser: Parser | undefined;
  try {
    preprocessor.read(`#include <${header.name}>`, start);
    parser = new Parser(tokens, start, () => {});
    while (parser.token.kind !== "end") parseItem(parser, []);
  } catch (error) {
    // A header that builds on another cannot be read alone; what was read so far still serves as advice.
    if (!(error instanceof ProgramError)) throw error;
  }
  const { names, tags } = parser?.scopes[0] ?? newScope();
  return new Set([...macros.keys(), ...names.keys(), ...tags.keys(), ...functionsOf(header).map(([name]) => name)]);
}
