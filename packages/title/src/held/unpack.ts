import { forEachChunk, type Source, type TaskOptions } from "@ctrkit/core";

/**
 * Reads a zipped file once from start to end, which checks its CRC, and gives the same bytes for reading in any order.
 * `close` frees the room that they take.
 */
export type Unpack = (file: Source, options: TaskOptions) => Promise<{ data: Source; close(): void }>;

/** With nowhere to keep the bytes, the zip reader unpacks them again for each pass. */
export const checkInPlace: Unpack = async (file, options) => {
  await forEachChunk(file, () => undefined, { ...options, stage: "Unpacking" });
  return { data: file, close: () => undefined };
};
