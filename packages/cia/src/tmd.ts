import {
  array,
  ascii,
  bytes,
  checkRange,
  concatBytes,
  CtrkitError,
  equalBytes,
  flag,
  layout,
  size64be,
  u16be,
  u32be,
  u32le,
  u64be,
  u8,
  type Bytes,
  type Finding,
  type ValuesOf,
} from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { sha256 } from "@ctrkit/crypto";
import { sign, SIGNATURE_BLOCK_SIZE, splitSigned } from "./signed.ts";

const CTR_TITLE = 0x40;

/** What a TMD says of one content. */
export interface ContentRecord {
  /** The name of its file once it is installed. */
  readonly id: number;
  /** Its place in the title: 0 for the program, 1 for the manual. */
  readonly index: number;
  /** Whether it is under the title key. */
  readonly encrypted: boolean;
  /** Whether the title works without it, as with the items of DLC. */
  readonly optional: boolean;
  readonly size: number;
  /** The SHA-256 of its bytes, before the title key is applied. */
  readonly hash: Bytes;
}

/** A title's metadata: its version, its save sizes and the hashes of its contents. */
export interface Tmd {
  /** The full name of the certificate that signs it. */
  readonly issuer: string;
  readonly titleId: bigint;
  /** Six bits of major, six of minor and four of micro. */
  readonly version: number;
  /** The bytes of save data; of a DSi title, the public ones. */
  readonly saveDataSize: number;
  /** The bytes of a DSi title's private save data. */
  readonly privateSaveDataSize: number;
  readonly twlFlags: number;
  /** Every content of the title. A CIA may hold only some. */
  readonly contents: readonly ContentRecord[];
}

// prettier-ignore
const TmdHeader = layout("TMD", 0xc4, {
  issuer:              [0x00, ascii(0x40)],
  formatVersion:       [0x40, u8],
  titleId:             [0x4c, u64be],
  titleType:           [0x54, u32be],
  saveDataSize:        [0x5a, u32le],
  privateSaveDataSize: [0x5e, u32le],
  twlFlags:            [0x66, u8],
  version:             [0x9c, u16be],
  contentCount:        [0x9e, u16be],
  groupsHash:          [0xa4, bytes(32)],
});
const Group = layout("TMD info record", 0x24, { first: [0, u16be], count: [2, u16be], hash: [4, bytes(32)] });
type Group = ValuesOf<typeof Group>;

const Groups = layout("TMD info records", 64 * Group.size, { groups: [0, array(Group, 64)] });

// prettier-ignore
const Record = layout<ContentRecord>("TMD content record", 0x30, {
  id:        [0x00, u32be],
  index:     [0x04, u16be],
  optional:  [0x06, flag(6)],
  encrypted: [0x07, flag(0)],
  size:      [0x08, size64be],
  hash:      [0x10, bytes(32)],
});
const RECORDS_OFFSET = TmdHeader.size + Groups.size;

export const TMD_SIGNED_SIZE = TmdHeader.size;

export function tmdSize(contentCount: number): number {
  return SIGNATURE_BLOCK_SIZE + RECORDS_OFFSET + contentCount * Record.size;
}

/** Reads a TMD, signature first. */
export function decodeTmd(data: Uint8Array): Tmd {
  checkArgument(data, "bytes", "data");
  const { body } = splitSigned(data, "TMD");
  const { issuer, titleId, version, saveDataSize, privateSaveDataSize, twlFlags, contentCount } =
    TmdHeader.decode(body);
  checkRange(
    { size: body.length },
    RECORDS_OFFSET,
    contentCount * Record.size,
    `The TMD's list of ${contentCount} contents`,
  );
  const contents = Array.from({ length: contentCount }, (_, i) =>
    Record.decode(body, RECORDS_OFFSET + i * Record.size),
  );
  return { issuer, titleId, version, saveDataSize, privateSaveDataSize, twlFlags, contents };
}

/** A TMD, and the certificates that follow it in a file from the CDN. */
export function splitTmd(data: Uint8Array): { tmd: Uint8Array; rest: Uint8Array } {
  const bodyOffset = data.length - splitSigned(data, "TMD").body.length;
  const size = bodyOffset + RECORDS_OFFSET + decodeTmd(data).contents.length * Record.size;
  return { tmd: data.subarray(0, size), rest: data.subarray(size) };
}

/** Writes a TMD, signed with the test key. */
export function encodeTmd(tmd: Tmd): Bytes {
  checkArgument(tmd, "object", "tmd");
  checkArgument(tmd.contents, "list", "tmd.contents");
  const records = concatBytes(tmd.contents.map((record) => Record.encode(record)));
  const contentCount = tmd.contents.length;
  const groups = Groups.encode({ groups: [{ first: 0, count: contentCount, hash: sha256(records) }] });
  const header = TmdHeader.encode({
    ...tmd,
    formatVersion: 1,
    titleType: CTR_TITLE,
    contentCount,
    groupsHash: sha256(groups),
  });
  return sign(concatBytes([header, groups, records]), TMD_SIGNED_SIZE);
}

