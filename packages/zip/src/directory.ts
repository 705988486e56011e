import {
  checkComplete,
  CtrkitError,
  formatSize,
  hasMagic,
  readBytes,
  size64le,
  viewOf,
  type Source,
} from "@ctrkit/core";
import { crc32 } from "@ctrkit/core/utils";
import {
  ATTRIBUTE_FOLDER,
  DirectoryEntry,
  End,
  End64,
  End64Locator,
  END_MAGIC,
  EXTRA_UNICODE_PATH,
  EXTRA_ZIP64,
  FLAG_ENCRYPTED,
  IN_ZIP64,
  LOCAL_MAGIC,
  LocalHeader,
  LOCATOR_MAGIC,
} from "./records.ts";

/** One file or folder, as the zip's directory describes it. */
export interface Member {
  readonly name: Uint8Array;
  readonly kind: "file" | "folder" | "link";
  readonly encrypted: boolean;
  readonly method: number;
  readonly crc: number;
  readonly size: number;
  readonly packedSize: number;
  /** Where its local header starts. */
  readonly offset: number;
}

const MAX_DIRECTORY_SIZE = 64 * 2 ** 20;
const MAX_COMMENT_SIZE = 0xffff;
/** Unix and OS X, as the high byte of "version made by". */
const UNIX_SYSTEMS = [3, 19];
const UNIX_FOLDER = 0x4;
const UNIX_LINK = 0xa;
const OTHER_ARCHIVES = { "7z": "7z\xbc\xaf", RAR: "Rar!", gzip: "\x1f\x8b" };

export function damagedZip(problem: string): CtrkitError {
  return new CtrkitError("damaged", `${problem} The zip is damaged: download it again.`);
}

/** Reads the directory at the end of a zip. */
export async function readDirectory(source: Source, maxEntries: number): Promise<Member[]> {
  const { disk, count, directorySize, directoryOffset, directoryEnd } = await readEnd(source);
  if (disk !== 0) {
    throw new CtrkitError("unsupported", "This is one part of a split zip. Unpack it with the other parts first.", {
      remedy: "unpack-archive",
    });
  }
  if (directorySize > MAX_DIRECTORY_SIZE) {
    throw new CtrkitError("limit", `The zip's directory is over ${formatSize(MAX_DIRECTORY_SIZE)}. Unpack it first.`, {
      remedy: "unpack-archive",
    });
  }
  // A self-extracting zip has a program in front, which its offsets may not count.
  const shift = directoryEnd - directorySize - directoryOffset;
  if (shift < 0) throw damagedZip("A part before the directory is missing.");
  const directory = await readBytes(source, directoryOffset + shift, directorySize, "The zip's directory");

  const members: Member[] = [];
  for (let at = 0; at < directory.length;) {
    if (members.length === maxEntries) {
      throw new CtrkitError("limit", `The zip has more than ${maxEntries} entries. Unpack it first.`, {
        remedy: "unpack-archive",
        fields: { maxEntries },
      });
    }
    const [member, next] = decodeMember(directory, at, shift);
    members.push(member);
    at = next;
  }
  // Writers without zip64 let the count wrap around.
  if (members.length % 0x10000 !== count % 0x10000 && count !== 0xffff) {
    throw damagedZip(`The directory lists ${members.length} of ${count} entries.`);
  }
  return members;
}

interface DirectoryPlace {
  readonly disk: number;
  readonly count: number;
  readonly directorySize: number;
  readonly directoryOffset: number;
  readonly directoryEnd: number;
}

async function readEnd(source: Source): Promise<DirectoryPlace> {
  const start = Math.max(0, source.size - End.size - MAX_COMMENT_SIZE);
  const tail = await readBytes(source, start, source.size - start);
  for (let at = tail.length - End.size; at >= 0; at--) {
    if (tail[at] !== END_MAGIC.charCodeAt(0) || String.fromCharCode(...tail.subarray(at, at + 4)) !== END_MAGIC)
      continue;
    const end = End.decode(tail, at);
    if (at + End.size + end.commentSize > tail.length) continue;
    const locator = start + at - End64Locator.size;
    if (locator < 0 || !(await hasMagic(source, LOCATOR_MAGIC, locator))) return { ...end, directoryEnd: start + at };
    const { offset } = await End64Locator.read(source, locator);
    return { ...(await End64.read(source, offset)), directoryEnd: offset };
  }
  throw await whyNoDirectory(source);
}

