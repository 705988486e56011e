import { concatBytes } from "@ctrkit/core";
import { fault } from "../runtime/execution.ts";
import type { Process } from "../runtime/process.ts";
import { failWith } from "./errno.ts";

export const EOF = -1;

/** What a stream is connected to. With neither `refill` nor `emit`, it is a file, held whole in memory. */
export interface Connection {
  readonly readable?: boolean;
  readonly writable?: boolean;
  readonly appends?: boolean;
  /** Where the file is saved. A temporary file has no path. */
  readonly path?: string;
  readonly refill?: () => Uint8Array | undefined;
  readonly emit?: (bytes: Uint8Array) => void;
}

/** A call to the host's file system takes far longer than other library calls. */
export const FILE_SYSTEM_STEPS = 10_000;

export class Stream {
  readonly connection: Connection;
  position = 0;
  length: number;
  ended = false;
  failed = false;
  /** What `ungetc` gave back, last first. */
  pushedBack: number[] = [];
  #data: Uint8Array;
  #changed = false;
  /** The bytes counted against the memory limit. The first data is borrowed until it is written to. */
  #owned = 0;
  readonly #process: Process;

  constructor(process: Process, connection: Connection, data: Uint8Array = new Uint8Array(0)) {
    this.#process = process;
    this.connection = connection;
    this.#data = data;
    this.length = data.length;
  }

  get seekable(): boolean {
    return !this.connection.refill && !this.connection.emit;
  }

  /** Whether there is a byte at `position`, after asking for more input if need be. */
  #hasData(): boolean {
    if (!this.connection.readable) return this.#refuse();
    if (this.position >= this.length && this.connection.refill && !this.ended) {
      this.#data = this.connection.refill() ?? new Uint8Array(0);
      this.position = 0;
      this.length = this.#data.length;
    }
    this.ended ||= this.position >= this.length;
    return this.position < this.length;
  }

  #refuse(): false {
    this.failed = true;
    return failWith(this.#process, "EBADF", false);
  }

  peek(): number {
    return this.pushedBack.at(-1) ?? (this.#hasData() ? this.#data[this.position]! : EOF);
  }

  readByte(): number {
    return this.pushedBack.pop() ?? (this.#hasData() ? this.#data[this.position++]! : EOF);
  }

  /** Up to `most` bytes. A line ends early, after its newline. */
  read(most: number, line = false): Uint8Array {
    const pieces: Uint8Array[] = [];
    for (
      let left = most;
      left > 0 && !(line && pieces.at(-1)?.at(-1) === 0x0a) && this.peek() !== EOF;
      left -= pieces.at(-1)!.length
    ) {
      if (this.pushedBack.length > 0) pieces.push(Uint8Array.of(this.readByte()));
      else {
        const rest = this.#data.subarray(this.position, Math.min(this.length, this.position + left));
        const count = (line && rest.indexOf(0x0a) + 1) || rest.length;
        this.#process.execution.spend(count >>> 3);
        pieces.push(rest.slice(0, count));
        this.position += count;
      }
    }
    return concatBytes(pieces);
  }

  write(bytes: Uint8Array): boolean {
    const { writable, appends, emit } = this.connection;
    if (!writable) return this.#refuse();
    if (bytes.length === 0) return true;
    if (emit) {
      emit(bytes.slice());
      return true;
    }
    if (appends) this.position = this.length;
    const length = Math.max(this.length, this.position + bytes.length);
    if (length > this.#owned) {
      const capacity = Math.max(length, this.#owned + (this.#owned >>> 2));
      this.#process.space.charge(capacity - this.#owned, "an open file");
      const grown = new Uint8Array(capacity);
      grown.set(this.#data.subarray(0, this.length));
      this.#data = grown;
      this.#owned = capacity;
    }
    this.#data.set(bytes, this.position);
    this.position += bytes.length;
    this.length = length;
    this.#changed = true;
    return true;
  }

  flush(): boolean {
    const { path } = this.connection;
    if (!this.#changed || path === undefined) return true;
    this.#process.execution.spend(FILE_SYSTEM_STEPS + (this.length >>> 3));
    this.#changed = false;
    return (
      this.#process.options.files!.writeFile(path, this.#data.slice(0, this.length)) ||
      failWith(this.#process, "EIO", false)
    );
  }

  close(): boolean {
    this.#process.space.charge(-this.#owned, "an open file");
    return this.flush();
  }
}

const MAX_OPEN_FILES = 64;

/** A `FILE*` lies below all memory, since a program has no business reading through it. */
const FIRST_HANDLE = 0x0010_0000;
const HANDLE_COUNT = 0x0100_0000;

/** The open streams of a program, by the address of their `FILE`. */
export class Streams {
  /** The addresses of stdin, stdout and stderr. */
  readonly standard: readonly number[];
  readonly #open = new Map<number, Stream>();
  #opened = 0;

  constructor(process: Process) {
    const ignore = (): undefined => undefined;
    const { stdin = ignore, stdout = ignore, stderr = ignore } = process.options;
    this.standard = [
      { readable: true, refill: stdin },
      { writable: true, emit: stdout },
      { writable: true, emit: stderr },
    ].map((connection) => this.add(new Stream(process, connection)));
    process.onExit.push(() => this.flushAll());
  }

  get full(): boolean {
    return this.#open.size >= MAX_OPEN_FILES + this.standard.length;
  }

  add(stream: Stream, address = FIRST_HANDLE + (this.#opened++ % HANDLE_COUNT) * 4): number {
    this.#open.set(address, stream);
    return address;
  }

  at(address: number): Stream {
    const stream = this.#open.get(address);
    if (stream) return stream;
    throw fault(
      address === 0
        ? "null pointer: the FILE* is NULL. Check what fopen returned."
        : "this FILE* is not an open file. Was it closed already?",
    );
  }

  close(address: number): boolean {
    const stream = this.at(address);
    this.#open.delete(address);
    return stream.close();
  }

  flushAll(): boolean {
    return [...this.#open.values()].map((stream) => stream.flush()).every(Boolean);
  }
}

const createStreams = (process: Process): Streams => new Streams(process);

export function streamsOf(process: Process): Streams {
  return process.state(createStreams);
}
