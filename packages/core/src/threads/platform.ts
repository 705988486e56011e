/** How Node and browsers start threads. Node's modules are asked for by name, so that no bundler has to resolve them. */
import type { Port, Reply } from "./host.worker.ts";
import host from "./host.worker.ts?program";
import { canStartWorkers, startWorker, type WebWorker } from "./web-workers.ts";

/** The way to one task on one thread. The optional methods are Node's. */
export interface Line extends Port<Reply> {
  /** Keeps the process alive until `unref`. */
  ref?(): void;
  unref?(): void;
  /** A reply that has arrived, without waiting for the event loop to deliver it. */
  poll?(): Reply | undefined;
}

export interface Thread {
  connect(program: string): Line;
  stop(): void;
}

interface Platform {
  /** The most threads that can compute at once, the calling one included. */
  cores(): number;
  startThread(onFailure: () => void): Thread;
  /** Memory that another thread can use without a copy, where there is such a thing. */
  allocate(size: number): ArrayBufferLike;
  /** Calls back once the messages that have arrived were delivered. */
  afterMessages(callback: () => void): void;
}

/** Young objects die at once in our tasks, so a small nursery costs no time and keeps a thread's memory low. */
const NURSERY_MIB = 2;

const node: Platform = {
  cores: () => process.getBuiltinModule("node:os").availableParallelism(),
  startThread(onFailure) {
    const { Worker, MessageChannel, receiveMessageOnPort } = process.getBuiltinModule("node:worker_threads");
    const worker = new Worker(`${host}.serveAll(process.getBuiltinModule("node:worker_threads").parentPort)`, {
      eval: true,
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: NURSERY_MIB },
    });
    worker.on("error", onFailure).unref();
    return {
      connect(program) {
        const { port1, port2 } = new MessageChannel();
        worker.postMessage({ program, port: port2 }, [port2]);
        const poll = (): unknown => receiveMessageOnPort(port1)?.message;
        return Object.assign(port1, { poll }) as unknown as Line;
      },
      stop: () => void worker.terminate(),
    };
  },
  allocate: (size) => new SharedArrayBuffer(size),
  afterMessages: (callback) => void setImmediate(callback),
};

const browser: Platform = {
  cores: () => (canStartWorkers() ? navigator.hardwareConcurrency : 1),
  // A page's security policy may forbid a worker to take on more code, so each task gets a worker of its own.
  startThread() {
    const workers: WebWorker[] = [];
    return {
      connect(program) {
        // In a page opened from the disk, Safari lets a worker start another from a data URL, and not from a blob.
        workers.push(startWorker(`data:text/javascript,${encodeURIComponent(`${host}.serve(self, ${program})`)}`));
        return workers.at(-1)!;
      },
      stop: () => workers.forEach((worker) => worker.terminate()),
    };
  },
  // A page shares memory only if its server sends certain headers, and Web Crypto refuses such memory.
  allocate: (size) => new ArrayBuffer(size),
  // A timer would wait for 4 ms, and far longer in a hidden tab.
  afterMessages(callback) {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      callback();
    };
    port2.postMessage(undefined);
  },
};

export function platform(): Platform {
  return typeof globalThis.process?.getBuiltinModule === "function" ? node : browser;
}

/** Bytes that a task can read and write on another thread without a copy, where the platform allows that. */
export function sharedBytes(size: number): Uint8Array {
  return new Uint8Array(platform().allocate(size));
}
