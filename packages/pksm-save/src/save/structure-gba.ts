import { viewOf } from "@ctrkit/core";
import type { Game } from "../data/games.ts";
import { range, SECTION_DATA_SIZE, SECTION_SIZE, type Block, type SaveRange, type Structure } from "./structure.ts";

// The game saves to two slots in turn. Each has 14 sections, which move on by one place each time. A section ends in
// its number, its checksum, a magic and the save counter.
export const GBA_SAVE_SIZE = 0x20000;
/** Some emulators keep only this much, which has room for one slot. */
export const GBA_HALF_SIZE = 0x10000;
const SECTION_COUNT = 14;
const SLOT_SIZE = SECTION_COUNT * SECTION_SIZE;
const NUMBER_AT = 0xff4;
const CHECKSUM_AT = 0xff6;
const MAGIC_AT = 0xff8;
const COUNTER_AT = 0xffc;
const MAGIC = 0x08012025;
/** The sections that are not full. */
const SIZES: Partial<Record<number, number>> = { 0: 0xf2c, 4: 0xf08, 13: 0x7d0 };
const HALL_OF_FAME = [0x1c000, 0x1d000];

function sumOfWords(data: Uint8Array): number {
  const view = viewOf(data);
  let sum = 0;
  for (let at = 0; at < data.length; at += 4) sum = (sum + view.getUint32(at, true)) >>> 0;
  return (sum + (sum >>> 16)) & 0xffff;
}

/** Where each section of a slot is, unless one is missing. */
function sectionsOf(view: DataView, slot: number): number[] | undefined {
  const starts = Array.from({ length: SECTION_COUNT }, (_, place) => slot + place * SECTION_SIZE)
    .filter((start) => view.getUint32(start + MAGIC_AT, true) === MAGIC)
    .sort((a, b) => view.getUint16(a + NUMBER_AT, true) - view.getUint16(b + NUMBER_AT, true));
  const whole = starts.every((start, number) => view.getUint16(start + NUMBER_AT, true) === number);
  return whole && starts.length === SECTION_COUNT ? starts : undefined;
}

function gameOf(first: Uint8Array): Game {
  const code = viewOf(first).getUint32(0xac, true);
  if (code === 1) return "FRLG";
  // Emerald keeps its key there, and Ruby a Battle Tower record. Only Emerald uses the end of the section.
  return code !== 0 && first.subarray(0xee0, 0xef0).some((byte) => byte !== 0) ? "E" : "RS";
}

/** The Hall of Fame has no number and no counter. Until it is written, its place may hold anything. */
function hallOfFame(start: number, index: number): Block {
  const inUse = (file: Uint8Array): boolean =>
    viewOf(file).getUint32(start + MAGIC_AT, true) === MAGIC && viewOf(file).getUint32(start + COUNTER_AT, true) === 0;
  return { ...range(`Hall of Fame block ${index}`, start, SECTION_DATA_SIZE), checksumsAt: [start + NUMBER_AT], inUse };
}

export function generation3Structure(file: Uint8Array): Structure | undefined {
  const view = viewOf(file);
  const size = file.length < GBA_SAVE_SIZE ? GBA_HALF_SIZE : GBA_SAVE_SIZE;
  const first = sectionsOf(view, 0);
  const second = size === GBA_SAVE_SIZE ? sectionsOf(view, SLOT_SIZE) : undefined;
  const counterOf = (slot: number[] | undefined): number => (slot ? view.getUint32(slot[0]! + COUNTER_AT, true) : -1);
  const sections = counterOf(first) > counterOf(second) ? first : second;
  if (sections === undefined) return undefined;
  const blocks: Block[] = sections.map((start, number) => ({
    ...range(`section ${number}`, start, SIZES[number] ?? SECTION_DATA_SIZE),
    checksumsAt: [start + CHECKSUM_AT],
  }));
  const fame = size === GBA_SAVE_SIZE ? HALL_OF_FAME.map(hallOfFame) : [];
  const older = sections === first ? SLOT_SIZE : 0;
  const bookkeeping: SaveRange[] = [
    range("older slot", older, Math.min(SLOT_SIZE, size - older)),
    ...[...blocks, ...fame].map(({ name, offset }) =>
      range(`footer of ${name}`, offset + NUMBER_AT, SECTION_SIZE - NUMBER_AT),
    ),
  ];
  return {
    game: gameOf(file.subarray(sections[0])),
    size,
    generalOffset: 0,
    storageOffset: 0,
    sections,
    blocks: [...blocks.sort((a, b) => a.offset - b.offset), ...fame],
    checksum: sumOfWords,
    bookkeeping,
  };
}
