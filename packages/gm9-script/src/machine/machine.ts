import { CtrkitError, type Code, type Particulars, type TaskOptions, type Warning } from "@ctrkit/core";
import { answerPrompts, type Prompts } from "@ctrkit/script-host";
import type { CommandName } from "../commands.ts";
import { checkDriveLetter } from "../drive-letters.ts";
import { Files } from "./files.ts";
import type { Ending, RunScriptOptions } from "./options.ts";
import { Simulation } from "./simulation.ts";
import { Variables } from "./variables.ts";

/** What a command gets. Its arguments have been counted, and have passed the rules of their placeholders. */
export interface Invocation {
  readonly args: readonly [string, string, string];
  /** The letters of its flags. */
  readonly flags: string;
}

/** Does a command. It succeeds by returning. */
export type Action = (machine: Machine, invocation: Invocation) => void | Promise<void>;

export type Actions = Partial<Record<CommandName, Action>>;

/** The console as commands see it. */
export class Machine {
  readonly options: RunScriptOptions;
  readonly task: TaskOptions;
  readonly imageOptions: TaskOptions & Pick<RunScriptOptions, "keys">;
  readonly prompts: Prompts;
  readonly files: Files;
  readonly variables: Variables;
  /** Says something about the running line. */
  readonly warn: (warning: Warning) => void;
  /** Set by a command that ends the run. */
  halt: { readonly ending: Ending; readonly reason: { readonly message: string; readonly code?: Code } } | undefined;

  constructor(options: RunScriptOptions, warn: (warning: Warning) => void) {
    const { drives = {}, images = [], prompts = answerPrompts([]), unlock = false, sdFree } = options;
    const { signal, onProgress, threads } = options;
    for (const { letter } of images) if (letter !== undefined) checkDriveLetter(letter);
    this.options = options;
    this.task = { signal, onProgress, threads };
    this.imageOptions = { ...this.task, keys: options.keys };
    this.prompts = prompts;
    this.warn = warn;
    const variables = new Map(options.variables);
    const isNew3ds = variables.get("ONTYPE")?.toUpperCase() === "N3DS";
    this.files = new Files({ drives, isNew3ds, sdFree, prompts, unlock, task: this.task, warn });
    this.variables = new Variables(this.files, { ...options, variables });
  }

  /** Stops the run, or when simulating lets the command succeed. */
  needsConsole(what: string, particulars: Particulars = { remedy: "simulate" }): void {
    if (!this.options.simulate) throw new CtrkitError("unsupported", `${what} is unsupported on a PC.`, particulars);
    const { drives = {}, images = [] } = this.options;
    const all = [...Object.values(drives), ...images.map(({ contents }) => contents)];
    if (all.some((drive) => drive.realPath?.("") !== undefined)) this.files.simulation = new Simulation(what);
    const message = `Simulated: ${what} succeeded and did nothing.`;
    this.warn({ code: "simulated", message, fields: particulars.fields });
  }
}
