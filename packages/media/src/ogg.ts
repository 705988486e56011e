import { checkRange, concatBytes, CtrkitError, flag, layout, u32le, u64le, u8 } from "@ctrkit/core";

// prettier-ignore
const Page = layout("Ogg page", 27, {
  isLast:   [5, flag(2)],
  granule:  [6, u64le],
  stream:   [14, u32le],
  checksum: [22, u32le],
  segments: [26, u8],
});

/** The granule position of a page in which no packet ends. */
const NO_GRANULE = 2n ** 64n - 1n;
const FULL_SEGMENT = 255;
/** Hours of sound, and few enough to keep a list of. */
const MOST_PACKETS = 2 ** 20;

/** Not the CRC of PNG and zip: this one takes the top bit first. */
function checksumOf(page: Uint8Array): number {
  const field = Page.offsetOf("checksum");
  let crc = 0;
  for (let i = 0; i < page.length; i++) {
    if (i < field || i >= field + 4) crc ^= page[i]! << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ ((crc >> 31) & 0x04c11db7);
  }
  return crc >>> 0;
}

/**
 * The packets of the first stream that starts with `signature`, and its last granule position: for Vorbis, the number of
 * frames. Cover art or a skeleton may come before it.
 */
export function decodeOgg(file: Uint8Array, signature: string): { packets: Uint8Array[]; granule: number } {
  let stream: number | undefined;
  const packets: Uint8Array[] = [];
  let unfinished: Uint8Array[] = [];
  let granule = 0;
  // Some recorders never mark the last page.
  for (let start = 0, ended = false; start < file.length && !ended;) {
    const page = Page.decode(file, start);
    let at = start + Page.size + page.segments;
    const sizes = file.subarray(start + Page.size, at);
    const end = sizes.reduce((sum, size) => sum + size, at);
    checkRange({ size: file.length }, start, end - start, "The Ogg page");
    if (checksumOf(file.subarray(start, end)) !== page.checksum) {
      throw new CtrkitError(
        "damaged",
        "The Ogg file does not match its checksums. Get a fresh copy, or save it again.",
      );
    }
    start = end;
    if (String.fromCharCode(...file.subarray(at, at + signature.length)) === signature) stream ??= page.stream;
    if (page.stream !== stream) continue;
    for (const size of sizes) {
      if (size > 0) unfinished.push(file.subarray(at, (at += size)));
      if (size === FULL_SEGMENT || unfinished.length === 0) continue;
      packets.push(concatBytes(unfinished));
      unfinished = [];
    }
    if (packets.length > MOST_PACKETS)
      throw new CtrkitError("limit", "The sound is too long. Save a shorter part of it.");
    if (page.granule !== NO_GRANULE) granule = Number(page.granule);
    ended = page.isLast;
  }
  return { packets, granule };
}
