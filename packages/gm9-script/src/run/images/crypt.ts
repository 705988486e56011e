import type { Cia } from "@ctrkit/cia";
import {
  assembleSource,
  bytesSource,
  hasMagic,
  patchSource,
  readAll,
  sliceSource,
  type Source,
  type TaskOptions,
} from "@ctrkit/core";
import { hashSource, sha256, type Keys } from "@ctrkit/crypto";
import { isNcch, openNcch, patchNcch, type NcchEncryption } from "@ctrkit/ncch";
import type { Title } from "makerom";
import { fail } from "../failure.ts";
import { ciaSections, CONTENT_RECORD_SIZE, CONTENT_RECORDS_OFFSET, partitionOffset } from "./sections.ts";

export type Encryption = NcchEncryption | "none";
type Options = TaskOptions & { keys?: Keys };

const SIGNATURE_SIZE = 0x100;
const RSA_2048 = "\0\x01\0\x04";
const HASH_SIZE = 0x20;
/** The TMD's table of hashes over its content records. It precedes them, and follows its own hash. */
const INFO_TABLE_SIZE = 0x900;

/**
 * An image with another encryption and every part where it was. Converting it would build a new container, and so lose a
 * CIA's ticket or a card's header. It is `image` itself if nothing changes.
 */
export async function recrypt(image: Source, title: Title, encryption: Encryption, options: Options): Promise<Source> {
  if (title.cia) return recryptCia(image, title.cia, encryption, options);
  let result = image;
  for (const { index, data } of title.contents) {
    const changed = await recryptContent(data, encryption, options);
    if (changed !== data) result = patchSource(result, title.cci ? await partitionOffset(image, index) : 0, changed);
  }
  return result;
}

async function recryptContent(content: Source, encryption: Encryption, options: Options): Promise<Source> {
  if (!(await isNcch(content))) return content;
  const ncch = await openNcch(content, options);
  // Like the console, encrypting leaves alone what is encrypted already.
  if (encryption === "none" ? !ncch.encryption && !ncch.mislabelled : ncch.encryption) return content;
  const changed = patchSource(content, 0, await patchNcch(ncch, { encryption }, options));
  return encryption === "none" ? patchSource(changed, 0, sliceSource(content, 0, SIGNATURE_SIZE)) : changed;
}

async function recryptCia(image: Source, cia: Cia, encryption: Encryption, options: Options): Promise<Source> {
  if (cia.locked) throw cia.locked;
  const sections = await ciaSections(image);
  const tmd = await readAll(sections.tmd.data);
  if (!(await hasMagic(sections.tmd.data, RSA_2048))) fail(`${image.name}: its TMD has an unusual kind of signature.`);
  const records = tmd.subarray(CONTENT_RECORDS_OFFSET).subarray(0, cia.tmd.contents.length * CONTENT_RECORD_SIZE);
  const infoAt = CONTENT_RECORDS_OFFSET - INFO_TABLE_SIZE;
  const present = new Map(cia.parts.contents.map(({ index, data }) => [index, data]));

  const contents = [];
  let size = 0;
  let changed = false;
  for (const [i, record] of cia.tmd.contents.entries()) {
    const before = present.get(record.index);
    if (!before) continue;
    const data = await recryptContent(before, encryption, options);
    const stored = records.subarray(i * CONTENT_RECORD_SIZE);
    // The lowest bit of the type says that the content is under the title key.
    stored[7]! &= ~1;
    if (data !== before) stored.set(await hashSource(data, options), CONTENT_RECORD_SIZE - HASH_SIZE);
    changed ||= data !== before || record.encrypted;
    contents.push({ offset: size, data });
    size += data.size;
  }
  if (!changed) return image;
  tmd.set(sha256(records), infoAt + 4);
  tmd.set(sha256(tmd.subarray(infoAt, CONTENT_RECORDS_OFFSET)), infoAt - HASH_SIZE);
  const withTmd = patchSource(image, sections.tmd.offset, bytesSource(tmd));
  return patchSource(withTmd, sections.contents.offset, assembleSource(size, contents));
}
