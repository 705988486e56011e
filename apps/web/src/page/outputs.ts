// Where outputs go: into a folder that the person chose, or to their downloads. The save dialog is never used, since it
// empties the chosen file at once, even if that is the input.

import { bytesSink, CtrkitError, fileHandleSink, formatSize, type Sink } from "@ctrkit/core";
import { signal } from "@preact/signals";
import type { PageSide } from "../protocol.ts";
import { DOWNLOAD_TYPE, stagedSink } from "../staging.ts";
import { freeName } from "./names.ts";

/** The most that is held in memory when the browser offers no disk. Above it, a folder is asked for where that can be. */
const LARGEST_IN_MEMORY = 256 * 2 ** 20;
/** Long enough for a browser that asks before it downloads. */
const DOWNLOAD_LINK_LIFE_MS = 5 * 60_000;

/** The chosen folder, and the names in it in lower case. */
export const folder = signal<{ handle: FileSystemDirectoryHandle; taken: ReadonlySet<string> }>();

/** A frame or a policy may forbid the dialog, which shows only on trying. */
export const canChooseFolder = signal(window.showDirectoryPicker !== undefined);

async function readFolder(handle: FileSystemDirectoryHandle): Promise<ReadonlySet<string>> {
  const taken = new Set<string>();
  for await (const name of handle.keys()) taken.add(name.toLowerCase());
  folder.value = { handle, taken };
  return taken;
}

/** Closing the dialog throws an `AbortError`, as cancelling a job does. */
export async function chooseFolder(): Promise<void> {
  try {
    await readFolder(await window.showDirectoryPicker!({ id: "outputs", mode: "readwrite" }));
  } catch (error) {
    if ((error as Error).name === "AbortError") throw error;
    canChooseFolder.value = false;
  }
}

/** A large download is written twice, and a browser asks before it takes several. */
export function needsFolder(sizes: readonly number[]): boolean {
  return !folder.value && canChooseFolder.value && (sizes.length > 1 || sizes[0]! > LARGEST_IN_MEMORY);
}

/** Makes ready for outputs of about these sizes, and tells whether they go into the folder. */
export async function prepareOutputs(sizes: readonly number[]): Promise<boolean> {
  // A dialog may open only just after a click.
  if (needsFolder(sizes) && navigator.userActivation.isActive) await chooseFolder();
  if (folder.value) return true;
  const { quota = Infinity, usage = 0 } = (await navigator.storage?.estimate?.().catch(() => undefined)) ?? {};
  // That lifts Firefox's limit. The job does not wait for the person's answer.
  if (usage + sizes.reduce((sum, size) => sum + size, 0) > quota) void navigator.storage.persist();
  return false;
}

/** Each starts from a frame of its own: in WebKit, a download cancels an earlier one of its frame that has yet to begin. */
function download(data: Blob, name: string): void {
  const frame = document.body.appendChild(Object.assign(document.createElement("iframe"), { hidden: true }));
  const link = frame.contentDocument!.createElement("a");
  link.href = URL.createObjectURL(data);
  link.download = name;
  link.click();
  setTimeout(() => {
    URL.revokeObjectURL(link.href);
    frame.remove();
  }, DOWNLOAD_LINK_LIFE_MS);
}

function memorySink(onDone: (data: Blob) => void): Sink {
  const sink = bytesSink();
  const message = `This window gives the page no disk, so it can download ${formatSize(LARGEST_IN_MEMORY)} at most.`;
  return {
    async write(data, offset) {
      if (offset + data.length > LARGEST_IN_MEMORY)
        throw new CtrkitError("limit", message, { remedy: "choose-folder" });
      await sink.write(data, offset);
    },
    commit: () => sink.commit().then(() => onDone(new Blob([sink.bytes], { type: DOWNLOAD_TYPE }))),
    abort: () => sink.abort(),
  };
}

async function downloadSink(name: string): Promise<Sink> {
  const onDone = (data: Blob): void => download(data, name);
  return { ...(await stagedSink({ onDone }).catch(() => memorySink(onDone))), name };
}

/** A new file under a name that is free. The folder may hold the inputs. */
async function folderSink(handle: FileSystemDirectoryHandle, wanted: string): Promise<Sink> {
  try {
    const name = freeName(wanted, await readFolder(handle));
    const file = await handle.getFileHandle(name, { create: true });
    // A file system may take two spellings for one name.
    if ((await file.getFile()).size > 0) throw new Error("a file of that name is there already");
    const remove = (): Promise<void> => handle.removeEntry(name).catch(() => undefined);
    const sink = await fileHandleSink(file);
    return {
      name,
      write: (data, offset) => sink.write(data, offset),
      commit: () => sink.commit().then(() => void readFolder(handle)),
      abort: () => sink.abort().finally(remove),
    };
  } catch (cause) {
    const message = `${wanted} cannot be made in the folder ${handle.name} (${(cause as Error).message}).`;
    throw new CtrkitError("io", message, { cause, remedy: "choose-folder" });
  }
}

const open = new Map<number, Sink>();
let lastFile = 0;

/** The worker writes through these. */
export const outputs: Pick<PageSide, "download" | "create" | "write" | "finish"> = {
  download,
  async create({ name, inFolder }) {
    const sink = await (inFolder ? folderSink(folder.value!.handle, name) : downloadSink(name));
    open.set(++lastFile, sink);
    return { file: lastFile, name: sink.name! };
  },
  async write(file, buffer, size, offset) {
    await open.get(file)!.write(new Uint8Array(buffer, 0, size), offset);
    return buffer;
  },
  async finish(file, how) {
    await open.get(file)?.[how]();
    open.delete(file);
  },
};
