import type { Place } from "../error.ts";
import type { BareVariable, FunctionType, Member, Type } from "./types.ts";

export interface Variable extends BareVariable {
  /** A scalar whose address is never taken can live in a JavaScript variable. */
  addressTaken?: boolean;
  /** Why the variable cannot be used, if its declaration was wrong. */
  fault?: InvalidExpression;
  readonly arrayParameter?: boolean;
}

export interface CFunction {
  readonly kind: "function";
  readonly name: string;
  place: Place;
  type: FunctionType;
  /** Absent for a host function, and for one that was only declared. */
  body?: Body;
}

/** The code of a function, or of the top level. */
export interface Body {
  readonly parameters: Variable[];
  /** Every automatic variable but the parameters. */
  readonly locals: Variable[];
  readonly statements: Statement[];
}

interface Node {
  readonly type: Type;
  readonly place: Place;
  parenthesized?: boolean;
  /** The macro with parameters that the whole expression came from. */
  macro?: string;
}

export type Arithmetic = "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>";
export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";

/** Integers are `bigint` here, whatever their size. */
export type NumberExpression = Node & {
  readonly kind: "number";
  readonly value: bigint | number;
  /** The text of a constant from 0x80000000 up that has no U. */
  readonly negativeInPicoC?: string;
  readonly isCharacter?: boolean;
};
/** An unknown name or a misuse of types. As in picoC, it stops the program only when it is reached. */
export type InvalidExpression = Node & { readonly kind: "invalid"; readonly reason: string };

/** Every conversion is spelt out, so operands already have the type that their operator works in. */
export type Expression =
  | NumberExpression
  | InvalidExpression
  | (Node &
      (
        | { readonly kind: "string"; readonly bytes: Uint8Array }
        | { readonly kind: "variable"; readonly variable: Variable }
        | { readonly kind: "function"; readonly target: CFunction }
        | { readonly kind: "literal"; readonly variable: Variable; readonly stores: readonly Store[] }
        | { readonly kind: "element"; readonly pointer: Expression; readonly index?: Expression }
        | { readonly kind: "member"; readonly record: Expression; readonly member: Member; readonly isArrow: boolean }
        | { readonly kind: "address"; readonly operand: Expression; readonly implicit: boolean }
        | { readonly kind: "convert"; readonly operand: Expression; readonly cause: "cast" | "assignment" | "operator" }
        | { readonly kind: "unary"; readonly operator: "-" | "~" | "!"; readonly operand: Expression }
        | Pair<"arithmetic", Arithmetic>
        | Pair<"comparison", Comparison>
        | Pair<"logical", "&&" | "||">
        | Pair<"sequence", ",">
        /** A pointer, on the left, moved by a number of elements. */
        | Pair<"offset", "+" | "-">
        /** The number of elements between two pointers. */
        | Pair<"distance", "-">
        | { readonly kind: "conditional"; readonly test: Expression; readonly yes: Expression; readonly no: Expression }
        | { readonly kind: "assign"; readonly target: Expression; readonly value: Expression }
        /** `+=`, `++` and their kin. `value` is built on the very nodes `target` and `operand`. */
        | {
            readonly kind: "update";
            readonly target: Expression;
            readonly operand: Expression;
            readonly value: Expression;
            readonly yieldsOld: boolean;
          }
        | {
            readonly kind: "call";
            readonly callee: Expression;
            readonly signature: FunctionType;
            readonly args: readonly Expression[];
          }
        /** The `va_list` that starts at the running function's first variable argument. */
        | { readonly kind: "variable-arguments" }
        | { readonly kind: "variable-argument"; readonly operand: Expression }
      ));

type Pair<Kind, Operator> = {
  readonly kind: Kind;
  readonly operator: Operator;
  readonly left: Expression;
  readonly right: Expression;
};

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

/** One value of an initialiser, and the part of the variable that it goes to. */
export interface Store extends Omit<Member, "name"> {
  readonly value: Expression;
}

/** Labels are numbered from 1 in the order of the text, so those within a statement form a range. */
export interface Label {
  readonly kind: "label";
  readonly place: Place;
  readonly id: number;
  /** The name for `goto`, or the value of a `case`. `default` has neither. */
  readonly name?: string;
  readonly value?: bigint;
}

export type Statement =
  | Label
  | ({ readonly place: Place } & (
      | { readonly kind: "expression"; readonly expression: Expression }
      | {
          readonly kind: "declare";
          readonly variable: Variable;
          readonly stores: readonly Store[] | undefined;
          readonly once: boolean;
        }
      | { readonly kind: "block"; readonly statements: readonly Statement[] }
      /** A whole chain of `else if`, kept flat because chains can be long. The final `else` has no test. */
      | { readonly kind: "if"; readonly branches: readonly { readonly test?: Expression; readonly body: Statement }[] }
      | {
          readonly kind: "loop";
          readonly test?: Expression;
          readonly step?: Expression;
          readonly body: Statement;
          readonly testsLast?: boolean;
        }
      | {
          readonly kind: "switch";
          readonly value: Expression;
          readonly labels: readonly Label[];
          readonly statements: readonly Statement[];
        }
      | { readonly kind: "break" | "continue" }
      | { readonly kind: "goto"; readonly name: string; target?: Label }
      | { readonly kind: "return"; readonly value?: Expression }
    ));

export type StatementOf<Kind extends Statement["kind"]> = Extract<Statement, { kind: Kind }>;

export function operandsOf(node: Expression): readonly Expression[] {
  if ("left" in node) return [node.left, node.right];
  switch (node.kind) {
    case "literal":
      return node.stores.map(({ value }) => value);
    case "element":
      return node.index ? [node.pointer, node.index] : [node.pointer];
    case "member":
      return [node.record];
    case "conditional":
      return [node.test, node.yes, node.no];
    case "assign":
      return [node.target, node.value];
    case "update":
      return [node.value];
    case "call":
      return [node.callee, ...node.args];
    default:
      return "operand" in node ? [node.operand] : [];
  }
}

/** An expression and all within it. */
export function* nodesOf(node: Expression): Generator<Expression> {
  for (const pending = [node]; pending.length > 0;) {
    const next = pending.pop()!;
    yield next;
    for (const operand of operandsOf(next)) pending.push(operand);
  }
}

/** The expression as it was written, without the conversions that C's operators add. */
export function written(node: Expression): Expression {
  return node.kind === "convert" && node.cause !== "cast" && !node.macro ? written(node.operand) : node;
}

/** The function that a call names, unless it goes through a pointer. */
export function calledBy(node: Expression): CFunction | undefined {
  const callee = node.kind === "call" && node.callee.kind === "address" ? node.callee.operand : undefined;
  return callee?.kind === "function" ? callee.target : undefined;
}

export function statementsIn(statement: Statement): readonly Statement[] {
  if (statement.kind === "if") return statement.branches.map(({ body }) => body);
  if (statement.kind === "loop") return [statement.body];
  return "statements" in statement ? statement.statements : [];
}
