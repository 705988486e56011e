import { nearestName } from "@ctrkit/core";
import type { Note } from "../quirks.ts";
import { malformed, overLimit, type Place, type ProgramError } from "../error.ts";
import { excerpt, type Token } from "../text/lexer.ts";
import type { Body, CFunction, InvalidExpression, Label, StatementOf, Variable } from "../tree/nodes.ts";
import { INT, type Type } from "../tree/types.ts";

export type Meaning =
  | Variable
  | CFunction
  | { readonly kind: "typedef"; readonly place: Place; readonly type: Type }
  | { readonly kind: "constant"; readonly place: Place; readonly value: bigint };

export interface Scope {
  readonly names: Map<string, Meaning>;
  /** Structs, unions and enums, which have names of their own. */
  readonly tags: Map<string, Type>;
  /** The position of the token at which each name was declared. */
  readonly positions: Map<string, number>;
  /** In the body of a switch, the position of the latest `case`. What lies before it may not have been reached. */
  caseStart: number;
}

/** The function that is being read, or the top level. */
export interface Routine {
  readonly owner: CFunction | undefined;
  readonly body: Body;
  readonly labels: Map<string, Label>;
  /** picoC has one table for the static variables of all its blocks. */
  readonly statics: Map<string, Place>;
  readonly gotos: StatementOf<"goto">[];
  /** The loops and switches around the current statement, innermost last. */
  readonly enclosing: ("loop" | { readonly type: Type; readonly labels: Map<bigint | undefined, Label> })[];
}

const MAX_NESTING = 256;
const MAX_SUGGESTED_LENGTH = 64;
const MAX_COMPARISONS = 100_000;

const KEYWORDS = new Set(
  `auto break case char const continue default do double else enum extern float for goto if inline int long register
  restrict return short signed sizeof static struct switch typedef union unsigned void volatile while _Bool`.split(
    /\s+/,
  ),
);

export function newScope(): Scope {
  return { names: new Map(), tags: new Map(), positions: new Map(), caseStart: 0 };
}

export function newRoutine(owner: CFunction | undefined): Routine {
  return {
    owner,
    body: { parameters: [], locals: [], statements: [] },
    labels: new Map(),
    statics: new Map(),
    gotos: [],
    enclosing: [],
  };
}

/** A position in the tokens, and the names that are visible from it. The grammar is in the files beside this one. */
export class Parser {
  position = 0;
  /** Headers declare in the first scope and the program in the second, so a program can reuse a header's name. */
  scopes: Scope[] = [newScope()];
  routine = newRoutine(undefined);
  labelCount = 0;
  readonly statics: Variable[] = [];
  /** Function bodies wait until the top level has been read, since they may use names that come later. */
  readonly definitions: { readonly owner: CFunction; readonly position: number }[] = [];
  readonly note: Note;
  /** What to suggest for a name that nothing declares. */
  advise: (name: string) => string = () => "";
  readonly #tokens: readonly Token[];
  readonly #end: Token;
  #nesting = 0;
  #comparisons = 0;

  constructor(tokens: readonly Token[], end: Place, note: Note) {
    this.#tokens = tokens;
    this.#end = { kind: "end", text: "", place: end, afterSpace: true, startsLine: true };
    this.note = (place, quirk, detail, atLoad = !this.routine.owner) => note(place, quirk, detail, atLoad);
  }

  get token(): Token {
    return this.peek(0);
  }

  get scope(): Scope {
    return this.scopes.at(-1)!;
  }

  get atFileScope(): boolean {
    return this.scopes.length <= 2;
  }

  peek(distance: number): Token {
    return this.#tokens[this.position + distance] ?? this.#end;
  }

  next(): Token {
    this.position++;
    return this.peek(-1);
  }

  at(text: string): boolean {
    return this.token.text === text;
  }

  accept(text: string): boolean {
    if (!this.at(text)) return false;
    this.position++;
    return true;
  }

  expect(text: string): void {
    // A missing semicolon is the fault of the line that it should have ended.
    if (!this.accept(text)) throw this.unexpected(`'${text}'`, text === ";" ? this.peek(-1).place : undefined);
  }

