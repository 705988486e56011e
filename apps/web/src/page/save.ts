import { formatSize } from "@ctrkit/core";
import type { Destination, Output } from "../protocol.ts";
import { notice } from "./status.ts";

/** Long enough for a browser that asks before it downloads. */
const DOWNLOAD_LINK_LIFE_MS = 5 * 60_000;

/** Closing the dialog throws an `AbortError`, as cancelling a job does. */
async function chooseFile(suggestedName: string): Promise<FileSystemFileHandle | undefined> {
  try {
    return await window.showSaveFilePicker?.({ suggestedName });
  } catch (error) {
    if ((error as Error).name === "AbortError") throw error;
    // A frame or a policy forbids the dialog. A download still works.
    return undefined;
  }
}

function download(data: Blob, name: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(data);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_LINK_LIFE_MS);
}

/** Has `write` make a file, through a save dialog or else as a download, and gives the notices that say so. */
export async function save(name: string, write: (destination: Destination) => Promise<Output>): Promise<HTMLElement[]> {
  const handle = await chooseFile(name);
  const output = await write({ handle });
  if (output.download) download(output.download, name);
  const size = formatSize(output.size);
  return [
    notice("good", handle ? `Saved ${handle.name} (${size}).` : `Sent ${name} (${size}) to your downloads.`),
    ...output.warnings.map((warning) => notice("warning", warning)),
  ];
}
