import { CtrkitError, formatSize } from "@ctrkit/core";
import type { FileSystem } from "@ctrkit/picoc";
import { splitPath, type Drive } from "@ctrkit/script-host";
import { readInts } from "./memory.ts";
import { defineGroup } from "./table.ts";

/** More than the console could load. */
const MAX_FILE_SIZE = 64 * 2 ** 20;
const DIRECTORY_SIZE = 8;

const onCard = (path: string): string => path.replace(/^sdmc:/i, "");

/** What fails on a console too is for the script to handle. Anything else, such as leaving the card, stops it. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof CtrkitError && ["not-found", "truncated", "io"].includes(error.code)) return undefined;
    throw error;
  }
}

export function readWhole(drive: Drive, path: string): Uint8Array | undefined {
  const entry = drive.stat(path);
  if (entry?.kind !== "file") return undefined;
  if (entry.size > MAX_FILE_SIZE) {
    throw new CtrkitError("limit", `${path}: it is larger than ${formatSize(MAX_FILE_SIZE)}, too large for a script.`);
  }
  const data = new Uint8Array(entry.size);
  drive.read(path, data, 0);
  return data;
}

export function writeWhole(drive: Drive, path: string, data: Uint8Array): void {
  const file = drive.create(path);
  try {
    file.write(data, 0);
    file.commit();
  } catch (error) {
    file.abort();
    throw error;
  }
}

/** A drive with the manners of C's library, which neither removes nor makes more than it is asked to. */
export function fileSystemOf(drive: Drive): FileSystem {
  const kind: FileSystem["kind"] = (path) => {
    const entry = attempt(() => drive.stat(onCard(path)));
    return entry && (entry.kind === "file" ? "file" : "directory");
  };
  const succeeds = (work: () => boolean | void): boolean => attempt(() => work() ?? true) ?? false;
  return {
    kind,
    readFile: (path) => attempt(() => readWhole(drive, onCard(path))),
    writeFile: (path, data) => succeeds(() => writeWhole(drive, onCard(path), data)),
    rename: (from, to) => succeeds(() => drive.rename(onCard(from), onCard(to))),
    remove: (path) =>
      succeeds(() => (kind(path) === "file" || drive.list(onCard(path)).length === 0) && drive.remove(onCard(path))),
    makeDirectory: (path) =>
      succeeds(() => {
        const parent = splitPath(onCard(path)).slice(0, -1).join("/");
        return kind(path) === undefined && kind(parent) === "directory" && drive.makeFolder(onCard(path));
      }),
  };
}

export const DIRECTORIES = defineGroup({
  title: "Files",
  steps: 10_000,
  introduction: "Paths, here and in stdio.h, start at the folder of `--sd` and ignore letter case.",
  functions: [
    {
      prototype: "char* current_directory(void)",
      summary: "The script's folder if it is on the card, and else /3ds/PKSM/scripts/universal. Free it.",
      run: ({ memory, options }) => memory.allocateString(options.directory ?? "/3ds/PKSM/scripts/universal"),
    },
    {
      prototype: "struct directory* read_directory(char* dir)",
      summary: "The full paths of what a folder holds, by name. The count is 0 if it is missing.",
      run: ({ memory, sd }, dir) => {
        const path = memory.readString(dir);
        const entries = attempt(() => sd.list(onCard(path))) ?? [];
        const files = entries.length === 0 ? 0 : memory.allocate(entries.length * 4);
        entries.forEach(({ name }, index) =>
          memory.writeInt(files + index * 4, memory.allocateString(`${path}/${name}`)),
        );
        const directory = memory.allocate(DIRECTORY_SIZE);
        memory.writeInt(directory, entries.length);
        memory.writeInt(directory + 4, files);
        return directory;
      },
    },
    {
      prototype: "void delete_directory(struct directory* dir)",
      summary: "Frees a result of `read_directory`. It deletes no file.",
      run: ({ memory }, dir) => {
        if (dir === 0) return;
        const [count, files] = readInts(memory, dir, 2) as [number, number];
        for (const address of [...readInts(memory, files, count), files, dir]) memory.free(address);
      },
    },
    {
      prototype: "char* save_path(void)",
      summary: "The save's path if it is on the card, and else NULL, as for a cartridge. Free it.",
      run: (session) => {
        if (session.options.savePath !== undefined) return session.memory.allocateString(session.options.savePath);
        session.warn(
          "The result is NULL, as for a cartridge. To give the save a path, put it below the folder of --sd.",
        );
        return 0;
      },
    },
  ],
});
