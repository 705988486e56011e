import { constantOf } from "../tree/constants.ts";
import type { Expression, ExpressionOf, Store, Variable } from "../tree/nodes.ts";
import { isRecord, isScalar, sizeOf, strideOf, type PointerType } from "../tree/types.ts";
import { addressCode, loadCode, pin, storeCode, type Location, type MemoryLocation } from "./locations.ts";
import { tableBytes } from "./tables.ts";
import { livesInMemory, type Frame } from "./unit.ts";
import {
  adoptionCode,
  arithmeticCode,
  callShape,
  comparisonCode,
  conversionCode,
  exactCode,
  numberCode,
  zeroCode,
} from "./values.ts";

/** The code for nodes that an update has already evaluated. */
const evaluated = new WeakMap<Expression, string>();

export function valueCode(frame: Frame, node: Expression): string {
  const known = evaluated.get(node);
  if (known !== undefined) return known;
  switch (node.kind) {
    case "number":
      return numberCode(node.value, node.type);
    case "invalid":
      return `execution.fail(${frame.site(node.place)},${frame.unit.constant(node.reason)})`;
    case "string":
    case "variable":
    case "function":
    case "literal":
    case "element":
    case "member":
      return loadCode(locate(frame, node, true));
    case "address":
      return addressCode(locate(frame, node.operand, false) as MemoryLocation);
    case "convert":
      return conversionCode(valueCode(frame, node.operand), node.operand.type, node.type);
    case "unary":
      return node.operator === "!" ? `(${testCode(frame, node)}?1:0)` : unaryCode(frame, node);
    case "comparison":
    case "logical":
      return `(${testCode(frame, node)}?1:0)`;
    case "arithmetic":
      return arithmeticCode(node.operator, node.type, valueCode(frame, node.left), {
        code: valueCode(frame, node.right),
        constant: plainConstant(node.right),
        site: frame.site(node.place),
        temporary: frame.temporary,
      });
    case "sequence":
      return `(${valueCode(frame, node.left)},${valueCode(frame, node.right)})`;
    case "offset":
      return `space.move(${valueCode(frame, node.left)},Math.imul(${valueCode(frame, node.right)},${node.operator}${strideAt(node.left)}))`;
    case "distance":
      // The shifts drop the mark of a stray pointer.
      return `((${valueCode(frame, node.left)}-${valueCode(frame, node.right)}<<1>>1)/${strideAt(node.left)}|0)`;
    case "conditional":
      return `(${testCode(frame, node.test)}?${valueCode(frame, node.yes)}:${valueCode(frame, node.no)})`;
    case "assign": {
      const [target, first] = pin(frame, locate(frame, node.target, true));
      return `(${first}${storeCode(frame, target, valueCode(frame, node.value))})`;
    }
    case "update":
      return updateCode(frame, node);
    case "call":
      return callCode(frame, node);
    case "variable-arguments":
      return "firstExtra";
    case "variable-argument":
      return adoptionCode(`nextArgument(${valueCode(frame, node.operand)},${frame.site(node.place)})`, node.type);
  }
}

/** JavaScript for whether an expression is not zero. */
export function testCode(frame: Frame, node: Expression): string {
  if (evaluated.has(node)) return `(${evaluated.get(node)}!==${zeroCode(node.type)})`;
  if (node.kind === "comparison")
    return comparisonCode(node.operator, node.left.type, valueCode(frame, node.left), valueCode(frame, node.right));
  if (node.kind === "logical") return `(${testCode(frame, node.left)}${node.operator}${testCode(frame, node.right)})`;
  if (node.kind === "unary" && node.operator === "!") return `(!${testCode(frame, node.operand)})`;
  return `(${valueCode(frame, node)}!==${zeroCode(node.type)})`;
}

/** The value of a number, converted or not. Deeper constants are left for the engine to fold. */
function plainConstant(node: Expression): number | undefined {
  const value = (node.kind === "convert" ? node.operand : node).kind === "number" ? constantOf(node) : undefined;
  return value === undefined ? undefined : Number(value);
}

function strideAt(pointer: Expression): number {
  return strideOf((pointer.type as PointerType).target)!;
}

function unaryCode(frame: Frame, { operator, operand, type, place }: ExpressionOf<"unary">): string {
  const code = valueCode(frame, operand);
  if (type.kind === "float") return `(-${code})`;
  const right = { code, constant: undefined, site: frame.site(place), temporary: frame.temporary };
  return operator === "-"
    ? arithmeticCode("-", type, zeroCode(type), right)
    : arithmeticCode("^", type, numberCode(-1n, type), right);
}

export function locateVariable(frame: Frame, variable: Variable, site: number): Location {
  const name = frame.unit.nameOf(variable);
  return livesInMemory(variable) ? { pointer: name, offset: "0", type: variable.type, site } : { name };
}

