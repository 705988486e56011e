import {
  ascii,
  bytes,
  checkRange,
  concatBytes,
  CtrkitError,
  layout,
  u16be,
  u32be,
  u64be,
  u8,
  type Bytes,
} from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { aesCbcDecrypt, aesCbcEncrypt, requireKey, slotKey, type Keys } from "@ctrkit/crypto";
import { sign, SIGNATURE_BLOCK_SIZE, splitSigned } from "./signed.ts";

const COMMON_KEY_SLOT = 0x3d;
const INDEXES_PER_GROUP = 1024;
const CONTENT_RIGHTS = 3;
/** 64 groups cover every index. This leaves room for tools that repeat some. */
const MOST_GROUPS = 1024;

/** A licence for a title. */
export interface Ticket {
  /** The full name of the certificate that signs it. */
  readonly issuer: string;
  readonly titleId: bigint;
  readonly version: number;
  readonly ticketId: bigint;
  /** The console that it is bound to, or 0. */
  readonly deviceId: number;
  /** The eShop account that it is bound to, or 0. */
  readonly accountId: number;
  /** Which common key `encryptedTitleKey` is under. */
  readonly commonKeyIndex: number;
  /** The key of the title's contents, under that common key. */
  readonly encryptedTitleKey: Bytes;
  /** The content indexes that it gives a right to, in rising order. */
  readonly contentIndexes: readonly number[];
}

// prettier-ignore
const TicketHeader = layout("ticket", 0x164, {
  issuer:            [0x00, ascii(0x40)],
  formatVersion:     [0x7c, u8],
  encryptedTitleKey: [0x7f, bytes(16)],
  ticketId:          [0x90, u64be],
  deviceId:          [0x98, u32be],
  titleId:           [0x9c, u64be],
  version:           [0xa6, u16be],
  commonKeyIndex:    [0xb1, u8],
  accountId:         [0xdc, u32be],
  playLimits:        [0x124, bytes(0x40)],
});

/** A list of sections, of which tickets have one: the rights to contents. Offsets count from its start. */
// prettier-ignore
const RightsHeader = layout("ticket's content index", 0x28, {
  version:           [0x00, u16be],
  headerSize:        [0x02, u16be],
  size:              [0x04, u32be],
  sectionsOffset:    [0x08, u32be],
  sectionCount:      [0x0c, u16be],
  sectionHeaderSize: [0x0e, u16be],
  groupsOffset:      [0x14, u32be],
  groupCount:        [0x18, u32be],
  groupSize:         [0x1c, u32be],
  groupsSize:        [0x20, u32be],
  sectionType:       [0x24, u16be],
});
const RightsGroup = layout("group of content rights", 0x84, {
  first: [0, u32be],
  granted: [4, bytes(INDEXES_PER_GROUP / 8)],
});

function decodeRights(data: Uint8Array): number[] {
  if (data.length < RightsHeader.size) return [];
  const { sectionType, groupsOffset, groupCount } = RightsHeader.decode(data);
  if (sectionType !== CONTENT_RIGHTS) return [];
  checkRange({ size: data.length }, groupsOffset, groupCount * RightsGroup.size, "The ticket's content index");
  if (groupCount > MOST_GROUPS)
    throw new CtrkitError(
      "malformed",
      `The ticket claims ${groupCount} groups of contents, but 64 cover all. It is damaged.`,
    );
  const indexes = new Set<number>();
  for (let group = 0; group < groupCount; group++) {
    const { first, granted } = RightsGroup.decode(data, groupsOffset + group * RightsGroup.size);
    for (let i = 0; i < INDEXES_PER_GROUP && first + i <= 0xffff; i++)
      if ((granted[i >> 3]! >> (i & 7)) & 1) indexes.add(first + i);
  }
  return [...indexes].sort((a, b) => a - b);
}

export function checkContentIndex(index: number): void {
  if (!Number.isInteger(index) || index < 0 || index > 0xffff)
    throw new CtrkitError("invalid-input", `A content's index cannot be ${index}. Use 0 to 65535.`);
}

