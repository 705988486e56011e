import { createTree, CtrkitError, isLitter, type FileEntry, type Source, type TreeInput } from "@ctrkit/core";
import { fileNameOf } from "@ctrkit/core/utils";
import { isZip, openZip } from "@ctrkit/zip";
import {
  nameOf,
  unreadable,
  withoutExtension,
  type Candidate,
  type FoundTitles,
  type HeldTitle,
  type Holder,
  type LeftOut,
  type OpenHeld,
  type OpenHeldOptions,
} from "./held.ts";
import { identify, refuseClosedArchive } from "./identify.ts";
import { splitDumps } from "./split-dump.ts";
import { tmdFolders } from "./tmd-folder.ts";
import { checkInPlace } from "./unpack.ts";

/** The ways to hold one title in several files. What none of them takes is a title of its own, a zip, or left out. */
const HOLDERS: readonly Holder[] = [tmdFolders, splitDumps];
/** The zip reader unpacks and checks a file up to this size in memory. */
const SMALL_MEMBER = 4 * 2 ** 20;
/** A library in one zip is as large as it likes, since only one title is unpacked at a time. */
const ZIP_LIMITS = { maxSize: Number.MAX_SAFE_INTEGER };
/** The largest card, with room for a CIA's own parts. */
const LARGEST_TITLE = 9 * 2 ** 30;

export interface FindTitlesOptions {
  /** Take a 3DSX for a title too. */
  with3dsx?: boolean;
  signal?: AbortSignal;
}

/**
 * The titles among files, by their bytes: CIAs, card images and NCCHs, compressed or not, split dumps, folders with a TMD,
 * and all of those in zips. Every other file is in `leftOut`, but for a system's litter. Only the start of each is read.
 */
export async function findTitles(tree: TreeInput, options: FindTitlesOptions = {}): Promise<FoundTitles> {
  const titles: HeldTitle[] = [];
  const leftOut: LeftOut[] = [];
  for await (const found of scan(tree, options)) {
    if ("reason" in found) leftOut.push(found);
    else if ("join" in found) titles.push(heldTitle(found));
    else {
      try {
        const inside = await titlesInZip(found, options);
        titles.push(...inside.titles);
        leftOut.push(...inside.leftOut);
      } catch (error) {
        if (!(error instanceof CtrkitError)) throw error;
        leftOut.push(unreadable(nameOf(found), error));
      }
    }
  }
  const byName = (a: { name: string }, b: { name: string }): number => (a.name < b.name ? -1 : 1);
  return { titles: titles.sort(byName), leftOut: leftOut.sort(byName) };
}

/** A plain entry is a zip. */
async function* scan(tree: TreeInput, options: FindTitlesOptions): AsyncGenerator<Candidate | LeftOut | FileEntry> {
  const entries = createTree(tree).files.filter(({ path }) => !isLitter(path));
  const files = new Map(entries.map((file) => [file.path, file]));
  for (const holder of HOLDERS) yield* holder(files);
  for (const file of files.values()) {
    options.signal?.throwIfAborted();
    try {
      if (await isZip(file.data)) {
        yield file;
        continue;
      }
      const kind = await identify(file.data, file.path, options.with3dsx);
      yield "reason" in kind ? { name: nameOf(file), ...kind } : singleFile(file, kind.format);
    } catch (error) {
      if (!(error instanceof CtrkitError)) throw error;
      yield unreadable(nameOf(file), error);
    }
  }
}

export function singleFile(file: FileEntry, format?: Candidate["format"]): Candidate {
  const join: Candidate["join"] = (dataOf) => Promise.resolve({ ...readerOf(dataOf(file)), name: nameOf(file) });
  return { name: nameOf(file), stem: withoutExtension(file.path), heldAs: "file", files: [file], format, join };
}

/** A source's `read` may be a method, which spreading would lose. */
function readerOf(source: Source): Source {
  return { size: source.size, name: source.name, read: (target, offset) => source.read(target, offset) };
}

/** The files of a zip, named `ARCHIVE/NAME`. */
export async function filesInZip(zip: FileEntry): Promise<FileEntry[]> {
  await refuseClosedArchive(zip.data);
  return (await openZip({ ...readerOf(zip.data), name: nameOf(zip) }, ZIP_LIMITS)).files;
}

/** The titles among `files` of a zip, by default all. A zip's one title is named after the zip. */
export async function titlesInZip(
  zip: FileEntry,
  options: FindTitlesOptions,
  files?: readonly FileEntry[],
): Promise<FoundTitles> {
  const candidates: Candidate[] = [];
  const leftOut: LeftOut[] = [];
  for await (const found of scan(files ?? (await filesInZip(zip)), options)) {
    if ("reason" in found) leftOut.push(found);
    else if ("join" in found) candidates.push(found);
    else leftOut.push(unreadable(nameOf(found), nestedZip(found)));
  }
  if (candidates.length === 0 && !leftOut.some(({ error }) => error))
    return { titles: [], leftOut: [{ name: nameOf(zip), reason: "It is a zip that holds no title." }] };
  const stem = withoutExtension(zip.path);
  const isOnly = candidates.length === 1 && !files;
  return {
    titles: candidates.map((each) => heldTitle({ ...each, stem: isOnly ? stem : stem + each.stem }, zip)),
    leftOut,
  };
}

function nestedZip(file: FileEntry): CtrkitError {
  const message = `${nameOf(file)}: it is a zip inside a zip. Unpack ${fileNameOf(file.path)} first.`;
  return new CtrkitError("unsupported", message, { remedy: "unpack-archive" });
}

export function heldTitle({ join, ...candidate }: Candidate, zip?: FileEntry): HeldTitle {
  const open = async ({ unpack = checkInPlace, ...task }: OpenHeldOptions = {}): Promise<OpenHeld> => {
    const unpacked = new Map<FileEntry, Awaited<ReturnType<typeof unpack>>>();
    const close = (): void => unpacked.forEach((each) => each.close());
    try {
      const large = zip ? candidate.files.filter(({ data }) => data.size > SMALL_MEMBER) : [];
      const total = large.reduce((sum, { data }) => sum + data.size, 0);
      if (total > LARGEST_TITLE) throw tooLarge(candidate.name);
      let before = 0;
      for (const file of large) {
        const onProgress: typeof task.onProgress = ({ stage, done }) =>
          task.onProgress?.({ stage, done: before + done, total });
        unpacked.set(file, await unpack(file.data, { ...task, onProgress }));
        before += file.data.size;
      }
      return { ...(await join((file) => unpacked.get(file)?.data ?? file.data)), close };
    } catch (error) {
      close();
      throw error;
    }
  };
  return { ...candidate, zipped: zip !== undefined, files: zip ? [zip] : candidate.files, open };
}

function tooLarge(name: string): CtrkitError {
  return new CtrkitError("limit", `${name}: it unpacks to more than 9 GiB, which no title does.`);
}
