import type { Source } from "@ctrkit/core";
import { foldName, splitPath, type DriveEntry } from "@ctrkit/script-host";
import { fail } from "../machine/failure.ts";
import type { Volume } from "../machine/volume.ts";

/** A file, or a folder that is read when it is first needed: it may lack a key that the script has no use for. */
export type TreeEntry = readonly [name: string, contents: Source | TreeFolder];
export type TreeFolder = () => TreeEntry[] | Promise<TreeEntry[]>;

function describe([name, contents]: TreeEntry): DriveEntry {
  return typeof contents === "function"
    ? { name, kind: "folder", size: 0 }
    : { name, kind: "file", size: contents.size };
}

export function treeVolume(top: TreeEntry[]): Volume {
  const root = (): TreeEntry[] => top;
  const opened = new Map<TreeFolder, { entries: TreeEntry[]; byName: Map<string, TreeEntry> }>();
  const open = async (folder: TreeFolder): Promise<NonNullable<ReturnType<typeof opened.get>>> => {
    if (!opened.has(folder)) {
      const entries = await folder();
      // Of names that differ only in case, the console finds the first.
      opened.set(folder, {
        entries,
        byName: new Map(entries.toReversed().map((entry) => [foldName(entry[0]), entry])),
      });
    }
    return opened.get(folder)!;
  };
  const find = async (path: string): Promise<TreeEntry | undefined> => {
    let entry: TreeEntry | undefined = ["", root];
    for (const name of splitPath(path)) {
      if (typeof entry?.[1] !== "function") return undefined;
      entry = (await open(entry[1])).byName.get(foldName(name));
    }
    return entry;
  };
  return {
    async stat(path) {
      const entry = await find(path);
      return entry && describe(entry);
    },
    async list(path) {
      const folder = (await find(path))?.[1];
      if (typeof folder !== "function") fail(`${path}: there is no such folder.`);
      return (await open(folder)).entries.map(describe);
    },
    async open(path, name) {
      const file = (await find(path()))![1] as Source;
      return { size: file.size, name, read: (target, offset) => file.read(target, offset) };
    },
  };
}