/** Where an expression's object is. Without `accessed`, only its address is wanted, which may be one past an end. */
function locate(frame: Frame, node: Expression, accessed: boolean): Location {
  const { unit } = frame;
  const site = frame.site(node.place);
  const at = (pointer: string, offset = "0"): MemoryLocation => ({ pointer, offset, type: node.type, site });
  switch (node.kind) {
    case "variable":
      return locateVariable(frame, node.variable, site);
    case "string":
      return at(unit.intern(node.bytes, site));
    case "function":
      unit.used.add(node.target);
      return at(`${unit.nameOf(node.target)}_address`);
    case "literal":
      return at(
        `(${[...initializerCode(frame, node.variable, node.stores, site), unit.nameOf(node.variable)].join()})`,
      );
    case "member": {
      const { pointer, offset } = locate(frame, node.record, accessed) as MemoryLocation;
      return { ...at(pointer, sum(offset, String(node.member.offset))), bits: node.member.bits };
    }
    case "element": {
      const array = node.pointer.kind === "address" && node.pointer.implicit ? node.pointer.operand : undefined;
      const { pointer, offset } = array
        ? (locate(frame, array, accessed) as MemoryLocation)
        : at(valueCode(frame, node.pointer));
      if (!node.index) return at(pointer, offset);
      const index = valueCode(frame, node.index);
      const length = array && innerLength(array);
      const checked = length && accessed ? `checkIndex(${index},${length},${site})` : index;
      return at(pointer, sum(offset, `${checked}*${sizeOf(node.type)}`));
    }
    default:
      return at(valueCode(frame, node));
  }
}

/** The length of an array that is part of a larger object, where overrunning it would stay within the block. */
function innerLength({ kind, type }: Expression): number | undefined {
  // A length of 1 is the old way to write a member of any length.
  return (kind === "member" || kind === "element") && type.kind === "array" && type.length !== 1
    ? type.length
    : undefined;
}

function sum(left: string, right: string): string {
  return left === "0" ? right : right === "0" ? left : `${left}+${right}`;
}

/** The expressions that give a variable its first value. They share temporaries, so each must run before the next. */
export function initializerCode(
  frame: Frame,
  variable: Variable,
  stores: readonly Store[],
  site: number,
  between = (): void => {},
): string[] {
  const whole = locateVariable(frame, variable, site);
  const size = sizeOf(variable.type)!;
  const table = tableBytes(stores, size);
  if (table && "pointer" in whole) return [`copy(${whole.pointer},${frame.unit.intern(table, site)},${size},${site})`];
  const code = stores.map(({ offset, type, bits, value }) => {
    between();
    return storeCode(
      frame,
      "name" in whole ? whole : { ...whole, offset: String(offset), type, bits },
      valueCode(frame, value),
    );
  });
  if ("name" in whole) return stores.length > 0 ? code : [`${whole.name}=${zeroCode(variable.type)}`];
  const complete = stores[0] !== undefined && (isScalar(variable.type) || stores[0].type === variable.type);
  const fromString = stores[0]?.value.kind === "string";
  return complete ? code : [`clear(${whole.pointer},${size},${site},${fromString})`, ...code];
}

/** The operand comes before the old value is read, as in picoC and GCC: `total += next()` may change `total`. */
function updateCode(frame: Frame, { target, operand, value, yieldsOld }: ExpressionOf<"update">): string {
  const [location, first] = pin(frame, locate(frame, target, true));
  const hold = (node: Expression, code: string): string => {
    const held = frame.temporary();
    evaluated.set(node, held);
    return `${held}=${code},`;
  };
  const before =
    (operand.kind === "number" ? "" : hold(operand, valueCode(frame, operand))) + hold(target, loadCode(location));
  return `(${first}${before}${storeCode(frame, location, valueCode(frame, value))}${yieldsOld ? `,${evaluated.get(target)}` : ""})`;
}

function callCode(frame: Frame, { callee, signature, args, type, place }: ExpressionOf<"call">): string {
  const site = frame.site(place);
  const named = callee.kind === "address" && callee.operand.kind === "function" ? callee.operand.target : undefined;
  // Variable arguments carry no type, so an unsigned one must arrive as the number that it is.
  const values = args.map((argument, index) =>
    signature.arity === "variadic" && index >= signature.parameters.length
      ? exactCode(valueCode(frame, argument), argument.type)
      : valueCode(frame, argument),
  );
  const list = [site, ...(isRecord(type) ? [frame.roomFor(type, place)] : []), ...values].join();
  if (named && named.type === signature && (signature.arity !== "open" || !named.body)) {
    frame.unit.used.add(named);
    return `${frame.unit.nameOf(named)}(${list})`;
  }
  const shape = frame.unit.constant(
    callShape(
      args.map(({ type }) => type),
      false,
      type,
    ),
  );
  return `process.functionAt(${valueCode(frame, callee)},${shape},${site})(${list})`;
}
