import { CtrkitError } from "@ctrkit/core";
import type { Machine, Memory } from "@ctrkit/picoc";
import type { Save } from "@ctrkit/pksm-save";
import { answerPrompts, memoryDrive, type Drive, type Prompts } from "@ctrkit/script-host";
import type { RunScriptOptions } from "../script.ts";
import { Banks } from "./bank.ts";
import { readConfig, type Config } from "./config.ts";
import type { JsonNode } from "./json.ts";

const DEFAULT_MAX_STEPS = 500_000_000;

/** What one run of a script has, and what the body of a pksm.h function can reach. */
export class Session {
  readonly options: RunScriptOptions;
  readonly prompts: Prompts;
  readonly sd: Drive;
  readonly banks: Banks;
  readonly jsonNodes = new Map<number, JsonNode>();
  readonly #constants = new Map<string, number>();
  readonly #warnings = new Set<string>();
  #config: Config | undefined;
  #randomState: number;
  #steps = 0;
  #call: { machine: Machine; name: string } | undefined;

  constructor(options: RunScriptOptions) {
    this.options = options;
    this.prompts = options.prompts ?? answerPrompts([]);
    this.sd = options.sd ?? memoryDrive();
    this.banks = new Banks(this.sd);
    this.#randomState = options.seed ?? 1;
  }

  /** Notes which function is running. The interpreter cannot see what a call costs, so that is counted here. */
  enter(machine: Machine, name: string, steps: number): this {
    const { maxSteps = DEFAULT_MAX_STEPS } = this.options;
    this.#call = { machine, name };
    if ((this.#steps += steps) <= maxSteps) return this;
    const advice = "If this is no endless loop, raise the step limit.";
    throw new CtrkitError("limit", `The script's calls of pksm.h are worth more than ${maxSteps} steps. ${advice}`);
  }

  get memory(): Memory {
    return this.#call!.machine.memory;
  }

  get save(): Save {
    if (this.options.save) return this.options.save;
    throw new CtrkitError("invalid-input", "There is no save. Add --save SAVE.");
  }

  get config(): Config {
    return (this.#config ??= readConfig(this.sd));
  }

  /** Like `Math.random`, but seeded (SplitMix32). It is apart from the script's `rand`, so that neither disturbs the other. */
  readonly random = (): number => {
    let bits = (this.#randomState = (this.#randomState + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  };

  /** Tells the user of something that does not stop the script, once for each line. */
  warn(message: string): void {
    const { machine, name } = this.#call!;
    const { file, line } = machine.callStack()[0]!;
    const warning = `${file}:${line}: ${name}: ${message}`;
    if (!this.#warnings.has(warning)) this.options.onWarning?.(warning);
    this.#warnings.add(warning);
  }

  /** A string that belongs to PKSM, so that freeing it is an error. */
  constant(text: string): number {
    if (!this.#constants.has(text)) {
      this.#constants.set(text, this.memory.expose(new TextEncoder().encode(`${text}\0`), "a string of PKSM's own"));
    }
    return this.#constants.get(text)!;
  }
}
