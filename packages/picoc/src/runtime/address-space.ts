import { CtrkitError, formatSize, hex } from "@ctrkit/core";
import { Block, countBytes, type Origin } from "./block.ts";
import { fault, type Execution } from "./execution.ts";

// Every object gets pages of its own, with a margin on both sides, so an address alone tells which object a pointer
// belongs to, even after a cast to int and back. Pages are not used again until all two million have been.

const FIRST_ADDRESS = 0x0800_0000;
const PAGE_BITS = 10;
const PAGE_COUNT = (2 ** 31 - FIRST_ADDRESS) >>> PAGE_BITS;
const MARGIN = 256;

/** Marks a pointer that arithmetic has carried off its object's pages, so that it cannot reach another object. */
const STRAY = 1 << 31;
export const ADDRESS_MASK = ~STRAY;
const MAX_STRAYS = 65536;
const STRAY_STEPS = 50;

/** Small blocks share buffers and are recycled, because a buffer of their own would cost more than they do. */
const SMALL_SIZE = 1024;
const SLAB_SIZE = 65536;
const BLOCK_OVERHEAD = 48;

/** A program that keeps going has this much room after each object, for what it writes a little too far. */
const SLACK = MARGIN;
const LARGEST_SCALAR = 8;

function pageOf(address: number): number {
  return (address - FIRST_ADDRESS) >>> PAGE_BITS;
}

function pagesFor(size: number): number {
  return ((size + 2 * MARGIN - 1) >>> PAGE_BITS) + 1;
}

/** The power of two that a small block is rounded up to. */
function sizeClass(size: number): number {
  return 32 - Math.clz32(Math.max(size, 16) - 1);
}

export class AddressSpace {
  /** Where the last access that was found lies in its block's `bytes` and `view`. */
  position = 0;
  /** Whether an access has been let through to no object, so that a pointer may be made up. */
  hasStrayed = false;
  readonly #pages: Block[] = [];
  #nextPage = 0;
  /** For each stray pointer, an address on its object's pages. */
  readonly #strays = new Map<number, number>();
  readonly #spare: Block[][] = Array.from({ length: sizeClass(SMALL_SIZE) + 1 }, () => []);
  #slab = new Block({ name: "" });
  #slabUsed = 0;
  #used = 0;
  readonly #limit: number;
  readonly #execution: Execution;

  constructor(execution: Execution, limit: number) {
    this.#execution = execution;
    this.#limit = limit;
  }

  /** The block that holds `size` bytes at `pointer + offset`. It must be the block that `pointer` belongs to. */
  find(pointer: number, offset: number, size: number, site: number): Block {
    const block = this.#pages[(pointer - FIRST_ADDRESS) >>> PAGE_BITS];
    if (block !== undefined) {
      const at = pointer - block.base + offset;
      if (at >= 0 && at + size <= block.size) {
        this.position = block.start + at;
        return block;
      }
    }
    return this.#findStray(pointer, offset, size, site);
  }

  findToWrite(pointer: number, offset: number, size: number, site: number): Block {
    const block = this.find(pointer, offset, size, site);
    block.leftovers?.fill(0, this.position - block.start, this.position - block.start + size);
    return block;
  }

  #findStray(pointer: number, offset: number, size: number, site: number): Block {
    const fail = (reason: string): never => this.#execution.fail(site, reason);
    const block = this.blockOf(pointer);
    if (!block && Math.abs(pointer) < 0x10000) {
      return fail(
        pointer === 0
          ? "null pointer: it points to nothing."
          : `null pointer: ${pointer} is NULL plus an offset, or a number that is no address.`,
      );
    }
    if (!block) return fail(`wild pointer: nothing is at ${hex(pointer >>> 0, 8)}.`);
    if (block.size < 0) return fail(block.origin.name);
    const at = (((pointer - block.base) << 1) >> 1) + offset;
    if (at < 0 || at + size > block.size) {
      const reason = `out of bounds: ${countBytes(size)} at offset ${at} of ${block.origin.name}, which has ${countBytes(block.size)}.`;
      // A copy or a fill that reaches far would wreck the console's memory too.
      const near = at >= 0 && at + size <= block.size + (this.#execution.options.keepGoing ? block.slack : SLACK);
      if (!near && size > LARGEST_SCALAR) return fail(reason);
      this.#execution.tolerate(site, "out-of-bounds", reason);
      if (!near) return this.#nowhere();
    }
    this.position = block.start + at;
    return block;
  }

