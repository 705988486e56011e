import { malformed, overLimit, ProgramError, type Place } from "../error.ts";
import type { Token } from "../text/lexer.ts";
import { constantOf } from "../tree/constants.ts";
import type { Expression } from "../tree/nodes.ts";
import { INT, MAX_OBJECT_SIZE, pointerTo, sizeOf, typeName, VOID } from "../tree/types.ts";
import type { FunctionType, Parameter, Type } from "../tree/types.ts";
import { bounded, parseAssignment } from "./expressions.ts";
import { coerce } from "./operators.ts";
import type { Parser } from "./parser.ts";
import { atType, knownType, parseSpecifiers, skipQualifiers } from "./specifiers.ts";

export interface Declarator {
  /** Empty in a type name, and for a parameter that has none. */
  readonly name: string;
  readonly place: Place;
  readonly type: Type;
  /** The length of an array, if it is no constant. */
  readonly length?: Expression;
}

type Role = "variable" | "typedef" | "member" | "parameter" | "type name";

/** One step from a type to a pointer to it, an array of it or a function that returns it. */
type Derivation =
  | { readonly kind: "pointer" }
  | { readonly kind: "array"; readonly length: number | Expression | undefined }
  | Omit<FunctionType, "result">;

const MAX_DERIVATIONS = 32;
const MAX_PARAMETERS = 127;
const PICOC_MAX_PARAMETERS = 16;

export function parseTypeName(parser: Parser): Type {
  return parseDeclarator(parser, knownType(parseSpecifiers(parser)), "type name").type;
}

export function parseDeclarator(parser: Parser, base: Type, role: Role): Declarator {
  const start = parser.token.place;
  const { name, derivations, grouped } = parseDerivations(parser, role);
  const place = name?.place ?? start;
  if (derivations.length + depthOf(base) > MAX_DERIVATIONS) {
    throw overLimit(place, `a type can have ${MAX_DERIVATIONS} levels of pointers, arrays and functions at most.`);
  }
  if (grouped && !(role === "variable" && derivations.some(({ kind }) => kind === "function")))
    parser.note(place, "grouped-declarator");

  let type = base;
  let variableLength: Expression | undefined;
  for (const step of derivations) {
    if (step.kind === "pointer") type = pointerTo(type);
    else if (step.kind === "function") {
      if (type.kind === "array" || type.kind === "function")
        throw malformed(place, `a function cannot return ${typeName(type)}.`);
      type = { ...step, result: type };
    } else if (typeof step.length !== "object") type = arrayOf(type, step.length, place);
    else if (step === derivations.at(-1) && (role === "variable" || role === "parameter")) {
      type = arrayOf(type, undefined, place);
      variableLength = step.length;
    } else if (step.length.kind === "invalid") throw malformed(place, step.length.reason);
    else
      throw new ProgramError(
        "unsupported",
        "only the first length of an array variable can be other than a constant.",
        place,
      );
  }
  return { name: name?.text ?? "", place, type, length: variableLength };
}

function depthOf(type: Type): number {
  const inner =
    type.kind === "pointer"
      ? type.target
      : type.kind === "array"
        ? type.element
        : type.kind === "function"
          ? type.result
          : undefined;
  return inner ? depthOf(inner) + 1 : 0;
}

export function arrayOf(element: Type, length: number | undefined, place: Place): Type {
  const size = sizeOf(element);
  if (size === undefined) throw malformed(place, `an array cannot hold ${typeName(element)}, whose size is not known.`);
  if (Math.max(size, 1) * (length ?? 0) > MAX_OBJECT_SIZE) throw overLimit(place, "this array is larger than 1 GiB.");
  return { kind: "array", element, length };
}

/** The steps come in the order in which they apply to the base type. */
function parseDerivations(parser: Parser, role: Role): { name?: Token; derivations: Derivation[]; grouped: boolean } {
  const pointers: Derivation[] = [];
  for (; parser.accept("*"); skipQualifiers(parser)) pointers.push({ kind: "pointer" });

  const mayBeNameless = role === "parameter" || role === "type name";
  const grouped = parser.at("(") && !(mayBeNameless && (parser.peek(1).text === ")" || atType(parser, 1)));
  let inner: { name?: Token; derivations: Derivation[] } = { derivations: [] };
  if (grouped) {
    parser.next();
    inner = parser.nested(() => parseDerivations(parser, role));
    parser.expect(")");
  } else if (!mayBeNameless || (role === "parameter" && parser.atName())) inner.name = parser.expectName();

  const suffixes: Derivation[] = [];
  for (;;) {
    if (parser.accept("[")) suffixes.push({ kind: "array", length: parseLength(parser) });
    else if (parser.accept("(")) suffixes.push(parser.nested(() => parser.scoped(() => parseParameters(parser))));
    else return { name: inner.name, derivations: [...pointers, ...suffixes.reverse(), ...inner.derivations], grouped };
  }
}

function parseLength(parser: Parser): number | Expression | undefined {
  skipQualifiers(parser);
  if (parser.accept("]")) return undefined;
  const node = bounded(parseAssignment(parser));
  parser.expect("]");
  const length = constantOf(node);
  if (length === undefined) return coerce(parser, node, INT, "assignment");
  if (typeof length !== "bigint" || length < 0n)
    throw malformed(node.place, `an array cannot have ${length} elements.`);
  return Number(length);
}

function parseParameters(parser: Parser): Derivation {
  const parameters: Parameter[] = [];
  if (parser.accept(")")) return { kind: "function", parameters, arity: "open" };
  let arity: FunctionType["arity"] = "fixed";
  do {
    if (parser.accept("...")) {
      arity = "variadic";
      break;
    }
    const { name, place, type } = parseDeclarator(parser, knownType(parseSpecifiers(parser)), "parameter");
    if (type === VOID && !name && parameters.length === 0 && parser.at(")")) break;
    if (type === VOID) throw malformed(place, "a parameter cannot be void.");
    const array = type.kind === "array" ? type : undefined;
    const adjusted = array ? pointerTo(array.element) : type.kind === "function" ? pointerTo(type) : type;
    parameters.push({ name: name || undefined, place, type: adjusted, array });
    // A later parameter's length may name this one.
    if (name) parser.scope.names.set(name, { kind: "variable", name, place, type: adjusted, storage: "automatic" });
    if (parameters.length === PICOC_MAX_PARAMETERS + 1) parser.note(place, "many-parameters");
    if (parameters.length > MAX_PARAMETERS)
      throw overLimit(place, `a function can have ${MAX_PARAMETERS} parameters at most.`);
  } while (parser.accept(","));
  parser.expect(")");
  return { kind: "function", parameters, arity };
}
