import { CtrkitError, formatSize } from "@ctrkit/core";

const PAGE_SIZE = 2 ** 16;

/** Room outside memory, which is read only where it has been written. */
export interface Scratch {
  read(target: Uint8Array, offset: number): void;
  write(data: Uint8Array, offset: number): void;
}

export interface MemoryOptions {
  /** The most bytes that are kept in memory. The default is 1 GiB, or 64 MiB with `scratch`. */
  memoryLimit?: number;
  /** Where the rest goes. Without it, more is a `limit` error. */
  scratch?: Scratch;
}

/** Bytes in memory, as many as were needed so far, or the offset of a whole page in the scratch space. */
type Page = Uint8Array | number;

/** The room that all files of one drive share. */
export class PagePool {
  readonly #limit: number;
  readonly #scratch: Scratch | undefined;
  readonly #freeOffsets: number[] = [];
  #inMemory = 0;
  #scratchSize = 0;

  constructor({ scratch, memoryLimit = scratch ? 2 ** 26 : 2 ** 30 }: MemoryOptions) {
    this.#limit = memoryLimit;
    this.#scratch = scratch;
  }

  read(page: Page, target: Uint8Array, start: number): void {
    if (typeof page === "number") this.#scratch!.read(target, page + start);
    else target.fill(0).set(page.subarray(start, start + target.length));
  }

  /** Returns the page that holds the result, which may be another. */
  write(page: Page, data: Uint8Array, start: number): Page {
    const roomy =
      typeof page === "number" || start + data.length <= page.length ? page : this.#grow(page, start + data.length);
    if (typeof roomy === "number") this.#scratch!.write(data, roomy + start);
    else roomy.set(data, start);
    return roomy;
  }

  release(page: Page): void {
    if (typeof page === "number") this.#freeOffsets.push(page);
    else this.#inMemory -= page.length;
  }

  #grow(page: Uint8Array, needed: number): Page {
    const size = Math.min(PAGE_SIZE, Math.max(needed, page.length * 2));
    const fits = this.#inMemory + size - page.length <= this.#limit;
    const larger = new Uint8Array(fits ? size : PAGE_SIZE);
    larger.set(page);
    if (fits) {
      this.#inMemory += size - page.length;
      return larger;
    }
    if (!this.#scratch) {
      throw new CtrkitError("limit", `The drive in memory is full: it holds at most ${formatSize(this.#limit)}.`);
    }
    const offset = this.#freeOffsets.pop() ?? (this.#scratchSize += PAGE_SIZE) - PAGE_SIZE;
    this.#scratch.write(larger, offset);
    this.release(page);
    return offset;
  }
}

/** A file that stores only the pages that were written. The others are those of its original, or zeros. */
export class PagedFile {
  size: number;
  readonly #pool: PagePool;
  readonly #pages = new Map<number, Page>();
  readonly #readOriginal: Scratch["read"] | undefined;
  #originalSize: number;

  constructor(pool: PagePool, originalSize = 0, readOriginal?: Scratch["read"]) {
    this.#pool = pool;
    this.size = this.#originalSize = originalSize;
    this.#readOriginal = readOriginal;
  }

  read(target: Uint8Array, offset: number): void {
    const original = Math.max(0, Math.min(target.length, this.#originalSize - offset));
    if (original > 0) this.#readOriginal!(target.subarray(0, original), offset);
    target.fill(0, original);
    forEachPage(target, offset, (index, part, start) => {
      const page = this.#pages.get(index);
      if (page !== undefined) this.#pool.read(page, part, start);
    });
  }

  write(data: Uint8Array, offset: number): void {
    forEachPage(data, offset, (index, part, start) => {
      const page = this.#pages.get(index) ?? this.#copyOriginal(index);
      this.#pages.set(index, this.#pool.write(page, part, start));
      this.size = Math.max(this.size, index * PAGE_SIZE + start + part.length);
    });
  }

  resize(size: number): void {
    if (size < this.size) {
      for (const [index, page] of this.#pages) {
        const kept = size - index * PAGE_SIZE;
        if (kept <= 0) {
          this.#pool.release(page);
          this.#pages.delete(index);
        } else if (kept < PAGE_SIZE) {
          // The file may grow again, and must then show zeros.
          if (typeof page === "number") this.#pool.write(page, new Uint8Array(PAGE_SIZE - kept), kept);
          else page.fill(0, kept);
        }
      }
    }
    this.#originalSize = Math.min(this.#originalSize, size);
    this.size = size;
  }

  #copyOriginal(index: number): Page {
    const original = new Uint8Array(Math.max(0, Math.min(PAGE_SIZE, this.#originalSize - index * PAGE_SIZE)));
    this.read(original, index * PAGE_SIZE);
    return this.#pool.write(new Uint8Array(0), original, 0);
  }
}

function forEachPage(
  data: Uint8Array,
  offset: number,
  visit: (index: number, part: Uint8Array, start: number) => void,
): void {
  for (let done = 0; done < data.length;) {
    const start = (offset + done) % PAGE_SIZE;
    const part = data.subarray(done, done + PAGE_SIZE - start);
    visit(Math.floor((offset + done) / PAGE_SIZE), part, start);
    done += part.length;
  }
}
