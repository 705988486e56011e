/**
 * The one pool of threads. Helpers take jobs as fast as they can, and the calling thread does whichever they have no room
 * for. So a job is never left waiting for a thread to start, and all works where there are no threads at all.
 */
import { Helper, type Job, type LoadedTask } from "./helper.ts";
import type { Start, Work } from "./host.worker.ts";
import { platform } from "./platform.ts";

/** Enough for a helper to stay busy while the calling thread does a piece of its own work. */
const BACKLOG = 4;
/** A thread costs about this much to start. So one more starts each time the calling thread has spent as much on jobs. */
const START_MS = 12;
/** Helpers end after they have had no job for this long. */
const IDLE_MS = 3000;

const queue: Job[] = [];
let helpers: Helper[] = [];
let cores: number | undefined;
let spentMs = 0;
let jobCount = 0;
let hasOwnTurn = false;
let haveFailed = false;

/** A worker file, as its `start` and as its text, which `import program from "./NAME.worker.ts?program"` gives. */
export interface TaskDefinition<Setup, Options, Result> {
  readonly start: Start<Setup, Options, Result>;
  readonly program: string;
  /** Each thread's `start` gets a copy. */
  readonly setup?: Setup;
}

/**
 * Runs one job on whichever thread has room. `threads` is as in `TaskOptions`. Leave both arrays alone until it settles.
 * Those from `sharedBytes` are not copied.
 */
export type ThreadTask<Options, Result> = (
  input: Uint8Array,
  output: Uint8Array,
  options: Options,
  threads: number | undefined,
) => Promise<Result>;

/** Makes a task of a worker file. `define` is called for its first job. */
export function threadTask<Setup, Options, Result>(
  define: () => TaskDefinition<Setup, Options, Result> | Promise<TaskDefinition<Setup, Options, Result>>,
): ThreadTask<Options, Result> {
  let loading: Promise<LoadedTask> | undefined;
  const load = async (): Promise<LoadedTask> => {
    const { start, program, setup } = await define();
    return { program, setup, work: (await start(setup as Setup)) as Work<unknown, unknown> };
  };
  return async (input, output, options, threads) => {
    const task = await (loading ??= load());
    return new Promise<unknown>((succeed, fail) => {
      jobCount++;
      const job = { task, input, output, options, helpers: (threads ?? Infinity) - 1, succeed, fail };
      if (helpers.length === 0 || job.helpers < 1) return doHere(job);
      queue.push(job);
      distribute();
    }) as Promise<Result>;
  };
}

/** Hands out the waiting jobs. The calling thread takes one a turn, so that it hears from the helpers in between. */
function distribute(): void {
  for (const helper of helpers) helper.collect();
  while (queue.length > 0) {
    const helper = idlestFor(queue[0]!);
    if (!helper) break;
    helper.take(queue.shift()!);
  }
  if (queue.length === 0 || hasOwnTurn) return;
  hasOwnTurn = true;
  platform().afterMessages(() => {
    distribute();
    hasOwnTurn = false;
    if (queue.length > 0) doHere(queue.shift()!);
    distribute();
  });
}

function idlestFor(job: Job): Helper | undefined {
  let idlest: Helper | undefined;
  try {
    for (const helper of helpers.slice(0, job.helpers)) {
      if (!helper.isReadyFor(job.task)) spentMs = 0;
      else if (helper.backlog < (idlest?.backlog ?? BACKLOG)) idlest = helper;
    }
    return idlest;
  } catch {
    // A browser throws if its policy forbids workers.
    haveFailed = true;
    stopHelpers();
    return undefined;
  }
}

function doHere(job: Job): void {
  const started = Date.now();
  try {
    job.succeed(job.task.work(job.input, job.output, job.options));
  } catch (error) {
    job.fail(error);
  }
  if (job.helpers <= helpers.length || haveFailed) return;
  spentMs += Date.now() - started;
  if (spentMs >= START_MS && helpers.length < (cores ??= platform().cores()) - 1) startHelper();
}

function startHelper(): void {
  spentMs = 0;
  try {
    if (helpers.push(new Helper({ onChange: distribute, onFailure })) === 1) stopWhenIdle();
  } catch {
    // Node throws under its permission model.
    haveFailed = true;
  }
}

function stopWhenIdle(): void {
  const seen = jobCount;
  const timer = setTimeout(() => {
    if (jobCount !== seen || helpers.some(({ backlog }) => backlog > 0)) stopWhenIdle();
    else stopHelpers();
  }, IDLE_MS);
  (timer as { unref?(): void }).unref?.();
}

function stopHelpers(): void {
  queue.push(...helpers.flatMap((helper) => helper.stop()));
  helpers = [];
}

/** Whatever made one helper fail would fail the next. */
function onFailure(unfinished: Job[]): void {
  haveFailed = true;
  queue.unshift(...unfinished);
}
