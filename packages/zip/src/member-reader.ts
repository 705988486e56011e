import type { Source } from "@ctrkit/core";
import type { Chunks } from "./backend.ts";
import type { Checkpoint } from "./checkpoints.ts";
import { damagedZip, type Member } from "./directory.ts";
import { STORED } from "./records.ts";
import { checkedChunks, packedData } from "./unpack.ts";

/**
 * A member up to this size is unpacked and checked whole, before any of it is handed out. In a larger one, this much is
 * kept behind the last read, and a step of this length either way still counts as reading in order.
 */
export const NEARBY = 4 * 2 ** 20;
/** A title's data, its hashes and its headers lie far apart, and are read in turns. */
const MOST_CURSORS = 3;
const MOST_CHECKPOINTS = 256;

/**
 * Serves one read of a member at a time. While those come in order, it unpacks the member once and checks it at its end.
 * The first that does not makes it check all of the member, and note where unpacking can be taken up.
 */
export class MemberReader {
  readonly #zip: Source;
  readonly #member: Member;
  /** The one that was used last comes last. */
  #cursors: Cursor[];
  #isChecked = false;
  #checkpoints: Checkpoint[] | undefined;
  #packed: Source | undefined;

  constructor(zip: Source, member: Member) {
    this.#zip = zip;
    this.#member = member;
    this.#cursors = [this.#fromStart()];
  }

  async read(target: Uint8Array, offset: number): Promise<void> {
    const { size, method } = this.#member;
    const latest = this.#cursors.at(-1)!;
    const isInOrder = latest.start <= offset && offset <= latest.end + NEARBY;
    if (method === STORED && size > NEARBY && (this.#isChecked || !isInOrder)) {
      if (!this.#isChecked) await this.#check(checkedChunks(this.#zip, this.#member));
      return (this.#packed ??= await packedData(this.#zip, this.#member)).read(target, offset);
    }
    const cursor = isInOrder ? latest : await this.#cursorFor(offset);
    this.#cursors = [...this.#cursors.filter((other) => other !== cursor), cursor].slice(-MOST_CURSORS);
    await cursor.read(target, offset, size <= NEARBY ? size : offset + target.length);
    this.#isChecked ||= cursor.end === size;
  }

  async #cursorFor(offset: number): Promise<Cursor> {
    // Another whole pass needs no checkpoints.
    if (this.#isChecked && !this.#checkpoints && offset <= NEARBY) return this.#fromStart();
    const { inflateFrom } = await import("./checkpoints.ts");
    if (!this.#checkpoints) {
      const saving = { checkpoints: [], every: Math.max(NEARBY, this.#member.size / MOST_CHECKPOINTS) };
      await this.#check(
        checkedChunks(this.#zip, this.#member, (packed, size) => inflateFrom(packed, size, undefined, saving)),
      );
      this.#checkpoints = saving.checkpoints;
    }
    const checkpoint = this.#checkpoints.findLast((each) => each.offset <= offset);
    const usable = this.#cursors.filter(({ start, end }) => start <= offset && end >= (checkpoint?.offset ?? 0));
    const [nearest] = usable.sort((a, b) => b.end - a.end);
    if (nearest) return nearest;
    if (!checkpoint) return this.#fromStart();
    this.#packed ??= await packedData(this.#zip, this.#member);
    return new Cursor(inflateFrom(this.#packed, this.#member.size, checkpoint), checkpoint.offset, this.#member.size);
  }

  #fromStart(): Cursor {
    return new Cursor(checkedChunks(this.#zip, this.#member), 0, this.#member.size);
  }

  async #check(chunks: AsyncIterator<Uint8Array>): Promise<void> {
    while (!(await chunks.next()).done);
    this.#isChecked = true;
  }
}

/** A place in a member that only moves forward, with the bytes just behind it. */
class Cursor {
  /** The range that it holds. */
  start: number;
  end: number;
  readonly #chunks: AsyncIterator<Uint8Array | undefined>;
  readonly #size: number;
  readonly #held: Uint8Array[] = [];

  constructor(chunks: Chunks, offset: number, size: number) {
    this.start = this.end = offset;
    this.#chunks = chunks[Symbol.asyncIterator]();
    this.#size = size;
  }

  /** Fills `target`, and unpacks up to `until`. */
  async read(target: Uint8Array, offset: number, until: number): Promise<void> {
    const end = offset + target.length;
    const copy = (chunk: Uint8Array, at: number): number => {
      if (at < end && at + chunk.length > offset) {
        target.set(chunk.subarray(Math.max(0, offset - at), end - at), Math.max(0, at - offset));
      }
      return at + chunk.length;
    };
    this.#held.reduce((at, chunk) => copy(chunk, at), this.start);
    // The last bytes are handed out only after the checks at the end.
    while (this.end < until || this.end === this.#size) {
      const next = await this.#chunks.next();
      if (next.done && this.end === this.#size) break;
      if (next.done || !next.value) throw damagedZip("The file cannot be unpacked.");
      this.#held.push(next.value);
      this.end = copy(next.value, this.end);
      while (this.start + this.#held[0]!.length < Math.min(end, this.end) - NEARBY)
        this.start += this.#held.shift()!.length;
    }
  }
}
