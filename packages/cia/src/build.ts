import {
  alignUp,
  assembleSource,
  bytesSource,
  concatBytes,
  concatSource,
  CtrkitError,
  fillSink,
  hex,
  readAll,
  viewOf,
  type Sink,
  type Source,
  type TaskOptions,
} from "@ctrkit/core";
import { aesCbcEncrypt, aesCbcEncryptSource, sha256 } from "@ctrkit/crypto";
import type { OpenNcchOptions } from "@ctrkit/ncch";
import { signersOf, testCertificates } from "./certificates.ts";
import { hashContents, type ContentPass } from "./hash-contents.ts";
import { CiaHeader, presenceBits, sectionOffsets } from "./header.ts";
import { encodeMeta } from "./meta.ts";
import type { CiaContent, CiaParts } from "./parts.ts";
import { checkContentIndex, commonKey, contentIv, encodeTicket, encryptTitleKey, ticketSize } from "./ticket.ts";
import { readTitleFields } from "./title-fields.ts";
import { encodeTmd, tmdSize, type ContentRecord } from "./tmd.ts";

const AES_BLOCK = 16;
const MOST_CONTENTS = 0xffff;
const TICKET_ID_BITS = 0x0004n << 48n;

/** Options of `buildCia` and `writeCia`. The keys open content 0 for its defaults, and give the common key. */
export interface BuildCiaOptions extends OpenNcchOptions, TaskOptions {
  /** Encrypt the contents with this key of 16 bytes. It goes into the ticket under the common key. */
  titleKey?: Uint8Array;
  /** Gets the contents while they are hashed, to check them. What it reads front to back is not read again; if it throws, so does the build. */
  inspect?: (contents: readonly CiaContent[]) => Promise<void>;
}

/** A CIA whose layout is settled, and which lacks only the hashes of its contents. */
interface Plan {
  readonly contents: readonly CiaContent[];
  readonly contentsOffset: number;
  /** All that comes before the contents. */
  readonly head: (hashes: readonly Uint8Array[]) => Source;
  /** All that comes after them. */
  readonly tail: Source;
}

/** One of each index, the last that has it, in rising order. */
function byIndex<Content extends { readonly index: number }>(contents: readonly Content[]): Content[] {
  const byIndex = new Map<number, Content>();
  for (const content of contents) byIndex.set(content.index, { ...byIndex.get(content.index), ...content });
  return [...byIndex.values()].sort((a, b) => a.index - b.index);
}

/** Throws unless a TMD can list these contents. */
function checkListed(listed: readonly Pick<CiaContent, "index" | "id">[]): void {
  const refuse = (message: string): CtrkitError => new CtrkitError("invalid-input", message);
  if (listed.length > MOST_CONTENTS) throw refuse(`A CIA lists at most 65,535 contents, not ${listed.length}.`);
  const indexOfId = new Map<number, number>();
  for (const { index, id } of listed) {
    checkContentIndex(index);
    if (id === undefined) continue;
    if (indexOfId.has(id))
      throw refuse(
        `Contents ${indexOfId.get(id)} and ${index} both have the id ${hex(id)}. Give each its own, or none.`,
      );
    indexOfId.set(id, index);
  }
}

function orderedContents({ contents }: CiaParts): CiaContent[] {
  if (contents.length === 0) throw new CtrkitError("invalid-input", "A CIA needs a content. Add one to its parts.");
  return byIndex(contents).map((content) => {
    const size = alignUp(content.data.size, AES_BLOCK);
    return size === content.data.size
      ? content
      : { ...content, data: assembleSource(size, [{ offset: 0, data: content.data }]) };
  });
}

/** Ids come from the hashes, so that equal inputs give equal bytes and a changed content gets a new file name. */
function recordsOf(
  contents: readonly CiaContent[],
  hashes: readonly Uint8Array[],
  absent: readonly ContentRecord[],
  encrypted: boolean,
): ContentRecord[] {
  const taken = new Set([...contents, ...absent].map(({ id }) => id));
  const freeId = (hash: Uint8Array, index: number): number => {
    let id = (viewOf(hash).getUint32(0) + index) >>> 0;
    while (taken.has(id)) id = (id + 1) >>> 0;
    taken.add(id);
    return id;
  };
  const present = contents.map(({ index, id, optional = false, data }, i) => {
    return { id: id ?? freeId(hashes[i]!, index), index, optional, size: data.size, hash: hashes[i]! };
  });
  return [...present, ...absent].map((record) => ({ ...record, encrypted })).sort((a, b) => a.index - b.index);
}

