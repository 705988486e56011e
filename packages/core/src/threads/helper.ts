import type { Reply, Request, Work } from "./host.worker.ts";
import { platform, type Line, type Thread } from "./platform.ts";

/** A task whose setup has been loaded. */
export interface LoadedTask {
  readonly program: string;
  readonly setup: unknown;
  /** The calling thread's own instance. */
  readonly work: Work<unknown, unknown>;
}

export interface Job extends Omit<Request, "lent"> {
  readonly task: LoadedTask;
  /** How many helpers the caller allows. */
  readonly helpers: number;
  succeed(result: unknown): void;
  fail(error: unknown): void;
}

interface Connection {
  readonly line: Line;
  /** In the order of their replies. */
  readonly jobs: Job[];
  isReady: boolean;
}

/** What a helper tells the pool. */
export interface HelperEvents {
  onFailure(unfinished: Job[]): void;
  /** It may have room now, or have handed jobs back. */
  onChange(): void;
}

/** Another thread, and the jobs that it has yet to finish. */
export class Helper {
  readonly #thread: Thread;
  readonly #events: HelperEvents;
  readonly #connections = new Map<LoadedTask, Connection>();
  /** Bytes that are not shared travel there and back in these. */
  readonly #spare: ArrayBuffer[] = [];
  #hasStopped = false;
  backlog = 0;

  constructor(events: HelperEvents) {
    this.#events = events;
    this.#thread = platform().startThread(() => {
      events.onFailure(this.stop());
      events.onChange();
    });
  }

  /** Whether it can take this task's jobs. The first call starts the task there, which takes a while. */
  isReadyFor(task: LoadedTask): boolean {
    if (this.#hasStopped) return false;
    if (this.#connections.has(task)) return this.#connections.get(task)!.isReady;
    const connection = { line: this.#thread.connect(task.program), jobs: [], isReady: false };
    this.#connections.set(task, connection);
    connection.line.onmessage = ({ data }) => {
      this.#receive(connection, data);
      this.#events.onChange();
    };
    connection.line.unref?.();
    connection.line.postMessage(task.setup, []);
    return false;
  }

  /** Takes the replies that have arrived. The calling thread may go a long way without a turn of its event loop. */
  collect(): void {
    for (const connection of this.#hasStopped ? [] : this.#connections.values()) {
      for (let reply; (reply = connection.line.poll?.());) this.#receive(connection, reply);
    }
  }

  take(job: Job): void {
    const { line, jobs } = this.#connections.get(job.task)!;
    const lent: ArrayBuffer[] = [];
    const input = this.#reachable(job.input, lent);
    if (input !== job.input) input.set(job.input);
    const request: Request = { input, output: this.#reachable(job.output, lent), options: job.options, lent };
    line.postMessage(request, lent);
    if (jobs.push(job) === 1) line.ref?.();
    this.backlog++;
  }

  /** Ends the thread, and gives the jobs that it did not finish. */
  stop(): Job[] {
    this.#thread.stop();
    this.#hasStopped = true;
    this.backlog = 0;
    return [...this.#connections.values()].flatMap(({ line, jobs }) => {
      line.onmessage = null;
      line.unref?.();
      return jobs.splice(0);
    });
  }

  #reachable(bytes: Uint8Array, lent: ArrayBuffer[]): Uint8Array {
    if (isShared(bytes)) return bytes;
    const size = 2 ** Math.ceil(Math.log2(bytes.length));
    const index = this.#spare.findIndex(({ byteLength }) => byteLength === size);
    const buffer = index < 0 ? new ArrayBuffer(size) : this.#spare.splice(index, 1)[0]!;
    lent.push(buffer);
    return new Uint8Array(buffer, 0, bytes.length);
  }

  #receive(connection: Connection, reply: Reply): void {
    connection.isReady = reply !== "failed";
    if (reply === "ready") return;
    const job = connection.jobs.shift();
    if (job) this.backlog--;
    if (connection.jobs.length === 0) connection.line.unref?.();
    if (reply === "failed" || !job) return this.#events.onFailure(job ? [job] : []);
    if (!isShared(job.output)) job.output.set(new Uint8Array(reply.lent.at(-1)!, 0, job.output.length));
    this.#spare.push(...reply.lent);
    job.succeed(reply.result);
  }
}

function isShared({ buffer }: Uint8Array): boolean {
  return typeof SharedArrayBuffer === "function" && buffer instanceof SharedArrayBuffer;
}
