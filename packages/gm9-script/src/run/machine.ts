import { CtrkitError, type TaskOptions } from "@ctrkit/core";
import { answerPrompts, type Prompts } from "@ctrkit/script-host";
import type { CommandName } from "../commands.ts";
import { checkDriveLetter, Files } from "./files.ts";
import type { Ending, RunScriptOptions } from "./options.ts";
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
  readonly warn: (message: string) => void;
  /** Set by a command that ends the run. */
  halt: { readonly ending: Ending; readonly message: string } | undefined;

  constructor(options: RunScriptOptions, warn: (message: string) => void) {
    const {
      drives = {},
      images = [],
      prompts = answerPrompts([]),
      unlock = false,
      signal,
      onProgress,
      threads,
    } = options;
    for (const { letter } of images) if (letter !== undefined) checkDriveLetter(letter);
    this.options = options;
    this.task = { signal, onProgress, threads };
    this.imageOptions = { ...this.task, keys: options.keys };
    this.prompts = prompts;
    this.warn = warn;
    this.files = new Files({ drives, prompts, unlock, task: this.task, warn });
    this.variables = new Variables(this.files, options);
  }

  /** Stops the run, or when simulating lets the command succeed. `remedy` is a way to do it for real. */
  needsConsole(what: string, remedy = "Use"): void {
    if (this.options.simulate) return this.warn(`Simulated: ${what} succeeded and did nothing.`);
    const message = `${what} is unsupported on a PC. ${remedy} --simulate to let it succeed and do nothing.`;
    throw new CtrkitError("unsupported", message);
  }
}
