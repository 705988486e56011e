import {
  counted,
  createTree,
  CtrkitError,
  formatSize,
  hasMagic,
  isLitter,
  within,
  type FileTree,
  type Source,
  type WarningOptions,
} from "@ctrkit/core";
import { parentOf } from "@ctrkit/core/utils";
import { damagedZip, readDirectory, type Member } from "./directory.ts";
import { memberSources } from "./member-source.ts";
import { inUnknownCodePage, safePath, tryDecoding, usesBackslashes } from "./names.ts";
import { DEFLATED, END_MAGIC, LOCAL_MAGIC, LocalHeader, STORED } from "./records.ts";

/** `onWarning` hears of `zip-code-page`, names in an unknown code page, and of each `zip-link`, a link that is left out. */
export interface OpenZipOptions extends WarningOptions {
  /** The most files and folders. The default is 200,000. */
  maxEntries?: number;
  /** The most bytes that all files may unpack to. The default is 16 GiB. */
  maxSize?: number;
  /** The code page of names that are not UTF-8: `cp437`, or a label of `TextDecoder`. The default is `cp437`. */
  encoding?: string;
  /**
   * For files that are read more than once, as a mod's are: unpack each only once, into a temporary file without a name.
   * Where there is no disk or no room, they are unpacked again.
   */
  keepUnpacked?: boolean;
}

const MAX_DEPTH = 64;
const MAX_DEFLATE_RATIO = 1032;
const METHOD_NAMES: Record<number, string> = {
  9: "Deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "zstd",
  95: "xz",
  98: "PPMd",
};

/** Whether a source starts as a zip does. */
export async function isZip(source: Source): Promise<boolean> {
  return (await hasMagic(source, LOCAL_MAGIC)) || hasMagic(source, END_MAGIC);
}

/** Opens a zip as a tree, in the zip's order. A file is unpacked when it is read. What `isLitter` names is left out. */
export function openZip(source: Source, options: OpenZipOptions = {}): Promise<FileTree> {
  const { maxEntries = 200_000, maxSize = 16 * 2 ** 30, keepUnpacked = false, onWarning } = options;
  const label = source.name ?? "The zip";
  return within(source.name, async () => {
    const members = await readDirectory(source, maxEntries);
    checkSizes(members, source.size, maxSize);
    const names = decodeNames(members, label, options);
    const sourceOf = memberSources(
      { size: source.size, read: (target, offset) => source.read(target, offset) },
      keepUnpacked,
    );
    const files = new Map<string, Member>();
    const folders = new Set<string>();

    for (const [index, member] of members.entries()) {
      if (isLitter(names[index]!)) continue;
      const path = safePath(names[index]!);
      const isFolder = member.kind === "folder" || /[/\\]$/.test(names[index]!);
      addFolders(folders, isFolder ? path : parentOf(path), maxEntries);
      if (isFolder) continue;
      if (member.kind === "link") {
        onWarning?.({ code: "zip-link", message: `${label}: ${path} is a link, and is left out.`, fields: { path } });
        continue;
      }
      checkReadable(member, path);
      if (files.has(path) && files.get(path)!.crc !== member.crc) throw twice(path);
      files.set(path, member);
    }
    for (const path of folders) if (files.has(path)) throw twice(path);
    const entries = Array.from(files, ([path, member]) => ({
      path,
      data: sourceOf(member, label + path),
    }));
    return createTree({ files: entries, folders: [...folders] }, source.name);
  });
}

function twice(path: string): CtrkitError {
  return new CtrkitError("malformed", `The zip holds two things named ${path}. Unpack it, and keep the right one.`, {
    remedy: "unpack-archive",
    fields: { path },
  });
}

function addFolders(folders: Set<string>, path: string, maxEntries: number): void {
  if (path === "" || folders.has(path)) return;
  if (folders.size >= maxEntries || path.split("/").length > MAX_DEPTH + 1) {
    throw new CtrkitError(
      "limit",
      `The zip has more than ${maxEntries} folders, or nests them over ${MAX_DEPTH} deep.`,
    );
  }
  addFolders(folders, parentOf(path), maxEntries);
  folders.add(path);
}

function checkSizes(members: readonly Member[], zipSize: number, maxSize: number): void {
  const size = members.reduce((sum, member) => sum + member.size, 0);
  if (size > maxSize) {
    throw new CtrkitError("limit", `The zip unpacks to ${formatSize(size)}; the most is ${formatSize(maxSize)}.`, {
      fields: { size, maxSize },
    });
  }
  // Files that share their packed bytes are how a small zip expands without bound.
  let end = 0;
  for (const member of members.toSorted((a, b) => a.offset - b.offset)) {
    if (member.offset < end) throw damagedZip("Two files overlap.");
    end = member.offset + LocalHeader.size + member.packedSize;
  }
  if (end > zipSize) throw damagedZip("A file lies past the end.");
}

function checkReadable({ encrypted, method, size, packedSize, crc }: Member, path: string): void {
  if (path === "") throw damagedZip("A file has no name.");
  if (encrypted) {
    throw new CtrkitError("unsupported", `${path} is protected by a password. Unpack the zip first.`, {
      remedy: "unpack-archive",
      fields: { path },
    });
  }
  if (size > 0 && method !== STORED && method !== DEFLATED) {
    const name = METHOD_NAMES[method] ?? `method ${method}`;
    throw new CtrkitError("unsupported", `${path} is packed with ${name}, not Deflate. Unpack the zip first.`, {
      remedy: "unpack-archive",
      fields: { path, method },
    });
  }
  const possible = method === STORED ? size === packedSize : size <= packedSize * MAX_DEFLATE_RATIO;
  // An empty file is never read, so its checksum is compared here.
  if (!possible || (size === 0 && crc !== 0)) throw damagedZip(`The size of ${path} is wrong.`);
}

/** The flag for UTF-8 adds nothing: macOS writes UTF-8 without it, and hardly any other text is valid UTF-8. */
function decodeNames(members: readonly Member[], label: string, { encoding, onWarning }: OpenZipOptions): string[] {
  const guessed: string[] = [];
  let dividesByBackslash: boolean | undefined;
  const names = members.map(({ name }) => {
    const text = tryDecoding(name) ?? tryDecoding(name, encoding);
    if (text !== undefined) return text;
    if (encoding !== undefined) throw new CtrkitError("invalid-input", `The zip's names are not in ${encoding}.`);
    dividesByBackslash ??= usesBackslashes(members.map((member) => member.name));
    const fallback = inUnknownCodePage(name, dividesByBackslash);
    if (!isLitter(fallback)) guessed.push(fallback);
    return fallback;
  });
  if (guessed.length > 0) {
    onWarning?.({
      code: "zip-code-page",
      message:
        `${label}: it does not say in which code page ${counted(guessed.length, "name")} in it ${guessed.length === 1 ? "is" : "are"} written. ` +
        `If ${JSON.stringify(guessed[0])} looks wrong, unpack the zip with a program that can choose the code page.`,
      remedy: "unpack-archive",
      fields: { encoding: "cp437", example: guessed[0], paths: guessed.map(safePath) },
    });
  }
  return names;
}
