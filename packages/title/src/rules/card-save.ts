import { readBytes, sliceSource, type Source } from "@ctrkit/core";
import { unlessLocked } from "@ctrkit/crypto";
import { openNcch, readExheader } from "@ctrkit/ncch";
import type { Title } from "../title.ts";

/** A save starts with its header and tables, so a region whose start is blank holds none. */
const SAVE_SAMPLE = 2 ** 20;

/** The save that a Card2's image holds, as the card stores it. It may be the person's only copy. */
export async function readCardSave({ cci, keys }: Title): Promise<Source | undefined> {
  const region = cci?.writableRegion;
  if (!region) return undefined;
  const start = await readBytes(region, 0, Math.min(region.size, SAVE_SAMPLE));
  if (start.every((byte) => byte === 0xff || byte === 0)) return undefined;
  const exheader = await unlessLocked(readExheader(await openNcch(cci.content(0), { keys })));
  return sliceSource(region, 0, Math.min(region.size, exheader?.saveDataSize || Infinity));
}
