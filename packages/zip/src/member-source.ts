import { backend } from "#backend";
import { createSource, CtrkitError, within, type Source } from "@ctrkit/core";
import type { Scratch } from "./backend.ts";
import type { Member } from "./directory.ts";
import { MemberReader, NEARBY } from "./member-reader.ts";
import { STORED } from "./records.ts";
import { checkedChunks } from "./unpack.ts";

/** How many members of one zip keep unpacked bytes in memory at once. */
const OPEN_MEMBERS = 4;

/** Returns the function that makes a source of each member. The members share one budget of memory. */
export function memberSources(zip: Source, keepUnpacked: boolean): (member: Member, name: string) => Source {
  const copies = keepUnpacked ? new Copies(zip) : undefined;
  const readers = new Map<Member, MemberReader>();
  const read = async (member: Member, target: Uint8Array, offset: number): Promise<void> => {
    if (await copies?.read(member, target, offset)) return;
    const reader = readers.get(member) ?? new MemberReader(zip, member);
    // A reader that has failed is not used again.
    readers.delete(member);
    await reader.read(target, offset);
    readers.set(member, reader);
    if (readers.size <= OPEN_MEMBERS) return;
    // A small member is quickly unpacked again.
    const open = [...readers.keys()];
    readers.delete(open.find((other) => other.size <= NEARBY && other !== member) ?? open[0]!);
  };

  return (member, name) => {
    let queue: Promise<CtrkitError | void> = Promise.resolve();
    const fill = (target: Uint8Array, offset: number): Promise<void> => {
      const reading = queue.then((damage) =>
        damage ? Promise.reject(damage) : within(name, () => read(member, target, offset)),
      );
      // Finding damage again could take a whole pass for each read.
      queue = reading.catch((error: unknown) =>
        error instanceof CtrkitError && error.code === "damaged" ? error : undefined,
      );
      return reading;
    };
    return createSource(member.size, fill, name);
  };
}

/** Whole members, unpacked and checked, in one temporary file. */
class Copies {
  readonly #zip: Source;
  readonly #starts = new Map<Member, number>();
  #scratch: Scratch | undefined;
  #end = 0;
  #hasRoom = true;

  constructor(zip: Source) {
    this.#zip = zip;
  }

  /** False if the member has no copy, and gets none. */
  async read(member: Member, target: Uint8Array, offset: number): Promise<boolean> {
    const start = this.#starts.get(member) ?? (await this.#add(member));
    if (start !== undefined) this.#scratch!.read(target, start + offset);
    return start !== undefined;
  }

  async #add(member: Member): Promise<number | undefined> {
    if (!this.#hasRoom || !backend.openScratch || (member.method === STORED && member.size > NEARBY)) return undefined;
    const start = this.#end;
    this.#end += member.size;
    let at = start;
    for await (const chunk of checkedChunks(this.#zip, member)) {
      try {
        (this.#scratch ??= backend.openScratch()).write(chunk, at);
      } catch (error) {
        if (!(error instanceof CtrkitError)) throw error;
        this.#hasRoom = false;
        return undefined;
      }
      at += chunk.length;
    }
    this.#starts.set(member, start);
    return start;
  }
}
