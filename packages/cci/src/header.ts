import {
  array,
  bits,
  bytes,
  flag,
  hasMagic,
  layout,
  magic,
  named,
  u16le,
  u32le,
  u64le,
  u8,
  type Source,
} from "@ctrkit/core";
import { rsaSign, TEST_SIGNING_KEY } from "@ctrkit/crypto";

export const PARTITION_COUNT = 8;
export const FIRST_PARTITION_OFFSET = 0x4000;
export const ERASED = 0xff;
/** Partitions from this one on hold system updates, which the game runs without. */
export const FIRST_UPDATE_INDEX = 6;
export const NO_WRITABLE_REGION = 0xffffffff;
/** The header of an NCCH without its signature, of which the card keeps a copy. */
export const NCCH_HEADER_COPY = { offset: 0x100, size: 0x100 };
/** What is unique to one cartridge. Only dumps made for flashcarts have it. */
export const PRIVATE_HEADER = { offset: 0x1200, size: 0x50 };

const Extent = layout("partition", 8, { offset: [0, u32le], size: [4, u32le] });
const cardDevice = named(u8, { NorFlash: 1, None: 2, BT: 3 });

/** Sizes and offsets are in media units. */
// prettier-ignore
export const NcsdHeader = layout("card header", 0x200, {
  signature:           [0x000, bytes(0x100)],
  magic:               [0x100, magic("NCSD")],
  mediaSize:           [0x104, u32le],
  titleId:             [0x108, u64le],
  fileSystems:         [0x110, u64le],
  partitions:          [0x120, array(Extent, PARTITION_COUNT)],
  backupWriteWaitTime: [0x188, u8],
  fw6SaveCrypto:       [0x189, flag(0)],
  cardDevice:          [0x18b, cardDevice],
  platform:            [0x18c, u8],
  mediaType:           [0x18d, named(u8, { Card1: 1, Card2: 2 })],
  unitShift:           [0x18e, u8],
  fw2CardDevice:       [0x18f, cardDevice],
  partitionIds:        [0x190, array(u64le, PARTITION_COUNT)],
});

/** Offsets count from the start of the image, so this overlays the card header. */
// prettier-ignore
export const CardInfoHeader = layout("card info header", 0x1500, {
  writableAddress: [0x0200, u32le],
  cardType:        [0x0207, named(bits(5, 1), { S1: 0, S2: 1 })],
  cryptoType:      [0x0207, bits(6, 2)],
  usedSize:        [0x0300, u64le],
  version:         [0x0310, u16le],
  cverTitleId:     [0x0320, u64le],
  cverVersion:     [0x0328, u16le],
  initialData:     [0x1000, bytes(0x3c)],
  ncchHeader:      [0x1100, bytes(NCCH_HEADER_COPY.size)],
  cardKey:         [0x1400, bytes(16)],
});

/** Signs the card header at the start of `head` with the test key. */
export function signHeader(head: Uint8Array): void {
  const signed = head.subarray(NcsdHeader.offsetOf("magic"), NcsdHeader.size);
  NcsdHeader.patch(head, { signature: rsaSign(signed, TEST_SIGNING_KEY) });
}

/** Whether a source starts with the header of a card image. */
export function isCci(source: Source): Promise<boolean> {
  return hasMagic(source, "NCSD", NcsdHeader.offsetOf("magic"));
}
