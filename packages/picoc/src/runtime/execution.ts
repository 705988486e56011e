import { CtrkitError, type Code, type Particulars } from "@ctrkit/core";
import type { RunOptions, StackFrame } from "../host.ts";

const DEFAULT_MAX_STEPS = 500_000_000;
const MAX_CALL_DEPTH = 5000;
const TOLERANCE_STEPS = 500;
export const RECURSION_ADVICE = "Does a function call itself without end?";

/** The call site of `main` and of the top level. */
export const NO_SITE = -1;

/** The error for something that the running program did wrong. It gets its place on the way out. */
export function fault(reason: string): CtrkitError {
  return new CtrkitError("script", reason);
}

/** Where a program is, and how much longer it may run. A site is a line of a function, as an index into `sites`. */
export class Execution {
  /** Compiled code sets this only when it leaves for the library or is about to fail. */
  site = 0;
  /** The steps that are left. Compiled code counts them down itself. */
  readonly steps = new Float64Array(1);
  /** Where each call in progress was made. An error leaves them in place, to be reported. */
  readonly #calls: number[] = [];
  readonly #sites: readonly StackFrame[];
  readonly #maxSteps: number;
  readonly #warned = new Set<string>();
  readonly options: RunOptions;

  constructor(sites: readonly StackFrame[], options: RunOptions) {
    this.#sites = sites;
    this.options = options;
    this.#maxSteps = this.steps[0] = options.maxSteps ?? DEFAULT_MAX_STEPS;
  }

  get place(): StackFrame {
    return this.#sites[this.site]!;
  }

  callStack(): StackFrame[] {
    return [...this.#calls, this.site]
      .filter((site) => site !== NO_SITE)
      .map((site) => ({ ...this.#sites[site]! }))
      .reverse();
  }

  enter(site: number): void {
    if (this.#calls.length >= MAX_CALL_DEPTH) {
      this.site = site;
      throw new CtrkitError("limit", `calls nest more than ${MAX_CALL_DEPTH} deep. ${RECURSION_ADVICE}`);
    }
    if (--this.steps[0]! < 0 && site !== NO_SITE) this.outOfSteps(site);
    this.#calls.push(site);
  }

  leave(): void {
    this.#calls.pop();
  }

  /** Makes the innermost call the current site, when nothing more exact is known. */
  blameLastCall(): void {
    if ((this.#calls.at(-1) ?? NO_SITE) !== NO_SITE) this.site = this.#calls.pop()!;
  }

  spend(steps: number): void {
    if ((this.steps[0]! -= steps) < 0) this.outOfSteps(this.site);
  }

  outOfSteps(site: number): never {
    this.site = site;
    throw new CtrkitError(
      "limit",
      `the program is still running after ${this.#maxSteps} steps. If this is no endless loop, raise the step limit.`,
      { remedy: "raise-step-limit", fields: { maxSteps: this.#maxSteps } },
    );
  }

  warn(site: number, code: Code, message: string, fields?: Particulars["fields"]): void {
    const { file, line } = this.#sites[site]!;
    const key = `${code} ${line} ${file}`;
    if (this.#warned.has(key)) return;
    this.#warned.add(key);
    this.options.onWarning?.({ severity: "warning", code, file, line, message, ...(fields && { fields }) });
  }

  /** A fault that the console does not notice. It stops the program, unless that is to keep going. */
  tolerate(site: number, code: Code, reason: string): void {
    this.site = site;
    if (!this.options.keepGoing)
      throw new CtrkitError("script", reason, { remedy: "keep-going", fields: { fault: code } });
    this.spend(TOLERANCE_STEPS);
    this.warn(site, code, reason);
  }

  fail(site: number, reason: string): never {
    this.site = site;
    throw fault(reason);
  }
}
