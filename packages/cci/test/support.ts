import { CFA, CXI, TITLE_ID } from "../../ncch/test/support.ts";

/** A trimmed Card1 image of 128 MiB, after 3dbrew's "NCSD". */
export function handCci(partitions = { 0: CXI, 1: CFA }) {
  const head = Buffer.alloc(0x4000);
  head.write("NCSD", 0x100);
  head.writeUInt32LE(0x40000, 0x104);
  head.writeBigUInt64LE(TITLE_ID, 0x108);
  let end = head.length;
  for (const [index, ncch] of Object.entries(partitions)) {
    head.writeUInt32LE(end / 0x200, 0x120 + 8 * index);
    head.writeUInt32LE(ncch.length / 0x200, 0x124 + 8 * index);
    head.set(ncch.subarray(0x108, 0x110), 0x190 + 8 * index);
    end += ncch.length;
  }
  head.write("0000000101010000", 0x188, "hex");
  head.writeUInt32LE(0xffffffff, 0x200);
  head.writeUInt32LE(end, 0x300);
  head.writeBigUInt64LE(TITLE_ID, 0x1000);
  head.set(partitions[0].subarray(0x100, 0x200), 0x1100);
  return Buffer.concat([head, ...Object.values(partitions)]);
}