async function plan(parts: CiaParts, options: BuildCiaOptions): Promise<Plan> {
  const contents = orderedContents(parts);
  const presentIndexes = contents.map(({ index }) => index);
  const held = new Set(presentIndexes);
  const absent = byIndex(parts.absentContents ?? []).filter(({ index }) => !held.has(index));
  checkListed([...contents, ...absent]);
  const contentIndexes = [...presentIndexes, ...absent.map(({ index }) => index)];

  const fields = await readTitleFields(contents[0]!.data, options);
  const {
    titleId = fields.titleId,
    version = fields.version,
    saveDataSize = fields.saveDataSize,
    meta = fields.meta,
  } = parts;
  const { certificates = testCertificates(), deviceId = 0, accountId = 0, commonKeyIndex = 0 } = parts;
  const signers = signersOf(certificates);
  const { titleKey, keys } = options;
  if (titleKey && titleKey.length !== AES_BLOCK)
    throw new CtrkitError("invalid-input", `A title key takes 16 bytes, not ${titleKey.length}.`);
  const encryptedTitleKey = titleKey
    ? encryptTitleKey(titleKey, titleId, commonKey(keys, commonKeyIndex))
    : new Uint8Array(AES_BLOCK);

  const metaBytes = meta ? encodeMeta(meta) : new Uint8Array(0);
  const sizes = {
    certificates: certificates.length,
    ticket: ticketSize(contentIndexes),
    tmd: tmdSize(contentIndexes.length),
    contents: contents.reduce((sum, { data }) => sum + data.size, 0),
    meta: metaBytes.length,
  };
  const offsets = sectionOffsets(sizes);
  const contentsEnd = offsets.contents + sizes.contents;

  const head = (hashes: readonly Uint8Array[]): Source => {
    const records = recordsOf(contents, hashes, absent, titleKey !== undefined);
    const tmd = encodeTmd({ ...fields, issuer: signers.tmd, titleId, version, saveDataSize, contents: records });
    const ticketId = TICKET_ID_BITS | BigInt.asUintN(48, viewOf(sha256(concatBytes(hashes))).getBigUint64(0));
    const ticket = encodeTicket({
      issuer: signers.ticket,
      titleId,
      version,
      ticketId,
      deviceId,
      accountId,
      commonKeyIndex,
      encryptedTitleKey,
      contentIndexes,
    });
    const header = CiaHeader.encode({ headerSize: CiaHeader.size, ...sizes, present: presenceBits(presentIndexes) });
    return assembleSource(offsets.contents, [
      { offset: 0, data: bytesSource(header) },
      { offset: offsets.certificates, data: bytesSource(certificates) },
      { offset: offsets.ticket, data: bytesSource(ticket) },
      { offset: offsets.tmd, data: bytesSource(tmd) },
    ]);
  };
  const tail = assembleSource(offsets.end - contentsEnd, [
    { offset: offsets.meta - contentsEnd, data: bytesSource(metaBytes) },
  ]);
  return { contents, contentsOffset: offsets.contents, head, tail };
}

function hashAll(
  contents: readonly CiaContent[],
  { inspect, ...task }: BuildCiaOptions,
  pass: ContentPass,
): Promise<Uint8Array[]> {
  const asContents = (sources: Source[]): CiaContent[] =>
    contents.map((content, i) => ({ ...content, data: sources[i]! }));
  return hashContents(
    contents.map(({ data }) => data),
    { ...task, ...pass, inspect: inspect && ((sources) => inspect(asContents(sources))) },
  );
}

/** Writes a CIA and commits the sink. It hashes while it writes, so each content is read once. */
export function writeCia(sink: Sink, parts: CiaParts, options: BuildCiaOptions = {}): Promise<void> {
  return fillSink(sink, async () => {
    const { contents, contentsOffset, head, tail } = await plan(parts, options);
    const { titleKey } = options;
    const chains = titleKey ? contents.map(({ index }) => contentIv(index)) : [];
    const encrypt = (piece: Uint8Array, position: number): void => {
      piece.set(aesCbcEncrypt(titleKey!, chains[position]!, piece));
      chains[position] = piece.slice(-AES_BLOCK);
    };
    let end = contentsOffset;
    const onChunk = (chunk: Uint8Array, offset: number): Promise<void> => {
      end += chunk.length;
      return sink.write(chunk, contentsOffset + offset);
    };
    const hashes = await hashAll(contents, options, { stage: "Writing", onPiece: titleKey && encrypt, onChunk });
    await sink.write(await readAll(tail), end);
    await sink.write(await readAll(head(hashes)), 0);
  });
}

/** The same bytes as `writeCia`, as a source, for outputs that cannot seek. It reads each content now, to hash it. */
export async function buildCia(parts: CiaParts, options: BuildCiaOptions = {}): Promise<Source> {
  const { contents, head, tail } = await plan(parts, options);
  const { titleKey } = options;
  const hashes = await hashAll(contents, options, { stage: "Hashing" });
  const stored = contents.map(({ index, data }) =>
    titleKey ? aesCbcEncryptSource(data, titleKey, contentIv(index)) : data,
  );
  return concatSource([head(hashes), ...stored, tail]);
}
