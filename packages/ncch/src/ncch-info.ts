import { ascii, bytes, concatBytes, CtrkitError, layout, u32le, u64le, type Bytes } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { counterOf, keyYOf } from "./cipher.ts";
import { EXHEADER_SIZE, StoredHeader } from "./header.ts";
import { checkNcch, type Ncch } from "./open.ts";
import { formatTitleId } from "./title-id.ts";

const VERSION_4 = 0xf0000004;

const InfoHeader = layout("ncchinfo.bin header", 16, {
  padding: [0x0, u32le],
  version: [0x4, u32le],
  count: [0x8, u32le],
});

// prettier-ignore
const InfoEntry = layout("ncchinfo.bin entry", 168, {
  counter:   [0x00, bytes(16)],
  keyY:      [0x10, bytes(16)],
  megabytes: [0x20, u32le],
  size:      [0x24, u32le],
  fixedKey:  [0x28, u32le],
  titleId:   [0x30, u64le],
  fileName:  [0x38, ascii(112)],
});

/** The name that a console gives the key stream of a title's exheader. */
export function exheaderPadName(titleId: bigint): string {
  return `${formatTitleId(titleId).toUpperCase()}.Main.exheader.xorpad`;
}

/** The ncchinfo.bin from which GodMode9 or Decrypt9 makes the exheader xorpads of these CXIs. */
export async function encodeNcchInfo(titles: readonly Ncch[]): Promise<Bytes> {
  checkArgument(titles, "list", "titles");
  const entries: Uint8Array[] = [];
  for (const title of titles) {
    checkNcch(title, "titles[]");
    const { source, kind } = title;
    if (kind !== "cxi")
      throw new CtrkitError(
        "invalid-input",
        `${source.name ?? "The NCCH"}: a CFA has no exheader, so it needs no xorpad.`,
      );
    const header = await StoredHeader.read(source);
    entries.push(
      InfoEntry.encode({
        counter: counterOf(header, "exheader"),
        keyY: keyYOf(header),
        // Older tools know only the size in megabytes.
        megabytes: 1,
        size: 2 * EXHEADER_SIZE,
        fixedKey: Number(header.fixedKey),
        titleId: header.programId,
        fileName: `/${exheaderPadName(header.titleId)}`,
      }),
    );
  }
  return concatBytes([
    InfoHeader.encode({ padding: 0xffffffff, version: VERSION_4, count: entries.length }),
    ...entries,
  ]);
}
