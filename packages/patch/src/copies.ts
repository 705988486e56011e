import type { Source } from "@ctrkit/core";

/** How many copies are collected before they are carried out. With their offsets, they have to fit 53 bits. */
const MOST_COPIES = 2 ** 16;
/** A gap that costs less to read than another read does. */
const LONGEST_GAP = 2 ** 15;
const LONGEST_SHARED_READ = 2 ** 20;
/** Below this, a loop is quicker than a call. */
const SHORT = 24;

/** Copies into an output. A patch may have millions, so they are kept as bare numbers. */
export class Copies {
  /** For each copy: where from, where to, and its size. */
  #numbers = new Float64Array(3 * 2);
  #count = 0;
  #shared: Uint8Array | undefined;

  get isFull(): boolean {
    return this.#count >= MOST_COPIES - 1;
  }

  add(from: number, to: number, size: number): void {
    const at = 3 * this.#count++;
    if (at === this.#numbers.length) {
      const old = this.#numbers;
      (this.#numbers = new Float64Array(2 * at)).set(old);
    }
    this.#numbers[at] = from;
    this.#numbers[at + 1] = to;
    this.#numbers[at + 2] = size;
  }

  /** Carries them out in their order, from the output itself, and forgets them. */
  repeatIn(output: Uint8Array): void {
    const numbers = this.#numbers;
    for (let at = 0; at < 3 * this.#count; at += 3)
      repeatWithin(output, numbers[at]!, numbers[at + 1]!, numbers[at + 2]!);
    this.#count = 0;
  }

  /**
   * Carries them out from a source, and forgets them. Patches jump about in tiny steps, and a source may have to decrypt or
   * unpack what it reads, so this goes through it once from front to back, and neighbours share a read.
   */
  async readFrom(source: Source, output: Uint8Array): Promise<void> {
    const numbers = this.#numbers;
    const order = new Float64Array(this.#count);
    for (let i = 0; i < order.length; i++) order[i] = numbers[3 * i]! * MOST_COPIES + i;
    order.sort();
    const placeOf = (rank: number): number => 3 * (order[rank]! & (MOST_COPIES - 1));
    this.#count = 0;

    for (let first = 0, next = 1; first < order.length; first = next++) {
      const start = numbers[placeOf(first)]!;
      let end = start + numbers[placeOf(first) + 2]!;
      for (; next < order.length && numbers[placeOf(next)]! <= end + LONGEST_GAP; next++) {
        const reach = Math.max(end, numbers[placeOf(next)]! + numbers[placeOf(next) + 2]!);
        if (reach - start > LONGEST_SHARED_READ) break;
        end = reach;
      }
      if (next === first + 1) {
        await source.read(output.subarray(numbers[placeOf(first) + 1]).subarray(0, end - start), start);
        continue;
      }
      if (!this.#shared || this.#shared.length < end - start)
        this.#shared = new Uint8Array(Math.min(2 * (end - start), LONGEST_SHARED_READ));
      await source.read(this.#shared.subarray(0, end - start), start);
      for (let rank = first; rank < next; rank++) {
        const at = placeOf(rank);
        copyBytes(this.#shared, numbers[at]! - start, output, numbers[at + 1]!, numbers[at + 2]!);
      }
    }
  }
}

export function copyBytes(input: Uint8Array, from: number, output: Uint8Array, to: number, size: number): void {
  if (size > SHORT) output.set(input.subarray(from, from + size), to);
  else for (let i = 0; i < size; i++) output[to + i] = input[from + i]!;
}

/** Copies forward inside `data`. Where the ranges overlap, it repeats what it has just written. */
export function repeatWithin(data: Uint8Array, from: number, to: number, size: number): void {
  if (size <= SHORT) return copyBytes(data, from, data, to, size);
  for (let at = to; at < to + size; at += at - from)
    data.copyWithin(at, from, from + Math.min(at - from, to + size - at));
}