  /** Zeros to read, or a place to write that nothing reads. */
  #nowhere(): Block {
    this.position = 0;
    this.hasStrayed = true;
    return Object.assign(new Block({ name: "no object" }, new Uint8Array(LARGEST_SCALAR)), { size: LARGEST_SCALAR });
  }

  blockOf(pointer: number): Block | undefined {
    return this.#pages[pageOf(this.#strays.get(pointer) ?? pointer)];
  }

  /** Pointer arithmetic. Leaving the object is no fault yet, since loops often do so before they stop. */
  move(pointer: number, distance: number): number {
    const target = (pointer + distance) | 0;
    return pointer >= 0 && (pointer ^ target) >>> PAGE_BITS === 0 ? target : this.#moveFar(pointer, target);
  }

  #moveFar(pointer: number, target: number): number {
    const block = pointer < 0 ? this.blockOf(pointer) : this.#pages[pageOf(pointer)];
    if (!block) return target;
    if (this.#pages[pageOf(target & ADDRESS_MASK)] === block) return target & ADDRESS_MASK;
    // The next turn of a loop notices if this was the last step.
    this.#execution.steps[0]! -= STRAY_STEPS;
    const home = this.#strays.get(pointer) ?? pointer;
    if (this.#strays.size >= MAX_STRAYS) this.#strays.clear();
    this.#strays.set(target | STRAY, home);
    return target | STRAY;
  }

  /** Counts bytes against the limit; a negative number gives them back. */
  charge(size: number, purpose: string): void {
    if (this.#used + size > this.#limit) {
      const reason = `${purpose} needs ${formatSize(size)}, and ${formatSize(this.#used)} of the limit of ${formatSize(this.#limit)} is in use`;
      throw new CtrkitError(
        "limit",
        `out of memory: ${reason}. Look for a leak or a wrong size, or raise the memory limit.`,
        { remedy: "raise-memory-limit", fields: { maxMemory: this.#limit } },
      );
    }
    this.#used += size;
  }

  /** The address of a new block of zeros. */
  allocate(size: number, origin: Origin): number {
    this.charge(size + BLOCK_OVERHEAD, origin.name);
    this.#execution.spend(size > SMALL_SIZE ? 300 + (size >>> 6) : 20);
    const slack = this.#execution.options.keepGoing ? SLACK : 0;
    const room = size + slack;
    const block =
      room > SMALL_SIZE
        ? new Block(origin, new Uint8Array(room))
        : (this.#spare[sizeClass(room)]!.pop() ?? this.#carve(1 << sizeClass(room), origin));
    if (room <= SMALL_SIZE) block.bytes.fill(0, block.start, block.start + room);
    block.origin = origin;
    block.slack = slack;
    block.leftovers = undefined;
    return this.#map(block, size);
  }

  #carve(size: number, origin: Origin): Block {
    if (this.#slabUsed + size > this.#slab.bytes.length) {
      this.#slab = new Block(origin, new Uint8Array(SLAB_SIZE));
      this.#slabUsed = 0;
    }
    this.#slabUsed += size;
    return new Block(origin, this.#slab.bytes, this.#slab.view, this.#slabUsed - size);
  }

  /** The address of bytes that belong to the host. They are never released. */
  attach(bytes: Uint8Array, origin: Origin): number {
    this.charge(BLOCK_OVERHEAD, origin.name);
    return this.#map(new Block(origin, bytes), bytes.length);
  }

  #map(block: Block, size: number): number {
    const count = pagesFor(size);
    const first = this.#findPages(count);
    for (let page = first; page < first + count; page++) this.#pages[page] = block;
    this.#nextPage = first + count;
    block.size = size;
    return (block.base = FIRST_ADDRESS + (first << PAGE_BITS) + MARGIN);
  }

  #findPages(count: number): number {
    for (let first = this.#nextPage, page = first, wrapped = false; ; page++) {
      if (first + count > PAGE_COUNT) {
        if (wrapped) throw new CtrkitError("limit", "out of memory: no addresses are left. Look for a leak.");
        first = 0;
        page = 0;
        wrapped = true;
      }
      if (page >= this.#pages.length || page === first + count) return first;
      if (this.#pages[page]!.size >= 0) first = page + 1;
    }
  }

  /** Ends the life of the block that `allocate` put at `address`. */
  release(address: number, tombstone: Block): void {
    const first = pageOf(address);
    const block = this.#pages[first]!;
    for (let page = first + pagesFor(block.size) - 1; page >= first; page--) this.#pages[page] = tombstone;
    this.#used -= block.size + BLOCK_OVERHEAD;
    const room = block.size + block.slack;
    if (room <= SMALL_SIZE) this.#spare[sizeClass(room)]!.push(block);
  }

  /** The live block that starts at `address` and may be freed. */
  heapBlock(address: number, action: string): Block {
    const block = this.blockOf(address);
    if (!block) throw fault(`cannot ${action} ${hex(address >>> 0, 8)}: nothing is there.`);
    if (block.size < 0) throw fault(`cannot ${action} this pointer: ${block.origin.name}`);
    if (!block.origin.onHeap) throw fault(`cannot ${action} ${block.origin.name}: it does not come from malloc.`);
    if (block.base !== address)
      throw fault(
        `cannot ${action} a pointer to offset ${address - block.base} of ${block.origin.name}. It must point to the start.`,
      );
    return block;
  }
}