/** Where the first file ends, if its own header says so. A dump is mostly zipped alone, so that is nearly all of the zip. */
async function endOfFirstFile(source: Source): Promise<number> {
  if (source.size < LocalHeader.size) return 0;
  const { nameSize, extraSize, packedSize } = LocalHeader.decode(await readBytes(source, 0, LocalHeader.size));
  return packedSize === IN_ZIP64 ? 0 : LocalHeader.size + nameSize + extraSize + packedSize;
}

async function whyNoDirectory(source: Source): Promise<CtrkitError> {
  if (await hasMagic(source, LOCAL_MAGIC)) {
    checkComplete({ size: source.size }, await endOfFirstFile(source));
    const message = `Incomplete: ${formatSize(source.size)}, without its directory. The zip is cut short: download it again.`;
    return new CtrkitError("truncated", message);
  }
  for (const [format, magic] of Object.entries(OTHER_ARCHIVES)) {
    if (!(await hasMagic(source, magic))) continue;
    return new CtrkitError("unsupported", `This is a ${format} archive, not a zip. Unpack it first.`, {
      remedy: "unpack-archive",
      fields: { format },
    });
  }
  return new CtrkitError("malformed", "This is not a zip.");
}

function decodeMember(directory: Uint8Array, at: number, shift: number): [member: Member, next: number] {
  const entry = DirectoryEntry.decode(directory, at);
  const nameStart = at + DirectoryEntry.size;
  const extraStart = nameStart + entry.nameSize;
  const next = extraStart + entry.extraSize + entry.commentSize;
  if (next > directory.length) throw damagedZip("An entry runs past the end of the directory.");
  const name = directory.subarray(nameStart, extraStart);
  const extra = directory.subarray(extraStart, extraStart + entry.extraSize);

  let wide = findExtra(extra, EXTRA_ZIP64);
  const widened = (value: number): number => {
    if (value !== IN_ZIP64 || wide === undefined || wide.length < 8) return value;
    const real = size64le.get(viewOf(wide), 0, "zip64 size");
    wide = wide.subarray(8);
    return real;
  };
  const member = {
    name: unicodeName(name, extra) ?? name,
    kind: kindOf(entry.madeBy, entry.attributes, entry.size),
    encrypted: (entry.flags & FLAG_ENCRYPTED) !== 0,
    method: entry.method,
    crc: entry.crc,
    // The zip64 field holds these three in this order.
    size: widened(entry.size),
    packedSize: widened(entry.packedSize),
    offset: widened(entry.offset) + shift,
  };
  return [member, next];
}

/** Attributes follow the system that made the entry. Some Unix writers leave the mode's type out. */
function kindOf(madeBy: number, attributes: number, size: number): Member["kind"] {
  const type = UNIX_SYSTEMS.includes(madeBy >> 8) ? attributes >>> 28 : 0;
  if (type === UNIX_LINK) return "link";
  const isFolder = type === 0 ? (attributes & ATTRIBUTE_FOLDER) !== 0 : type === UNIX_FOLDER;
  return isFolder && size === 0 ? "folder" : "file";
}

/** Info-ZIP's second name. It holds the checksum of the first, so that a name changed by another tool wins. */
function unicodeName(name: Uint8Array, extra: Uint8Array): Uint8Array | undefined {
  const field = findExtra(extra, EXTRA_UNICODE_PATH);
  return field && field.length > 5 && viewOf(field).getUint32(1, true) === crc32(name) ? field.subarray(5) : undefined;
}

function findExtra(extra: Uint8Array, id: number): Uint8Array | undefined {
  const view = viewOf(extra);
  for (let at = 0; at + 4 <= extra.length;) {
    const end = at + 4 + view.getUint16(at + 2, true);
    if (view.getUint16(at, true) === id) return extra.subarray(at + 4, end);
    at = end;
  }
  return undefined;
}
