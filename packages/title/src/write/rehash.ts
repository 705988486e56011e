import type { TaskOptions } from "@ctrkit/core";
import { buildExeFs, openExeFs } from "@ctrkit/exefs";
import { buildNcch, openNcch, type Ncch } from "@ctrkit/ncch";
import { wrapRomFs } from "@ctrkit/romfs";

/** An NCCH in the clear, with every hash computed again. */
export async function rehash(ncch: Ncch, options: TaskOptions): Promise<Ncch> {
  if (ncch.locked) throw ncch.locked;
  const { exefs, romfs } = ncch.parts;
  const rebuilt = await buildNcch({
    ...ncch.parts,
    exefs: exefs && (await buildExeFs((await openExeFs(exefs, { keepDamaged: true })).files(), options)),
    romfs: romfs && (await wrapRomFs(romfs, { ...options, fixLookups: true })),
  });
  return openNcch(rebuilt);
}
