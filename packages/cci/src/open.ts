import { checkComplete, CtrkitError, sliceSource, within, type Source, type ValuesOf } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { MEDIA_UNIT, openNcch } from "@ctrkit/ncch";
import { MEDIA_SIZE_NAMES, MEDIA_SIZES, type Card } from "./card.ts";
import { CardInfoHeader, FIRST_UPDATE_INDEX, NcsdHeader, NO_WRITABLE_REGION } from "./header.ts";
import type { CciContent, CciParts } from "./parts.ts";

/** Some tools leave the card info erased. */
const NO_TITLE = [0n, 2n ** 64n - 1n];
const NO_VERSION = [0, 0xffff];

/** An opened card image. It may be trimmed or padded. */
export interface Cci {
  readonly source: Source;
  readonly titleId: bigint;
  /** The size of the card, and so of a full dump. */
  readonly capacity: number;
  /** Where the last partition ends, by the card's table. */
  readonly usedSize: number;
  /** The card's copy of its program's NCCH header, without the signature. Decrypting leaves its flags as they were. */
  readonly headerCopy: Uint8Array;
  /** Where each partition starts in the file, by its index. */
  readonly offsets: ReadonlyMap<number, number>;
  /** The id that the card lists for each of its eight partitions. */
  readonly partitionIds: readonly bigint[];
  /** All that `buildCci` needs to make it again. */
  readonly parts: CciParts & { readonly card: Card };
  /** Why an update partition cannot be read, by its index: dumps often have it wiped or cut off. The game does not need it. */
  readonly brokenUpdates?: ReadonlyMap<number, CtrkitError>;
  /** A Card2's writable region, up to the end of the file, if the file reaches it. The save lies at its start. */
  readonly writableRegion?: Source;
  /** One partition, as it is stored. Throws `not-found` if there is none at that index. */
  content(index: number): Source;
}

/** A field whose value has no name is left out. */
function known<Name extends string>(value: Name | number): Name | undefined {
  return typeof value === "string" ? value : undefined;
}

function cardOf(header: ValuesOf<typeof NcsdHeader>, info: ValuesOf<typeof CardInfoHeader>): Card {
  const { mediaType, cardDevice, fw2CardDevice, fw6SaveCrypto, backupWriteWaitTime } = header;
  return {
    mediaSize: MEDIA_SIZE_NAMES.find((name) => MEDIA_SIZES[name].size === header.mediaSize * MEDIA_UNIT),
    mediaType: known(mediaType),
    cardDevice: known(cardDevice || fw2CardDevice),
    writableAddress: info.writableAddress === NO_WRITABLE_REGION ? undefined : info.writableAddress * MEDIA_UNIT,
    cardType: known(info.cardType),
    cryptoType: info.cryptoType,
    backupWriteWaitTime,
    saveCrypto: fw6SaveCrypto ? "fw6" : cardDevice ? "fw3" : fw2CardDevice ? "fw2" : "fw1",
  };
}

function brokenUpdate(index: number, fault: "cut off" | "wiped or damaged"): CtrkitError {
  const code = fault === "cut off" ? "truncated" : "malformed";
  const message = `The system update in partition ${index} is ${fault}. The game does not need it.`;
  return new CtrkitError(code, message, { fields: { index } });
}

/** The size that an NCCH gives itself, unless it does not open. */
async function ncchSize(partition: Source): Promise<number | undefined> {
  try {
    return (await openNcch(partition)).source.size;
  } catch (error) {
    if (error instanceof CtrkitError && (error.code === "malformed" || error.code === "truncated")) return undefined;
    throw error;
  }
}

/** Opens a card image (.3ds or .cci). Only its headers are read. */
export async function openCci(source: Source): Promise<Cci> {
  checkArgument(source, "source", "source");
  return within(source.name, async () => {
    const header = await NcsdHeader.read(source);
    if (header.fileSystems !== 0n)
      throw new CtrkitError(
        "unsupported",
        "This is a backup of a console's NAND, not a card image. GodMode9 opens those.",
      );
    const unit = MEDIA_UNIT * 2 ** header.unitShift;
    const ends = header.partitions.map(({ offset, size }) => (size > 0 ? (offset + size) * unit : 0));
    const usedSize = Math.max(...ends);
    if (Math.max(...ends.slice(0, FIRST_UPDATE_INDEX)) > source.size) checkComplete(source, usedSize);
    const info = await CardInfoHeader.read(source);
    const contents: CciContent[] = [];
    const brokenUpdates = new Map<number, CtrkitError>();
    // What the table claims for an update does not count, since a wrong entry would hide a Card2's save.
    let end = 0;
    for (const [index, { offset, size }] of header.partitions.entries()) {
      if (size === 0) continue;
      const isUpdate = index >= FIRST_UPDATE_INDEX;
      if (isUpdate && (offset + size) * unit > source.size) {
        brokenUpdates.set(index, brokenUpdate(index, "cut off"));
        continue;
      }
      const data = sliceSource(source, offset * unit, size * unit, `Partition ${index}`);
      const used = isUpdate ? await ncchSize(data) : data.size;
      if (used === undefined) brokenUpdates.set(index, brokenUpdate(index, "wiped or damaged"));
      else end = Math.max(end, offset * unit + used);
      contents.push({ index, data });
    }
    if (contents[0]?.index !== 0)
      throw new CtrkitError("malformed", "The card image has no partition 0. Its header is damaged.");
    const systemVersion = NO_TITLE.includes(info.cverTitleId)
      ? undefined
      : { titleId: info.cverTitleId, version: info.cverVersion };
    const card = cardOf(header, info);
    const writable = card.mediaType === "Card2" ? info.writableAddress * MEDIA_UNIT : 0;
    return {
      source,
      titleId: header.titleId,
      capacity: header.mediaSize * MEDIA_UNIT,
      usedSize,
      headerCopy: info.ncchHeader,
      partitionIds: header.partitionIds,
      offsets: new Map(contents.map(({ index }) => [index, header.partitions[index]!.offset * unit])),
      parts: { contents, card, systemVersion, version: NO_VERSION.includes(info.version) ? undefined : info.version },
      brokenUpdates: brokenUpdates.size > 0 ? brokenUpdates : undefined,
      writableRegion:
        writable >= end && writable < source.size ? sliceSource(source, writable, source.size - writable) : undefined,
      content(index) {
        const content = contents.find((candidate) => candidate.index === index);
        if (content) return content.data;
        throw new CtrkitError("not-found", `${source.name ?? "The card image"}: it has no partition ${index}.`);
      },
    };
  });
}
