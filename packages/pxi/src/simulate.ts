import { checkInteger, invalid, type Call } from "./command.ts";
import type { DeviceState } from "./device.ts";
import type { Completion, Machine } from "./machine.ts";
import { createReceiver, createSender, type MachineOptions } from "./protocol.ts";
import { CPUS, otherCpu, type Cpu } from "./registers.ts";
import { search } from "./search.ts";
import { createSystem, type Step, type System } from "./system.ts";
import { createTable, type CommandTable } from "./table.ts";

export const SCHEDULES = ["alternating", "random", "exhaustive"] as const;
export const DEFAULT_MAX_STATES = 500_000;
const DEFAULT_MAX_STEPS = 500_000;

/**
 * Which CPU takes each step. `exhaustive` tries every order, and gives the shortest run that hangs or, if none does, the
 * shortest of all. A list is followed to its end, after which the CPUs take turns.
 */
export type Schedule = (typeof SCHEDULES)[number] | readonly Cpu[];

export interface SimulateOptions extends MachineOptions {
  /** The default is `alternating`. */
  schedule?: Schedule;
  /** For `random`: 0 to 2^32 - 1. The default is 1. */
  seed?: number;
  /** An ARM9 of your own. It decides what is sent, so give no calls. */
  sender?: Machine;
  receiver?: Machine;
  /** The hardware as earlier firmware left it. The default is its state at power-on. */
  device?: DeviceState;
  /** The most turns of one run. The default is 500,000. */
  maxSteps?: number;
  /** The most states that `exhaustive` visits before it throws a `limit` error. The default is 500,000. */
  maxStates?: number;
}

/** One run of the two CPUs, from reset until nothing new can happen. */
export interface Simulation {
  /** `hang` means that the sender would never finish; `step-limit`, that it had not finished after `maxSteps`. */
  readonly outcome: "finished" | "hang" | "step-limit";
  /** Every register access, in order. After a hang it ends with what each CPU repeats for ever. */
  readonly trace: readonly Step[];
  /** The calls that the sender finished, with their replies. */
  readonly completed: readonly Completion[];
  readonly device: DeviceState;
  /** With `exhaustive`: the number of distinct states that all schedules together reach. */
  readonly states?: number;
}

/** Runs an ARM9 that makes `calls` against an ARM11 that serves `table`. It always returns: a hang is an outcome. */
export function simulate(table: CommandTable, calls: readonly Call[], options: SimulateOptions = {}): Simulation {
  const { schedule = "alternating", seed = 1, maxSteps = DEFAULT_MAX_STEPS, maxStates = DEFAULT_MAX_STATES } = options;
  checkInteger(seed, 0, 2 ** 32 - 1, "The seed");
  checkInteger(maxSteps, 1, 2 ** 24, "maxSteps");
  checkInteger(maxStates, 1, 2 ** 24, "maxStates");
  if (typeof schedule === "string" ? !SCHEDULES.includes(schedule) : !schedule.every((cpu) => CPUS.includes(cpu))) {
    throw invalid(`The schedule must be ${SCHEDULES.join(", ")} or a list of "arm9" and "arm11".`);
  }
  if (options.sender && calls.length > 0)
    throw invalid("A sender of your own makes its own calls. Give an empty list.");

  const systemFor = (served: CommandTable): System =>
    createSystem(
      {
        arm9: options.sender ?? createSender(table, calls, options),
        arm11: options.receiver ?? createReceiver(served, options),
      },
      options.device,
    );
  if (schedule === "random") return run(systemFor(table), [], maxSteps, randomCpus(seed));
  if (schedule !== "exhaustive") return run(systemFor(table), schedule === "alternating" ? [] : schedule, maxSteps);

  // The search passes through each command many times, which handlers must not notice. Only the chosen run calls them.
  const silent = createTable({ ...table, commands: table.commands.map((row) => ({ ...row, handler: undefined })) });
  const found = search(systemFor(silent), maxStates);
  return { ...run(systemFor(table), found.schedule, maxSteps), states: found.states };
}

/** Follows `opening`, then lets `choose` pick each CPU. Without it, they take turns. */
function run(system: System, opening: readonly Cpu[], maxSteps: number, choose?: () => Cpu): Simulation {
  const trace: Step[] = [];
  const isTrapped = trapDetector(choose ? CPUS.length : 1);
  let cpu: Cpu = "arm11";
  let trapped = false;
  for (let turn = 0; turn < maxSteps && !trapped; turn++) {
    cpu = opening[turn] ?? choose?.() ?? otherCpu(cpu);
    // When the CPUs take turns, whose turn it is belongs to the state.
    if (turn >= opening.length) trapped = isTrapped((choose ? "" : cpu) + system.save(), cpu);
    const step = trapped ? undefined : system.step(cpu);
    if (step) trace.push(step);
  }
  const outcome = system.senderDone ? "finished" : trapped ? "hang" : "step-limit";
  return { outcome, trace, completed: trace.flatMap((step) => step.completed ?? []), device: system.device };
}

/**
 * Is told each state and the CPU that is about to step. A run is trapped once it moves among known states only, and has
 * left each of them in every way that the schedule can. That is a proof, where a timeout would be a guess.
 */
function trapDetector(ways: number): (state: string, cpu: Cpu) => boolean {
  const seen = new Set<string>();
  const waysTaken = new Map<string, Set<Cpu>>();
  return (state, cpu) => {
    if (!seen.has(state)) waysTaken.clear();
    seen.add(state);
    const taken = waysTaken.get(state) ?? new Set();
    if (taken.size === ways && [...waysTaken.values()].every(({ size }) => size === ways)) return true;
    waysTaken.set(state, taken.add(cpu));
    return false;
  };
}

/** A counter put through MurmurHash3's finaliser, so that neighbouring seeds give unrelated runs. */
function randomCpus(seed: number): () => Cpu {
  let counter = seed;
  return () => {
    counter = (counter + 0x9e3779b9) >>> 0;
    let mixed = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return mixed < 0 ? "arm11" : "arm9";
  };
}
