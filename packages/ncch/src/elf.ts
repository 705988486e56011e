import {
  alignUp,
  assembleSource,
  CtrkitError,
  formatSize,
  hasMagic,
  layout,
  readBytes,
  sliceSource,
  u16le,
  u32le,
  u8,
  within,
  type Placement,
  type Source,
  type ValuesOf,
} from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import type { CodeLayout, CodeSegment } from "./exheader/index.ts";

// prettier-ignore
const ElfHeader = layout("ELF header", 0x34, {
  wordSize:     [0x04, u8],
  byteOrder:    [0x05, u8],
  type:         [0x10, u16le],
  machine:      [0x12, u16le],
  tableOffset:  [0x1c, u32le],
  segmentSize:  [0x2a, u16le],
  segmentCount: [0x2c, u16le],
});

// prettier-ignore
const Segment = layout("ELF program header", 0x20, {
  type:       [0x00, u32le],
  offset:     [0x04, u32le],
  address:    [0x08, u32le],
  fileSize:   [0x10, u32le],
  memorySize: [0x14, u32le],
  flags:      [0x18, u32le],
});
type Segment = ValuesOf<typeof Segment>;

const EXECUTABLE = 2;
const ARM = 40;
const LOADABLE = 1;
const ACCESS = { text: 0b101, rodata: 0b100, data: 0b110 };
/** The SDK's linker sets the top bit of the flags too. */
const ACCESS_MASK = 0x7fffffff;
/** The most bytes of code and data that a program can have: all the memory of a New 3DS. */
export const LARGEST_CODE = 256 * 2 ** 20;

export interface OpenElfOptions {
  /** Pad each segment to whole pages, as applications need. The default is true. */
  padded?: boolean;
  /** Take the first three segments in order, whatever their access, unpadded and without BSS: for kernels. */
  baremetal?: boolean;
  /** The default is 0x1000. */
  pageSize?: number;
}

/** The program in an ELF, as an NCCH holds it. */
export interface Elf {
  /** The segments one after another: the `.code` of an ExeFS, before it is compressed. */
  readonly code: Source;
  /** Where they are loaded, for the exheader. */
  readonly layout: CodeLayout;
  /** The list of libraries that the SDK's linker puts in a last, read-only segment. */
  readonly plain: Source | undefined;
}

async function readSegments(source: Source): Promise<Segment[]> {
  const refuse = (what: string, advice: string): CtrkitError => new CtrkitError("malformed", `${what}. ${advice}.`);
  if (!(await hasMagic(source, "\x7fELF"))) {
    const what = (await hasMagic(source, "3DSX")) ? "This is a 3DSX, not an ELF" : "This is not an ELF file";
    throw refuse(what, "Name the .elf that the linker wrote");
  }
  const header = await ElfHeader.read(source);
  if (header.wordSize !== 1 || header.byteOrder !== 1 || header.machine !== ARM) {
    throw refuse("This ELF is not for 32-bit, little-endian ARM", "Build it with devkitARM");
  }
  if (header.type !== EXECUTABLE) throw refuse("This ELF is not an executable", "Link it, without -shared or -pie");
  if (header.segmentSize !== Segment.size) throw refuse("The ELF's table of segments is damaged", "Link it again");
  const table = await readBytes(
    source,
    header.tableOffset,
    header.segmentCount * Segment.size,
    "The ELF's table of segments",
  );
  return Array.from({ length: header.segmentCount }, (_, i) => Segment.decode(table, i * Segment.size));
}

/** Opens an ARM executable. */
export async function openElf(
  source: Source,
  { padded = true, baremetal = false, pageSize = 0x1000 }: OpenElfOptions = {},
): Promise<Elf> {
  checkArgument(source, "source", "source");
  return within(source.name, async () => {
    if (!Number.isInteger(Math.log2(pageSize)) || pageSize < 1) {
      throw new CtrkitError("invalid-input", `A page cannot be ${pageSize} bytes. Use a power of two, such as 0x1000.`);
    }
    const segments = await readSegments(source);
    const last = segments.at(-1);
    // In a program without writable data, a last read-only segment is simply its read-only data.
    const endsInList =
      last?.flags === ACCESS.rodata && (last.type !== LOADABLE || segments.some(({ flags }) => flags & 0b010));
    const list = endsInList ? segments.pop() : undefined;

    const parts: Placement[] = [];
    let size = 0;
    const take = (name: keyof typeof ACCESS, position: number): CodeSegment & { extra: number } => {
      const access = ACCESS[name];
      const segment = baremetal
        ? segments.find(({ type, flags }, i) => i === position && type === LOADABLE && (flags & access) === access)
        : segments.find(({ type, flags }) => type === LOADABLE && (flags & ACCESS_MASK) === access);
      if (!segment) return { address: 0, pages: 0, size: 0, extra: 0 };
      if (segment.memorySize < segment.fileSize)
        throw new CtrkitError("malformed", `The ELF's ${name} segment is damaged. Link it again.`);
      if (segment.fileSize > 0)
        parts.push({
          offset: size,
          data: sliceSource(source, segment.offset, segment.fileSize, `The ELF's ${name} segment`),
        });
      size += padded && !baremetal ? alignUp(segment.fileSize, pageSize) : segment.fileSize;
      const pages = Math.ceil(segment.fileSize / pageSize);
      return { address: segment.address, pages, size: segment.fileSize, extra: segment.memorySize - segment.fileSize };
    };
    const text = take("text", 0);
    const rodata = take("rodata", 1);
    const data = take("data", 2);

    if (text.size === 0) {
      const advice = "Link it with devkitARM's 3dsx.specs.";
      throw new CtrkitError(
        "malformed",
        `The ELF has no segment that is readable and executable, but not writable. ${advice}`,
        { remedy: "baremetal" },
      );
    }
    if (size > LARGEST_CODE)
      throw new CtrkitError(
        "limit",
        `The ELF has ${formatSize(size)} of code and data: more than a console has memory.`,
      );

    const placement = ({ address, pages, size }: CodeSegment): CodeSegment => ({ address, pages, size });
    return {
      code: assembleSource(size, parts),
      layout: {
        text: placement(text),
        rodata: placement(rodata),
        data: placement(data),
        bssSize: baremetal ? 0 : data.extra,
      },
      plain: list?.fileSize ? sliceSource(source, list.offset, list.fileSize, "The ELF's last segment") : undefined,
    };
  });
}
