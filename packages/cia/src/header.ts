import { alignUp, bytes, hasMagic, layout, size64le, u32le, type Source, type ValuesOf } from "@ctrkit/core";

const SECTION_ALIGNMENT = 64;
const CONTENT_BITS_SIZE = 0x2000;

// prettier-ignore
export const CiaHeader = layout("CIA header", 0x2020, {
  headerSize:   [0x00, u32le],
  certificates: [0x08, u32le],
  ticket:       [0x0c, u32le],
  tmd:          [0x10, u32le],
  meta:         [0x14, u32le],
  contents:     [0x18, size64le],
  present:      [0x20, bytes(CONTENT_BITS_SIZE)],
});

const SECTIONS = ["certificates", "ticket", "tmd", "contents", "meta"] as const;
export type SectionName = (typeof SECTIONS)[number];
export type SectionSizes = Pick<ValuesOf<typeof CiaHeader>, SectionName>;

/** Where each section starts, and where the last one that is not empty ends. */
export function sectionOffsets(sizes: SectionSizes): Record<SectionName | "end", number> {
  const offsets = { certificates: 0, ticket: 0, tmd: 0, contents: 0, meta: 0, end: CiaHeader.size };
  for (const name of SECTIONS) {
    offsets[name] = sizes[name] > 0 ? alignUp(offsets.end, SECTION_ALIGNMENT) : offsets.end;
    offsets.end = offsets[name] + sizes[name];
  }
  return offsets;
}

export function isPresent(present: Uint8Array, index: number): boolean {
  return (present[index >> 3]! & (0x80 >> (index & 7))) !== 0;
}

export function presenceBits(indexes: readonly number[]): Uint8Array {
  const present = new Uint8Array(CONTENT_BITS_SIZE);
  for (const index of indexes) present[index >> 3]! |= 0x80 >> (index & 7);
  return present;
}

/** Whether a source starts like a CIA. The format has no magic, but its header's size, type and version never vary. */
export function isCia(source: Source): Promise<boolean> {
  return hasMagic(source, "\x20\x20\0\0\0\0\0\0");
}
