import { bytesSource, equalBytes, patchSource, sliceSource, type Source } from "@ctrkit/core";
import { decodeCertificates, signersOf } from "./certificates.ts";
import { isPresent } from "./header.ts";
import { encodeMeta } from "./meta.ts";
import { readSections, type Sections } from "./open.ts";
import type { CiaContent, CiaParts } from "./parts.ts";
import {
  layOut,
  listContents,
  recordsOf,
  storedTitleKey,
  ticketIdOf,
  type Plan,
  type PlanOptions,
  type SignedSections,
} from "./plan.ts";
import { signAgain } from "./signed.ts";
import { decodeTicket, IMPERSONAL, isPersonal, patchTicket } from "./ticket.ts";
import { decodeTmd, reviseTmd, TMD_SIGNED_SIZE, type ContentRecord } from "./tmd.ts";

/** A CIA that differs from `original` only where its parts do, so that the bytes that we do not understand survive. */
export async function planChange(original: Source, parts: CiaParts, options: PlanOptions): Promise<Plan> {
  const stored = await readSections(original);
  const records = decodeTmd(stored.tmd).contents;
  const sizes = new Map(records.map(({ index, size }) => [index, size]));
  const listed = listContents(parts, ({ index, data }) => !options.titleKey && sizes.get(index) === data.size);
  // Contents lie in the order of their records, which need not be that of their indexes.
  const places = new Map(records.map(({ index }, i) => [index, i]));
  const placeOf = ({ index }: { index: number }): number => places.get(index) ?? records.length + index;
  const inOrder = <T extends { index: number }>(list: readonly T[]): T[] =>
    list.toSorted((a, b) => placeOf(a) - placeOf(b));
  const contents = inOrder(listed.contents);

  const { certificates = stored.certificates } = parts;
  // A broken chain is not passed on.
  decodeCertificates(certificates);
  const signers = equalBytes(certificates, stored.certificates) ? undefined : signersOf(certificates);
  const meta = parts.meta ? encodeMeta(parts.meta) : stored.meta;
  const ticketOf = changeTicket(stored, parts, signers?.ticket, options);
  const sign = (before: Uint8Array, after: Uint8Array, signedSize?: number): Uint8Array =>
    options.keepSignature || equalBytes(before, after) ? after : signAgain(after, signedSize);

  const signed: SignedSections = (hashes) => {
    // GodMode9 leaves the records of absent contents alone, but Azahar refuses one that says "encrypted".
    const untouched = new Map(options.keepSignature ? listed.absent.map((record) => [record.index, record]) : []);
    const revised = recordsOf(contents, hashes, listed.absent, options.titleKey !== undefined);
    const { titleId, version, saveDataSize } = parts;
    const tmd = reviseTmd(stored.tmd, {
      issuer: signers?.tmd,
      titleId,
      version,
      saveDataSize,
      contents: inOrder(revised.map((record) => untouched.get(record.index) ?? record)),
    });
    return { ticket: sign(stored.ticket, ticketOf(hashes)), tmd: sign(stored.tmd, tmd, TMD_SIGNED_SIZE) };
  };

  const { ticket, tmd } = signed(contents.map(() => new Uint8Array(32)));
  const fits =
    Object.entries({ certificates, ticket, tmd, meta }).every(
      ([name, { length }]) => length === stored[name as "ticket"].length,
    ) &&
    haveSameSizes(
      contents,
      records.filter(({ index }) => isPresent(stored.present, index)),
    );
  return fits
    ? overlay(original, stored, contents, { certificates, meta, signed })
    : layOut(contents, { certificates, meta, signed, ticketSize: ticket.length, tmdSize: tmd.length });
}

function haveSameSizes(contents: readonly CiaContent[], records: readonly ContentRecord[]): boolean {
  return (
    contents.length === records.length &&
    contents.every(({ index, data }, i) => index === records[i]!.index && data.size === records[i]!.size)
  );
}

function changeTicket(
  stored: Sections,
  parts: CiaParts,
  issuer: string | undefined,
  options: PlanOptions,
): (hashes: readonly Uint8Array[]) => Uint8Array {
  const before = decodeTicket(stored.ticket);
  const tmd = decodeTmd(stored.tmd);
  const { titleId = tmd.titleId, commonKeyIndex = before.commonKeyIndex, deviceId, accountId } = parts;
  const known = new Set(tmd.contents.map(({ index }) => index));
  const added = parts.contents.map(({ index }) => index).filter((index) => !known.has(index));
  const clears = (options.impersonal ?? !options.keepSignature) && isPersonal(stored.ticket);
  const changed = patchTicket(clears ? patchTicket(stored.ticket, IMPERSONAL) : stored.ticket, {
    issuer,
    titleId,
    // A ticket has a version of its own, which follows only when the title gets another.
    version: parts.version === tmd.version ? undefined : parts.version,
    deviceId,
    accountId,
    commonKeyIndex,
    encryptedTitleKey: storedTitleKey(titleId, commonKeyIndex, options),
    contentIndexes: added.length > 0 ? [...before.contentIndexes, ...known, ...added] : undefined,
  });
  return (hashes) =>
    clears || titleId !== before.titleId ? patchTicket(changed, { ticketId: ticketIdOf(hashes) }) : changed;
}

/** Every section has its old size, so each goes where it was, and all between and after them stays. */
function overlay(
  original: Source,
  { placements }: Sections,
  contents: readonly CiaContent[],
  { certificates, meta, signed }: { certificates: Uint8Array; meta: Uint8Array; signed: SignedSections },
): Plan {
  const put = (source: Source, sections: Partial<Record<keyof typeof placements, Uint8Array>>): Source =>
    Object.entries(sections).reduce(
      (patched, [name, data]) => patchSource(patched, placements[name as "ticket"].offset, bytesSource(data)),
      source,
    );
  const contentsOffset = placements.contents.offset;
  const contentsEnd = contents.reduce((end, { data }) => end + data.size, contentsOffset);
  return {
    contents,
    contentsOffset,
    head: (hashes) => put(sliceSource(original, 0, contentsOffset), { certificates, ...signed(hashes) }),
    tail: sliceSource(put(original, { meta }), contentsEnd, original.size - contentsEnd),
  };
}
