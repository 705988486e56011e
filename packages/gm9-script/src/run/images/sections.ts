import { alignUp, array, layout, size64le, sliceSource, u32le, u8, type Placement, type Source } from "@ctrkit/core";

// The console shows and changes the parts of a container where they lie, whereas `openCia` and `openCci` decode them.

const CIA_ALIGNMENT = 64;
const CIA_SECTIONS = ["header", "cert", "ticket", "tmd", "contents", "meta"] as const;
const CiaSizes = layout("CIA header", 0x20, {
  header: [0x00, u32le],
  cert: [0x08, u32le],
  ticket: [0x0c, u32le],
  tmd: [0x10, u32le],
  meta: [0x14, u32le],
  contents: [0x18, size64le],
});
const PartitionTable = layout("NCSD header", 0x200, {
  offsetsAndSizes: [0x120, array(u32le, 16)],
  unitShift: [0x18e, u8],
});

/** Where the console expects a TMD's list of contents: after an RSA-2048 signature. */
export const CONTENT_RECORDS_OFFSET = 0xb04;
export const CONTENT_RECORD_SIZE = 0x30;

export async function ciaSections(cia: Source): Promise<Record<(typeof CIA_SECTIONS)[number], Placement>> {
  const sizes = await CiaSizes.read(cia);
  let end = 0;
  const take = (name: (typeof CIA_SECTIONS)[number]): Placement => {
    // The padding after the last section may be missing.
    const offset = sizes[name] > 0 ? alignUp(end, CIA_ALIGNMENT) : end;
    end = offset + sizes[name];
    return { offset, data: sliceSource(cia, offset, sizes[name]) };
  };
  const [header, cert, ticket, tmd, contents, meta] = CIA_SECTIONS.map(take);
  return { header: header!, cert: cert!, ticket: ticket!, tmd: tmd!, contents: contents!, meta: meta! };
}

export async function partitionOffset(cci: Source, index: number): Promise<number> {
  const { offsetsAndSizes, unitShift } = await PartitionTable.read(cci);
  return offsetsAndSizes[2 * index]! * 0x200 * 2 ** unitShift;
}
