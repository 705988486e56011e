import { createSource, CtrkitError, patchSource, type Source } from "@ctrkit/core";
import { buildCia } from "@ctrkit/cia";
import type { Keys } from "@ctrkit/crypto";
import { openNcch, patchNcch, restoreNcch, type Ncch } from "@ctrkit/ncch";
import type { OpenedTitle } from "../open/open-title.ts";
import { isUpdatePartition } from "../rules/categories.ts";
import { isDsiTitle } from "../title.ts";

export function openAsGodMode9(data: Source, keys: Keys | undefined): Promise<Ncch> {
  return openNcch(data, { keys, keepPadding: true });
}

/** An NCCH as GodMode9 decrypts it, with its signature. If there is nothing to change, it is `ncch.source`. */
export function decryptNcch(ncch: Ncch): Promise<Source> {
  return patchNcch(ncch, { encryption: "none" }, { keepSignature: true });
}

/** The file as GodMode9 decrypts it. If there is nothing to change, it is `title.source`. */
export async function decryptedImage(title: OpenedTitle, keys: Keys | undefined): Promise<Source> {
  const { cia, source } = title;
  if (cia?.locked) throw cia.locked;
  const changed = new Map<number, Source>();
  for (const { index, data } of isDsiTitle(title) ? [] : title.contents) {
    const ncch = await openAsGodMode9(data, keys);
    // A wiped update looks like one whose key is wrong.
    if (ncch.locked && isUpdatePartition(title, index)) continue;
    const plain = await decryptNcch(ncch);
    if (plain !== ncch.source) changed.set(index, plain);
  }
  if (!cia) return withContents(title, changed);
  if (changed.size === 0 && !cia.encrypted) return source;

  const contents = cia.parts.contents.map((content) => {
    const plain = changed.get(content.index);
    return plain ? { ...content, data: patchSource(content.data, 0, plain) } : content;
  });
  // The TMD needs the hashes of the decrypted contents, and that pass waits for the first read.
  let built: Promise<Source> | undefined;
  const build = (): Promise<Source> => buildCia({ ...cia.parts, contents, original: source }, { keepSignature: true });
  return createSource(source.size, async (target, at) => (await (built ??= build())).read(target, at), source.name);
}

/** A card image or CXI as it was before it was decrypted. If there is nothing to change, it is `title.source`. */
export async function encryptedImage(title: OpenedTitle, keys: Keys | undefined): Promise<Source> {
  if (title.cia) {
    const message = "Decrypting a CIA rewrites its TMD, so the encrypted original cannot be had from it.";
    throw new CtrkitError("unsupported", message);
  }
  const program = await openAsGodMode9(title.contents[0]!.data, keys);
  const restored = await restoreNcch(program, { keys, headerCopy: title.cci?.headerCopy });
  const changed = new Map(program.encryption ? [] : [[0, restored.data]]);
  // On a card, only the program is under the newer keys.
  const encryption =
    restored.encryption.kind === "fixed" ? restored.encryption : { kind: "secure" as const, method: 0 };
  for (const { index, data } of title.contents.slice(1)) {
    const ncch = await openAsGodMode9(data, keys);
    if (!ncch.encryption) changed.set(index, await patchNcch(ncch, { encryption }, { keys, keepSignature: true }));
  }
  return withContents(title, changed);
}

function withContents({ source, cci }: OpenedTitle, contents: ReadonlyMap<number, Source>): Source {
  return [...contents].reduce((image, [index, data]) => patchSource(image, cci?.offsets.get(index) ?? 0, data), source);
}
