import { CtrkitError } from "@ctrkit/core";
import { BLOCK_SIZE, PXI_BASE, PXI_REGISTER, PXI_SYNC, type Cpu } from "./registers.ts";

/** Something that a CPU sent. */
export interface LogEvent {
  readonly line: number;
  /** Absent for a word that the log gives without its sender. */
  readonly cpu?: Cpu;
  readonly kind: "word" | "post" | "pulse";
  readonly value: number;
}

const EMULATOR_WORD = /ARM(9|11)\s+sending\s+value\s+through\s+PXI\s+FIFO:\s*(\S*)/;
// eslint-disable-next-line no-control-regex
const COLOUR_CODES = /\x1b\[[\d;]*m/g;
/** Every event may become a call and a diagnostic, all of which are held in memory. */
const MAX_EVENTS = 250_000;
const ACCESS = /^(read|write)(8|16|32)$/;
const FORMS = 'A line has words in hex, optionally after "arm9" or "arm11", or reads "arm9 write32 ADDRESS VALUE".';

/** The events of a log in any of the forms that `parseLog` takes. */
export function logEvents(text: string, file: string): LogEvent[] {
  const events: LogEvent[] = [];
  for (const event of scan(text.replace(COLOUR_CODES, ""), file)) {
    if (events.push(event) > MAX_EVENTS) {
      throw new CtrkitError(
        "limit",
        `${file}:${event.line}: the log has over ${MAX_EVENTS} words and SYNC writes. Split it before this line.`,
      );
    }
  }
  return events;
}

function* scan(text: string, file: string): Generator<LogEvent> {
  const fromEmulator = EMULATOR_WORD.test(text);
  for (const [index, content] of text.split(/\r\n?|\n/).entries()) {
    const line = index + 1;
    const fail = (message: string): never => {
      throw new CtrkitError("malformed", `${file}:${line}: ${message}`);
    };
    const parseWord = (token: string): number => {
      if (/^(0x)?[\da-f]{1,8}$/i.test(token)) return parseInt(token, 16);
      return fail(`"${token.slice(0, 40)}" is not a 32-bit word in hex. ${FORMS}`);
    };

    if (fromEmulator) {
      // An emulator's log is mostly about other things.
      const [, number, word] = EMULATOR_WORD.exec(content) ?? [];
      if (number) yield { line, cpu: number === "9" ? "arm9" : "arm11", kind: "word", value: parseWord(word!) };
      continue;
    }
    const tokens = content.split(/#|\/\//, 1)[0]!.match(/[^\s,:]+/g) ?? [];
    const label = tokens[0]?.toLowerCase();
    const cpu = label === "arm9" || label === "arm11" ? label : undefined;
    const [, direction, bits] = (cpu && ACCESS.exec(tokens[1]?.toLowerCase() ?? "")) || [];
    if (!cpu || !direction) {
      for (const token of tokens.slice(cpu ? 1 : 0)) yield { line, cpu, kind: "word", value: parseWord(token) };
      continue;
    }

    if (tokens.length !== 4) fail(`${tokens[1]} needs an address and a value, and nothing else.`);
    const [offset, size, value] = [parseWord(tokens[2]!) - PXI_BASE[cpu], Number(bits) / 8, parseWord(tokens[3]!)];
    if (offset < 0 || offset >= BLOCK_SIZE || offset % size !== 0) {
      fail(
        `${tokens[2]} is not an aligned address in the PXI registers of the ${cpu.toUpperCase()}. Check the CPU and the address.`,
      );
    }
    if (value >= 2 ** (size * 8)) fail(`${tokens[3]} does not fit in ${bits} bits. Check the width.`);
    if (direction === "write") for (const event of eventsOfWrite(offset, size, value)) yield { line, cpu, ...event };
  }
}

function* eventsOfWrite(offset: number, size: number, value: number): Generator<Pick<LogEvent, "kind" | "value">> {
  const byteAt = (wanted: number): number | undefined =>
    wanted >= offset && wanted < offset + size ? (value >>> ((wanted - offset) * 8)) & 0xff : undefined;
  const posted = byteAt(PXI_REGISTER.syncSend);
  if (posted !== undefined) yield { kind: "post", value: posted };
  if ((byteAt(PXI_REGISTER.syncControl) ?? 0) & PXI_SYNC.pulse) yield { kind: "pulse", value: 0 };
  if (offset - (offset % 4) === PXI_REGISTER.send) yield { kind: "word", value: (value << ((offset % 4) * 8)) >>> 0 };
}
