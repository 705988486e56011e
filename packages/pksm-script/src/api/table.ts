import type { ApiVersion } from "../session/options.ts";
import type { Session } from "../session/session.ts";

export type Body = (session: Session, ...args: number[]) => number | boolean | void;

/** One row of pksm.h. The header, the checker and the reference page all follow from these. */
export interface ApiFunction {
  readonly prototype: string;
  readonly summary: string;
  readonly run: Body;
  readonly only?: ApiVersion;
  readonly steps?: number;
  /** For a last parameter that is a field: its names, and how many arguments follow each. */
  readonly fields?: { names(api: ApiVersion): readonly string[]; extras(field: string): number };
}

export interface ApiGroup {
  readonly title: string;
  readonly introduction?: string;
  /** About how many turns of an empty loop one call is worth, unless its row says otherwise. */
  readonly steps: number;
  readonly functions: readonly ApiFunction[];
}

/** Gives the bodies in a table their types. */
export const defineGroup = (group: ApiGroup): ApiGroup => group;
