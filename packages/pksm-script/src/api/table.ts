import { counted, CtrkitError } from "@ctrkit/core";
import type { Session } from "./session.ts";

/** PKSM's calling convention: that of today, or that of the wiki page of September 2019. */
export type ApiVersion = "current" | "2019";

export type Body = (session: Session, ...args: number[]) => number | boolean | void;

/** One row of pksm.h. The header, the checker and the reference page all follow from these. */
export type ApiFunction = { readonly prototype: string; readonly only?: ApiVersion; readonly steps?: number } & (
  | { readonly summary: string; readonly run: Body }
  /** Declared, so that `check` knows it. `lacks` names what running it would take. */
  | { readonly lacks: string }
);

export interface ApiGroup {
  readonly title: string;
  readonly introduction?: string;
  /** About how many turns of an empty loop one call is worth, unless its row says otherwise. */
  readonly steps: number;
  readonly functions: readonly ApiFunction[];
}

/** Gives the bodies in a table their types. */
export function defineGroup(group: ApiGroup): ApiGroup {
  return group;
}

export function unsupported(what: string, advice = "Try this part on a console."): CtrkitError {
  return new CtrkitError("unsupported", `unsupported: ${what}. ${advice}`);
}

export function scriptError(message: string): CtrkitError {
  return new CtrkitError("script", message);
}

/** PKSM checks no index, so what stops a script here corrupts memory there. */
export function checkIndex(what: string, index: number, count: number): void {
  if (index < 0 || index >= count) throw scriptError(`There is no ${what} ${index}. Use 0 to ${count - 1}.`);
}

/** For the `...` of a function that takes a field. */
export function checkExtras(field: string, extras: readonly number[], count: number): void {
  if (extras.length === count) return;
  throw scriptError(`${field} takes ${counted(count, "more argument")} here, not ${extras.length}.`);
}
