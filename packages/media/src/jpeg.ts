import { CtrkitError, layout, u16be, u8, viewOf } from "@ctrkit/core";
import { blankPicture, checkPixelCount, type Picture } from "./picture.ts";

// prettier-ignore
const Frame = layout("JPEG frame", 6, {
  height:     [1, u16be],
  width:      [3, u16be],
  components: [5, u8],
});

const MARKER = { firstFrame: 0xc0, lastFrame: 0xc2, scan: 0xda, jfif: 0xe0, adobe: 0xee };
const ADOBE_TRANSFORM = 11;
/** Each block of 8 by 8 takes at least one bit. */
const MOST_PIXELS_PER_BYTE = 64 * 8;
/** What jpeg-js counts for a pixel of four components, with room to spare. */
const MEMORY_PER_PIXEL = 32;
const ORIENTATION_TAG = 0x112;
const EXIF_ENTRY_SIZE = 12;

/** The Exif orientation, from 1 (upright) to 8. */
function orientationOf(exif: Uint8Array): number {
  // jpeg-js leaves one byte of padding before the TIFF header.
  const tiff = viewOf(exif.subarray(1));
  if (tiff.byteLength < 8) return 1;
  const little = tiff.getUint8(0) === "I".charCodeAt(0);
  const first = tiff.getUint32(4, little) + 2;
  if (first > tiff.byteLength) return 1;
  const end = Math.min(tiff.byteLength, first + tiff.getUint16(first - 2, little) * EXIF_ENTRY_SIZE);
  for (let at = first; at + EXIF_ENTRY_SIZE <= end; at += EXIF_ENTRY_SIZE) {
    if (tiff.getUint16(at, little) === ORIENTATION_TAG) return tiff.getUint16(at + 8, little);
  }
  return 1;
}

/** A camera stores its pixels as the sensor saw them, and notes how it was held. */
function upright({ width, height, pixels }: Picture, orientation: number): Picture {
  const swapped = [5, 6, 7, 8].includes(orientation);
  const fromRight = [2, 3, 7, 8].includes(orientation);
  const fromBottom = [3, 4, 6, 7].includes(orientation);
  const result = swapped ? blankPicture(height, width) : blankPicture(width, height);
  const from = viewOf(pixels);
  const to = viewOf(result.pixels);
  for (let y = 0; y < height; y++) {
    const row = fromBottom ? height - 1 - y : y;
    for (let x = 0; x < width; x++) {
      const column = fromRight ? width - 1 - x : x;
      to.setUint32(4 * (swapped ? x * height + y : y * width + x), from.getUint32(4 * (row * width + column)));
    }
  }
  return result;
}

function damaged(cause?: unknown): CtrkitError {
  const message = "The JPEG is damaged, cut short or of a rare kind. Save it again, or as a PNG.";
  return new CtrkitError("malformed", message, { cause });
}

/** The segments before the first scan by their markers, and how many bytes follow them. */
function readHeaders(file: Uint8Array): { segments: Map<number, Uint8Array>; rest: number } {
  const segments = new Map<number, Uint8Array>();
  for (let at = 2; at + 4 <= file.length;) {
    const marker = file[at + 1]!;
    if (file[at] !== 0xff || marker === 0xff || marker === 0) at++;
    else if (marker === MARKER.scan) return { segments, rest: file.length - at };
    else segments.set(marker, file.subarray(at + 4, (at += 2 + viewOf(file).getUint16(at + 2))));
  }
  throw damaged();
}

/** @jsquash/jpeg would take less memory, but it refuses CMYK and rounds otherwise, which would change built icons. */
export async function decodeJpeg(file: Uint8Array): Promise<Picture> {
  const { segments, rest } = readHeaders(file);
  const frame = [...segments].find(([marker]) => marker >= MARKER.firstFrame && marker <= MARKER.lastFrame);
  if (!frame) throw damaged();
  const { width, height, components } = Frame.decode(frame[1]);
  checkPixelCount(width, height);
  if (width * height > rest * MOST_PIXELS_PER_BYTE) throw damaged();
  const isRgb = components === 3 && !segments.has(MARKER.jfif) && segments.get(MARKER.adobe)?.[ADOBE_TRANSFORM] === 0;
  // This bounds a second frame too. Sides are padded to whole blocks.
  const maxMemoryUsageInMB = 1 + ((width + 32) * (height + 32) * MEMORY_PER_PIXEL) / 2 ** 20;

  const { decode } = await import("./jpeg.lazy.ts");
  let image: { width: number; height: number; data: Uint8Array; exifBuffer?: Uint8Array };
  try {
    image = decode(file, { useTArray: true, maxMemoryUsageInMB, ...(isRgb && { colorTransform: false }) });
  } catch (cause) {
    throw damaged(cause);
  }
  return upright({ ...image, pixels: image.data }, image.exifBuffer ? orientationOf(image.exifBuffer) : 1);
}
