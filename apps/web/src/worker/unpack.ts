import { createSource, forEachChunk } from "@ctrkit/core";
import type { Unpack } from "@ctrkit/title";
import { newStorageFile } from "../staging.ts";

/** Keeps a zipped title in the browser's private storage. It fails at once where that is absent or full. */
export const unpackIntoStorage: Unpack = async (file, task) => {
  const { handle, remove } = await newStorageFile();
  const access = await handle.createSyncAccessHandle!();
  const close = (): void => {
    access.close();
    void remove();
  };
  try {
    access.truncate(file.size);
    await forEachChunk(file, (chunk, at) => void access.write(chunk, { at }), { ...task, stage: "Unpacking" });
  } catch (error) {
    close();
    throw error;
  }
  const read = (target: Uint8Array, at: number): Promise<void> => Promise.resolve(void access.read(target, { at }));
  return { data: createSource(file.size, read, file.name), close };
};
