import { CtrkitError } from "@ctrkit/core";
import { pathKey } from "./open-paths.ts";

/**
 * Keeps a script from acting on work that was never done, as by removing a CIA that it takes for installed. Once a
 * command is simulated, only what has been made since may change.
 */
export class Simulation {
  readonly #command: string;
  readonly #made = new Set<string>();

  constructor(command: string) {
    this.#command = command;
  }

  /** Stops the run unless `path` may change. */
  admit(path: string, exists: boolean): void {
    const key = pathKey(path);
    const names = key.split("/");
    if (!exists) this.#made.add(key);
    if (names.some((_, at) => this.#made.has(names.slice(0, at + 1).join("/")))) return;
    const message = `${path}: it stays as it is, since ${this.#command} was only simulated and the script may rely on it.`;
    throw new CtrkitError("unsupported", message, { remedy: "dry-run", fields: { path } });
  }
}
