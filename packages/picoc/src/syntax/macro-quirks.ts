import { ASSIGNMENT, PRECEDENCE } from "./expressions.ts";
import { whereIs, type Parser } from "./parser.ts";
import { excerpt, type Token } from "../text/lexer.ts";
import type { Macro, MacroUse } from "../text/macros.ts";
import type { Place } from "../error.ts";
import type { Note } from "../quirks.ts";

// picoC does not replace text. It evaluates a macro's body as an expression, much like a call.

const NOT_IN_EXPRESSION = /^(?:[;{}]|do|if|for|while|switch|return|break|continue|goto|static|typedef)$/;
const STARTS_TYPE = /^(?:void|char|short|int|long|float|double|signed|unsigned|struct|union|enum|const)$/;
const TIGHTEST = 100;

export function checkMacroDefinition(macro: Macro, earlier: Macro | undefined, note: Note): void {
  const { name, place, variadic } = macro;
  if (earlier)
    note(place, "defined-twice", `${excerpt(name)} is already defined ${whereIs(earlier.place, place)}`, true);
  if (variadic) note(place, "macro-operator", "'...'", true);
}

/** picoC keeps macros in one table with the constants, functions and globals, which `parser` has read. */
export function checkMacroNames(macros: ReadonlyMap<string, Macro>, missed: readonly Token[], parser: Parser): void {
  const declared = (name: string): Place | undefined => {
    const place = parser.lookUp(name)?.place;
    return place?.origin === "extra" ? undefined : place;
  };
  const tested = new Set<string>();
  for (const { text, place } of missed) {
    const other = declared(text);
    if (!other || (other.file === place.file && other.line > place.line)) continue;
    tested.add(text);
    parser.note(place, "defined-name", excerpt(text));
  }
  for (const { name, place } of macros.values()) {
    const other = tested.has(name) ? undefined : declared(name);
    if (!other) continue;
    const [first, second] = place.origin ? [place, other] : [other, place];
    parser.note(second, "defined-twice", `${excerpt(name)} is already defined ${whereIs(first, second)}`);
  }
}

export function checkMacroUse({ macro, place, args, before, after }: MacroUse, note: Note): void {
  const { body, parameters } = macro;
  if (macro.place.origin) return;
  const name = excerpt(macro.name);
  const isType = STARTS_TYPE.test(body[0]?.text ?? "");
  if (body.length === 0 || isType || body.some(({ text }) => NOT_IN_EXPRESSION.test(text))) {
    return note(place, "macro-body", name, isType && before[1]?.text !== "sizeof");
  }
  for (const { text } of body) if (text === "#" || text === "##") note(place, "macro-operator", `${text} operator`);
  if (regroups(outerOperators(body), before, after)) note(place, "macro-grouping", name);

  const places = args.map((): number[] => []);
  body.forEach(({ text }, at) => places[parameters?.get(text) ?? -1]?.push(at));
  for (const [index, argument] of args.entries()) {
    const uses = places[index]!;
    const operators = outerOperators(argument);
    if (uses.some((at) => regroups(operators, [body[at - 1], body[at - 2]], body[at + 1])))
      note(place, "macro-grouping", `each argument of ${name}`);
    if (uses.length > 1 && argument.some(changesValue))
      note(place, "macro-effect", `${name} evaluates this argument only once`);
    if (uses.some((at) => changesValue(body.slice(at + 1, at + 5).find(({ text }) => text !== ")"))))
      note(place, "macro-effect", `${name} changes only a copy`);
  }
}

function changesValue(token: Token | undefined): boolean {
  return token !== undefined && (ASSIGNMENT.test(token.text) || token.text === "++" || token.text === "--");
}

function endsOperand(token: Token | undefined): boolean {
  return (
    token !== undefined &&
    token.text !== "return" &&
    token.text !== "case" &&
    (token.kind !== "punctuator" || /^(?:[)\]]|\+\+|--)$/.test(token.text))
  );
}

/** The binary operators of an expression that are outside all parentheses and brackets. */
function outerOperators(tokens: readonly Token[]): string[] {
  let open = 0;
  const operators = tokens.flatMap(({ text }, at) => {
    open += Number(text === "(" || text === "[") - Number(text === ")" || text === "]");
    return open === 0 && (text === "?" || PRECEDENCE.has(text)) && endsOperand(tokens[at - 1]) ? [text] : [];
  });
  return [...new Set(operators)];
}

/** Whether, in C, a neighbouring operator takes a part of an expression with these `operators`, and to another effect. */
function regroups(
  operators: readonly string[],
  [previous, beforeThat]: MacroUse["before"],
  next: Token | undefined,
): boolean {
  if (operators.length === 0) return false;
  const levelOf = (operator: string): number => PRECEDENCE.get(operator) ?? 0;
  const loosest = operators.reduce((least, operator) => Math.min(least, levelOf(operator)), TIGHTEST);
  if (levelOf(next?.text ?? "") > loosest || (next?.text === "?" && loosest === 0)) return true;

  const left = previous?.text ?? "";
  const isPrefix = /^[-*!~]$/.test(left) && !endsOperand(beforeThat);
  if (isPrefix) return left !== "-" || loosest < levelOf("*");
  if (levelOf(left) !== loosest || loosest === 0) return levelOf(left) > loosest;
  // a + (b - c) is a + b - c, and a | (b | c) is a | b | c.
  return !(
    left === "+" ||
    (/^(?:[*&|^]|&&|\|\|)$/.test(left) &&
      operators.every((operator) => operator === left || levelOf(operator) > loosest))
  );
}
