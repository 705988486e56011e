import type { Folder, Picked } from "../protocol.ts";

/** A browser hands a folder's entries out a few at a time. */
async function entriesOf(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const entries: FileSystemEntry[] = [];
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (some.length === 0) return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
    entries.push(...some);
  }
}

async function readFolder(root: FileSystemDirectoryEntry): Promise<Folder> {
  const files: Folder["files"][number][] = [];
  const folders: string[] = [];
  const fileOf = (entry: FileSystemEntry): Promise<File> =>
    new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
  const walk = async (folder: FileSystemEntry, prefix: string): Promise<void> => {
    for (const entry of await entriesOf(folder as FileSystemDirectoryEntry)) {
      const path = `${prefix}/${entry.name}`;
      if (entry.isFile) files.push({ path, file: await fileOf(entry) });
      else {
        folders.push(path);
        await walk(entry, path);
      }
    }
  };
  try {
    await walk(root, "");
    return { name: root.name, files, folders };
  } catch {
    const error = `${root.name}: the browser could not read this folder. Drop it by itself, or choose it with a button.`;
    return { name: root.name, files: [], folders: [], error };
  }
}

/** The files that a folder's dialog gave. It leaves out empty folders. */
export function chosenFolder(files: readonly File[]): Folder {
  const [name = ""] = files[0]!.webkitRelativePath.split("/");
  const entries = files.map((file) => ({ path: file.webkitRelativePath.slice(name.length), file }));
  return { name, files: entries.sort((a, b) => (a.path < b.path ? -1 : 1)), folders: [] };
}

type Take = (pick: () => Promise<Picked[]> | Picked[], purpose: string | undefined) => void;

/**
 * Chromium lets a page from disk list a dropped folder only through a handle, which silently leaves out names such as
 * aux.bin. An input for folders gets every file, so during a drag one covers the window. It takes one folder at a time.
 */
function folderCatcher(take: Take): HTMLInputElement | undefined {
  if (location.protocol !== "file:" || !("getAsFileSystemHandle" in DataTransferItem.prototype)) return undefined;
  const input = document.createElement("input");
  Object.assign(input, { id: "folder-catcher", type: "file", webkitdirectory: true, hidden: true, tabIndex: -1 });
  input.addEventListener("change", () => {
    const files = [...input.files!];
    input.value = "";
    if (files.length > 0) take(() => [chosenFolder(files)], input.dataset.for || undefined);
  });
  return document.body.appendChild(input);
}

/**
 * Makes the whole window a place to drop files and folders. `pick` lists the folders, which may take a while. `purpose`
 * is the `data-purpose` of the box that they land on.
 */
export function onDrop(take: Take): void {
  const catcher = folderCatcher(take);
  // Moving from one element to the next enters the new one before it leaves the old.
  let depth = 0;
  let marked: HTMLElement | undefined;

  function drop(event: DragEvent, purpose: string | undefined): void {
    // The items are gone once this event is over.
    const dropped = [...event.dataTransfer!.items].flatMap<File | FileSystemDirectoryEntry>((item) => {
      const entry = item.webkitGetAsEntry();
      return entry?.isDirectory ? (entry as FileSystemDirectoryEntry) : (item.getAsFile() ?? []);
    });
    if (catcher && event.target === catcher && dropped.length === 1 && !(dropped[0] instanceof File)) {
      catcher.dataset.for = purpose ?? "";
      return;
    }
    event.preventDefault();
    take(() => Promise.all(dropped.map(async (item) => (item instanceof File ? item : readFolder(item)))), purpose);
  }

  for (const type of ["dragenter", "dragover", "dragleave", "drop"] as const) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      const under =
        event.target === catcher ? document.elementsFromPoint(event.clientX, event.clientY)[1] : event.target;
      const box = (under as Partial<Element> | undefined)?.closest?.<HTMLElement>("[data-purpose]") ?? document.body;
      if (type === "drop") drop(event, box.dataset.purpose);
      // The input takes a drop only if it has seen the drag come in.
      else if (type !== "dragenter" || event.target !== catcher) event.preventDefault();
      event.dataTransfer.dropEffect = "copy";
      depth = Math.max(0, { dragenter: depth + 1, dragover: depth, dragleave: depth - 1, drop: 0 }[type]);
      marked?.removeAttribute("data-dragging");
      marked = depth > 0 ? box : undefined;
      marked?.setAttribute("data-dragging", "");
      if (catcher && depth > 0) catcher.hidden = false;
      // It has to outlast the event in order to take the drop.
      else if (catcher) setTimeout(() => (catcher.hidden = depth === 0));
    });
  }
}
