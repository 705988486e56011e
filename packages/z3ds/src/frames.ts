import { hex, within, type Source } from "@ctrkit/core";
import { countBelow, readAhead, type Stretch } from "@ctrkit/core/utils";
import { damagedFile, type SeekTable } from "./seek-table.ts";
import { runZstd } from "./zstd.ts";

/** Each thread would need memory for a frame that is larger, so the calling one unpacks them all. */
const LARGEST_SHARED_FRAME = 2 ** 20;

/** The bytes that the frames in `body` stand for. A read unpacks the frames that it touches, and a long one the next too. */
export function frameSource(body: Source, table: SeekTable, threads: number | undefined): Source {
  const { packedOffsets, plainOffsets, checksums } = table;
  const frameAt = (offset: number): number => countBelow(plainOffsets, offset + 1) - 1;
  const unitAt = (offset: number): Stretch => {
    const index = frameAt(offset);
    return { start: plainOffsets[index]!, end: plainOffsets[index + 1]! };
  };

  const load = async (target: Uint8Array, offset: number, room: Uint8Array): Promise<void> => {
    const first = frameAt(offset);
    const end = frameAt(offset + target.length - 1) + 1;
    const frames = Array.from({ length: end - first }, (_, i) => ({
      packed: packedOffsets[first + i + 1]! - packedOffsets[first + i]!,
      plain: plainOffsets[first + i + 1]! - plainOffsets[first + i]!,
      checksum: checksums?.[first + i],
    }));
    const size = packedOffsets[end]! - packedOffsets[first]!;
    const packed = size <= room.length ? room.subarray(0, size) : new Uint8Array(size);
    await body.read(packed, packedOffsets[first]!);
    const done = await runZstd(packed, target, { frames }, target.length > LARGEST_SHARED_FRAME ? 1 : threads);
    if (done.length === frames.length) return;
    const frame = first + done.length;
    const fields = { frame, offset: plainOffsets[frame]! };
    throw damagedFile(`Frame ${frame}, which holds the bytes from ${hex(fields.offset)}, cannot be unpacked.`, fields);
  };
  const { name } = body;
  return readAhead({ size: plainOffsets.at(-1)!, name }, unitAt, (...part) => within(name, () => load(...part)));
}
