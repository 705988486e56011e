import { checkedNcch, checkedParts } from "@ctrkit/ncch";
import type { Lister } from "../list/lister.ts";
import { openContent, refuseLocked, type Title } from "../title.ts";
import { decryptNcch, openAsGodMode9 } from "../views/crypt.ts";

/** Lists a content whole, and its packed parts in `root`, in the forms that patches are made for. */
export async function listRawParts(lister: Lister, root: string, title: Title, index: number): Promise<void> {
  const options = { ...lister.reading, keys: title.keys };
  const stored = await openContent(title, { index });
  await refuseLocked(stored);
  const ncch = await openAsGodMode9(stored.source, title.keys);
  await lister.file(`/${index}.${ncch.kind}`, async () => checkedNcch(await decryptNcch(ncch), options));
  const parts = checkedParts(ncch, options);
  for (const name of ["exheader", "exefs", "romfs"] as const)
    await lister.file(`${root}/${name}.bin`, () => parts[name]);
}
