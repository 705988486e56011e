import { ascii, concatBytes, layout, u32be, u8 } from "@ctrkit/core";
import type { IconImage } from "./icon.ts";

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
const RGBA = 6;

const ChunkHeader = layout("PNG chunk", 8, { size: [0, u32be], type: [4, ascii(4)] });
const ChunkEnd = layout("PNG chunk", 4, { crc: [0, u32be] });
const ImageHeader = layout("PNG header", 13, {
  width: [0, u32be],
  height: [4, u32be],
  depth: [8, u8],
  colourType: [9, u8],
});

function crc32(data: Uint8Array): number {
  let crc = ~0;
  for (const byte of data) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

function chunk(type: string, body: Uint8Array): Uint8Array {
  const start = concatBytes([ChunkHeader.encode({ size: body.length, type }), body]);
  return concatBytes([start, ChunkEnd.encode({ crc: crc32(start.subarray(ChunkHeader.offsetOf("type"))) })]);
}

/** An icon's picture as a PNG file. */
export async function encodePng({ size, pixels }: IconImage): Promise<Uint8Array> {
  // Each row starts with its filter type, and 0 is none.
  const rows = Array.from({ length: size }, (_, y) =>
    Uint8Array.of(0, ...pixels.subarray(y * size * 4, (y + 1) * size * 4)),
  );
  const deflated = await new Response(
    new Blob(rows).stream().pipeThrough(new CompressionStream("deflate")),
  ).arrayBuffer();
  return concatBytes([
    SIGNATURE,
    chunk("IHDR", ImageHeader.encode({ width: size, height: size, depth: 8, colourType: RGBA })),
    chunk("IDAT", new Uint8Array(deflated)),
    chunk("IEND", new Uint8Array(0)),
  ]);
}
