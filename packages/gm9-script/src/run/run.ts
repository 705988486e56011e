import { CtrkitError, type Code, type Warning } from "@ctrkit/core";
import { ACTIONS } from "../actions/index.ts";
import { STRING_ACTIONS } from "../actions/strings.ts";
import { isFlow, takesCommand } from "../commands.ts";
import { LIMITS } from "../language.ts";
import { fail, failIf, isFailure, reasonOf } from "../machine/failure.ts";
import { Machine, type Invocation } from "../machine/machine.ts";
import { DEFAULT_MAX_STEPS, type Ending, type RunScriptOptions, type RunResult } from "../machine/options.ts";
import { letEventsRun } from "../machine/volume.ts";
import { NOT_UTF8 } from "../quirks.ts";
import { firstStrayLine, type Call, type Script, type ScriptLine } from "../script.ts";
import { lengthProblem, parameterProblem } from "../values.ts";
import { Flow } from "./flow.ts";

const STEPS_BETWEEN_EVENTS = 1024;
const GOOD_ENDINGS: readonly Ending[] = ["finished", "reboot", "poweroff", "boot"];

interface Fault extends Warning {
  /** ERRORMSG replaces the failure of a command, but not the complaint about a line that could not be read. */
  readonly unreadable?: boolean;
}

/**
 * Runs a script as the console would. Whatever the script does, the result says why it ended; only bad options and an
 * abort signal throw.
 */
export async function runScript(script: Script, options: RunScriptOptions = {}): Promise<RunResult> {
  const stray = firstStrayLine(script);
  if (stray !== undefined) warn(options, script.file, stray, NOT_UTF8);
  return new Run(script, options).toEnd();
}

function warn(options: RunScriptOptions, file: string, line: number, warning: Warning): void {
  options.onWarning?.({ severity: "warning", file, line, ...warning });
}

class Run {
  readonly #script: Script;
  readonly #machine: Machine;
  readonly #flow: Flow;
  #line = 1;
  #steps = 0;

  constructor(script: Script, options: RunScriptOptions) {
    this.#script = script;
    this.#machine = new Machine(options, (warning) => warn(options, script.file, this.#line, warning));
    this.#flow = new Flow(script, this.#machine);
  }

