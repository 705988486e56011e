import { CtrkitError } from "@ctrkit/core";
import { logEntries, type LogEntry, type LoggedAccess } from "./log-lines.ts";
import { FIFO_WORDS, otherCpu, PXI_CNT, PXI_REGISTER, PXI_SYNC, type Cpu } from "./registers.ts";

export interface LogEvent {
  readonly line: number;
  /** Absent for a word that the log gives without its sender. */
  readonly cpu?: Cpu;
  /** `seen` is a byte that the CPU posted earlier, as the other one reads it. */
  readonly kind: "word" | "post" | "pulse" | "seen";
  readonly value: number;
}

/** Every event may become a call and a diagnostic, all of which are held in memory. */
const MAX_EVENTS = 250_000;

/**
 * The events of a log in any of the forms that `parseLog` takes. A trace of both CPUs shows each word twice, so what one
 * CPU reads counts only if the log does not show the other one sending.
 */
export function logEvents(text: string, file: string): LogEvent[] {
  const senders = new Set<Cpu>();
  for (const entry of logEntries(text, file)) {
    for (const { cpu = "arm9", kind } of sentBy(entry)) if (kind !== "post") senders.add(cpu);
  }
  const readers = { arm9: new Reader(), arm11: new Reader() };
  const events: LogEvent[] = [];
  for (const entry of logEntries(text, file)) {
    events.push(...sentBy(entry));
    if ("offset" in entry && !senders.has(otherCpu(entry.cpu))) events.push(...readers[entry.cpu].received(entry));
    if (events.length > MAX_EVENTS) {
      const { line } = entry;
      const message = `${file}:${line}: the log has over ${MAX_EVENTS} words and SYNC writes. Split it before this line.`;
      throw new CtrkitError("limit", message, { fields: { file, line } });
    }
  }
  return events;
}

function* sentBy(entry: LogEntry): Generator<LogEvent> {
  const { line, cpu, value } = entry;
  if (!("offset" in entry)) yield { line, cpu, kind: "word", value };
  if (!("offset" in entry) || !entry.writes) return;
  const posted = byteAt(entry, PXI_REGISTER.syncSend);
  if (posted !== undefined) yield { line, cpu, kind: "post", value: posted };
  if ((byteAt(entry, PXI_REGISTER.syncControl) ?? 0) & PXI_SYNC.pulse) yield { line, cpu, kind: "pulse", value: 0 };
  const word = wordAt(entry, PXI_REGISTER.send);
  if (word !== undefined) yield { line, cpu, kind: "word", value: word };
}

/** Follows one CPU's accesses, to tell the words that it receives from the old ones that a reset reads. */
class Reader {
  #readsToSkip = 0;
  #switchedOff = false;
  #seen: number | undefined;

  *received(access: LoggedAccess): Generator<LogEvent> {
    if (access.writes) return this.#follow(access);
    const line = access.line;
    const cpu = otherCpu(access.cpu);
    const seen = byteAt(access, PXI_REGISTER.syncReceive);
    // A CPU that waits reads the same byte over and over.
    if (seen !== undefined && seen !== this.#seen) yield { line, cpu, kind: "seen", value: (this.#seen = seen) };
    const word = wordAt(access, PXI_REGISTER.recv);
    if (word === undefined) return;
    if (this.#readsToSkip > 0) this.#readsToSkip--;
    else if (!this.#switchedOff) yield { line, cpu, kind: "word", value: word };
  }

  #follow(write: LoggedAccess): void {
    this.#seen = undefined;
    const low = byteAt(write, PXI_REGISTER.cnt);
    const high = byteAt(write, PXI_REGISTER.cnt + 1);
    if (low !== undefined) this.#readsToSkip = low & PXI_CNT.flush ? FIFO_WORDS : 0;
    if (high !== undefined) this.#switchedOff = !((high << 8) & PXI_CNT.enable);
  }
}

function byteAt({ offset, size, value }: LoggedAccess, wanted: number): number | undefined {
  return wanted >= offset && wanted < offset + size ? (value >>> ((wanted - offset) * 8)) & 0xff : undefined;
}

/** A narrow access moves a whole word, of which the log shows only a part. */
function wordAt({ offset, value }: LoggedAccess, register: number): number | undefined {
  return offset - (offset % 4) === register ? (value << ((offset % 4) * 8)) >>> 0 : undefined;
}
