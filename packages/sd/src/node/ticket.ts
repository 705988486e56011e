import { decodeTicket, encodeTicket, type ContentRecord, type Tmd } from "@ctrkit/cia";
import { bytesSource, readAll } from "@ctrkit/core";
import { fileSource, withStagedTree } from "@ctrkit/core/node";
import { ifSound } from "@ctrkit/core/utils";
import { formatTitleId } from "@ctrkit/ncch";
import { join } from "node:path";
import { namesIn } from "./disk.ts";
import { unusedBackupName } from "./put.ts";

const LARGEST_TICKET = 2 ** 18;

/** The contents at hand. Azahar asks a ticket for a content's position in the TMD, and a console for its index. */
export function rightsTo({ contents }: Tmd, isPresent: (record: ContentRecord) => boolean): number[] {
  return contents.flatMap((record, position) => (isPresent(record) ? [position, record.index] : []));
}

async function rightsIn(path: string): Promise<readonly number[]> {
  const ticket = await ifSound(async () => decodeTicket(await readAll(await fileSource(path), LARGEST_TICKET)));
  return ticket?.contentIndexes ?? [];
}

/**
 * Leaves the title with one ticket, which has these rights and those of its earlier ones, and runs `place` in the same
 * step. Azahar asks only one of a title's tickets, so an earlier one could make new DLC "not owned". Earlier ones may be
 * a person's own from the eShop, and stay under names that Azahar passes over.
 */
export async function withTicket<T>(
  nand: string,
  { titleId, version }: Tmd,
  rights: readonly number[],
  place: () => T,
): Promise<T> {
  const folder = join(nand, "dbs", "ticket.db");
  const id = formatTitleId(titleId).toUpperCase();
  const earlier = namesIn(folder).filter((name) => name.toUpperCase().startsWith(`${id}.`) && name.endsWith(".tik"));
  const granted = new Set<number>();
  for (const name of earlier) for (const index of await rightsIn(join(folder, name))) granted.add(index);
  if (earlier.length === 1 && rights.every((index) => granted.has(index))) return place();

  // The contents are in the clear, so it needs no title key. Its id only has to differ from those of other tickets.
  const ticket = encodeTicket({
    issuer: "Root-CA00000003-XS0000000c",
    titleId,
    version,
    ticketId: titleId,
    deviceId: 0,
    accountId: 0,
    commonKeyIndex: 0,
    encryptedTitleKey: new Uint8Array(16),
    contentIndexes: [...granted, ...rights],
  });
  const name = `${id}.${id}.tik`;
  return withStagedTree(folder, [{ path: name, data: bytesSource(ticket) }], { flush: true }, (staged, move) => {
    for (const old of earlier) if (old !== name) move(join(folder, old), unusedBackupName(join(folder, old)));
    move(join(staged, name), join(folder, name));
    return place();
  });
}
