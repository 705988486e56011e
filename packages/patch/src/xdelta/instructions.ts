import type { Source } from "@ctrkit/core";
import { Copies } from "../copies.ts";
import type { PatchReader } from "../reader.ts";
import type { Window } from "./windows.ts";

// An instruction is RUN, ADD, or a copy, whose kind is the mode of its address: 0 to 8.
const RUN = -2;
const ADD = -1;
const FIRST_NEAR = 2;
const FIRST_SAME = 6;
const MODES = 9;
const NEAR_SIZE = FIRST_SAME - FIRST_NEAR;
const SAME_SIZE = (MODES - FIRST_SAME) * 256;

/** A size of 0 means that the size follows. */
interface Instruction {
  readonly kind: number;
  readonly size: number;
}

function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}

/** What each of the 256 codes stands for: RFC 3284, section 5.6. */
function defaultCodes(): Instruction[][] {
  const modes = range(0, MODES - 1);
  const codes: Instruction[][] = [];
  const add = (...pairs: [number, number][]): void => void codes.push(pairs.map(([kind, size]) => ({ kind, size })));
  add([RUN, 0]);
  for (const size of range(0, 17)) add([ADD, size]);
  for (const mode of modes) for (const size of [0, ...range(4, 18)]) add([mode, size]);
  for (const mode of modes) {
    for (const added of range(1, 4))
      for (const size of range(4, mode < FIRST_SAME ? 6 : 4)) add([ADD, added], [mode, size]);
  }
  for (const mode of modes) add([mode, 4], [ADD, 1]);
  return codes;
}

let codes: Instruction[][] | undefined;

/** Follows the instructions of one window. */
class WindowDecoder {
  readonly #window: Window;
  readonly #data: PatchReader;
  readonly #instructions: PatchReader;
  readonly #addresses: PatchReader;
  readonly #output: Uint8Array;
  readonly #near = new Float64Array(NEAR_SIZE);
  readonly #same = new Float64Array(SAME_SIZE);
  #copied = 0;
  #to = 0;

  constructor(window: Window, sections: readonly PatchReader[], output: Uint8Array) {
    this.#window = window;
    [this.#data, this.#instructions, this.#addresses] = sections as [PatchReader, PatchReader, PatchReader];
    this.#output = output;
  }

  /** Throws if the instructions end before the output or the other sections do. */
  get isFinished(): boolean {
    if (this.#instructions.left > 0) return false;
    if (this.#to < this.#output.length || this.#data.left + this.#addresses.left > 0) throw this.#data.broken();
    return true;
  }

  /** Writes the new bytes of some more instructions, and collects their copies. */
  advance(fromOriginal: Copies, fromOutput: Copies): void {
    const { segmentOffset, segmentSize } = this.#window;
    const table = (codes ??= defaultCodes());
    const instructions = this.#instructions;
    while (instructions.left > 0 && !fromOriginal.isFull && !fromOutput.isFull) {
      for (const { kind, size: fixedSize } of table[instructions.byte()]!) {
        const size = fixedSize || instructions.bigVarint();
        const to = this.#to;
        if (to + size > this.#output.length) throw instructions.broken();
        if (kind === RUN) this.#output.fill(this.#data.byte(), to, to + size);
        else if (kind === ADD) this.#data.copyTo(this.#output, to, size);
        else {
          const address = this.#nextAddress(kind, segmentSize + to);
          if (address >= segmentSize) fromOutput.add(address - segmentSize, to, size);
          else if (address + size <= segmentSize) fromOriginal.add(segmentOffset + address, to, size);
          else throw instructions.broken();
        }
        this.#to += size;
      }
    }
  }

  /** An address counts through the segment, and on through the output. `here` is that of the next byte to write. */
  #nextAddress(mode: number, here: number): number {
    const addresses = this.#addresses;
    let address: number;
    if (mode >= FIRST_SAME) address = this.#same[(mode - FIRST_SAME) * 256 + addresses.byte()]!;
    else if (mode >= FIRST_NEAR) address = this.#near[mode - FIRST_NEAR]! + addresses.bigVarint();
    else address = mode === 0 ? addresses.bigVarint() : here - addresses.bigVarint();
    if (address < 0 || address >= here) throw addresses.broken();
    this.#near[this.#copied++ % NEAR_SIZE] = address;
    // The remainder of a number that may pass 32 bits is slow.
    this.#same[address - Math.floor(address / SAME_SIZE) * SAME_SIZE] = address;
    return address;
  }
}

/** Fills `output` with what a window makes. */
export async function runWindow(
  window: Window,
  sections: readonly PatchReader[],
  original: Source,
  output: Uint8Array,
): Promise<void> {
  const decoder = new WindowDecoder(window, sections, output);
  const fromOriginal = new Copies();
  const fromOutput = new Copies();
  while (!decoder.isFinished) {
    decoder.advance(fromOriginal, fromOutput);
    await fromOriginal.readFrom(original, output);
    fromOutput.repeatIn(output);
  }
}
