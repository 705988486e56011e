import { spanOf, type PatchRecord } from "./format.ts";

export interface Overlap {
  /** The indexes of the records. The second runs later, so its bytes stay. */
  readonly records: readonly [earlier: number, later: number];
  readonly offset: number;
  readonly length: number;
}

/** Names every record that overlaps another at least once, with fewer overlaps than there are records. */
export function findOverlaps(records: readonly PatchRecord[]): Overlap[] {
  const ranges = records
    .map((record, index) => ({ index, start: record.offset, end: record.offset + spanOf(record) }))
    .filter(({ start, end }) => end > start)
    .sort((a, b) => a.start - b.start);
  const overlaps: Overlap[] = [];
  let farthest = { index: 0, end: 0 };
  for (const range of ranges) {
    if (range.start < farthest.end) {
      overlaps.push({
        records: [Math.min(farthest.index, range.index), Math.max(farthest.index, range.index)],
        offset: range.start,
        length: Math.min(range.end, farthest.end) - range.start,
      });
    }
    if (range.end > farthest.end) farthest = range;
  }
  return overlaps;
}
