// A download has to be whole before it starts, so it is first written into the browser's private storage.

import { CtrkitError, fileHandleSink, type Sink } from "@ctrkit/core";

const PREFIX = "ctrkit-download-";
/** A finished download up to this size moves to memory, so that no copy of it stays in the browser's storage. */
const LARGEST_SMALL_DOWNLOAD = 16 * 2 ** 20;
const RETRY_MS = 2000;

/** Keeps a browser from showing a download, or adding to its name. */
export const DOWNLOAD_TYPE = "application/octet-stream";

interface StagingOptions {
  /** Gets the finished file. */
  readonly onDone: (data: Blob) => unknown;
  /** Called while the storage is full of earlier downloads. It throws to stop the waiting. */
  readonly onWait?: () => void;
}

function storageFull(): CtrkitError {
  return new CtrkitError("io", "The browser has no room for this download. Is the disk full, or the window private?", {
    remedy: "choose-folder",
  });
}

/**
 * Removes the copies that are old enough, and counts those that stay. A page cannot learn when a download ends, so each
 * gets five minutes and the time to be copied at 10 MiB a second. One that is being written is locked, and stays.
 */
export async function removeOldDownloads(except: readonly string[] = []): Promise<number> {
  const storage = await navigator.storage.getDirectory();
  const names: string[] = [];
  for await (const name of storage.keys()) if (name.startsWith(PREFIX) && !except.includes(name)) names.push(name);
  const staying = await Promise.allSettled(
    names.map(async (name) => {
      const { size, lastModified } = await (await storage.getFileHandle(name)).getFile();
      const seconds = 5 * 60 + size / (10 * 2 ** 20);
      if (Date.now() < lastModified + seconds * 1000) return true;
      await storage.removeEntry(name);
      return false;
    }),
  );
  return staying.filter((result) => result.status === "fulfilled" && result.value).length;
}

/** The fastest way to write, which only a worker has. */
async function directSink(handle: FileSystemFileHandle, { onWait }: StagingOptions): Promise<Sink> {
  const access = await handle.createSyncAccessHandle!();
  const fits = (data: Uint8Array, at: number): boolean => {
    try {
      return access.write(data, { at }) === data.length;
    } catch (error) {
      if ((error as Error).name === "QuotaExceededError") return false;
      throw error;
    }
  };
  const close = (): Promise<void> => Promise.resolve(access.close());
  return {
    async write(data, offset) {
      // Firefox gives a site 10 GiB at most, which the earlier downloads of a batch can fill.
      for (let emptyLooks = 0; !fits(data, offset);) {
        const staying = await removeOldDownloads([handle.name]);
        if (fits(data, offset)) return;
        // A copy that another write or the page is removing is locked, and still takes its room. So one look is not enough.
        emptyLooks = staying === 0 ? emptyLooks + 1 : 0;
        if (emptyLooks === 2) throw storageFull();
        if (staying > 0) onWait?.();
        await new Promise((retry) => setTimeout(retry, RETRY_MS));
      }
    },
    commit: close,
    abort: close,
  };
}

/** Throws where there is no such storage, as in a page that Chromium has opened from disk. */
export async function newStorageFile(): Promise<{ handle: FileSystemFileHandle; remove: () => Promise<void> }> {
  const storage = await navigator.storage.getDirectory();
  const name = PREFIX + crypto.randomUUID();
  const handle = await storage.getFileHandle(name, { create: true });
  return { handle, remove: () => storage.removeEntry(name).catch(() => undefined) };
}

export async function stagedSink(options: StagingOptions): Promise<Sink> {
  const { handle, remove } = await newStorageFile();
  let sink: Sink;
  try {
    sink = handle.createSyncAccessHandle ? await directSink(handle, options) : await fileHandleSink(handle);
  } catch (error) {
    await remove();
    throw error;
  }
  return {
    write: (data, offset) => sink.write(data, offset),
    async commit() {
      await sink.commit();
      const file = await handle.getFile();
      const isSmall = file.size <= LARGEST_SMALL_DOWNLOAD;
      await options.onDone(new Blob([isSmall ? await file.arrayBuffer() : file], { type: DOWNLOAD_TYPE }));
      if (isSmall) await remove();
    },
    abort: () => sink.abort().finally(remove),
  };
}
