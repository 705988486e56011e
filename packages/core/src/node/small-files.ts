import { sharedBytes } from "../threads/platform.ts";
import { threadTask } from "../threads/pool.ts";
import type { FileEntry } from "../tree.ts";
import { BUSY_THREADS, IS_STOPPED, start } from "./small-files.worker.ts";
import program from "./small-files.worker.ts?program";

/** Creating a file up to this size costs more than writing it. */
export const SMALL_FILE = 64 * 1024;
const BATCH_SIZE = 512 * 1024;
const FILES_PER_BATCH = 64;
const BATCHES_BEHIND = 6;
const LONGEST_WAIT_MS = 1000;

const writeBatch = /* @__PURE__ */ threadTask(() => ({ start, program }));

/** Gathers small files into batches, which any thread may then create. */
export class SmallFileWriter {
  /** The files that could not be created, for a reason that has yet to be found. */
  readonly failed: FileEntry[] = [];
  readonly #threads: number | undefined;
  readonly #state = new Int32Array(new SharedArrayBuffer(8));
  /** Each gives its buffer back. The oldest comes first. */
  readonly #jobs: Promise<Uint8Array>[] = [];
  #buffer: Uint8Array | undefined;
  #files: FileEntry[] = [];
  #locations: string[] = [];
  #used = 0;

  constructor(threads: number | undefined) {
    this.#threads = threads;
  }

  async add(file: FileEntry, location: string): Promise<void> {
    const { size } = file.data;
    if (this.#files.length === FILES_PER_BATCH || this.#used + size > BATCH_SIZE) this.#send();
    this.#buffer ??= this.#jobs.length < BATCHES_BEHIND ? sharedBytes(BATCH_SIZE) : await this.#jobs.shift()!;
    await file.data.read(this.#buffer.subarray(this.#used, this.#used + size), 0);
    this.#used += size;
    this.#files.push(file);
    this.#locations.push(location);
  }

  async finish(): Promise<void> {
    if (this.#files.length > 0) this.#send();
    await Promise.all(this.#jobs);
  }

  /** No file appears once this returns, so the folder can be removed. */
  stop(): void {
    Atomics.store(this.#state, IS_STOPPED, 1);
    for (let busy; (busy = Atomics.load(this.#state, BUSY_THREADS)) > 0;) {
      if (Atomics.wait(this.#state, BUSY_THREADS, busy, LONGEST_WAIT_MS) === "timed-out") return;
    }
  }

  #send(): void {
    const buffer = this.#buffer!;
    const files = this.#files;
    const batch = { locations: this.#locations, sizes: files.map(({ data }) => data.size) };
    const job = writeBatch(buffer, new Uint8Array(this.#state.buffer), batch, this.#threads).then((failed) => {
      this.failed.push(...failed.map((index) => files[index]!));
      return buffer;
    });
    // A failure shows when the buffer is needed again, or in `finish`.
    job.catch(() => undefined);
    this.#jobs.push(job);
    this.#buffer = undefined;
    this.#files = [];
    this.#locations = [];
    this.#used = 0;
  }
}
