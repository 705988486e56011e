import { malformed } from "../error.ts";
import { excerpt } from "../text/lexer.ts";
import { operandsOf, type CFunction, type Expression, type Statement, type Variable } from "../tree/nodes.ts";
import { INT, isRecord, sameType, sizeOf, typeName, type FunctionType } from "../tree/types.ts";
import { parseDeclarator, type Declarator } from "./declarators.ts";
import { parseInitializer } from "./initializers.ts";
import { assign } from "./operators.ts";
import { whereIs, type Parser } from "./parser.ts";
import { knownType, parseSpecifiers, type Specifiers } from "./specifiers.ts";

/** Reads a declaration or a function's definition, and returns what must run when it is reached. */
export function parseDeclaration(parser: Parser): Statement[] {
  const specifiers = parseSpecifiers(parser);
  const statements: Statement[] = [];
  if (parser.accept(";")) return statements;
  do {
    const isTypedef = specifiers.storage === "typedef";
    const declarator = parseDeclarator(parser, specifiers.type, isTypedef ? "typedef" : "variable");
    const { name, place, type } = declarator;
    if (isTypedef || type.kind === "function") knownType(specifiers);
    if (isTypedef) {
      if (parser.routine.owner) parser.note(place, "local-type", "typedef");
      parser.define(name, { kind: "typedef", place, type });
    } else if (type.kind !== "function") statements.push(...declareVariable(parser, specifiers, declarator));
    else if (parser.at("{")) {
      defineFunction(
        parser,
        declareFunction(parser, declarator, { ...type, arity: type.arity === "open" ? "fixed" : type.arity }),
      );
      return statements;
    } else declareFunction(parser, declarator, type);
  } while (parser.accept(","));
  parser.expect(";");
  return statements;
}

function declareFunction(parser: Parser, { name, place }: Declarator, type: FunctionType): CFunction {
  const defines = parser.at("{");
  const earlier = parser.lookUp(name);
  if (defines && !parser.atFileScope)
    throw malformed(place, `${excerpt(name)} is defined inside a function or a block. Is a } missing above?`);
  if (parser.routine.owner) parser.note(place, "local-prototype", excerpt(name));
  if (earlier?.kind !== "function" || (earlier.place.origin && (defines || place.origin))) {
    const declared: CFunction = { kind: "function", name, place, type };
    // A program may replace a library function, and a host header a standard one.
    if (earlier?.kind === "function") parser.scope.names.set(name, declared);
    else parser.define(name, declared);
    return declared;
  }
  if (earlier.body && defines)
    throw malformed(place, `${excerpt(name)} is already defined ${whereIs(earlier.place, place)}.`);
  if (parser.routine.owner) return earlier;
  if (earlier.body) parser.note(place, "late-prototype", excerpt(name));
  else if (earlier.place.origin) parser.note(place, "library-prototype", name);
  else if (defines || type.arity !== "open") Object.assign(earlier, { place, type });
  return earlier;
}

/** Passes over the body, which is read after the top level. */
function defineFunction(parser: Parser, owner: CFunction): void {
  const { result, parameters } = owner.type;
  for (const type of [result, ...parameters.map(({ type }) => type)]) {
    if (isRecord(type) && !type.layout) throw malformed(owner.place, `${type.name} is not defined.`);
  }
  owner.body = { parameters: [], locals: [], statements: [] };
  parser.definitions.push({ owner, position: parser.position });
  let open = 0;
  do {
    const { kind, text } = parser.token;
    if (kind === "stray") throw parser.unexpected("");
    if (kind === "end") throw malformed(owner.place, `the body of ${excerpt(owner.name)} never ends. A } is missing.`);
    open += Number(text === "{") - Number(text === "}");
    parser.next();
  } while (open > 0);
}

function declareVariable(parser: Parser, { storage, fault }: Specifiers, declarator: Declarator): Statement[] {
  const { name, place, type, length } = declarator;
  const earlier = parser.scopes[1]?.names.get(name);
  const isStatic = !parser.routine.owner || storage === "static" || storage === "extern";
  // C lets a global be declared more than once.
  const repeats =
    earlier?.kind === "variable" && (storage === "extern" || parser.atFileScope) && sameType(earlier.type, type);
  const twin = storage === "static" && parser.routine.statics.get(name);
  if (twin && !parser.lookUp(name))
    parser.note(place, "defined-twice", `${excerpt(name)} is already static ${whereIs(twin, place)}`);
  if (storage === "static") parser.routine.statics.set(name, place);
  const variable =
    repeats && !length ? earlier : parser.newVariable(name, place, type, isStatic ? "static" : "automatic");
  parser.define(name, variable);
  if (storage === "extern" && parser.routine.owner) parser.note(place, "local-extern", excerpt(name));

  if (length) return declareVariableLength(parser, variable, length);
  const lacksType =
    fault ??
    (isRecord(type) && !type.layout
      ? parser.invalid(place, `${type.name} is not defined.${parser.advise(type.name.replace(/^\w+ /, ""))}`)
      : undefined);
  if (lacksType) {
    Object.assign(variable, { type: INT, fault: lacksType });
    if (parser.accept("=")) skipInitializer(parser);
    return [{ kind: "expression", place, expression: lacksType }];
  }
  const initializer = parser.accept("=") ? parseInitializer(parser, type) : undefined;
  variable.type = initializer?.type ?? type;
  if (sizeOf(variable.type) === undefined) {
    if (storage !== "extern")
      throw malformed(place, `the size of ${excerpt(name)}, of type ${typeName(type)}, is not known.`);
    variable.fault = { kind: "invalid", type: INT, place, reason: `${excerpt(name)} is declared, but never defined.` };
    variable.type = INT;
  }
  return [{ kind: "declare", place, variable, stores: initializer?.stores, once: storage === "static" }];
}

function declareVariableLength(parser: Parser, variable: Variable, length: Expression): Statement[] {
  const { place, type } = variable;
  if (usesLocal(length)) parser.note(place, "variable-length");
  if (parser.at("=") && length.kind === "invalid") throw malformed(place, length.reason);
  if (parser.at("=")) throw malformed(place, "an array whose length is not a constant cannot have an initialiser.");
  if (variable.storage === "static" && parser.routine.owner)
    throw malformed(place, "the length of a static array must be a constant.");
  const lengthVariable = parser.newVariable("", place, INT, variable.storage);
  if (type.kind === "array") variable.type = { ...type, lengthVariable };
  const expression = assign(parser, place, { kind: "variable", type: INT, place, variable: lengthVariable }, length);
  return [
    { kind: "expression", place, expression },
    { kind: "declare", place, variable, stores: undefined, once: false },
  ];
}

function usesLocal(node: Expression): boolean {
  return node.kind === "variable" ? node.variable.storage === "automatic" : operandsOf(node).some(usesLocal);
}

/** Without the variable's type, its initialiser cannot be read. */
function skipInitializer(parser: Parser): void {
  for (let open = 0; parser.token.kind !== "end" && !parser.at(";") && (open > 0 || !parser.at(","));) {
    const { text } = parser.next();
    open += Number(text === "(" || text === "{") - Number(text === ")" || text === "}");
  }
}
