import { CtrkitError } from "@ctrkit/core";
import type { LibraryFunction } from "../runtime/process.ts";

export type { LibraryFunction };

export interface Header {
  readonly name: string;
  readonly declarations?: string;
  readonly functions?: Readonly<Record<string, LibraryFunction>>;
  /** Standard C that picoC lacks. Programs that use it run, and the checker objects. */
  readonly extra?: boolean;
}

export const NULL_MACRO = "#define NULL ((void*)0)";

export function functionsOf({ name: header, functions = {} }: Header): [string, LibraryFunction][] {
  return Object.entries(functions).map(([prototype, body]) => {
    const name = /(\w+)\s*\((?!\s*\*)/.exec(prototype)?.[1];
    if (name === undefined)
      throw new CtrkitError(
        "invalid-input",
        `${header}: "${prototype}" is not a C prototype, such as "int twice(int n)".`,
      );
    return [name, body];
  });
}

/** Functions that picoC has and we do not. The checker accepts them, and calling one stops the program. */
export function unsupported(...prototypes: string[]): Record<string, LibraryFunction> {
  const refusal = (prototype: string) => (): never => {
    throw new CtrkitError("unsupported", `${/\w+(?=\()/.exec(prototype)![0]} is unsupported.`);
  };
  return Object.fromEntries(prototypes.map((prototype) => [prototype, refusal(prototype)]));
}

export function defines(values: Record<string, number>): string {
  return Object.entries(values)
    .map(([name, value]) => `#define ${name} (${value})`)
    .join("\n");
}
