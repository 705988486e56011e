import {
  array,
  hex,
  layout,
  magic,
  readAll,
  size64le,
  sliceSource,
  u32le,
  u64le,
  u8,
  type Source,
  type ValuesOf,
} from "@ctrkit/core";
import { malformed, type OnMismatch } from "./damage.ts";
import { cached, checkedBlocks, chosenBlocks } from "./levels.ts";

/** Consoles use blocks of 512 bytes to 16 KiB. Ones far from that would only make reading slow. */
const SMALLEST_BLOCK_LOG2 = 5;
const LARGEST_BLOCK_LOG2 = 16;
/** One bit stands for a block, so this is far more than a 4 GiB file needs. */
const LARGEST_BITMAP = 2 ** 24;

export const Span = layout("span", 0x10, { offset: [0x0, size64le], size: [0x8, size64le] });
export type Span = ValuesOf<typeof Span>;

const Level = layout("level", 0x18, { offset: [0x00, size64le], size: [0x08, size64le], blockLog2: [0x10, u32le] });
type Level = ValuesOf<typeof Level>;

// prettier-ignore
const Difi = layout("DIFI header", 0x44, {
  magic:          [0x00, magic("DIFI")],
  ivfc:           [0x08, Span],
  dpfs:           [0x18, Span],
  masterHash:     [0x28, Span],
  isExternal:     [0x38, u8],
  selector:       [0x39, u8],
  externalOffset: [0x3c, u64le],
});
const Ivfc = layout("IVFC descriptor", 0x70, { magic: [0x00, magic("IVFC")], levels: [0x10, array(Level, 4)] });
const Dpfs = layout("DPFS descriptor", 0x50, { magic: [0x00, magic("DPFS")], levels: [0x08, array(Level, 3)] });

export interface Partition {
  /** Its content. Each read is checked. */
  readonly data: Source;
  /** The same, for many small reads. */
  readonly tables: Source;
}

export function sliceSpan(source: Source, { offset, size }: Span, what: string): Source {
  return sliceSource(source, offset, size, what);
}

function blockSizeOf({ blockLog2 }: Level, leastLog2 = SMALLEST_BLOCK_LOG2): number {
  if (blockLog2 < leastLog2 || blockLog2 > LARGEST_BLOCK_LOG2)
    throw malformed(`A level claims blocks of 2 to the power of ${blockLog2} bytes`);
  return 2 ** blockLog2;
}

/** The current version of what the partition stores twice. */
async function openDpfs(partition: Source, levels: readonly Level[], selector: number): Promise<Source> {
  const copiesOf = ({ offset, size }: Level): [Source, Source] => [
    sliceSource(partition, offset, size, "A DPFS level"),
    sliceSource(partition, offset + size, size, "A DPFS level"),
  ];
  const [first, second, third] = levels as [Level, Level, Level];
  const bitsOf = (level: Source): Promise<Uint8Array> => readAll(level, LARGEST_BITMAP);
  const firstBits = await bitsOf(copiesOf(first)[selector === 0 ? 0 : 1]);
  // A block of the second level may be a single word of bits.
  const secondBits = await bitsOf(chosenBlocks(copiesOf(second), firstBits, blockSizeOf(second, 2)));
  return chosenBlocks(copiesOf(third), secondBits, blockSizeOf(third));
}

/** Opens a partition of a DISA or DIFF by its descriptor, which the caller has checked. */
export async function openPartition(partition: Source, descriptor: Source, onMismatch: OnMismatch): Promise<Partition> {
  const difi = await Difi.read(descriptor);
  const dpfs = await Dpfs.read(descriptor, difi.dpfs.offset);
  const ivfc = await Ivfc.read(descriptor, difi.ivfc.offset);
  const current = await openDpfs(partition, dpfs.levels, difi.selector);

  let data = sliceSpan(descriptor, difi.masterHash, "The master hash");
  let tables = data;
  for (const [index, level] of ivfc.levels.entries()) {
    const isContent = index === ivfc.levels.length - 1;
    const stored =
      isContent && difi.isExternal
        ? sliceSource(partition, Number(difi.externalOffset), level.size, "The content")
        : sliceSpan(current, level, "An IVFC level");
    const what = isContent ? "its content" : `hash level ${index + 1}`;
    data = checkedBlocks(stored, tables, blockSizeOf(level), (at) => onMismatch(`The block at ${hex(at)} of ${what}`));
    // A page is one block, so that damage in a block that nobody asks for goes unnoticed, as on a console.
    tables = cached(data, blockSizeOf(level));
  }
  return { data, tables };
}
