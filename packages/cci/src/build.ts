import { alignUp, assembleSource, bytesSource, CtrkitError, readBytes, within, type Source } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { sha256 } from "@ctrkit/crypto";
import { formatTitleId, MEDIA_UNIT, openNcch, patchNcch, readExheader, splitTitleId, type Ncch } from "@ctrkit/ncch";
import { settleCard } from "./card.ts";
import { cciUnderHeader, changeCci } from "./change.ts";
import {
  CardInfoHeader,
  ERASED,
  FIRST_PARTITION_OFFSET,
  NCCH_HEADER_COPY,
  NcsdHeader,
  NO_WRITABLE_REGION,
  PARTITION_COUNT,
  signHeader,
} from "./header.ts";
import { encodeInitialData } from "./initial-data.ts";
import type { BuildCciOptions, CciParts } from "./parts.ts";

const UPDATE_INDEX = 7;
const CTR_PLATFORM = 1;
const CARD_KEY_SIZE = 16;

function checkIndexes(indexes: readonly number[]): void {
  const stray = indexes.find((index) => !Number.isInteger(index) || index < 0 || index >= PARTITION_COUNT);
  if (stray !== undefined)
    throw new CtrkitError("invalid-input", `A card has no partition ${stray}. Use indexes 0 to 7, or build a CIA.`);
  if (!indexes.includes(0))
    throw new CtrkitError("invalid-input", "A card needs its program at index 0. Add that content.");
}

/** Why a console would not start this content from a card, if that is so. */
export function cardMisfit({ kind, header }: Ncch): CtrkitError | undefined {
  const { category = "unknown" } = splitTitleId(header.titleId);
  if (kind === "cxi" && category === "Application") return undefined;
  const found = kind === "cfa" ? "is a data archive" : `has the category ${category}`;
  return new CtrkitError(
    "invalid-input",
    `Only an application fits a card, and title ${formatTitleId(header.titleId)} ${found}. Use a CIA for it.`,
  );
}

/** On a card, the top 16 bits of a partition's id tell the partitions apart. The update's are its version. */
function partitionId(titleId: bigint, index: number, { systemVersion }: CciParts): bigint {
  const top = index === UPDATE_INDEX && systemVersion ? systemVersion.version : index + 4;
  return (BigInt(top) << 48n) | BigInt.asUintN(48, titleId);
}

/** Builds a card image. Only headers are read now; the result reads the partitions when it is read. */
export async function buildCci(parts: CciParts, options: BuildCciOptions = {}): Promise<Source> {
  checkArgument(parts, "object", "parts");
  checkArgument(parts.contents, "list", "parts.contents");
  for (const { data } of parts.contents) checkArgument(data, "source", "parts.contents[].data");
  const sources = new Map(parts.contents.map(({ index, data }) => [index, data]));
  checkIndexes([...sources.keys()]);
  if (parts.original) return changeCci(parts.original, sources, parts.version, options);
  if (parts.header) return cciUnderHeader(parts.header, sources, options);
  if (options.cardKey && options.cardKey.length !== CARD_KEY_SIZE)
    throw new CtrkitError("invalid-input", `A card key takes 16 bytes, not ${options.cardKey.length}.`);
  const program = await openNcch(sources.get(0)!, options);
  const misfit = options.anyCategory ? undefined : cardMisfit(program);
  if (misfit) throw misfit;
  const { titleId } = program.header;

  const partitions = Array.from({ length: PARTITION_COUNT }, () => ({ offset: 0, size: 0 }));
  const partitionIds = partitions.map(() => 0n);
  const placed = [];
  let usedSize = FIRST_PARTITION_OFFSET;
  for (const [index, source] of [...sources].sort(([a], [b]) => a - b)) {
    const ncch = index === 0 ? program : await openNcch(source, { keys: options.keys });
    const ids =
      index === 0 || options.keepIds ? {} : { titleId: partitionId(titleId, index, parts), programId: titleId };
    const data = await within(source.name, () => patchNcch(ncch, ids, options));
    const size = alignUp(data.size, MEDIA_UNIT);
    partitions[index] = { offset: usedSize / MEDIA_UNIT, size: size / MEDIA_UNIT };
    partitionIds[index] = ids.titleId ?? ncch.header.titleId;
    placed.push({ offset: usedSize, data });
    usedSize += size;
  }

  const { card = {}, systemVersion } = parts;
  const { saveCrypto = "fw3", cryptoType = 0 } = card;
  const saveDataSize =
    parts.saveDataSize ?? (await within(program.source.name, () => readExheader(program)))?.saveDataSize ?? 0;
  const { capacity, mediaType, cardDevice, writableAddress } = settleCard(
    card,
    usedSize,
    saveDataSize,
    options.onWarning,
  );
  const ncchHeader = await readBytes(placed[0]!.data, NCCH_HEADER_COPY.offset, NCCH_HEADER_COPY.size);
  const derived = sha256(ncchHeader);
  const [cardKey, nonce] = options.cardKey
    ? [options.cardKey, new Uint8Array(12)]
    : [derived.subarray(0, 16), derived.subarray(16, 28)];

  const head = new Uint8Array(FIRST_PARTITION_OFFSET);
  NcsdHeader.patch(head, {
    mediaSize: capacity / MEDIA_UNIT,
    titleId,
    partitions,
    partitionIds,
    platform: CTR_PLATFORM,
    mediaType,
    backupWriteWaitTime: card.backupWriteWaitTime,
    fw6SaveCrypto: saveCrypto === "fw6",
    cardDevice: saveCrypto === "fw3" || saveCrypto === "fw6" ? cardDevice : 0,
    fw2CardDevice: saveCrypto === "fw2" ? cardDevice : 0,
  });
  signHeader(head);
  CardInfoHeader.patch(head, {
    writableAddress: writableAddress === undefined ? NO_WRITABLE_REGION : writableAddress / MEDIA_UNIT,
    cardType: card.cardType,
    cryptoType,
    usedSize: BigInt(usedSize),
    version: parts.version,
    cverTitleId: systemVersion?.titleId,
    cverVersion: systemVersion?.version,
    initialData: encodeInitialData(titleId, cardKey, nonce, cryptoType, options.keys),
    ncchHeader,
    cardKey,
  });
  return assembleSource(
    options.padded ? capacity : usedSize,
    [{ offset: 0, data: bytesSource(head) }, ...placed],
    ERASED,
  );
}
