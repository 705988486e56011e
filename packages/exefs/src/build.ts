import {
  alignUp,
  assembleSource,
  bytesSource,
  createTree,
  CtrkitError,
  formatSize,
  type Source,
  type TaskOptions,
  type TreeInput,
} from "@ctrkit/core";
import { hashFiles } from "./hash-files.ts";
import { ALIGNMENT, Header, isValidName, MAX_FILES } from "./header.ts";

/**
 * An ExeFS of up to ten files, in the given order. Of two with one name, the later takes the place of the earlier. Each
 * file is read once now, for its hash, and again when the result is read.
 */
export async function buildExeFs(files: TreeInput, options: TaskOptions = {}): Promise<Source> {
  const entries = createTree(files).files.map(({ path, data }) => ({ path: path.slice(1), data }));
  if (entries.length > MAX_FILES) {
    throw new CtrkitError("limit", `An ExeFS cannot hold ${entries.length} files. Give at most ${MAX_FILES}.`);
  }

  let end = 0;
  const slots = entries.map(({ path, data }) => {
    if (!isValidName(path)) {
      const rule = 'Use 1 to 8 ASCII characters and no slash, as in ".code" or "icon".';
      throw new CtrkitError("invalid-input", `An ExeFS file cannot be called ${JSON.stringify(path)}. ${rule}`);
    }
    const offset = end;
    end += alignUp(data.size, ALIGNMENT);
    return { name: path, offset, size: data.size };
  });
  if (end >= 2 ** 32) {
    throw new CtrkitError("limit", `An ExeFS holds less than 4 GiB, not ${formatSize(end)}. Put data in the RomFS.`);
  }

  const unused = Array.from({ length: MAX_FILES - entries.length }, () => new Uint8Array(32));
  const hashes = [...(await hashFiles(entries, "Hashing", options)), ...unused].reverse();
  return assembleSource(Header.size + end, [
    { offset: 0, data: bytesSource(Header.encode({ slots, hashes })) },
    ...entries.map(({ data }, index) => ({ offset: Header.size + slots[index]!.offset, data })),
  ]);
}
