import {
  alignUp,
  assembleSource,
  bytesSource,
  CtrkitError,
  equalBytes,
  formatSize,
  hasMagic,
  patchSource,
  readBytes,
  sliceSource,
  within,
  type Placement,
  type Source,
} from "@ctrkit/core";
import { MEDIA_UNIT, openNcch } from "@ctrkit/ncch";
import { MEDIA_SIZES } from "./card.ts";
import {
  CardInfoHeader,
  ERASED,
  FIRST_PARTITION_OFFSET,
  FIRST_UPDATE_INDEX,
  NCCH_HEADER_COPY,
  NcsdHeader,
  NO_WRITABLE_REGION,
  PRIVATE_HEADER,
  signHeader,
} from "./header.ts";
import { encodeInitialData } from "./initial-data.ts";
import { openCci, type Cci } from "./open.ts";
import type { BuildCciOptions } from "./parts.ts";

type Partitions = ReadonlyMap<number, Source>;

/** A card image that differs from `original` only where its partitions do, so that the bytes under no hash survive. */
export async function changeCci(
  original: Source,
  partitions: Partitions,
  version: number | undefined,
  options: BuildCciOptions,
): Promise<Source> {
  const cci = await openCci(original);
  const stored = await readBytes(original, 0, CardInfoHeader.size);
  const head = stored.slice();
  const sound = cci.parts.contents.filter(({ index }) => !cci.brokenUpdates?.has(index) || partitions.has(index));
  const fits =
    sound.length === partitions.size && sound.every(({ index, data }) => partitions.get(index)?.size === data.size);

  const body =
    fits && !(options.dropBroken && cci.brokenUpdates)
      ? overlayPartitions(original, cci, partitions)
      : movePartitions(original, cci, partitions, head);

  await followIds(head, cci, partitions, options);
  if (version !== cci.parts.version) CardInfoHeader.patch(head, { version });
  const headerChanged = !equalBytes(head.subarray(0, NcsdHeader.size), stored.subarray(0, NcsdHeader.size));
  if (headerChanged || !options.keepSignature) await followProgram(head, cci.content(0), partitions.get(0)!);
  if (headerChanged && !options.keepSignature) signHeader(head);
  return patchSource(body, 0, bytesSource(head));
}

/** Each partition where it was. A table may give one more room than it has, so the one that starts later wins. */
function overlayPartitions(original: Source, { offsets }: Cci, partitions: Partitions): Source {
  return [...partitions]
    .map(([index, data]) => ({ offset: offsets.get(index)!, data }))
    .sort((a, b) => a.offset - b.offset)
    .reduce((body, { offset, data }) => patchSource(body, offset, data), original);
}

/** Lays the partitions end to end from `start`, and writes their places into `head`. A Card2's save area makes way. */
function layOut(
  head: Uint8Array,
  start: number,
  partitions: Partitions,
): { placed: Placement[]; end: number; saveAddress: number; capacity: number } {
  const header = NcsdHeader.decode(head);
  const unit = MEDIA_UNIT * 2 ** header.unitShift;
  const table = header.partitions.map(() => ({ offset: 0, size: 0 }));
  const placed: Placement[] = [];
  let end = start;
  for (const [index, data] of [...partitions].sort(([a], [b]) => a - b)) {
    const offset = alignUp(end, unit);
    end = alignUp(offset + data.size, unit);
    table[index] = { offset: offset / unit, size: (end - offset) / unit };
    placed.push({ offset, data });
  }

  const { writableAddress } = CardInfoHeader.decode(head);
  const hasSave = header.mediaType === "Card2" && writableAddress !== NO_WRITABLE_REGION;
  const address = hasSave ? writableAddress * MEDIA_UNIT : undefined;
  const oldCapacity = header.mediaSize * MEDIA_UNIT;
  const saveAddress = Math.max(address ?? 0, end);
  const capacity = capacityFor(saveAddress + Math.max(0, oldCapacity - (address ?? oldCapacity)), oldCapacity);
  NcsdHeader.patch(head, {
    partitions: table,
    partitionIds: header.partitionIds.map((id, index) => (partitions.has(index) ? id : 0n)),
    mediaSize: capacity / MEDIA_UNIT,
  });
  CardInfoHeader.patch(head, { usedSize: BigInt(end), writableAddress: address && saveAddress / MEDIA_UNIT });
  return { placed, end, saveAddress, capacity };
}