function encodeRights(indexes: readonly number[]): Uint8Array {
  const groups = new Map<number, Uint8Array>();
  for (const index of indexes.toSorted((a, b) => a - b)) {
    checkContentIndex(index);
    const bit = index % INDEXES_PER_GROUP;
    const granted = groups.get(index - bit) ?? new Uint8Array(INDEXES_PER_GROUP / 8);
    granted[bit >> 3]! |= 1 << (bit & 7);
    groups.set(index - bit, granted);
  }
  const groupsSize = groups.size * RightsGroup.size;
  const header = RightsHeader.encode({
    version: 1,
    headerSize: 0x14,
    size: RightsHeader.size + groupsSize,
    sectionsOffset: 0x14,
    sectionCount: 1,
    sectionHeaderSize: 0x14,
    groupsOffset: RightsHeader.size,
    groupCount: groups.size,
    groupSize: RightsGroup.size,
    groupsSize,
    sectionType: CONTENT_RIGHTS,
  });
  return concatBytes([header, ...Array.from(groups, ([first, granted]) => RightsGroup.encode({ first, granted }))]);
}

export function ticketSize(contentIndexes: readonly number[]): number {
  return SIGNATURE_BLOCK_SIZE + TicketHeader.size + encodeRights(contentIndexes).length;
}

/** Reads a ticket, signature first. */
export function decodeTicket(data: Uint8Array): Ticket {
  checkArgument(data, "bytes", "data");
  const { body } = splitSigned(data, "ticket");
  const { issuer, titleId, version, ticketId, deviceId, accountId, commonKeyIndex, encryptedTitleKey } =
    TicketHeader.decode(body);
  const contentIndexes = decodeRights(body.subarray(TicketHeader.size));
  return { issuer, titleId, version, ticketId, deviceId, accountId, commonKeyIndex, encryptedTitleKey, contentIndexes };
}

/** A ticket, and the certificates that follow it in a file from the CDN. */
export function splitTicket(data: Uint8Array): { ticket: Uint8Array; rest: Uint8Array } {
  const { body } = splitSigned(data, "ticket");
  const size = data.length - body.length + TicketHeader.size + RightsHeader.decode(body, TicketHeader.size).size;
  checkRange({ size: data.length }, 0, size, "The ticket");
  return { ticket: data.subarray(0, size), rest: data.subarray(size) };
}

/** Writes a ticket, signed with the test key. */
export function encodeTicket(ticket: Ticket): Bytes {
  checkArgument(ticket, "object", "ticket");
  checkArgument(ticket.contentIndexes, "list", "ticket.contentIndexes");
  return sign(concatBytes([TicketHeader.encode({ ...ticket, formatVersion: 1 }), encodeRights(ticket.contentIndexes)]));
}

/** Whether a ticket is bound to a console or an account, or limits how often its title is played. */
export function isPersonal(data: Uint8Array): boolean {
  const { deviceId, accountId, playLimits } = TicketHeader.decode(splitSigned(data, "ticket").body);
  return deviceId !== 0 || accountId !== 0 || playLimits.some(Boolean);
}

/** The fields that say whose a ticket is, as they are in one that is nobody's. */
export const IMPERSONAL = { deviceId: 0, accountId: 0, playLimits: new Uint8Array(0x40) };

/** A copy of a ticket with these fields changed. All else stays, the signature too. */
export function patchTicket(data: Uint8Array, changes: Partial<Ticket & typeof IMPERSONAL>): Uint8Array {
  const bodyOffset = data.length - splitSigned(data, "ticket").body.length;
  const patched = changes.contentIndexes
    ? concatBytes([data.subarray(0, bodyOffset + TicketHeader.size), encodeRights(changes.contentIndexes)])
    : new Uint8Array(data);
  TicketHeader.patch(patched, changes, bodyOffset);
  return patched;
}

/** The key that title keys are stored under. aes_keys.txt gives its KeyY as `common0`, or the key itself as `common0N`. */
export function commonKey(keys: Keys | undefined, index: number): Bytes {
  return keys?.aes.get(`common${index}N`) ?? slotKey(keys, COMMON_KEY_SLOT, requireKey(keys, `common${index}`));
}

const TitleKeyIv = layout("title key IV", 16, { titleId: [0, u64be] });

export function decryptTitleKey(ticket: Ticket, keys: Keys | undefined): Uint8Array {
  return aesCbcDecrypt(commonKey(keys, ticket.commonKeyIndex), TitleKeyIv.encode(ticket), ticket.encryptedTitleKey);
}

export function encryptTitleKey(titleKey: Uint8Array, titleId: bigint, key: Uint8Array): Uint8Array {
  return aesCbcEncrypt(key, TitleKeyIv.encode({ titleId }), titleKey);
}

const ContentIv = layout("content IV", 16, { index: [0, u16be] });

export function contentIv(index: number): Uint8Array {
  return ContentIv.encode({ index });
}
