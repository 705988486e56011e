import { CtrkitError, listChoices, nearestName } from "@ctrkit/core";
import { checkMacroDefinition, checkMacroUse } from "./macro-quirks.ts";
import type { Note } from "../quirks.ts";
import { malformed, overLimit, ProgramError, type Place } from "../error.ts";
import type { IncludedFile, SourceOptions } from "../host.ts";
import type { Header } from "../library/header.ts";
import { parseConstant } from "./expressions.ts";
import { Parser } from "./parser.ts";
import { excerpt, spell, tokenize, type Token } from "../text/lexer.ts";
import { expandMacros, MAX_TOKENS, parseMacro, spendTokens, type Expansion, type Macro } from "../text/macros.ts";

const MAX_INCLUDE_DEPTH = 32;
/** In picoC these are variables, which is all the same to `#ifdef`. */
const PREDEFINED = '#define PICOC_VERSION "v3.0.0"\n#define LITTLE_ENDIAN (1)\n#define BIG_ENDIAN (0)';

/** An `#if` whose `#endif` is still to come. */
interface Conditional {
  readonly place: Place;
  reading: boolean;
  /** Whether a later branch can no longer be chosen. */
  decided: boolean;
  sawElse: boolean;
}

/** Where the tokens of a file go, and the macros that apply to them. */
interface Stream extends Expansion {
  readonly tokens: Token[];
}

/** Carries out directives and macros. Headers have a stream of their own, so a program's macros cannot bend them. */
export class Preprocessor {
  readonly program: Stream;
  readonly library: Stream;
  /** In the order of their first `#include`. */
  readonly included = new Set<Header>();
  /** The names that an `#ifdef` or an `#ifndef` found to be no macro. */
  readonly missed: Token[] = [];
  readonly #readOnce = new Set<string>();
  readonly #headers: readonly Header[];
  readonly #readInclude: SourceOptions["readInclude"];
  readonly #note: Note;

  constructor(headers: readonly Header[], readInclude: SourceOptions["readInclude"], note: Note) {
    this.#headers = headers;
    this.#readInclude = readInclude;
    this.#note = note;
    const budget = { tokens: MAX_TOKENS };
    const stream = (): Stream => ({
      tokens: [],
      macros: new Map(),
      active: new Set(),
      budget,
      onUse: (use) => checkMacroUse(use, note),
      onBuiltIn: ({ place, text }) => note(place, "not-in-picoc", text),
    });
    this.program = stream();
    this.library = stream();
    this.read(PREDEFINED, { file: "picoC", line: 1, origin: "header" });
  }

