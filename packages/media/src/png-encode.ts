import { concatBytes, type Bytes } from "@ctrkit/core";
import { checkPicture, type Picture } from "./picture.ts";
import { encodeChunk, ImageHeader, SIGNATURE } from "./png-chunks.ts";

const RGBA = 6;

/** A picture as a PNG file with 8 bits of red, green, blue and alpha. */
export async function encodePng(picture: Picture): Promise<Bytes> {
  checkPicture(picture);
  const { width, height, pixels } = picture;
  const stride = width * 4;
  // Each row starts with its filter type, and 0 is none.
  const rows = new Uint8Array((stride + 1) * height);
  for (let y = 0; y < height; y++) rows.set(pixels.subarray(y * stride, (y + 1) * stride), y * (stride + 1) + 1);
  const deflated = new Response(new Response(rows).body!.pipeThrough(new CompressionStream("deflate")));
  return concatBytes([
    SIGNATURE,
    encodeChunk("IHDR", ImageHeader.encode({ width, height, depth: 8, colourType: RGBA })),
    encodeChunk("IDAT", new Uint8Array(await deflated.arrayBuffer())),
    encodeChunk("IEND", new Uint8Array(0)),
  ]);
}
