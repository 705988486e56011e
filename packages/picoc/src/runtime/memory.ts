import { viewOf } from "@ctrkit/core";
import type { Memory, StackFrame } from "../host.ts";
import type { AddressSpace } from "./address-space.ts";
import { Block, type Origin } from "./block.ts";
import { fault, type Execution } from "./execution.ts";
import { checkTerminator } from "./leftovers.ts";

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** A string with one character for each byte. The library works on these, since C's strings need not be UTF-8. */
export function byteString(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 4096)
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + 4096)) as string;
  return text;
}

export function bytesOf(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

function checkLength(length: number): void {
  if (!Number.isInteger(length) || length < 0) throw fault(`${length} is not a possible size.`);
}

/** Memory as library and host functions use it. Work on many bytes costs steps. */
export class CheckedMemory implements Memory {
  readonly #space: AddressSpace;
  readonly #execution: Execution;
  readonly #heapLines = new Map<StackFrame, { origin: Origin; tombstone: Block }>();

  constructor(space: AddressSpace, execution: Execution) {
    this.#space = space;
    this.#execution = execution;
  }

  #find(address: number, length: number): Block {
    return this.#space.find(address | 0, 0, length, this.#execution.site);
  }

  bytes(address: number, length: number): Uint8Array {
    checkLength(length);
    if (length === 0) return new Uint8Array(0);
    // The caller may write them.
    const { bytes } = this.#space.findToWrite(address | 0, 0, length, this.#execution.site);
    this.#execution.spend(length >>> 3);
    return bytes.subarray(this.#space.position, this.#space.position + length);
  }

  view(address: number, length: number): DataView {
    return viewOf(this.bytes(address, length));
  }

  available(address: number): number {
    const { start, size } = this.#find(address, 0);
    return start + size - this.#space.position;
  }

  readInt(address: number): number {
    return this.#find(address, 4).view.getInt32(this.#space.position, true);
  }

  writeInt(address: number, value: number): void {
    this.#space.findToWrite(address | 0, 0, 4, this.#execution.site).view.setInt32(this.#space.position, value, true);
  }

  /** The bytes of a C string without its NUL, or the first `most` if it is longer. They are no copy. */
  stringBytes(address: number, most = Infinity): Uint8Array {
    if (most === 0) return new Uint8Array(0);
    const execution = this.#execution;
    if (address === 0 && this.#space.hasStrayed) {
      execution.warn(
        execution.site,
        "stray-string",
        "this string is NULL, perhaps from a read out of bounds. It counts as empty.",
      );
      return new Uint8Array(0);
    }
    const block = this.#find(address, 1);
    const { bytes, start, size, slack, origin } = block;
    const { position } = this.#space;
    const room = bytes.subarray(position, Math.min(start + size + slack, position + most));
    const length = room.indexOf(0);
    if (Math.min(length < 0 ? Infinity : length + 1, most) > start + size - position)
      execution.tolerate(
        execution.site,
        "out-of-bounds",
        `out of bounds: the string in ${origin.name} has no NUL before its end.`,
      );
    if (length >= 0) checkTerminator(execution, block, position - start + length);
    const found = length < 0 ? room : room.subarray(0, length);
    execution.spend(found.length);
    return found;
  }

  writeStringBytes(address: number, bytes: Uint8Array): void {
    const target = this.bytes(address, bytes.length + 1);
    target.set(bytes);
    target[bytes.length] = 0;
  }

  readString(address: number): string {
    return decoder.decode(this.stringBytes(address));
  }

  writeString(address: number, text: string): void {
    this.writeStringBytes(address, encoder.encode(text));
  }

  /** What messages say about blocks that the current line allocates or frees. */
  #heapLine(): { origin: Origin; tombstone: Block } {
    const { place } = this.#execution;
    let known = this.#heapLines.get(place);
    if (!known) {
      const where = `${place.file}:${place.line}`;
      known = {
        origin: { name: `the block allocated at ${where}`, onHeap: true },
        tombstone: new Block({ name: `use after free: the block was freed at ${where}.` }),
      };
      this.#heapLines.set(place, known);
    }
    return known;
  }

  allocate(size: number): number {
    checkLength(size);
    return this.#space.allocate(size, this.#heapLine().origin);
  }

  allocateString(text: string): number {
    const bytes = encoder.encode(text);
    const address = this.allocate(bytes.length + 1);
    this.writeStringBytes(address, bytes);
    return address;
  }

  free(address: number): void {
    if (address !== 0) this.#space.release(this.#space.heapBlock(address, "free").base, this.#heapLine().tombstone);
  }

  expose(bytes: Uint8Array, name: string): number {
    return this.#space.attach(bytes, { name });
  }
}
