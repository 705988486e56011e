/**
 * The pool's Web Workers. In Firefox `new Worker` now and then never returns inside a worker, so the page can start them
 * instead. It passes their messages on itself: Firefox sends those of a `MessagePort` through another process, which takes
 * 5 ms for each MiB. (Both seen in Firefox 153.)
 */
import type { Port, Reply } from "./host.worker.ts";

export interface WebWorker extends Port<Reply> {
  terminate(): void;
}

/** What a worker and its page say of one of the pool's workers. With neither `url` nor `data`, that one is to end. */
interface Envelope {
  readonly ctrkitWorker: number;
  readonly url?: string;
  readonly data?: unknown;
}

type Neighbour = Pick<Worker, "postMessage" | "addEventListener">;

let startInPage: ((url: string) => WebWorker) | undefined;

export function canStartWorkers(): boolean {
  if (startInPage) return true;
  return typeof Worker !== "undefined" && (typeof document !== "undefined" || !/\bGecko\/\d/.test(navigator.userAgent));
}

export function startWorker(url: string): WebWorker {
  return (startInPage ?? startHere)(url);
}

function startHere(url: string): WebWorker {
  const worker = new Worker(url);
  // Otherwise it would count as an error of the calling thread, which does the work itself instead.
  worker.onerror = (event) => event.preventDefault();
  return worker;
}

/** For a page, before it listens to `parent` itself: starts the workers that this one asks for. See `borrowWorkers`. */
export function lendWorkers(parent: Neighbour): void {
  const workers = new Map<number, WebWorker>();
  listen(parent, (envelope) => {
    const { ctrkitWorker, url, data } = envelope;
    if (url !== undefined) {
      const worker = startHere(url);
      worker.onmessage = ({ data: reply }) => send(parent, { ctrkitWorker, data: reply });
      workers.set(ctrkitWorker, worker);
    } else if ("data" in envelope) {
      workers.get(ctrkitWorker)?.postMessage(data, lentIn(data));
    } else {
      workers.get(ctrkitWorker)?.terminate();
      workers.delete(ctrkitWorker);
    }
  });
}

/**
 * For a Web Worker, before it listens to `self` itself: its page, which has called `lendWorkers`, starts the pool's
 * workers. Without that, a worker in Firefox computes alone.
 */
export function borrowWorkers(self: Neighbour): void {
  const workers: WebWorker[] = [];
  listen(self, ({ ctrkitWorker, data }) => workers[ctrkitWorker]!.onmessage?.({ data } as MessageEvent<Reply>));
  startInPage = (url) => {
    const ctrkitWorker = workers.length;
    send(self, { ctrkitWorker, url });
    return (workers[ctrkitWorker] = {
      onmessage: null,
      postMessage: (data) => send(self, { ctrkitWorker, data }),
      terminate: () => send(self, { ctrkitWorker }),
    });
  };
}

function lentIn(data: unknown): ArrayBuffer[] {
  return (data as { lent?: ArrayBuffer[] } | undefined)?.lent ?? [];
}

function send(neighbour: Neighbour, envelope: Envelope): void {
  neighbour.postMessage(envelope, lentIn(envelope.data));
}

/** Later listeners hear nothing of these messages. */
function listen(neighbour: Neighbour, receive: (envelope: Envelope) => void): void {
  neighbour.addEventListener("message", (event: MessageEvent<Partial<Envelope> | undefined>) => {
    if (event.data?.ctrkitWorker === undefined) return;
    event.stopImmediatePropagation();
    receive(event.data as Envelope);
  });
}