/** A copy of a TMD with its content records changed and its hashes following. All else stays, the signature too. */
export function patchTmd(data: Uint8Array, change: (record: ContentRecord) => Partial<ContentRecord>): Bytes {
  checkArgument(data, "bytes", "data");
  checkArgument(change, "function", "change");
  const patched = new Uint8Array(data);
  const { body } = splitSigned(patched, "TMD");
  decodeTmd(data).contents.forEach((record, i) => Record.patch(body, change(record), RECORDS_OFFSET + i * Record.size));
  Groups.patch(body, { groups: rehashedGroups(body) }, TmdHeader.size);
  TmdHeader.patch(body, { groupsHash: sha256(body.subarray(TmdHeader.size, RECORDS_OFFSET)) });
  return patched;
}

/** A copy of a TMD with other fields and another list of contents. A content that it had keeps the other bits of its type. */
export function reviseTmd(data: Uint8Array, changes: Partial<Tmd> & Pick<Tmd, "contents">): Uint8Array {
  const { body } = splitSigned(data, "TMD");
  const before = decodeTmd(data).contents;
  const offsets = new Map(before.map(({ index }, i) => [index, RECORDS_OFFSET + i * Record.size]));
  const records = changes.contents.map((record) => {
    const offset = offsets.get(record.index);
    const bytes = offset === undefined ? new Uint8Array(Record.size) : body.slice(offset, offset + Record.size);
    Record.patch(bytes, record);
    return bytes;
  });
  const bodyOffset = data.length - body.length;
  const rest = body.subarray(RECORDS_OFFSET + before.length * Record.size);
  const revised = concatBytes([data.subarray(0, bodyOffset + RECORDS_OFFSET), ...records, rest]);
  TmdHeader.patch(revised, { ...changes, contentCount: records.length }, bodyOffset);
  if (coveredRecords(groupsOf(body)) !== records.length) {
    const groups = [{ first: 0, count: records.length, hash: new Uint8Array(32) }];
    revised.set(Groups.encode({ groups }), bodyOffset + TmdHeader.size);
  }
  return patchTmd(revised, () => ({}));
}

function groupsOf(body: Uint8Array): Group[] {
  return Groups.decode(body, TmdHeader.size).groups;
}

function coveredRecords(groups: readonly Group[]): number {
  return groups.reduce((sum, { count }) => sum + count, 0);
}

/** The info records of a TMD, with the hashes that its content records really have. */
function rehashedGroups(body: Uint8Array, groups = groupsOf(body)): Group[] {
  let end = RECORDS_OFFSET;
  return groups.map((group) =>
    group.count === 0 ? group : { ...group, hash: sha256(body.subarray(end, (end += group.count * Record.size))) },
  );
}

/** Checks the two levels of hashes by which a TMD's header covers its content records. */
export function verifyTmdHashes(data: Uint8Array): Finding[] {
  const { body } = splitSigned(data, "TMD");
  const { groupsHash, contentCount } = TmdHeader.decode(body);
  const damaged = (message: string): Finding[] => [{ kind: "damaged", code: "hash-mismatch", part: [], message }];
  if (!equalBytes(sha256(body.subarray(TmdHeader.size, RECORDS_OFFSET)), groupsHash))
    return damaged("Its info records do not match their hash.");
  const stored = groupsOf(body);
  if (rehashedGroups(body, stored).some(({ hash }, i) => !equalBytes(hash, stored[i]!.hash)))
    return damaged("Its content records do not match their hash.");
  const covered = coveredRecords(stored);
  return covered === contentCount
    ? []
    : damaged(`Its hashes cover ${covered} content records, but it has ${contentCount}.`);
}

export interface TitleVersion {
  /** 0 to 63. */
  readonly major: number;
  /** 0 to 63. */
  readonly minor: number;
  /** 0 to 15. */
  readonly micro: number;
}

export function splitVersion(version: number): TitleVersion {
  checkArgument(version, "number", "version");
  return { major: version >> 10, minor: (version >> 4) & 63, micro: version & 15 };
}

/** A version number from its parts. Those left out are 0. */
export function makeVersion({ major = 0, minor = 0, micro = 0 }: Partial<TitleVersion>): number {
  const version = (major << 10) | (minor << 4) | micro;
  const parts = splitVersion(version & 0xffff);
  if (parts.major === major && parts.minor === minor && parts.micro === micro) return version;
  throw new CtrkitError(
    "invalid-input",
    `A version cannot be ${major}.${minor}.${micro}. The highest parts are 63.63.15.`,
  );
}
