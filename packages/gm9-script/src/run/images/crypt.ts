import { patchTmd, type Cia } from "@ctrkit/cia";
import { bytesSource, concatSource, patchSource, readAll, type Source, type TaskOptions } from "@ctrkit/core";
import { hashSource, type Keys } from "@ctrkit/crypto";
import { isNcch, openNcch, patchNcch, type NcchEncryption } from "@ctrkit/ncch";
import type { Title } from "makerom";

export type Encryption = NcchEncryption | "none";
type Options = TaskOptions & { keys?: Keys };

/**
 * An image with another encryption and every part where it was. Converting it would build a new container, and so lose a
 * CIA's ticket or a card's header. It is `image` itself if nothing changes.
 */
export async function recrypt(image: Source, title: Title, encryption: Encryption, options: Options): Promise<Source> {
  if (title.cia) return recryptCia(image, title.cia, encryption, options);
  let result = image;
  for (const { index, data } of title.contents) {
    const changed = await recryptContent(data, encryption, options);
    if (changed !== data) result = patchSource(result, title.cci?.offsets.get(index) ?? 0, changed);
  }
  return result;
}

async function recryptContent(content: Source, encryption: Encryption, { keys }: Options): Promise<Source> {
  if (!(await isNcch(content))) return content;
  const ncch = await openNcch(content, { keys });
  // Like the console, encrypting leaves alone what is encrypted already.
  if (encryption === "none" ? !ncch.encryption && !ncch.mislabelled : ncch.encryption) return content;
  return patchSource(content, 0, await patchNcch(ncch, { encryption }, { keys, keepSignature: true }));
}

async function recryptCia(image: Source, cia: Cia, encryption: Encryption, options: Options): Promise<Source> {
  if (cia.locked) throw cia.locked;
  const contents: Source[] = [];
  const hashes = new Map<number, Uint8Array>();
  for (const { index, data: before } of cia.parts.contents) {
    const data = await recryptContent(before, encryption, options);
    if (data !== before) hashes.set(index, await hashSource(data, options));
    contents.push(data);
  }
  if (hashes.size === 0 && !cia.tmd.contents.some(({ encrypted }) => encrypted)) return image;
  const { sections } = cia;
  const tmd = patchTmd(await readAll(sections.tmd.data), ({ index }) => ({
    encrypted: false,
    hash: hashes.get(index),
  }));
  const withTmd = patchSource(image, sections.tmd.offset, bytesSource(tmd));
  return patchSource(withTmd, sections.contents.offset, concatSource(contents));
}
