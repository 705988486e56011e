import { Worker } from "node:worker_threads";

/** The thread's whole program. It is text, so that it needs no file of its own and survives any bundler. */
const PROGRAM = `
  const { hash } = require("node:crypto");
  const { parentPort } = require("node:worker_threads");
  parentPort.on("message", ({ chunk, blockSize }) => {
    let hashes = "";
    for (let at = 0; at < chunk.length; at += blockSize) hashes += hash("sha256", chunk.subarray(at, at + blockSize), "latin1");
    parentPort.postMessage(hashes);
  });
`;

/** Young objects die at once here, so a small nursery costs no time and keeps the thread's memory low. */
const NURSERY_MIB = 1;

/** A thread that hashes the blocks of chunks in shared memory, in the order they are given. */
export class HashWorker {
  readonly #worker = new Worker(PROGRAM, {
    eval: true,
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: NURSERY_MIB },
  });
  readonly #waiting: { succeed: (hashes: string) => void; fail: (error: unknown) => void }[] = [];
  #running = false;

  constructor() {
    this.#worker.on("online", () => (this.#running = true));
    this.#worker.on("message", (hashes: string) => this.#waiting.shift()?.succeed(hashes));
    this.#worker.on("error", (error) => {
      this.#running = false;
      for (const { fail } of this.#waiting.splice(0)) fail(error);
    });
  }

  /** The chunks that it has yet to finish. A thread that is still starting, or could not start, takes none. */
  get backlog(): number {
    return this.#running ? this.#waiting.length : Infinity;
  }

  /** The hashes of the chunk's blocks, one character for each byte. */
  hash(chunk: Uint8Array, blockSize: number): Promise<string> {
    this.#worker.postMessage({ chunk, blockSize });
    return new Promise((succeed, fail) => this.#waiting.push({ succeed, fail }));
  }

  stop(): void {
    void this.#worker.terminate();
  }
}
