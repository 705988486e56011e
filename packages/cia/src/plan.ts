import { alignUp, assembleSource, bytesSource, concatBytes, CtrkitError, hex, viewOf, type Source } from "@ctrkit/core";
import { sha256 } from "@ctrkit/crypto";
import type { OpenNcchOptions } from "@ctrkit/ncch";
import { CiaHeader, presenceBits, sectionOffsets } from "./header.ts";
import type { CiaContent, CiaParts } from "./parts.ts";
import { checkContentIndex, commonKey, encryptTitleKey } from "./ticket.ts";
import type { ContentRecord } from "./tmd.ts";

export const AES_BLOCK = 16;
const MOST_CONTENTS = 0xffff;
const TICKET_ID_BITS = 0x0004n << 48n;

/** How a CIA is encrypted and signed. */
export interface PlanOptions extends OpenNcchOptions {
  /** Encrypt the contents with this key of 16 bytes. It goes into the ticket under the common key. */
  titleKey?: Uint8Array;
  /**
   * With an `original`: leave its signatures, and what is personal in its ticket, as GodMode9 does. By default the ticket
   * is made nobody's, and what changed is signed with the test key.
   */
  keepSignature?: boolean;
  /** With an `original`: make the ticket nobody's. That is the default unless `keepSignature` is set. */
  impersonal?: boolean;
}

/** A CIA whose layout is settled, and which lacks only the hashes of its contents. */
export interface Plan {
  readonly contents: readonly CiaContent[];
  readonly contentsOffset: number;
  /** All that comes before the contents. */
  readonly head: (hashes: readonly Uint8Array[]) => Source;
  /** All that comes after them. */
  readonly tail: Source;
}

/** The sections that follow from the hashes. Their sizes do not. */
export type SignedSections = (hashes: readonly Uint8Array[]) => { ticket: Uint8Array; tmd: Uint8Array };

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

/** The contents that a CIA is to hold, and those that it only lists. They are padded for AES, unless `keepsSize` says no. */
export function listContents(
  parts: CiaParts,
  keepsSize: (content: CiaContent) => boolean = () => false,
): { contents: CiaContent[]; absent: ContentRecord[] } {
  if (parts.contents.length === 0)
    throw new CtrkitError("invalid-input", "A CIA needs a content. Add one to its parts.");
  const contents = byIndex(parts.contents).map((content) => {
    const size = alignUp(content.data.size, AES_BLOCK);
    return size === content.data.size || keepsSize(content)
      ? content
      : { ...content, data: assembleSource(size, [{ offset: 0, data: content.data }]) };
  });
  const held = new Set(contents.map(({ index }) => index));
  const absent = byIndex(parts.absentContents ?? []).filter(({ index }) => !held.has(index));
  checkListed([...contents, ...absent]);
  return { contents, absent };
}

/** Ids come from the hashes, so that equal inputs give equal bytes and a changed content gets a new file name. */
export function recordsOf(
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

export function ticketIdOf(hashes: readonly Uint8Array[]): bigint {
  return TICKET_ID_BITS | BigInt.asUintN(48, viewOf(sha256(concatBytes(hashes))).getBigUint64(0));
}

/** The title key as a ticket stores it, if the contents are to be encrypted. */
export function storedTitleKey(
  titleId: bigint,
  commonKeyIndex: number,
  { titleKey, keys }: PlanOptions,
): Uint8Array | undefined {
  if (titleKey && titleKey.length !== AES_BLOCK)
    throw new CtrkitError("invalid-input", `A title key takes 16 bytes, not ${titleKey.length}.`);
  return titleKey && encryptTitleKey(titleKey, titleId, commonKey(keys, commonKeyIndex));
}

/** Puts the sections one after another. */
export function layOut(
  contents: readonly CiaContent[],
  sections: { certificates: Uint8Array; meta: Uint8Array; ticketSize: number; tmdSize: number; signed: SignedSections },
): Plan {
  const { certificates, meta } = sections;
  const sizes = {
    certificates: certificates.length,
    ticket: sections.ticketSize,
    tmd: sections.tmdSize,
    contents: contents.reduce((sum, { data }) => sum + data.size, 0),
    meta: meta.length,
  };
  const offsets = sectionOffsets(sizes);
  const contentsEnd = offsets.contents + sizes.contents;
  const present = presenceBits(contents.map(({ index }) => index));
  return {
    contents,
    contentsOffset: offsets.contents,
    head(hashes) {
      const { ticket, tmd } = sections.signed(hashes);
      return assembleSource(offsets.contents, [
        { offset: 0, data: bytesSource(CiaHeader.encode({ headerSize: CiaHeader.size, ...sizes, present })) },
        { offset: offsets.certificates, data: bytesSource(certificates) },
        { offset: offsets.ticket, data: bytesSource(ticket) },
        { offset: offsets.tmd, data: bytesSource(tmd) },
      ]);
    },
    tail: assembleSource(offsets.end - contentsEnd, [{ offset: offsets.meta - contentsEnd, data: bytesSource(meta) }]),
  };
}
