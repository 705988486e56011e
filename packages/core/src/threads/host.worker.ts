/** What every other thread runs, around the tasks' own programs. */

/** One job of a task. It may change nothing but `output`, and must give the same result on any thread. */
export type Work<Options, Result> = (input: Uint8Array, output: Uint8Array, options: Options) => Result;

/** What a task's worker file exports as `start`. Each thread calls it once. */
export type Start<Setup, Options, Result> = (setup: Setup) => Work<Options, Result> | Promise<Work<Options, Result>>;

export interface Request {
  readonly input: Uint8Array;
  readonly output: Uint8Array;
  readonly options: unknown;
  /** The buffers that were moved here, and go back with the reply. */
  readonly lent: ArrayBuffer[];
}

export type Reply = "ready" | "failed" | { readonly result: unknown; readonly lent: ArrayBuffer[] };

/** What Node's ports and a browser's have in common. */
export interface Port<Incoming> {
  onmessage: ((event: MessageEvent<Incoming>) => void) | null;
  postMessage(message: unknown, transfer: Transferable[]): void;
}

interface Program {
  readonly start: Start<unknown, unknown, unknown>;
}

/** Takes a task's setup from the port, and then its jobs. After a failure the caller does the job, and so sees why. */
export function serve(port: Port<unknown>, { start }: Program): void {
  const reply = (message: Reply, lent: ArrayBuffer[] = []): void => port.postMessage(message, lent);
  const begin = async (setup: unknown): Promise<void> => {
    const work = await start(setup);
    port.onmessage = ({ data }) => {
      const { input, output, options, lent } = data as Request;
      try {
        reply({ result: work(input, output, options), lent }, lent);
      } catch {
        // What the task holds may be broken now.
        port.onmessage = () => reply("failed");
        reply("failed");
      }
    };
    reply("ready");
  };
  port.onmessage = ({ data }) => void begin(data).catch(() => reply("failed"));
}

/** In Node one thread serves every task. Each comes as its program's text, with a port of its own. */
export function serveAll(parent: Port<{ program: string; port: Port<unknown> }>): void {
  const { runInThisContext } = process.getBuiltinModule("node:vm");
  parent.onmessage = ({ data }) => serve(data.port, runInThisContext(data.program) as Program);
}
