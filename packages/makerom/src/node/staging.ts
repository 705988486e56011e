import { CtrkitError, readAll, writeSource, type FileEntry, type TaskOptions } from "@ctrkit/core";
import { fileSink, ioError, removeOnExit } from "@ctrkit/core/node";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** Below this, one synchronous write is quicker than streaming. */
const SMALL_FILE = 2 ** 20;
/** Synchronous writes would otherwise keep Ctrl-C waiting. */
const FILES_BETWEEN_PAUSES = 256;
// eslint-disable-next-line no-control-regex
const FORBIDDEN_ON_WINDOWS = /[<>:"\\|?*\0-\x1f]|[. ]$/g;
const WINDOWS_DEVICE = /^(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[\d¹²³]) *(\.|$)/i;

/** A name from an image as a name in a folder. What Windows forbids or gives a meaning becomes `%XX` there. */
export function localName(name: string, platform: string = process.platform): string {
  if (name === "" || name === "." || name === ".." || name.includes("\0")) {
    throw new CtrkitError(
      "malformed",
      `The image holds the name ${JSON.stringify(name)}, which no file can have. It is damaged or hostile.`,
    );
  }
  const escape = (character: string): string =>
    `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  if (platform !== "win32") return name;
  const allowed = name.replace(FORBIDDEN_ON_WINDOWS, escape);
  return WINDOWS_DEVICE.test(allowed) ? allowed.replace(/^./, escape) : allowed;
}

/** Files and folders, with paths that count from a common root. */
export interface Tree {
  readonly files: readonly FileEntry[];
  readonly folders: readonly string[];
}

/**
 * Writes a tree into a new folder inside `parent`, and hands that folder to `place`, which moves what it wants.
 * Whatever is left is removed. If anything fails, so are the folders that had to be created for `parent`.
 */
export async function withStagedTree<T>(
  parent: string,
  tree: Tree,
  options: TaskOptions,
  place: (staged: string) => T | Promise<T>,
): Promise<T> {
  let leftover: string | undefined;
  let keep: (() => void) | undefined;
  try {
    leftover = mkdirSync(parent, { recursive: true });
    const holder = mkdtempSync(join(parent, ".ctrkit-"));
    keep = removeOnExit((leftover ??= holder));
    // The holder is private to its owner. The folder inside it has the usual permissions.
    const staged = join(holder, "tree");
    await writeTree(staged, tree, options);
    const result = await place(staged);
    leftover = holder;
    return result;
  } catch (error) {
    throw ioError(error, "write into", parent);
  } finally {
    if (leftover !== undefined) rmSync(leftover, { recursive: true, force: true });
    keep?.();
  }
}

async function writeTree(root: string, { files, folders }: Tree, { signal, onProgress }: TaskOptions): Promise<void> {
  const locate = (path: string): string =>
    join(
      root,
      ...path
        .replace(/^\//, "")
        .split("/")
        .map((name) => localName(name)),
    );
  const located = files.map(({ path, data }) => ({ path, data, location: locate(path) }));
  for (const folder of new Set([root, ...folders.map(locate), ...located.map(({ location }) => dirname(location))])) {
    mkdirSync(folder, { recursive: true });
  }

  const total = files.reduce((sum, { data }) => sum + data.size, 0);
  let done = 0;
  const report = (more: number): void => onProgress?.({ stage: "Writing", done: done + more, total });
  for (const [count, { path, data, location }] of located.entries()) {
    if (count % FILES_BETWEEN_PAUSES === 0) await new Promise(setImmediate);
    signal?.throwIfAborted();
    try {
      // Refusing to overwrite keeps two names that differ only in case from becoming one file.
      if (data.size < SMALL_FILE) writeFileSync(location, await readAll(data), { flag: "wx" });
      else
        await writeSource(await fileSink(location, { overwrite: false }), data, {
          signal,
          onProgress: (part) => report(part.done),
        });
    } catch (error) {
      throw ioError(error, "write", path);
    }
    done += data.size;
    report(0);
  }
}
