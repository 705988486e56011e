import {
  ascii,
  bits,
  bytes,
  CtrkitError,
  flag,
  hasMagic,
  layout,
  magic,
  named,
  sliceSource,
  u16le,
  u32le,
  u64le,
  u8,
  type Source,
  type ValuesOf,
} from "@ctrkit/core";

/** The bytes in one unit of the sizes and offsets of an NCCH or a card, unless its header says otherwise. */
export const MEDIA_UNIT = 0x200;
/** The exheader proper, which the header hashes. The access descriptor after it is as long again. */
export const EXHEADER_SIZE = 0x400;

export type ContentType = "Application" | "SystemUpdate" | "Manual" | "Child" | "Trial" | "ExtendedSystemUpdate";

/** The fields of an NCCH header that say what it is. Sizes, hashes and flags follow from its parts. */
export interface NcchHeader {
  /** The partition's id. On a card, it differs from `programId` in all partitions but the first. */
  readonly titleId: bigint;
  /** The id of the title that it belongs to. */
  readonly programId: bigint;
  /** Such as `CTR-P-CTAP`: 16 characters at most. */
  readonly productCode: string;
  /** Two characters for the publisher. */
  readonly makerCode: string;
  /** `snake` runs only on a New 3DS. A value without a name is a number. */
  readonly platform: "CTR" | "snake" | number;
  /** A value without a name is a number. */
  readonly contentType: ContentType | number;
}

const Region = layout("NCCH region", 8, { offset: [0, u32le], size: [4, u32le] });
const contentTypes = { Application: 0, SystemUpdate: 1, Manual: 2, Child: 3, Trial: 4, ExtendedSystemUpdate: 5 };

/** Sizes and offsets are in media units, but for `exheaderSize`. */
// prettier-ignore
export const StoredHeader = layout("NCCH header", 0x200, {
  signature:       [0x000, bytes(0x100)],
  magic:           [0x100, magic("NCCH")],
  size:            [0x104, u32le],
  titleId:         [0x108, u64le],
  makerCode:       [0x110, ascii(2)],
  version:         [0x112, u16le],
  seedCheck:       [0x114, bytes(4)],
  programId:       [0x118, u64le],
  logoHash:        [0x130, bytes(32)],
  productCode:     [0x150, ascii(16)],
  exheaderHash:    [0x160, bytes(32)],
  exheaderSize:    [0x180, u32le],
  cryptoMethod:    [0x18b, u8],
  platform:        [0x18c, named(u8, { CTR: 1, snake: 2 })],
  form:            [0x18d, named(bits(0, 2), { data: 1, executableWithoutRomFs: 2, executable: 3 })],
  contentType:     [0x18d, named(bits(2, 6), contentTypes)],
  unitShift:       [0x18e, u8],
  fixedKey:        [0x18f, flag(0)],
  noRomFs:         [0x18f, flag(1)],
  noCrypto:        [0x18f, flag(2)],
  usesSeed:        [0x18f, flag(5)],
  plain:           [0x190, Region],
  logo:            [0x198, Region],
  exefs:           [0x1a0, Region],
  exefsHashedSize: [0x1a8, u32le],
  romfs:           [0x1b0, Region],
  romfsHashedSize: [0x1b8, u32le],
  exefsHash:       [0x1c0, bytes(32)],
  romfsHash:       [0x1e0, bytes(32)],
});
export type StoredHeader = ValuesOf<typeof StoredHeader>;

export type NcchPartName = "exheader" | "logo" | "plain" | "exefs" | "romfs";

export const PART_TITLES: Record<NcchPartName, string> = {
  exheader: "exheader",
  logo: "logo",
  plain: "plain region",
  exefs: "ExeFS",
  romfs: "RomFS",
};

export const PART_NAMES = Object.keys(PART_TITLES) as NcchPartName[];

export interface Span {
  readonly offset: number;
  readonly size: number;
}

/** The bytes in one unit of the header's sizes and offsets. */
export function unitOf(header: StoredHeader): number {
  return countsBytes(header) ? 1 : MEDIA_UNIT * 2 ** header.unitShift;
}

/**
 * Tools disagree on whether version 1, that of prototypes, counts in bytes or in media units. The first region tells: it
 * follows the headers closely, so only in bytes does its offset reach their size.
 */
function countsBytes({ version, plain, logo, exefs, romfs }: StoredHeader): boolean {
  return (
    version === 1 && [plain, logo, exefs, romfs].every(({ offset, size }) => size === 0 || offset >= StoredHeader.size)
  );
}

/** Where a part lies, in bytes, if there is one. */
export function spanOf(header: StoredHeader, name: NcchPartName): Span | undefined {
  if (name === "exheader")
    return header.exheaderSize > 0 ? { offset: StoredHeader.size, size: 2 * EXHEADER_SIZE } : undefined;
  const { offset, size } = header[name];
  return size > 0 ? { offset: offset * unitOf(header), size: size * unitOf(header) } : undefined;
}

export function partOf(source: Source, header: StoredHeader, name: NcchPartName): Source | undefined {
  const span = spanOf(header, name);
  return span && sliceSource(source, span.offset, span.size, `The ${PART_TITLES[name]}`);
}

/** Whether the logo's region is a file of the ExeFS, as cxitool makes it. */
export function hasLogoInExeFs({ logo, exefs }: StoredHeader): boolean {
  return logo.size > 0 && logo.offset > exefs.offset && logo.offset + logo.size <= exefs.offset + exefs.size;
}

/** Throws unless the parts lie inside the NCCH and apart from each other. */
export function checkSpans(source: Source, header: StoredHeader): void {
  if (header.version === 1 && header.exheaderSize !== EXHEADER_SIZE && header.exheaderHash.some(Boolean)) {
    throw new CtrkitError("unsupported", "This is a prototype with an early kind of exheader. ctrtool opens those.");
  }
  if (header.exheaderSize !== 0 && header.exheaderSize !== EXHEADER_SIZE) {
    throw new CtrkitError(
      "malformed",
      `The exheader claims ${header.exheaderSize} bytes, not 1024. The NCCH header is damaged.`,
    );
  }
  const spans = PART_NAMES.filter(
    (name) => partOf(source, header, name) && !(name === "logo" && hasLogoInExeFs(header)),
  )
    .map((name) => ({ name, ...spanOf(header, name)! }))
    .sort((a, b) => a.offset - b.offset);
  if (spans.length === 0) throw new CtrkitError("malformed", "The NCCH header lists no part. It is damaged.");
  let end = StoredHeader.size;
  for (const { name, offset, size } of spans) {
    if (offset < end) {
      throw new CtrkitError(
        "malformed",
        `The ${PART_TITLES[name]} overlaps the part before it. The NCCH header is damaged.`,
      );
    }
    end = offset + size;
  }
}

/** Whether a source starts with an NCCH header. */
export async function isNcch(source: Source): Promise<boolean> {
  return hasMagic(source, "NCCH", StoredHeader.offsetOf("magic"));
}
