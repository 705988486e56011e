import { assembleSource, createSource, CtrkitError, forEachChunk, type Placement } from "@ctrkit/core";
import { scratchFile, type ScratchFile } from "@ctrkit/core/node";
import { checkInPlace, type Unpack } from "../held/unpack.ts";

const PADDING = 0xff;

/** A title is read in several passes and in any order, so it is unpacked only once, if the disk has room for that. */
export const unpackToDisk: Unpack = async (file, options) => {
  let scratch: ScratchFile | undefined;
  try {
    const { read, write, close } = (scratch = scratchFile());
    const kept: Placement[] = [];
    let end = 0;
    const keep = (chunk: Uint8Array, offset: number): void => {
      if (isPadding(chunk)) return;
      const start = end;
      write(chunk, start);
      end += chunk.length;
      kept.push({ offset, data: createSource(chunk.length, (target, at) => read(target, start + at)) });
    };
    await forEachChunk(file, keep, { ...options, stage: "Unpacking", held: 1 });
    return { data: { ...assembleSource(file.size, kept, PADDING), name: file.name }, close };
  } catch (error) {
    scratch?.close();
    if (error instanceof CtrkitError && (error.code === "io" || !scratch)) return checkInPlace(file, options);
    throw error;
  }
};

/** Up to half of a card is padding, which needs no room. */
function isPadding(chunk: Uint8Array): boolean {
  return chunk[0] === PADDING && Buffer.compare(chunk.subarray(1), chunk.subarray(0, -1)) === 0;
}
