import { CtrkitError, type Bytes } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** Red, green, blue and alpha for each pixel, row by row from the top, as `ImageData` has them. */
  readonly pixels: Bytes;
}

/** Enough for a phone's photo, and little enough to decode in seconds. */
const MOST_PIXELS = 25_000_000;

export function checkPixelCount(width: number, height: number): void {
  if (width < 1 || height < 1) throw new CtrkitError("malformed", "The picture has no pixels. Save it again.");
  if (width * height <= MOST_PIXELS) return;
  const message = `The picture has ${width} by ${height} pixels; the most is ${MOST_PIXELS / 1e6} million. Save a smaller copy.`;
  throw new CtrkitError("limit", message);
}

/** A transparent picture. A size from a file is safe to pass. */
export function blankPicture(width: number, height: number): Picture {
  checkPixelCount(width, height);
  return { width, height, pixels: new Uint8Array(width * height * 4) };
}

/** Throws unless a caller's picture has as many pixels as it says. */
export function checkPicture(picture: Picture): void {
  checkArgument(picture, "object", "picture");
  const { width, height, pixels } = picture;
  checkArgument(pixels, "bytes", "picture.pixels");
  if ([width, height].every((side) => Number.isInteger(side) && side > 0) && pixels.length === width * height * 4)
    return;
  const message = `A picture of ${width} by ${height} pixels, of 4 bytes each, cannot have ${pixels.length} bytes.`;
  throw new CtrkitError("invalid-input", message);
}