  read(text: string, start: Place, depth = 0): void {
    const stream = start.origin ? this.library : this.program;
    const tokens = tokenize(text, start, this.#note);
    spendTokens(stream, tokens.length + (text.length >> 6), start);
    const conditionals: Conditional[] = [];
    let afterDefine: Place | undefined;
    const startsDirective = (at: number): boolean => tokens[at]!.startsLine && tokens[at]!.text === "#";

    for (let at = 0, end = 1; at < tokens.length; at = end++) {
      const isDirective = startsDirective(at);
      while (end < tokens.length && !(isDirective ? tokens[end]!.startsLine : startsDirective(end))) end++;
      const reading = conditionals.at(-1)?.reading ?? true;
      if (isDirective) {
        const [name, ...rest] = tokens.slice(at + 1, end);
        if (name?.text === "define" && reading) afterDefine = name.place;
        if (name?.afterSpace && reading) this.#note(name.place, "spaced-directive");
        if (name && !this.#branch(name, rest, conditionals, stream) && reading)
          this.#carryOut(name, rest, stream, depth);
      } else if (reading) {
        for (const token of expandMacros(tokens.slice(at, end), stream)) {
          stream.tokens.push(afterDefine ? { ...token, afterDefine } : token);
          afterDefine = undefined;
        }
      }
    }
    if (conditionals.length > 0) throw malformed(conditionals.at(-1)!.place, "this #if has no #endif.");
  }

  /** Follows a conditional directive, or returns false for any other. */
  #branch({ text, place }: Token, rest: Token[], conditionals: Conditional[], stream: Stream): boolean {
    if (text === "if" || text === "ifdef" || text === "ifndef") {
      const skipped = conditionals.at(-1)?.reading === false;
      if (!skipped && text !== "if" && rest[0]?.kind !== "name") throw malformed(place, `#${text} needs a name.`);
      const reading =
        !skipped &&
        (text === "if" ? this.#holds(rest, place, stream) : stream.macros.has(rest[0]!.text) === (text === "ifdef"));
      if (!skipped && text !== "if" && !stream.macros.has(rest[0]!.text)) this.missed.push(rest[0]!);
      conditionals.push({ place, reading, decided: reading || skipped, sawElse: false });
      return true;
    }
    if (text !== "elif" && text !== "else" && text !== "endif") return false;
    const open = conditionals.at(-1);
    if (!open || (open.sawElse && text !== "endif")) throw malformed(place, `this #${text} belongs to no #if.`);
    if (text === "endif") conditionals.pop();
    if (text === "elif" && conditionals.at(-2)?.reading !== false) this.#note(place, "directive", text);
    open.reading = !open.decided && (text !== "elif" || this.#holds(rest, place, stream));
    open.decided ||= open.reading;
    open.sawElse = text === "else";
    return true;
  }

  #holds(condition: Token[], place: Place, stream: Stream): boolean {
    const meant = (condition.length === 1 && stream.macros.get(condition[0]!.text)?.body) || condition;
    if (meant.length !== 1 || meant[0]!.kind !== "number") this.#note(place, "if-expression");
    const number = (token: Token, value: boolean): Token => ({ ...token, kind: "number", text: value ? "1" : "0" });
    const resolved: Token[] = [];
    for (let at = 0; at < condition.length; at++) {
      const token = condition[at]!;
      if (token.text !== "defined") resolved.push(token);
      else {
        const wrapped = condition[at + 1]?.text === "(" && condition[at + 3]?.text === ")";
        const name = condition[at + (wrapped ? 2 : 1)];
        if (name?.kind !== "name") throw malformed(place, "defined needs a name.");
        resolved.push(number(token, stream.macros.has(name.text)));
        at += wrapped ? 3 : 1;
      }
    }
    // In a condition, unknown names are 0 and every integer has 64 bits.
    const tokens = expandMacros(resolved, { ...stream, onUse: () => {} })
      .map((token) => (token.kind === "name" ? number(token, false) : token))
      .map((token) => (token.kind === "number" ? { ...token, text: `${token.text.replace(/l/gi, "")}ll` } : token));
    const parser = new Parser(tokens, place, () => {});
    const value = parseConstant(parser, "the condition of #if");
    if (parser.token.kind !== "end") throw parser.unexpected("the end of the line");
    return value !== 0n;
  }

  #carryOut({ text, place }: Token, rest: Token[], stream: Stream, depth: number): void {
    if (text === "define") return this.#define(parseMacro(rest, place), stream);
    if (text === "include") return this.#include(rest, place, stream, depth);
    if (text === "error") throw malformed(place, `#error ${excerpt(spell(rest))}`);
    if (!["undef", "pragma", "line", "warning"].includes(text))
      throw malformed(place, `#${excerpt(text)} is not a directive.`);
    this.#note(place, "directive", text);
    if (text === "undef") stream.macros.delete(rest[0]?.text ?? "");
    if (text === "pragma" && rest[0]?.text === "once") this.#readOnce.add(place.file);
    if (text === "pragma" && rest[0]?.text === "pack")
      throw new ProgramError("unsupported", "#pragma pack is not supported.", place);
  }

  #define(macro: Macro, stream: Stream): void {
    checkMacroDefinition(macro, stream.macros.get(macro.name), this.#note);
    stream.macros.set(macro.name, macro);
    if (stream === this.library) this.program.macros.set(macro.name, macro);
  }

  #find(name: string, place: Place): IncludedFile | undefined {
    try {
      return this.#readInclude?.(name, place.file);
    } catch (error) {
      if (!(error instanceof CtrkitError)) throw error;
      throw new ProgramError(error.code, error.message, place, { remedy: error.remedy });
    }
  }

  #include(rest: Token[], place: Place, stream: Stream, depth: number): void {
    const written = spell(rest[0]?.kind === "name" ? expandMacros(rest, stream) : rest);
    const name = /^(?:"[^"]+"|<[^>]+>)$/.test(written) ? written.slice(1, -1) : undefined;
    if (name === undefined) throw malformed(place, '#include needs a <name> or a "name".');
    if (depth >= MAX_INCLUDE_DEPTH) {
      throw overLimit(
        place,
        `includes nest more than ${MAX_INCLUDE_DEPTH} deep. Does ${excerpt(name)} include itself?`,
      );
    }
    const headers = this.#headers.filter((header) => header.name === name);
    if (headers.length > 0 && headers.every((header) => header.extra)) this.#note(place, "missing-header", name);
    for (const header of headers.filter((header) => !this.included.has(header))) {
      this.included.add(header);
      const prototypes = Object.keys(header.functions ?? {}).map((prototype) => `${prototype};`);
      const start: Place = { file: name, line: 1, origin: header.extra ? "extra" : "header" };
      this.read([header.declarations ?? "", ...prototypes].join("\n"), start, depth + 1);
    }
    if (headers.length > 0) return;

    const found = this.#find(name, place);
    if (!found) {
      const names = [...new Set(this.#headers.filter((header) => !header.extra).map((header) => header.name))];
      const nearest = nearestName(name, names);
      const advice = nearest ? `Did you mean ${nearest}?` : `Name a file, or one of ${listChoices(names)}.`;
      throw new ProgramError("not-found", `cannot find ${excerpt(name)}. ${advice}`, place);
    }
    if (!/^(\w+:)?\//.test(name)) this.#note(place, "relative-include", excerpt(name));
    if (!this.#readOnce.has(found.file)) this.read(found.text, { file: found.file, line: 1 }, depth + 1);
  }
}
