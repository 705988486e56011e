import type { Source } from "@ctrkit/core";
import { PatchReader } from "../reader.ts";
import { XzStream } from "./lzma.ts";
import type { Section, Window } from "./windows.ts";

/** For each kind of section: a stream up to this size is unpacked only once, and kept. */
const MOST_KEPT = [48 * 2 ** 20, 16 * 2 ** 20, 16 * 2 ** 20];

/** A stream, and the index of the section that it unpacks next. */
interface Cursor {
  readonly stream: XzStream;
  next: number;
}

/** Returns the function that gives the three sections of a window, unpacked. They stay valid until its next call. */
export function sectionReader(
  patch: Source,
  name: string,
  windows: readonly Window[],
): (window: Window) => Promise<PatchReader[]> {
  const kinds = MOST_KEPT.map((mostKept, kind) => {
    const all = windows.map(({ sections }) => sections[kind]!);
    return plainReader(patch, name, all, mostKept);
  });
  return async ({ sections }) => {
    const readers: PatchReader[] = [];
    for (const [kind, section] of sections.entries()) readers.push(new PatchReader(await kinds[kind]!(section), name));
    return readers;
  };
}

/**
 * An xz stream can only be read from its start. Readers of a title go back and forth between its front and the hashes at
 * its end, so when a stream has to start again, the one that came furthest stays open beside it.
 */
function plainReader(
  patch: Source,
  name: string,
  sections: readonly Section[],
  mostKept: number,
): (section: Section) => Promise<Uint8Array> {
  let buffer = new Uint8Array(0);
  const stored = async ({ offset, size }: Section): Promise<Uint8Array> => {
    if (buffer.length < size) buffer = new Uint8Array(Math.ceil(size * 1.25));
    await patch.read(buffer.subarray(0, size), offset);
    return buffer.subarray(0, size);
  };
  const packed = sections.filter(({ plainSize }) => plainSize !== undefined);
  const sizes = packed.map(({ plainSize }) => plainSize!);
  let end = 0;
  const places = new Map(
    packed.map((section, index) => [section, { index, offset: (end += sizes[index]!) - sizes[index]! }]),
  );
  let cursors: Cursor[] = [];

  return async (section) => {
    const place = places.get(section);
    if (!place) return stored(section);
    cursors.sort((a, b) => b.next - a.next);
    const open = cursors.find(({ stream }) => stream.start <= place.offset);
    const cursor = open ?? { stream: new XzStream(sizes, mostKept), next: 0 };
    // A stream that threw is of no more use, so it is put back only afterwards.
    cursors = cursors.filter((other) => other !== cursor).slice(0, 1);
    for (; cursor.next <= place.index; cursor.next++)
      cursor.stream.unpack(new PatchReader(await stored(packed[cursor.next]!), name), sizes[cursor.next]!);
    cursors.push(cursor);
    return cursor.stream.recall(place.offset, section.plainSize!);
  };
}
