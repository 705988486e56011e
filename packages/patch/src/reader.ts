import { CtrkitError, type Source } from "@ctrkit/core";
import { copyBytes } from "./copies.ts";

export function wrongOriginal(original: Source, name: string): CtrkitError {
  const message = `${original.name ?? "The original"}: it is not the file that ${name} was made for.`;
  return new CtrkitError("damaged", message, { remedy: "other-revision", fields: { patch: name } });
}

export function brokenPatch(name: string): CtrkitError {
  return new CtrkitError("malformed", `${name}: the patch is damaged. Download it again.`);
}

/** Reads a patch from front to back. */
export class PatchReader {
  readonly #data: Uint8Array;
  readonly #name: string;
  #at = 0;

  constructor(data: Uint8Array, name: string) {
    this.#data = data;
    this.#name = name;
  }

  get left(): number {
    return this.#data.length - this.#at;
  }

  damaged(reason: string): CtrkitError {
    return new CtrkitError("malformed", `${this.#name}: ${reason}.`);
  }

  broken(): CtrkitError {
    return brokenPatch(this.#name);
  }

  cutShort(): CtrkitError {
    return this.damaged("the patch is cut short or damaged. Download it again");
  }

  /** Steps over bytes, and returns where they start. */
  skip(count: number): number {
    if (count > this.left) throw this.cutShort();
    return (this.#at += count) - count;
  }

  byte(): number {
    return this.#data[this.skip(1)]!;
  }

  bytes(count: number): Uint8Array {
    return this.#data.subarray(this.skip(count), this.#at);
  }

  copyTo(output: Uint8Array, to: number, count: number): void {
    copyBytes(this.#data, this.skip(count), output, to, count);
  }

  expect(magic: string, format: string): void {
    if (this.left < magic.length || String.fromCharCode(...this.bytes(magic.length)) !== magic) {
      throw this.damaged(`it is no ${format} patch`);
    }
  }

  bigEndian(size: number): number {
    let value = 0;
    for (let i = 0; i < size; i++) value = value * 256 + this.byte();
    return value;
  }

  u32le(): number {
    return this.bytes(4).reduceRight((value, byte) => value * 256 + byte, 0);
  }

  /** A number of BPS: seven bits a byte, lowest first, with the top bit marking the last, and one spelling each. */
  varint(): number {
    let value = 0;
    for (let weight = 1; weight <= 2 ** 42; weight *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * weight;
      if (byte >= 0x80) return value;
      value += weight * 128;
    }
    throw this.damaged("the patch holds a number that no file can need");
  }

  /** A number of xdelta: seven bits a byte, highest first, with the top bit marking all but the last. */
  bigVarint(): number {
    for (let value = 0, count = 0; count < 7; count++) {
      const byte = this.byte();
      value = value * 128 + (byte & 0x7f);
      if (byte < 0x80) return value;
    }
    throw this.broken();
  }

  /** A number that carries one of four actions in its lowest bits, and a length less one in the others. */
  action(): { kind: number; length: number } {
    const value = this.varint();
    return { kind: value % 4, length: Math.floor(value / 4) + 1 };
  }
}
