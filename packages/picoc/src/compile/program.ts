import type { Place } from "../error.ts";
import type { StackFrame } from "../host.ts";
import type { Callable, Process } from "../runtime/process.ts";
import { CALL_COST, stackCost } from "../runtime/stack.ts";
import { supportFor } from "../runtime/support.ts";
import type { Program } from "../syntax/program.ts";
import { excerpt } from "../text/lexer.ts";
import type { Body, CFunction, Variable } from "../tree/nodes.ts";
import { isRecord, sizeOf } from "../tree/types.ts";
import { locateVariable } from "./expressions.ts";
import { storeCode } from "./locations.ts";
import { bodyCode } from "./statements.ts";
import { Frame, livesInMemory, Unit } from "./unit.ts";
import { adoptionCode, callShape, exactCode, zeroCode } from "./values.ts";

/** A program whose variables exist, ready to run. */
export interface Loaded {
  /** Runs the top level, and gives the value of a `return` there. */
  readonly start: () => number | undefined;
  readonly main: Callable | undefined;
}

export interface Compiled {
  /** The first is where `main` is defined, or the end of the program. */
  readonly sites: readonly StackFrame[];
  readonly load: (process: Process) => Loaded;
}

export function compile(program: Program, watchesConsole: boolean): Compiled {
  const { main, end, topLevel } = program;
  const unit = new Unit(watchesConsole);
  unit.site(main?.place ?? end, undefined);

  const top = new Frame(unit, undefined);
  const statics = program.statics.map((variable) => `var ${variableCode(top, variable)};`);
  const start = `function(){${routineCode(top, topLevel, end)}return returned?result:undefined;}`;
  const functions = program.functions.map((owner) => functionCode(unit, owner, owner.body!));
  for (const used of unit.used) {
    const name = unit.nameOf(used);
    const { parameters, arity, result } = used.type;
    const shape = callShape(
      parameters.map(({ type }) => type),
      arity !== "fixed",
      result,
    );
    if (!used.body) functions.push(libraryCallCode(unit, used, program));
    unit.setup.push(
      `var ${name}_address=register(${unit.constant(excerpt(used.name))},${unit.constant(shape)},${name});`,
    );
  }
  const code = [
    ...statics,
    ...unit.setup,
    ...functions,
    `return{start:${start},main:${main && unit.nameOf(main)}};`,
  ].join("\n");

  return {
    sites: unit.sites,
    load(process) {
      const support = supportFor(process);
      // eslint-disable-next-line @typescript-eslint/no-implied-eval -- `Unit` says why this is safe
      const create = new Function(
        "constants",
        "support",
        `"use strict";const{${Object.keys(support).join()}}=support;\n${code}`,
      );
      return (create as (...args: unknown[]) => Loaded)(unit.constants, support);
    },
  };
}

/** `name=value`, where the value is zero or the address of zeros. An array of variable length gets its room later. */
function variableCode(frame: Frame, variable: Variable): string {
  const { unit } = frame;
  const size = livesInMemory(variable) ? sizeOf(variable.type) : undefined;
  const value =
    size === undefined
      ? zeroCode(variable.type)
      : `allocate(${unit.slotOf(variable)},${size},${frame.site(variable.place)})`;
  return `${unit.nameOf(variable)}=${value}`;
}

/** Sets up a body's variables, runs it and releases them. Argument n is called `an`. */
function routineCode(
  frame: Frame,
  { parameters, locals, statements }: Body,
  place: Place,
  result = "0",
  finish = "",
): string {
  const { unit } = frame;
  const site = frame.site(place);
  const receive = parameters.map(
    (variable, index) => `${storeCode(frame, locateVariable(frame, variable, site), `a${index}`)};`,
  );
  const body = bodyCode(frame, statements);
  const variables = [...parameters, ...locals, ...frame.results];
  const temporaries = Array.from({ length: frame.temporaryCount }, (_, index) => `t${index}=0`);
  const declared = [
    "seek=0",
    `result=${result}`,
    "returned=false",
    ...temporaries,
    ...frame.stackFlags.map((flag) => `${flag}=false`),
    ...variables.map((variable) => variableCode(frame, variable)),
  ];
  const releases = variables
    .filter(livesInMemory)
    .map((variable) => `release(${unit.slotOf(variable)},${unit.nameOf(variable)});`);
  return `var ${declared.join()};${receive.join("")}\n${body}\n${finish}${releases.join("")}`;
}

function headCode(unit: Unit, owner: CFunction): string {
  const { parameters, arity, result } = owner.type;
  const names = [
    "site",
    ...(isRecord(result) ? ["target"] : []),
    ...parameters.map((_, index) => `a${index}`),
    ...(arity === "variadic" ? ["...extras"] : []),
  ];
  return `function ${unit.nameOf(owner)}(${names.join()})`;
}

function functionCode(unit: Unit, owner: CFunction, body: Body): string {
  const frame = new Frame(unit, owner.name);
  const { arity, result } = owner.type;
  const returnsRecord = isRecord(result);
  const finish = returnsRecord ? `if(result!==0)copy(target,result,${sizeOf(result)},${frame.site(owner.place)});` : "";
  const [takeExtras, dropExtras] =
    arity === "variadic"
      ? [
          "var firstExtra=variableArguments.length;variableArguments.push(...extras,undefined);",
          "variableArguments.length=firstExtra;",
        ]
      : ["", ""];
  const routine = routineCode(frame, body, owner.place, zeroCode(result), finish);
  const cost = body.parameters.reduce((sum, { type }) => sum + stackCost(sizeOf(type)!), CALL_COST);
  const [takeStack, dropStack] = unit.watchesConsole
    ? [`var stackBefore=stack.used;stack.take(${cost},site<0?0:site);`, "stack.used=stackBefore;"]
    : ["", ""];
  return `${headCode(unit, owner)}{execution.enter(site);${takeStack}${takeExtras}${routine}${dropExtras}${dropStack}execution.leave();return ${returnsRecord ? "target" : "result"};}`;
}

function libraryCallCode(unit: Unit, owner: CFunction, { library }: Program): string {
  const { parameters, arity, result } = owner.type;
  const body = owner.place.origin && library.get(owner.name);
  if (!body)
    return `${headCode(unit, owner)}{execution.fail(site,${unit.constant(`${excerpt(owner.name)} is declared, but never defined.`)});}`;
  const args = [
    ...parameters.map(({ type }, index) => exactCode(`a${index}`, type)),
    ...(arity === "variadic" ? ["...extras"] : []),
  ];
  const value = adoptionCode(`callLibrary(${unit.constant(body)},site,[${args.join()}])`, result);
  return `${headCode(unit, owner)}{return ${isRecord(result) ? `copy(target,${value},${sizeOf(result)},site)` : value};}`;
}
