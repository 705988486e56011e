import { counted } from "@ctrkit/core";
import { malformed, overLimit, type Place } from "../error.ts";
import { excerpt, readToken, spell, type Token } from "./lexer.ts";

export interface Macro {
  readonly name: string;
  readonly place: Place;
  /** The position of each. Absent for a macro without parentheses. With `variadic`, the last is `__VA_ARGS__`. */
  readonly parameters: ReadonlyMap<string, number> | undefined;
  readonly variadic: boolean;
  readonly body: readonly Token[];
}

export interface MacroUse {
  readonly macro: Macro;
  readonly place: Place;
  readonly args: readonly (readonly Token[])[];
  /** The two tokens before the use, nearest first. */
  readonly before: readonly [Token | undefined, Token | undefined];
  readonly after: Token | undefined;
}

export interface Expansion {
  readonly macros: Map<string, Macro>;
  readonly onUse: (use: MacroUse) => void;
  readonly onBuiltIn: (token: Token) => void;
  readonly budget: { tokens: number };
  /** The macros whose expansions are being read. */
  readonly active: Set<Macro>;
}

export const MAX_TOKENS = 500_000;
const MAX_ARGUMENT_DEPTH = 200;

/** Reads what follows `#define`. */
export function parseMacro(tokens: readonly Token[], place: Place): Macro {
  const [name, open] = tokens;
  if (name?.kind !== "name") throw malformed(place, "#define needs a name.");
  if (open?.text !== "(" || open.afterSpace) {
    return { name: name.text, place, parameters: undefined, variadic: false, body: tokens.slice(1) };
  }
  const close = tokens.findIndex(({ text }) => text === ")");
  const list = tokens.slice(2, close);
  const variadic = list.at(-1)?.text === "...";
  const fits = (token: Token, index: number): boolean =>
    index % 2 ? token.text === "," : token.kind === "name" || (variadic && index === list.length - 1);
  if (close < 0 || !list.every(fits) || list.at(-1)?.text === ",") {
    throw malformed(place, `the parameters of ${excerpt(name.text)} must be names with commas between them.`);
  }
  const names = list.filter((_, index) => index % 2 === 0).map(({ text }) => text.replace("...", "__VA_ARGS__"));
  const parameters = new Map(names.map((parameter, index) => [parameter, index]));
  if (parameters.size < names.length) throw malformed(place, `two parameters of ${excerpt(name.text)} have one name.`);
  return { name: name.text, place, parameters, variadic, body: tokens.slice(close + 1) };
}

/** Counts tokens against the program's budget. Macros and includes can both multiply text without bound. */
export function spendTokens({ budget }: Pick<Expansion, "budget">, count: number, place: Place): void {
  if ((budget.tokens -= count) < 0) {
    throw overLimit(place, "the program has more than 500,000 tokens. Does a macro or an include multiply itself?");
  }
}

/** Replaces every macro in `tokens`, and those that the replacements hold. */
export function expandMacros(tokens: readonly Token[], expansion: Expansion, depth = 0): Token[] {
  const { macros, active } = expansion;
  const output: Token[] = [];
  // What is left to read, last first. A macro in it marks the end of that macro's expansion.
  const pending: (Token | Macro)[] = tokens.toReversed();
  const peek = (): Token | undefined => {
    for (let top = pending.at(-1); top && "body" in top; top = pending.at(-1)) active.delete(pending.pop() as Macro);
    return pending.at(-1) as Token | undefined;
  };
  const next = (): Token | undefined => peek() && (pending.pop() as Token);

  for (let token = next(); token; token = next()) {
    const macro = token.kind === "name" && !token.frozen ? macros.get(token.text) : undefined;
    if (!macro) output.push(builtIn(token, expansion));
    else if (active.has(macro)) output.push({ ...token, frozen: true });
    else if (macro.parameters && peek()?.text !== "(") output.push(token);
    else {
      if (depth > MAX_ARGUMENT_DEPTH)
        throw overLimit(token.place, `macro calls nest more than ${MAX_ARGUMENT_DEPTH} deep.`);
      const args = macro.parameters ? readArguments(macro, token.place, next, expansion) : [];
      const after = pending.slice(-8).findLast((item) => "text" in item);
      expansion.onUse({ macro, place: token.place, args, before: [output.at(-1), output.at(-2)], after });
      const body = substitute(macro, token, args, expansion, depth);
      active.add(macro);
      pending.push(macro);
      for (const replacement of body.reverse()) pending.push(replacement);
    }
  }
  return output;
}

