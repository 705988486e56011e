import { createSocket } from "node:dgram";
import { on, once } from "node:events";
import { connect, createServer, isIPv4, type Socket } from "node:net";
import { workerData, type MessagePort } from "node:worker_threads";
import { concatBytes, formatSize } from "@ctrkit/core";

export interface Endpoint {
  readonly address: string;
  readonly port: number;
}

export interface WorkerSetup {
  readonly port: MessagePort;
  /** Becomes 1 when the reply has been posted. */
  readonly replied: Int32Array;
}

export interface Reply {
  readonly value?: unknown;
  readonly failure?: string;
}

const TIMEOUT_MS = 60_000;
const MAX_DOWNLOAD_SIZE = 32 * 2 ** 20;

/** Reads until there are `size` bytes or no more. */
async function collect(chunks: AsyncIterable<Uint8Array>, size: number): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let total = 0;
  if (size === 0) return new Uint8Array(0);
  for await (const chunk of chunks) {
    parts.push(chunk);
    total += chunk.length;
    if (total >= size || chunk.length === 0) break;
  }
  return concatBytes(parts).subarray(0, size);
}

const operations = {
  async tcp({ address, port }: Endpoint, size: number): Promise<Uint8Array> {
    const server = createServer().listen(port, address);
    // Closing at once turns a sender's next connection away, so that it retries, instead of losing what it sends.
    server.once("connection", () => server.close());
    const [socket] = (await once(server, "connection")) as [Socket];
    return collect(socket, size).finally(() => socket.destroy());
  },

  async udp({ address, port }: Endpoint, size: number): Promise<Uint8Array> {
    const socket = createSocket("udp4");
    const messages = on(socket, "message") as AsyncIterable<[Uint8Array]>;
    socket.bind(port, address);
    async function* datagrams(): AsyncGenerator<Uint8Array> {
      for await (const [datagram] of messages) yield datagram;
    }
    return collect(datagrams(), size).finally(() => new Promise<void>((closed) => socket.close(closed)));
  },

  async send({ address, port }: Endpoint, data: Uint8Array): Promise<boolean> {
    if (!isIPv4(address)) throw new Error("PKSM takes only an IPv4 address in numbers");
    const socket = connect({ host: address, port, signal: AbortSignal.timeout(TIMEOUT_MS) });
    await once(socket.end(data), "finish").finally(() => socket.destroy());
    return true;
  },

  async download(url: string): Promise<{ status: number; body: Uint8Array }> {
    if (!/^https?:\/\//i.test(url)) throw new Error("the address has to start with http:// or https://");
    const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) });
    const stream = response.body as AsyncIterable<Uint8Array> | null;
    const body = stream ? await collect(stream, MAX_DOWNLOAD_SIZE + 1) : new Uint8Array(0);
    if (body.length > MAX_DOWNLOAD_SIZE) throw new Error(`it is larger than ${formatSize(MAX_DOWNLOAD_SIZE)}`);
    return { status: response.status, body };
  },
};

export type Operations = typeof operations;

async function perform(name: keyof Operations, args: unknown[]): Promise<Reply> {
  try {
    return { value: await (operations[name] as (...args: unknown[]) => Promise<unknown>)(...args) };
  } catch (error) {
    const { cause, message } = error as Error;
    return { failure: cause instanceof Error && cause.message ? cause.message : message };
  }
}

/** Answers the requests of `blockingNetwork`, in its worker thread. */
export function serveNetwork(): void {
  const { port, replied } = workerData as WorkerSetup;
  port.on("message", ({ name, args }: { name: keyof Operations; args: unknown[] }) => {
    void perform(name, args).then((reply) => {
      port.postMessage(reply);
      Atomics.store(replied, 0, 1);
      Atomics.notify(replied, 0);
    });
  });
}
