import { ascii, concatBytes, CtrkitError, equalBytes, layout, u32be, u8, viewOf } from "@ctrkit/core";
import { crc32 } from "@ctrkit/core/utils";

export const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
const PIXEL_CHUNKS = ["IHDR", "PLTE", "tRNS", "IDAT"];
const MOST_CHUNKS = 2 ** 18;

// prettier-ignore
export const ImageHeader = layout("PNG header", 13, {
  width:      [0, u32be],
  height:     [4, u32be],
  depth:      [8, u8],
  colourType: [9, u8],
});

const ChunkHeader = layout("PNG chunk", 8, { size: [0, u32be], type: [4, ascii(4)] });
const ChunkEnd = layout("PNG chunk", 4, { crc: [0, u32be] });

export function damagedPng(what: string): CtrkitError {
  return new CtrkitError("malformed", `The PNG is damaged: ${what}. Save it again.`);
}

export function encodeChunk(type: string, body: Uint8Array): Uint8Array {
  const start = concatBytes([ChunkHeader.encode({ size: body.length, type }), body]);
  return concatBytes([start, ChunkEnd.encode({ crc: crc32(start.subarray(ChunkHeader.offsetOf("type"))) })]);
}

/**
 * The body of a file's header, and the whole chunks that decide its pixels. The decoder tests no checksum, and would
 * unpack the profiles and texts of the other chunks without a limit.
 */
export function pixelChunks(file: Uint8Array): { header: Uint8Array; chunks: Uint8Array[] } {
  if (!equalBytes(file.subarray(0, SIGNATURE.length), SIGNATURE)) throw damagedPng("it was copied as text");
  const chunks: Uint8Array[] = [];
  let header: Uint8Array | undefined;
  for (let at = SIGNATURE.length; at + ChunkHeader.size <= file.length;) {
    const { size, type } = ChunkHeader.decode(file, at);
    if (type === "CgBI")
      throw new CtrkitError("unsupported", "This is Apple's variant of PNG. Save it as a standard one.");
    const end = at + ChunkHeader.size + size;
    if (type === "IEND" && header) return { header, chunks: [...chunks, encodeChunk(type, new Uint8Array(0))] };
    if (end + ChunkEnd.size > file.length) break;
    if ((type === "IHDR") !== (header === undefined)) throw damagedPng("it does not have one header, at its start");
    header ??= file.subarray(end - size, end);
    if (PIXEL_CHUNKS.includes(type)) {
      if (crc32(file.subarray(at + ChunkHeader.offsetOf("type"), end)) !== viewOf(file).getUint32(end))
        throw damagedPng(`its ${type} chunk does not match its checksum`);
      if (chunks.push(file.subarray(at, end + ChunkEnd.size)) > MOST_CHUNKS)
        throw damagedPng(`it has more than ${MOST_CHUNKS} chunks`);
    }
    at = end + ChunkEnd.size;
  }
  throw new CtrkitError("truncated", "The PNG is cut short. Get a fresh copy, or save it again.");
}
