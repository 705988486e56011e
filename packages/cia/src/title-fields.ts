import { bits, CtrkitError, layout, u32le, u64le, u8, within, type Source } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { unlessLocked } from "@ctrkit/crypto";
import { isNcch, openNcch, readExheader, readIcon, splitTitleId, type OpenNcchOptions } from "@ctrkit/ncch";
import type { Meta } from "./meta.ts";
import { makeVersion, type Tmd } from "./tmd.ts";

const DSI_PLATFORM = 0x0003n;
const TWL_TITLE_BITS = 0x0004_8000_0000_0000n;

// prettier-ignore
const SrlHeader = layout("SRL header", 0x240, {
  version:             [0x01e, u8],
  twlFlags:            [0x1bf, bits(1, 2)],
  titleId:             [0x230, u64le],
  saveDataSize:        [0x238, u32le],
  privateSaveDataSize: [0x23c, u32le],
});

/** What a CIA takes from its first content. */
export interface TitleFields extends Omit<Tmd, "issuer" | "contents"> {
  /** Absent if the content has no icon, or if that cannot be decrypted. */
  readonly meta?: Meta;
}

/** The defaults that an NCCH or SRL gives a CIA. What a missing key hides is 0 or left out. */
export async function readTitleFields(content: Source, options: OpenNcchOptions = {}): Promise<TitleFields> {
  checkArgument(content, "source", "content");
  return within(content.name, async () =>
    (await isNcch(content)) ? fieldsOfNcch(content, options) : fieldsOfSrl(content),
  );
}

async function fieldsOfNcch(content: Source, options: OpenNcchOptions): Promise<TitleFields> {
  const ncch = await openNcch(content, options);
  const { titleId } = ncch.header;
  const exheader = await unlessLocked(readExheader(ncch));
  const icon = exheader && (await unlessLocked(readIcon(ncch)));
  // An update uses the save of the game that it belongs to.
  const hasSave = exheader && splitTitleId(titleId).category !== "Patch";
  return {
    titleId,
    version: makeVersion({ major: (exheader?.remasterVersion ?? 0) % 64 }),
    saveDataSize: hasSave ? exheader.saveDataSize % 2 ** 32 : 0,
    privateSaveDataSize: 0,
    twlFlags: 0,
    meta: icon && { dependencies: exheader.dependencies, coreVersion: exheader.accessControl.coreVersion, icon },
  };
}

async function fieldsOfSrl(content: Source): Promise<TitleFields> {
  const header = content.size >= SrlHeader.size ? await SrlHeader.read(content) : undefined;
  if (!header || header.titleId >> 48n !== DSI_PLATFORM) {
    const advice = "A CIA needs a CXI, a CFA, or an SRL with a DSi header, whose title id starts with 0003.";
    throw new CtrkitError("malformed", `This is neither an NCCH nor a DSi title. ${advice}`);
  }
  return {
    ...header,
    titleId: TWL_TITLE_BITS | BigInt.asUintN(47, header.titleId),
    version: makeVersion({ major: header.version % 64 }),
  };
}
