import {
  alignUp,
  assembleSource,
  CtrkitError,
  forEachChunk,
  formatSize,
  paddingSource,
  patchSource,
  readBytes,
  sliceSource,
  type Source,
  type TaskOptions,
} from "@ctrkit/core";
import { MEDIA_UNIT } from "@ctrkit/ncch";
import { MEDIA_SIZES } from "./card.ts";
import { ERASED, PRIVATE_HEADER } from "./header.ts";
import type { Cci } from "./open.ts";

/** A card image of another length: cut off, or filled up with what a blank card holds. */
export function resizeCci(image: Source, size: number): Source {
  if (size <= image.size) return sliceSource(image, 0, size);
  return { ...assembleSource(size, [{ offset: 0, data: image }], ERASED), name: image.name };
}

/** The length of a full dump. Throws if padding cannot give one. */
export function paddedSize({ capacity, usedSize, source }: Cci): number {
  if (usedSize > source.size) {
    const message = "Its system update is cut off, so padding cannot make a full dump of it. Dump the card again.";
    throw new CtrkitError("truncated", message);
  }
  if (capacity >= source.size && capacity <= MEDIA_SIZES["8GB"].size) return capacity;
  throw new CtrkitError(
    "malformed",
    `Its header says that the card holds ${formatSize(capacity)}, which cannot be, so it cannot be padded.`,
  );
}

/**
 * The shortest length that loses nothing: the end of the last partition, or of what follows it and is not blank, such as
 * a Card2's save. It reads all that follows the partitions.
 */
export async function trimmedSize({ source, usedSize }: Cci, options: TaskOptions = {}): Promise<number> {
  const start = Math.min(usedSize, source.size);
  let end = start;
  let onlyZeros = true;
  await forEachChunk(
    sliceSource(source, start, source.size - start),
    (chunk, offset) => {
      if (!isFilledWith(chunk, ERASED)) end = start + offset + lastWritten(chunk) + 1;
      onlyZeros &&= isFilledWith(chunk, 0);
    },
    { ...options, stage: "Reading the padding" },
  );
  return onlyZeros ? start : Math.min(alignUp(end, MEDIA_UNIT), source.size);
}

function lastWritten(data: Uint8Array): number {
  return data.findLastIndex((byte) => byte !== ERASED);
}

function isFilledWith(data: Uint8Array, byte: number): boolean {
  const words = new Int32Array(data.buffer, data.byteOffset, data.length >> 2);
  const word = (byte * 0x01010101) | 0;
  for (let i = 0; i < words.length; i++) if (words[i] !== word) return false;
  return data.subarray(words.byteLength).every((each) => each === byte);
}

/** A card image without the header that is unique to one cartridge, as GodMode9 dumps it. If it has none, it is `image`. */
export async function withoutPrivateHeader(image: Source): Promise<Source> {
  const { offset, size } = PRIVATE_HEADER;
  const stored = await readBytes(image, offset, size);
  if (isFilledWith(stored, ERASED) || isFilledWith(stored, 0)) return image;
  return patchSource(image, offset, paddingSource(size, ERASED));
}
