import type { Code, Diagnostic, Particulars, TaskOptions } from "@ctrkit/core";
import type { Keys } from "@ctrkit/crypto";
import type { Drive, Prompts } from "@ctrkit/script-host";

/** A drive with the contents of an image that ctrkit cannot open, such as a NAND backup. */
export interface ImageContents {
  /** The path that the script mounts. It may have `*` and `?`, and need not exist. */
  readonly path: string;
  readonly contents: Drive;
  /** The drive that it appears as. The default is all of 7, D, F, G, I, K and T. */
  readonly letter?: string;
}

export interface RunScriptOptions extends TaskOptions {
  /** The drives by their digit or capital letter. Drive 9 is in memory unless it is given. */
  drives?: Readonly<Record<string, Drive>>;
  /** What `imgmount` mounts in place of a file. */
  images?: readonly ImageContents[];
  /** Without it, messages are dropped and the first question stops the run. */
  prompts?: Prompts;
  /** Variables to start with. They replace built-in ones, those that are worked out on each read included. */
  variables?: Iterable<readonly [name: string, value: string]>;
  keys?: Keys;
  /**
   * What only a console can do succeeds and does nothing, instead of stopping the run. If a drive is a real folder,
   * changing or removing a file that is older than such a command stops it.
   */
  simulate?: boolean;
  /** Writing to NAND and other protected areas needs no answer. */
  unlock?: boolean;
  /** To try a script's error paths: asked before each command that does not steer it, which fails if this is true. */
  shouldFail?: (step: { line: number; command: string }) => boolean;
  /** The bytes that are free on drive 0, which SDFREE then shows. By default it never fills up. */
  sdFree?: number;
  /** The most lines that may run. The default is a million. */
  maxSteps?: number;
  /** The clock of DATESTAMP and TIMESTAMP. */
  now?: () => Date;
  /** Called before each line runs. `text` is the command with its variables filled in. */
  onStep?: (step: { line: number; text: string }) => void;
  /** Gets the failures that `-o` passes over, what was simulated, missing drives and the console's quirks. */
  onWarning?: (diagnostic: Diagnostic) => void;
}

export type Ending =
  | "finished"
  | "reboot"
  | "poweroff"
  | "boot"
  /** A command failed or a line is broken, as would happen on a console. */
  | "failed"
  /** The PC could not go on: a console-only command, a missing answer or key, or a path that leaves its drive. */
  | "stopped"
  | "step-limit";

export interface RunResult extends Particulars {
  /** Whether the script finished, rebooted, powered off or booted. */
  readonly ok: boolean;
  readonly ending: Ending;
  readonly message: string;
  /** Unless it is `ok`, what kind of thing went wrong, such as `locked`. The codes are stable. */
  readonly code?: Code;
  /** The line at which it ended, or the last one. */
  readonly line: number;
  /** A console would not show this failure, because of `-s` or ERRORMSG. */
  readonly silent: boolean;
  /** The lines that ran. */
  readonly steps: number;
  readonly variables: ReadonlyMap<string, string>;
}

export const DEFAULT_MAX_STEPS = 1_000_000;