/** A card image from the headers of another. What follows those is left blank, since it tells one cartridge from the next. */
export async function cciUnderHeader(
  header: Source,
  partitions: Partitions,
  { padded }: BuildCciOptions,
): Promise<Source> {
  const head = new Uint8Array(FIRST_PARTITION_OFFSET).fill(ERASED);
  const { partitionIds } = await within(header.name, async () => {
    const stored = await NcsdHeader.read(header);
    head.set(await readBytes(header, 0, PRIVATE_HEADER.offset, "The card's header"));
    return stored;
  });
  for (const [index, data] of partitions) {
    // A system update may be wiped, and the game runs without it.
    if (index >= FIRST_UPDATE_INDEX && partitionIds[index]) continue;
    const { titleId } = (await openNcch(data)).header;
    partitionIds[index] ||= titleId;
  }
  NcsdHeader.patch(head, { partitionIds });
  const ncchHeader = await readBytes(partitions.get(0)!, NCCH_HEADER_COPY.offset, NCCH_HEADER_COPY.size);
  CardInfoHeader.patch(head, { ncchHeader });
  const { placed, end, capacity } = layOut(head, head.length, partitions);
  return assembleSource(padded ? capacity : end, [{ offset: 0, data: bytesSource(head) }, ...placed], ERASED);
}

/** Gives the partitions new places, and keeps what comes before and after them. */
function movePartitions(original: Source, cci: Cci, partitions: Partitions, head: Uint8Array): Source {
  const starts = [...cci.offsets].filter(([index]) => !cci.brokenUpdates?.has(index)).map(([, offset]) => offset);
  const start = Math.max(head.length, Math.min(...starts));
  const { placed, end, saveAddress, capacity } = layOut(head, start, partitions);
  placed.unshift({ offset: 0, data: sliceSource(original, 0, start) });

  // A save moves out of the way. Whatever else follows the partitions stays where it is.
  const oldEnd = Math.max(end, cci.usedSize);
  if (cci.writableRegion) placed.push({ offset: saveAddress, data: cci.writableRegion });
  else if (oldEnd < original.size)
    placed.push({ offset: oldEnd, data: sliceSource(original, oldEnd, original.size - oldEnd) });
  const last = placed.at(-1)!;
  const size = Math.max(end, last.offset + last.data.size, original.size === cci.capacity ? capacity : 0);
  return assembleSource(size, placed, ERASED);
}

/** A card that outgrows its capacity takes the next one. */
function capacityFor(needed: number, current: number): number {
  const capacity = [current, ...Object.values(MEDIA_SIZES).map(({ size }) => size)].find((size) => size >= needed);
  if (capacity !== undefined) return capacity;
  throw new CtrkitError("invalid-input", `No card holds ${formatSize(needed)}: the largest is 8GB. Build a CIA.`);
}

/** The card repeats the ids of its partitions, so those that changed change there too. */
async function followIds(head: Uint8Array, cci: Cci, partitions: Partitions, { keys }: BuildCciOptions): Promise<void> {
  const idOf = async (ncch: Source): Promise<bigint> => (await openNcch(ncch)).header.titleId;
  const { partitionIds } = NcsdHeader.decode(head);
  for (const [index, data] of partitions) {
    const before = cci.offsets.has(index) ? cci.content(index) : undefined;
    if (data === before || cci.brokenUpdates?.has(index)) continue;
    const titleId = await idOf(data);
    if (before && titleId === (await idOf(before))) continue;
    partitionIds[index] = titleId;
    if (index > 0) continue;
    const { cardKey, cryptoType } = CardInfoHeader.decode(head);
    NcsdHeader.patch(head, { titleId });
    CardInfoHeader.patch(head, {
      initialData: encodeInitialData(titleId, cardKey, new Uint8Array(12), cryptoType, keys),
    });
  }
  NcsdHeader.patch(head, { partitionIds });
}

/** Brings the card's copy of the program's header up to date, if that header changed and the card has such a copy. */
async function followProgram(head: Uint8Array, before: Source, after: Source): Promise<void> {
  const read = (ncch: Source): Promise<Uint8Array> => readBytes(ncch, NCCH_HEADER_COPY.offset, NCCH_HEADER_COPY.size);
  const ncchHeader = await read(after);
  const hasCopy = await hasMagic(bytesSource(head), "NCCH", CardInfoHeader.offsetOf("ncchHeader"));
  if (hasCopy && !equalBytes(ncchHeader, await read(before))) CardInfoHeader.patch(head, { ncchHeader });
}
