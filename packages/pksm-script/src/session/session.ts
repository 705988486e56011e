import { CtrkitError, type Code, type Diagnostic, type Particulars } from "@ctrkit/core";
import type { Machine, Memory } from "@ctrkit/picoc";
import type { Pokemon, PokemonFormat, Save } from "@ctrkit/pksm-save";
import { answerPrompts, memoryDrive, type Drive, type Prompts } from "@ctrkit/script-host";
import { Banks } from "./bank.ts";
import { readConfig, type Config } from "./config.ts";
import { scriptError } from "./errors.ts";
import type { RunScriptOptions } from "./options.ts";

/** What a `struct JSON*` stands for. `undefined` is text that did not parse. */
export interface JsonNode {
  value: unknown;
  /** The addresses of the elements handed out so far. They live as long as this node's value does. */
  readonly children: Map<string | number, number>;
}

/** A loop can find a new fault in each of its turns. */
const MAX_WARNINGS_PER_LINE = 10;
const DEFAULT_MAX_STEPS = 500_000_000;

/** What one run of a script has, and what the body of a pksm.h function can reach. */
export class Session {
  readonly options: RunScriptOptions;
  readonly prompts: Prompts;
  readonly sd: Drive;
  readonly banks: Banks;
  readonly jsonNodes = new Map<number, JsonNode>();
  readonly templates = new Map<PokemonFormat, Pokemon>();
  /** The blocks of a Generation 4 save whose half the script has asked for. */
  readonly knownHalves = new Set<"generalOffset" | "storageOffset">();
  /** Each `off1,off2` that a call has as constants. A half of 0 that was added leaves no other trace. */
  readonly fixedPlaces = new Set<string>();
  readonly #constants = new Map<string, number>();
  readonly #warnings = new Map<string, Set<string>>();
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
    throw new CtrkitError("limit", `The script's calls of pksm.h are worth more than ${maxSteps} steps. ${advice}`, {
      remedy: "raise-step-limit",
      fields: { maxSteps },
    });
  }

  get memory(): Memory {
    return this.#call!.machine.memory;
  }

  get save(): Save {
    if (this.options.save) return this.options.save;
    throw new CtrkitError("invalid-input", "There is no save.", { remedy: "give-save" });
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

  readonly report = (diagnostic: Diagnostic): void => {
    this.options.onWarning?.(diagnostic);
  };

  /** Tells the user of something that does not stop the script, once for each line. */
  warn(code: Code, text: string, { remedy, fields }: Particulars = {}): void {
    const { machine, name } = this.#call!;
    const { file, line } = machine.callStack()[0]!;
    const place = `${file}:${line}`;
    const message = `${name}: ${text}`;
    const said = this.#warnings.get(place) ?? new Set();
    if (said.has(message) || said.size > MAX_WARNINGS_PER_LINE) return;
    this.#warnings.set(place, said.add(message));
    const last = said.size > MAX_WARNINGS_PER_LINE ? " Further warnings for this line are left out." : "";
    const particulars = { ...(remedy && { remedy }), fields: { function: name, ...fields } };
    this.report({ severity: "warning", code, file, line, message: message + last, ...particulars });
  }

  /** A fault whose result on the console is undefined. It stops the script, unless that is to keep going. */
  tolerate(code: Code, message: string, fields?: Particulars["fields"]): void {
    if (!this.options.keepGoing)
      throw scriptError(message, { remedy: "keep-going", fields: { fault: code, ...fields } });
    this.warn(code, message, { fields });
  }

  /** A string that belongs to PKSM, so that freeing it is an error. */
  constant(text: string): number {
    if (!this.#constants.has(text)) {
      this.#constants.set(text, this.memory.expose(new TextEncoder().encode(`${text}\0`), "a string of PKSM's own"));
    }
    return this.#constants.get(text)!;
  }
}
