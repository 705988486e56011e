import { createTree, CtrkitError, within, type FileEntry, type FileTree, type Source } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { openDiffPartition, openDisa } from "./container.ts";
import { KEEP_DAMAGED, malformed, type OpenSaveOptions } from "./damage.ts";
import { openFileSystem } from "./file-system.ts";

const DIFFS_PER_FOLDER = 126;

/** The limits that a game gave its save or extdata when it made it. */
export interface SaveFormat {
  readonly maxFolders: number;
  readonly maxFiles: number;
  /** Whether the files' bytes are stored twice, so that a write can be taken back. Never so in an extdata. */
  readonly duplicated: boolean;
}

/** An opened save or extdata, sorted by path. Each read is checked, and what was never written reads as zeros. */
export interface SaveData extends FileTree {
  readonly format: SaveFormat;
}

/** Opens a decrypted save: a DISA. Only its tables are read. */
export async function openSave(file: Source, options: OpenSaveOptions = {}): Promise<SaveData> {
  checkArgument(file, "source", "file");
  return within(file.name, async () => {
    const [image, dataPartition] = await openDisa(file, options);
    const system = await openFileSystem("SAVE", [image!, dataPartition], options);
    const files: FileEntry[] = [];
    for (const entry of system.files) files.push({ path: entry.path, data: await system.dataOf(entry) });
    const { folders, maxFolders, maxFiles } = system;
    const format = { maxFolders, maxFiles, duplicated: !dataPartition };
    return Object.assign(createTree({ files, folders }, file.name), { format });
  });
}

/** Where the DIFF of a file stands. Index 0 is no file, and stands for the file system. */
function diffPathOf(index: number): string {
  const digits = (value: number): string => value.toString(16).padStart(8, "0");
  return `${digits(Math.floor((index + 1) / DIFFS_PER_FOLDER))}/${digits((index + 1) % DIFFS_PER_FOLDER)}`;
}

/** Gets a file that cannot be opened. It throws, unless the file is to be left out. */
export type OnBadFile = (path: string, error: CtrkitError) => void;

export async function readExtdata(
  stored: Iterable<FileEntry>,
  options: OpenSaveOptions,
  onBadFile: OnBadFile,
): Promise<SaveData> {
  checkArgument(stored, "list", "stored");
  const diffs = new Map(Array.from(stored, ({ path, data }) => [path.replace(/^\//, "").toLowerCase(), data]));
  const index = diffs.get(diffPathOf(0));
  if (!index) throw malformed(`The extdata has no ${diffPathOf(0)}, which lists its files`);
  const system = await within(index.name, async () =>
    openFileSystem("VSXE", [await openDiffPartition(index, options)], options),
  );

  const files: FileEntry[] = [];
  for (const { path, index, size: uniqueId } of system.files) {
    try {
      const source = diffs.get(diffPathOf(index));
      if (!source) throw new CtrkitError("not-found", `${diffPathOf(index)}, which holds ${path}, is missing.`);
      const diff = await openDiffPartition(source, options);
      if (diff.uniqueId !== uniqueId) throw malformed(`${source.name ?? diffPathOf(index)}: it is not that of ${path}`);
      files.push({ path, data: diff.data });
    } catch (error) {
      if (!(error instanceof CtrkitError)) throw error;
      onBadFile(path, error);
    }
  }
  const { folders, maxFolders, maxFiles } = system;
  return Object.assign(createTree({ files, folders }), { format: { maxFolders, maxFiles, duplicated: false } });
}

/**
 * Opens an extdata from its decrypted DIFF files, with paths such as `00000000/00000001`. Its root holds `icon`, `user`
 * and `boss`. A file whose DIFF is missing is left out, with a warning.
 */
export function openExtdata(stored: Iterable<FileEntry>, options: OpenSaveOptions = {}): Promise<SaveData> {
  return readExtdata(stored, options, (path, { code, message }) => {
    const isMissing = code === "not-found";
    if (!isMissing && !options.keepDamaged) throw new CtrkitError(code, message, { remedy: KEEP_DAMAGED });
    options.onWarning?.({
      code: isMissing ? "missing-file" : "unreadable-file",
      message: `${message} ${path} is left out.`,
      fields: { path },
    });
  });
}