  async toEnd(): Promise<RunResult> {
    const { maxSteps = DEFAULT_MAX_STEPS, signal } = this.#machine.options;
    try {
      for (let line; (line = this.#script.lines[this.#flow.index]);) {
        this.#line = line.line;
        if (this.#steps >= maxSteps) {
          const message = `The script ran ${maxSteps} lines.`;
          return this.#result("step-limit", { code: "limit", message, remedy: "more-steps", fields: { maxSteps } });
        }
        if (++this.#steps % STEPS_BETWEEN_EVENTS === 0) await letEventsRun();
        signal?.throwIfAborted();
        const result = await this.#step(line);
        if (result) return result;
      }
      const open = this.#flow.unclosed();
      if (open) return { ...this.#result("failed", { code: "broken-block", message: open.message }), line: open.line };
      this.#show("SUCCESSMSG");
      return this.#result("finished", { message: "The script ran to its end." });
    } catch (error) {
      if (error instanceof CtrkitError && !signal?.aborted) return this.#result("stopped", reasonOf(error));
      throw error;
    }
  }

  #result(ending: Ending, reason: Omit<Warning, "code"> & { code?: Code }, silent = false): RunResult {
    const variables = this.#machine.variables.values;
    const ok = GOOD_ENDINGS.includes(ending);
    return { ok, ending, ...reason, line: this.#line, silent, steps: this.#steps, variables };
  }

  /** Shows a variable, unless it is empty. */
  #show(name: string): boolean {
    const text = this.#machine.variables.values.get(name);
    if (text) this.#machine.prompts.message(text);
    return Boolean(text);
  }

  /** Runs a line and moves on. A result ends the run. */
  async #step(line: ScriptLine): Promise<RunResult | undefined> {
    const flow = this.#flow;
    const flags = lettersOf(line.calls.at(-1));
    let fault = await this.#evaluate(line, flags);
    const { halt } = this.#machine;
    if (halt) return this.#result(halt.ending, halt.reason);

    const destination = flow.destination();
    if (typeof destination === "number") {
      flow.index = destination;
    } else {
      flow.markBroken();
      const message = fault ? `${fault.message} ${destination}` : destination;
      fault = { code: "broken-block", message, unreadable: true };
    }
    if (!fault) return undefined;

    const { unreadable, ...reason } = fault;
    const forgiving = flow.brokenLine === undefined ? flags : "";
    const silent = forgiving.includes("s") || (!unreadable && this.#show("ERRORMSG"));
    if (!forgiving.includes("o")) {
      const spoiled = flags.includes("o") && flow.brokenLine !== line.line;
      const message = reason.message + (spoiled ? ` ${this.#spoiledBy("-o")}` : "");
      return this.#result("failed", { ...reason, message }, silent);
    }
    if (!silent) this.#machine.warn(reason);
    return undefined;
  }

  #spoiledBy(what: string): string {
    return `After the syntax error on line ${this.#flow.brokenLine}, no ${what} works.`;
  }

  /** Runs the last command of a line, then hands its outcome to each `not`, `if` or `elif` before it. */
  async #evaluate(line: ScriptLine, flags: string): Promise<Fault | undefined> {
    const { calls } = line;
    const last = calls.at(-1);
    if (!last) return undefined;
    const flow = this.#flow;
    const first = calls[0]!.command?.name;
    // The condition of an elif is not even read once a branch has run.
    if (first === "elif" && !flow.seeksBranch && (calls.length > 1 || line.problem === undefined)) {
      return faultOf(() => flow.perform(first, NO_ARGUMENTS, false));
    }

    const args: string[] = [];
    for (const argument of last.args) args.push(await this.#machine.variables.expand(argument));
    this.#machine.options.onStep?.({ line: line.line, text: line.problem ? line.text.trim() : spellOut(calls, args) });
    const problem =
      line.syntaxError ?? args.map((text) => lengthProblem("An argument", text, LIMITS.argument)).find(Boolean);
    const isBare = problem === undefined && last.command !== undefined && takesCommand(last.command);

    let fault: Fault | undefined;
    if (problem !== undefined) {
      flow.markBroken();
      fault = { ...problem, unreadable: true };
    } else if (!isBare) {
      fault = await faultOf(() => this.#perform(last, { args: args as [string, string, string], flags }));
    }
    for (const { command } of (isBare ? calls : calls.slice(0, -1)).toReversed()) {
      if (command?.name === "if" || command?.name === "elif") {
        await flow.perform(command.name, NO_ARGUMENTS, !fault);
        if (flow.brokenLine === undefined) return undefined;
        const cause = problem ?? { code: "after-syntax-error", message: this.#spoiledBy(command.name) };
        return { ...cause, message: `This ${command.name} cannot be decided. ${cause.message}` };
      }
      fault = fault ? undefined : { code: "failed", message: "The command after not succeeded." };
    }
    return fault;
  }

  async #perform({ command, word }: Call, invocation: Invocation): Promise<void> {
    const { shouldFail, signal } = this.#machine.options;
    if (!isFlow(command?.name) && shouldFail?.({ line: this.#line, command: command?.name ?? word })) {
      fail({ code: "forced-failure", message: `${command?.name ?? word} was made to fail.` });
    }
    if (!command) return this.#machine.needsConsole(word);
    const { name, parameters } = command;
    parameters.forEach((parameter, i) => failIf(parameterProblem(parameter, invocation.args[i]!)));
    if (isFlow(name)) return this.#flow.perform(name, invocation, true);
    // A Ctrl-C or an abort that is on its way must arrive before the next file changes.
    if (!(name in STRING_ACTIONS)) await letEventsRun();
    signal?.throwIfAborted();
    if (name !== "not") await ACTIONS[name](this.#machine, invocation);
  }
}

const NO_ARGUMENTS: Invocation = { args: ["", "", ""], flags: "" };

function lettersOf(call: Call | undefined): string {
  return call?.flags.map(({ letter }) => letter).join("") ?? "";
}

async function faultOf(work: () => void | Promise<void>): Promise<Fault | undefined> {
  try {
    await work();
    return undefined;
  } catch (error) {
    if (isFailure(error)) return reasonOf(error);
    throw error;
  }
}

function spellOut(calls: readonly Call[], args: readonly string[]): string {
  const words = calls.flatMap(({ command, word, flags }) => [command?.name ?? word, ...flags.map((flag) => flag.word)]);
  return [...words, ...args.map((text) => (/^(?![-#])[^\s"]+$/.test(text) ? text : JSON.stringify(text)))].join(" ");
}