function builtIn(token: Token, expansion: Expansion): Token {
  if (token.text !== "__LINE__" && token.text !== "__FILE__") return token;
  expansion.onBuiltIn(token);
  return token.text === "__LINE__"
    ? { ...token, kind: "number", text: String(token.place.line) }
    : { ...token, kind: "string", text: quote(token.place.file) };
}

function quote(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

function readArguments(macro: Macro, place: Place, next: () => Token | undefined, expansion: Expansion): Token[][] {
  const wanted = macro.parameters!.size;
  const args: Token[][] = [[]];
  next();
  for (let open = 0, token = next(); token?.text !== ")" || open > 0; token = next()) {
    if (!token) throw malformed(place, `the arguments of ${excerpt(macro.name)} have no closing parenthesis.`);
    spendTokens(expansion, 1, place);
    open += Number(token.text === "(") - Number(token.text === ")");
    if (token.text === "," && open === 0 && !(macro.variadic && args.length === wanted)) args.push([]);
    else args.at(-1)!.push(token);
  }
  if (wanted === 0 && args.length === 1 && args[0]!.length === 0) return [];
  if (macro.variadic && args.length === wanted - 1) args.push([]);
  if (args.length !== wanted) {
    throw malformed(
      place,
      `the macro ${excerpt(macro.name)} takes ${counted(wanted, "argument")}, not ${args.length}.`,
    );
  }
  return args;
}

function substitute(macro: Macro, use: Token, args: readonly Token[][], expansion: Expansion, depth: number): Token[] {
  const { body, parameters } = macro;
  const { place } = use;
  const argumentFor = (token: Token | undefined): Token[] | undefined => args[parameters?.get(token?.text ?? "") ?? -1];
  const expanded = new Map<Token[], Token[]>();
  const result: Token[] = [];
  let pasting = false;
  let leftIsEmpty = true;

  for (let index = 0; index < body.length; index++) {
    const token = body[index]!;
    if (token.text === "##") {
      pasting = true;
      continue;
    }
    const argument = argumentFor(token);
    let piece: Token[] = argument ?? [
      { ...token, place, inMacroBody: use.inMacroBody ?? (parameters && !macro.place.origin) },
    ];
    if (token.text === "#" && argumentFor(body[index + 1])) {
      const text = quote(spell(argumentFor(body[++index])!));
      spendTokens(expansion, text.length, place);
      piece = [{ ...token, place, kind: "string", text }];
    } else if (argument && !pasting && body[index + 1]?.text !== "##") {
      piece = expanded.get(argument) ?? expandMacros(argument, expansion, depth + 1);
      expanded.set(argument, piece);
    }
    spendTokens(expansion, piece.length + 1, place);
    // `, ## __VA_ARGS__` is GNU's way to drop the comma when there are no arguments.
    const guardsComma: boolean = pasting && token.text === "__VA_ARGS__" && result.at(-1)?.text === ",";
    if (guardsComma && piece.length === 0) result.pop();
    const joins: boolean = pasting && !guardsComma && !leftIsEmpty;
    for (const [at, part] of piece.entries()) {
      if (at > 0) result.push(part);
      else result.push(joins ? paste(result.pop()!, part, expansion) : { ...part, afterSpace: token.afterSpace });
    }
    pasting = false;
    leftIsEmpty = piece.length === 0 && !joins;
  }
  if (result.length === 0) return result;
  const call = parameters && !macro.place.origin ? { name: macro.name } : undefined;
  result[0] = { ...result[0]!, afterSpace: use.afterSpace, opens: call ?? use.opens };
  result.push({ ...result.pop()!, closes: call ?? use.closes });
  return result;
}

function paste(left: Token, right: Token, expansion: Expansion): Token {
  const joined = left.text + right.text;
  spendTokens(expansion, joined.length, left.place);
  const [kind, text] = readToken(joined, 0);
  if (text !== joined) throw malformed(left.place, `## makes ${excerpt(joined)}, which is not one token.`);
  return { ...left, kind, text, frozen: false };
}
