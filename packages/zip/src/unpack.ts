import { backend } from "#backend";
import { bytesSource, readBytes, sliceSource, type Source } from "@ctrkit/core";
import { blocksOf, READ_SIZE, type Chunks } from "./backend.ts";
import { damagedZip, type Member } from "./directory.ts";
import { LOCAL_MAGIC, LocalHeader, STORED } from "./records.ts";

/** Room for a local header's name and extra fields, so that one read mostly gets a small member whole. */
const USUAL_EXTRAS = 512;

/** A member's bytes as they lie in the zip. */
export async function packedData(zip: Source, { offset, packedSize }: Member): Promise<Source> {
  const wanted = LocalHeader.size + (packedSize <= READ_SIZE ? USUAL_EXTRAS + packedSize : 0);
  const head = await readBytes(zip, offset, Math.min(wanted, zip.size - offset));
  if (String.fromCharCode(...head.subarray(0, LOCAL_MAGIC.length)) !== LOCAL_MAGIC) {
    throw damagedZip("The file is not where the directory says.");
  }
  const { nameSize, extraSize } = LocalHeader.decode(head);
  const start = LocalHeader.size + nameSize + extraSize;
  return start + packedSize <= head.length
    ? bytesSource(head.subarray(start, start + packedSize))
    : sliceSource(zip, offset + start, packedSize, "The packed file");
}

/** A member from its start. The chunks end only once its size and its CRC are found right. */
export async function* checkedChunks(
  zip: Source,
  member: Member,
  inflate: (packed: Source, size: number) => Chunks = backend.inflate,
): AsyncGenerator<Uint8Array, void> {
  const packed = await packedData(zip, member);
  let size = 0;
  let crc = 0;
  for await (const chunk of member.method === STORED ? blocksOf(packed) : inflate(packed, member.size)) {
    if (!chunk) throw damagedZip("The file cannot be unpacked.");
    size += chunk.length;
    if (size > member.size) throw damagedZip("The file is longer than the directory says.");
    crc = backend.crc32(chunk, crc);
    yield chunk;
  }
  if (size < member.size) throw damagedZip("The file is shorter than the directory says.");
  if (crc !== member.crc) throw damagedZip("The file does not match its CRC checksum.");
}
