import { CtrkitError } from "@ctrkit/core";
import { BLOCK_SIZE, PXI_BASE, type Cpu } from "./registers.ts";

/** A word in the FIFO. The log may not name its sender. */
interface LoggedWord {
  readonly line: number;
  readonly cpu?: Cpu;
  readonly value: number;
}

/** A read or write of `size` bytes at `offset` in a CPU's registers. */
export interface LoggedAccess extends Required<LoggedWord> {
  readonly writes: boolean;
  readonly offset: number;
  readonly size: number;
}

export type LogEntry = LoggedWord | LoggedAccess;

const EMULATOR_WORD = /ARM(9|11)\s+sending\s+value\s+through\s+PXI\s+FIFO:\s*(\S*)/;
// eslint-disable-next-line no-control-regex
const COLOUR_CODES = /\x1b\[[\d;]*m/g;
const ACCESS = /^(read|write)(8|16|32)$/;
const FORMS = 'A line has words in hex, optionally after "arm9" or "arm11", or reads "arm9 write32 ADDRESS VALUE".';

/** What the lines of a log say, in any of the forms that `parseLog` takes. */
export function* logEntries(log: string, file: string): Generator<LogEntry> {
  const text = log.replace(COLOUR_CODES, "");
  const fromEmulator = EMULATOR_WORD.test(text);
  for (const [index, content] of text.split(/\r\n?|\n/).entries()) {
    const line = index + 1;
    const fail = (message: string): never => {
      throw new CtrkitError("malformed", `${file}:${line}: ${message}`, { fields: { file, line } });
    };
    const parseWord = (token: string): number => {
      if (/^(0x)?[\da-f]{1,8}$/i.test(token)) return parseInt(token, 16);
      return fail(`"${token.slice(0, 40)}" is not a 32-bit word in hex. ${FORMS}`);
    };

    if (fromEmulator) {
      // An emulator's log is mostly about other things.
      const [, number, word] = EMULATOR_WORD.exec(content) ?? [];
      if (number) yield { line, cpu: number === "9" ? "arm9" : "arm11", value: parseWord(word!) };
      continue;
    }
    const tokens = content.split(/#|\/\//, 1)[0]!.match(/[^\s,:]+/g) ?? [];
    const label = tokens[0]?.toLowerCase();
    const cpu = label === "arm9" || label === "arm11" ? label : undefined;
    const [, direction, bits] = (cpu && ACCESS.exec(tokens[1]?.toLowerCase() ?? "")) || [];
    if (!cpu || !direction) {
      for (const token of tokens.slice(cpu ? 1 : 0)) yield { line, cpu, value: parseWord(token) };
      continue;
    }

    if (tokens.length !== 4) fail(`${tokens[1]} needs an address and a value, and nothing else.`);
    const offset = parseWord(tokens[2]!) - PXI_BASE[cpu];
    const size = Number(bits) / 8;
    const value = parseWord(tokens[3]!);
    if (offset < 0 || offset >= BLOCK_SIZE || offset % size !== 0) {
      fail(
        `${tokens[2]} is not an aligned address in the PXI registers of the ${cpu.toUpperCase()}. Check the CPU and the address.`,
      );
    }
    if (value >= 2 ** (size * 8)) fail(`${tokens[3]} does not fit in ${bits} bits. Check the width.`);
    yield { line, cpu, writes: direction === "write", offset, size, value };
  }
}
