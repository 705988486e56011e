import { viewOf } from "@ctrkit/core";

const NO_BYTES = new Uint8Array(0);

export interface Origin {
  /** Such as `the array names`. */
  readonly name: string;
  readonly onHeap?: boolean;
}

/** An object in memory. One with a negative size is a tombstone, and its origin's name says what became of it. */
export class Block {
  base = 0;
  size = -1;
  origin: Origin;
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly start: number;
  /** Bytes after its end that belong to no other object. */
  slack = 0;
  /** For each byte, whether picoC would hold something else there. See leftovers.ts. */
  leftovers: Int32Array | undefined;

  constructor(origin: Origin, bytes: Uint8Array = NO_BYTES, view = viewOf(bytes), start = 0) {
    this.origin = origin;
    this.bytes = bytes;
    this.view = view;
    this.start = start;
  }
}

export function countBytes(count: number): string {
  return count === 1 ? "1 byte" : `${count} bytes`;
}
