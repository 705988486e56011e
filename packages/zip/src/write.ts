import { backend } from "#backend";
import {
  concatBytes,
  CtrkitError,
  fillSink,
  forEachChunk,
  viewOf,
  type Sink,
  type TaskOptions,
  type TreeInput,
} from "@ctrkit/core";
import { parentOf, partsOf } from "@ctrkit/core/utils";
import { safePath } from "./names.ts";
import {
  ATTRIBUTE_FOLDER,
  DirectoryEntry,
  End,
  End64,
  End64Locator,
  EXTRA_ZIP64,
  FLAG_UTF8,
  IN_ZIP64,
  LocalHeader,
} from "./records.ts";

export interface WriteZipOptions extends TaskOptions {
  /** Folders to list besides those that hold a file. */
  folders?: readonly string[];
}

/** 1 January 1980, the format's first day, so that equal files give equal zips. */
const DATE = (1 << 5) | 1;
const VERSION = 20;
const VERSION_ZIP64 = 45;

/**
 * Writes a tree as a zip without compression, and commits the sink. Each file is read once, and its header is written
 * after it. Zip64 is used where a size or a count needs it.
 */
export function writeZip(sink: Sink, tree: TreeInput, options: WriteZipOptions = {}): Promise<void> {
  const { signal, onProgress } = options;
  return fillSink(sink, async () => {
    const parts = partsOf(tree, "tree");
    const files = [...parts.files];
    const listed = new Set([...parts.folders, ...(options.folders ?? [])].map(nameOf));
    const implied = new Set([...files.map(({ path }) => nameOf(path)), ...listed].map(parentOf));
    const folders = [...listed].filter((name) => !implied.has(name));
    const total = files.reduce((sum, file) => sum + file.data.size, 0);
    const entries = [
      ...folders.map((name) => ({ name: `${name}/`, data: undefined })),
      ...files.map(({ path, data }) => ({ name: nameOf(path), data })),
    ];
    const directory: Uint8Array[] = [];
    const seen = new Set<string>();
    let offset = 0;
    let done = 0;
    for (const { name, data } of entries) {
      if (seen.has(name)) throw new CtrkitError("invalid-input", `Two files are named ${name}. Rename one.`);
      seen.add(name);
      const size = data?.size ?? 0;
      const start = offset + headersOf(name, size, 0, offset).local.length;
      let crc = 0;
      const copy = (chunk: Uint8Array, at: number): Promise<void> => {
        crc = backend.crc32(chunk, crc);
        onProgress?.({ stage: "Writing", done: (done += chunk.length), total });
        return sink.write(chunk, start + at);
      };
      if (data) await forEachChunk(data, copy, { signal });
      const headers = headersOf(name, size, crc, offset);
      await sink.write(headers.local, offset);
      directory.push(headers.listed);
      offset = start + size;
    }
    const listing = concatBytes(directory);
    await sink.write(concatBytes([listing, ...endRecords(entries.length, listing.length, offset)]), offset);
  });
}

function nameOf(path: string): string {
  const name = safePath(path).slice(1);
  if (name === "") throw new CtrkitError("invalid-input", "A file or folder of a zip needs a name.");
  return name;
}

function headersOf(text: string, size: number, crc: number, offset: number): Record<"local" | "listed", Uint8Array> {
  const name = new TextEncoder().encode(text);
  const wide = Math.max(size, offset) >= IN_ZIP64;
  const narrowSize = wide ? IN_ZIP64 : size;
  const versionNeeded = wide ? VERSION_ZIP64 : VERSION;
  const common = { versionNeeded, flags: FLAG_UTF8, date: DATE, crc, size: narrowSize, packedSize: narrowSize };
  const localExtra = zip64Extra(wide ? [size, size] : []);
  const listedExtra = zip64Extra(wide ? [size, size, offset] : []);
  const entry = DirectoryEntry.encode({
    ...common,
    madeBy: versionNeeded,
    nameSize: name.length,
    extraSize: listedExtra.length,
    attributes: text.endsWith("/") ? ATTRIBUTE_FOLDER : 0,
    offset: wide ? IN_ZIP64 : offset,
  });
  const header = LocalHeader.encode({ ...common, nameSize: name.length, extraSize: localExtra.length });
  return { local: concatBytes([header, name, localExtra]), listed: concatBytes([entry, name, listedExtra]) };
}

function zip64Extra(values: readonly number[]): Uint8Array {
  if (values.length === 0) return new Uint8Array(0);
  const extra = new Uint8Array(4 + 8 * values.length);
  const view = viewOf(extra);
  view.setUint16(0, EXTRA_ZIP64, true);
  view.setUint16(2, 8 * values.length, true);
  values.forEach((value, index) => view.setBigUint64(4 + 8 * index, BigInt(value), true));
  return extra;
}

function endRecords(count: number, directorySize: number, directoryOffset: number): Uint8Array[] {
  const place = { count, countOnDisk: count, directorySize, directoryOffset };
  if (count < 0xffff && directoryOffset < IN_ZIP64) return [End.encode(place)];
  return [
    End64.encode({ ...place, restSize: End64.size - 12, madeBy: VERSION_ZIP64, versionNeeded: VERSION_ZIP64 }),
    End64Locator.encode({ offset: directoryOffset + directorySize, disks: 1 }),
    End.encode({ count: 0xffff, countOnDisk: 0xffff, directorySize: IN_ZIP64, directoryOffset: IN_ZIP64 }),
  ];
}
