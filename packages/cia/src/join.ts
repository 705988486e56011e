import { concatBytes, concatSource, CtrkitError, sliceSource, type Source } from "@ctrkit/core";
import { splitCertificates, testCertificates } from "./certificates.ts";
import { looksPlain } from "./open.ts";
import { AES_BLOCK, layOut, ticketIdOf } from "./plan.ts";
import { encodeTicket, splitTicket } from "./ticket.ts";
import { decodeTmd, splitTmd } from "./tmd.ts";

/** A CIA's chain has its links in this order. */
const CHAIN_ORDER = ["CA", "XS", "CP"];

/** A title as the CDN serves it, or as an emulator installs it. */
export interface LooseTitle {
  /** Certificates may follow it. */
  readonly tmd: Uint8Array;
  /** Certificates may follow it. Contents that are not under a title key need no ticket. */
  readonly ticket?: Uint8Array;
  /** The contents that are at hand, as they are stored, by their indexes. */
  readonly contents: ReadonlyMap<number, Source>;
}

/** The CIA that these files make, with each of them as it is. It needs no key, and reads and checks no content. */
export async function joinCia(title: LooseTitle): Promise<Source> {
  const { tmd, rest: afterTmd } = splitTmd(title.tmd);
  const { titleId, version, contents: records } = decodeTmd(tmd);
  const present = records.filter(({ index }) => title.contents.has(index));
  const contents = present.map(({ index, size }) => ({
    index,
    data: sliceSource(title.contents.get(index)!, 0, size, `Content ${index}`),
  }));
  for (const [i, { encrypted }] of title.ticket ? [] : present.entries()) {
    if (!encrypted || (await looksPlain(contents[i]!.data))) continue;
    const message =
      "Its contents are encrypted, and only its ticket has their key. Put your ticket for this title beside the TMD, as cetk.";
    throw new CtrkitError("missing-key", message, { fields: { key: "ticket", titleId } });
  }

  const { ticket, rest: afterTicket } = splitTicket(
    title.ticket ??
      encodeTicket({
        issuer: "Root-CA00000003-XS0000000c",
        titleId,
        version,
        ticketId: ticketIdOf(records.map(({ hash }) => hash)),
        deviceId: 0,
        accountId: 0,
        commonKeyIndex: 0,
        encryptedTitleKey: new Uint8Array(AES_BLOCK),
        contentIndexes: present.map(({ index }) => index),
      }),
  );
  const { head } = layOut(contents, {
    certificates: chainOf(afterTicket, afterTmd),
    meta: new Uint8Array(),
    ticketSize: ticket.length,
    tmdSize: tmd.length,
    signed: () => ({ ticket, tmd }),
  });
  return concatSource([head([]), ...contents.map(({ data }) => data)]);
}

/** No hash covers what follows a ticket or a TMD, and some tools leave it out or pad it. */
function chainOf(...tails: Uint8Array[]): Uint8Array {
  try {
    const links = tails.flatMap(splitCertificates);
    const chain = CHAIN_ORDER.flatMap((prefix) => links.find(({ name }) => name.startsWith(prefix))?.bytes ?? []);
    if (chain.length === CHAIN_ORDER.length) return concatBytes(chain);
  } catch (error) {
    if (!(error instanceof CtrkitError)) throw error;
  }
  return testCertificates();
}