  atName(distance = 0): boolean {
    const { kind, text } = this.peek(distance);
    return kind === "name" && !KEYWORDS.has(text);
  }

  expectName(): Token {
    if (!this.atName()) throw this.unexpected("a name");
    if (this.at("new") || this.at("delete")) this.note(this.token.place, "reserved-name", this.token.text);
    return this.next();
  }

  unexpected(wanted: string, place = this.token.place): ProgramError {
    const { kind, text } = this.token;
    if (kind !== "stray")
      return malformed(
        place,
        `expected ${wanted}, but ${kind === "end" ? "the text ends" : `found '${excerpt(text)}'`}.`,
      );
    const reason = /^["']/.test(text)
      ? `${excerpt(text)} has no closing quote on its line.`
      : `the character ${excerpt(text)} can only stand in a string or a comment.`;
    return malformed(this.token.place, reason);
  }

  /** Every recursion of the grammar goes through here, so that no text can exhaust the stack. */
  nested<T>(read: () => T): T {
    if (this.#nesting >= MAX_NESTING)
      throw overLimit(this.token.place, `the code nests more than ${MAX_NESTING} deep. Split it up.`);
    this.#nesting++;
    try {
      return read();
    } finally {
      this.#nesting--;
    }
  }

  scoped<T>(read: () => T): T {
    this.scopes.push(newScope());
    try {
      return read();
    } finally {
      this.scopes.pop();
    }
  }

  scopeOf(name: string): Scope | undefined {
    return this.scopes.findLast(({ names }) => names.has(name));
  }

  lookUp(name: string): Meaning | undefined {
    return this.scopeOf(name)?.names.get(name);
  }

  isUnderEarlierCase(name: string): boolean {
    const scope = this.scopeOf(name);
    return scope !== undefined && (scope.positions.get(name) ?? Infinity) < scope.caseStart;
  }

  /** Declares a name in the current scope. A second declaration hides the first, which C forbids and scripts do. */
  define(name: string, meaning: Meaning): void {
    const scope = this.scopeOf(name);
    const earlier = scope?.names.get(name);
    if (earlier?.place.origin === "header" && meaning.place.origin === "extra") return;
    // picoC has one table of names for the program and one for each call.
    const sharesTable = scope && this.scopes.indexOf(scope) >= 2 === (this.routine.owner !== undefined);
    if (earlier && sharesTable && earlier.place.origin !== "extra") {
      if (!this.isUnderEarlierCase(name)) {
        this.note(
          meaning.place,
          "defined-twice",
          `${excerpt(name)} is already defined ${whereIs(earlier.place, meaning.place)}`,
        );
      } else if (this.routine.enclosing.includes("loop"))
        this.note(meaning.place, "defined-in-two-cases", excerpt(name));
    }
    this.scope.names.set(name, meaning);
    this.scope.positions.set(name, this.position);
  }

  /** A variable that lives as long as its storage says. It has no name in any scope yet. */
  newVariable(name: string, place: Place, type: Type, storage: Variable["storage"]): Variable {
    const variable: Variable = { kind: "variable", name, place, type, storage };
    (storage === "static" ? this.statics : this.routine.body.locals).push(variable);
    return variable;
  }

  invalid(place: Place, reason: string): InvalidExpression {
    this.note(place, "invalid", reason);
    return { kind: "invalid", type: INT, place, reason };
  }

  /** Asks whether a name is a misspelling. That is slow, so a program with very many faults stops getting it. */
  suggest(name: string, count: number, candidates: () => Iterable<string>): string {
    if (name.length > MAX_SUGGESTED_LENGTH || (this.#comparisons += count) > MAX_COMPARISONS) return "";
    const nearest = nearestName(name, candidates());
    return nearest ? ` Did you mean ${nearest}?` : "";
  }

  undefinedName({ text, place }: Token, what: string): InvalidExpression {
    return this.invalid(place, `the ${what} ${excerpt(text)} is not defined.${this.advise(text)}`);
  }
}

/** Points at `place` from a message about `from`. */
export function whereIs(place: Place, from: Place): string {
  if (place.origin) return `in <${place.file}>`;
  return place.file === from.file ? `on line ${place.line}` : `at ${place.file}:${place.line}`;
}
