import { createSource, type Source } from "@ctrkit/core";
import { countBelow } from "@ctrkit/core/utils";

/** The files' data, one after another with zeros between. Unlike `assembleSource`, it keeps no object for each. */
export class FileArea {
  readonly #files: Uint32Array;
  readonly #ends: Float64Array;
  readonly #starts: Float64Array;
  readonly #sourceAt: (file: number) => Source;
  #count = 0;

  constructor(capacity: number, sourceAt: (file: number) => Source) {
    this.#files = new Uint32Array(capacity);
    this.#starts = new Float64Array(capacity);
    this.#ends = new Float64Array(capacity);
    this.#sourceAt = sourceAt;
  }

  get size(): number {
    return this.#ends[this.#count - 1] ?? 0;
  }

  /** Offsets must rise. */
  add(file: number, offset: number, size: number): void {
    this.#files[this.#count] = file;
    this.#starts[this.#count] = offset;
    this.#ends[this.#count++] = offset + size;
  }

  source(): Source {
    const ends = this.#ends.subarray(0, this.#count);
    return createSource(this.size, async (target, offset) => {
      let filled = 0;
      for (let i = countBelow(ends, offset + 1); filled < target.length; i++) {
        const start = this.#starts[i]! - offset;
        const from = Math.min(Math.max(0, start), target.length);
        target.fill(0, filled, from);
        filled = Math.min(target.length, ends[i]! - offset);
        if (from < filled) await this.#sourceAt(this.#files[i]!).read(target.subarray(from, filled), from - start);
      }
    });
  }
}
