// From what was picked to the libraries' sources and trees.

import { blobSource, createTree, CtrkitError, type FileTree, type Source, type TaskOptions } from "@ctrkit/core";
import { findTitles, type OpenHeld } from "@ctrkit/title";
import type { Folder, Item } from "../protocol.ts";
import { unpackIntoStorage } from "./unpack.ts";

/** Browsers and file managers number a second copy: `slot0x25KeyX (1).bin`. */
export function withoutNumber(name: string): string {
  return name.replace(/ ?\(\d+\)(?=\.[^/]*$)/, "");
}

/** As with `readFolder`, a folder that `filter` refuses is left out with all that it holds. */
export function treeOf(
  { name, files, folders }: Folder,
  filter: (path: string, name: string) => boolean = () => true,
): FileTree {
  const isKept = (path: string): boolean => {
    const slash = path.lastIndexOf("/");
    return path === "" || (filter(path, path.slice(slash + 1)) && isKept(path.slice(0, slash)));
  };
  const entries = files
    .filter(({ path }) => isKept(path))
    .map(({ path, file }) => ({ path, data: blobSource(file, (name + path).replace(/^\//, "")) }));
  return createTree({ files: entries, folders: folders.filter(isKept) }, name);
}

async function openHeld(name: string, files: Folder, options: TaskOptions): Promise<OpenHeld> {
  const { titles, leftOut } = await findTitles(treeOf(files), { with3dsx: true });
  const title = titles.find((found) => found.name === name);
  if (!title) {
    const gone = new CtrkitError("input-changed", `${name}: it changed or was removed. Open it again.`);
    throw leftOut.find(({ error }) => error)?.error ?? gone;
  }
  return title.open({ ...options, unpack: unpackIntoStorage }).catch((error: unknown) => {
    if (error instanceof CtrkitError) throw error;
    // Without storage, the library unpacks as it reads.
    return title.open(options);
  });
}

interface Shared {
  readonly key: string;
  readonly opening: Promise<OpenHeld>;
  readonly controller: AbortController;
  isOpen: boolean;
  users: number;
}

/** Unpacking a zipped title takes long, so the last one stays open for the next job. */
let last: Shared | undefined;

function share({ name }: Item, files: Folder, { onProgress }: TaskOptions): Shared {
  const key = JSON.stringify([name, files.files.map(({ file }) => [file.size, file.lastModified])]);
  if (last?.key === key) return last;
  const earlier = last;
  const controller = new AbortController();
  const opening = openHeld(name, files, { signal: controller.signal, onProgress });
  const shared: Shared = { key, opening, controller, isOpen: false, users: 0 };
  last = shared;
  opening.then(
    () => (shared.isOpen = true),
    () => last === shared && (last = undefined),
  );
  if (earlier) release(earlier);
  return shared;
}

function release(shared: Shared): void {
  if (shared.users > 0 || (shared === last && shared.isOpen)) return;
  if (shared === last) last = undefined;
  shared.controller.abort();
  shared.opening.then((source) => source.close()).catch(() => undefined);
}

/** Runs `work` on an item as one file, however it is held: zipped, in parts, or as a folder with a TMD. */
export async function withSource<T>(item: Item, task: TaskOptions, work: (source: Source) => Promise<T>): Promise<T> {
  const { name, from } = item;
  if (from instanceof File) return work(blobSource(from, name));
  const shared = share(item, from, task);
  const cancelled = new Promise<never>((_, reject) => {
    task.signal?.addEventListener("abort", () => reject(task.signal!.reason as Error));
  });
  shared.users++;
  try {
    return await work(await Promise.race([shared.opening, cancelled]));
  } finally {
    shared.users--;
    release(shared);
  }
}
