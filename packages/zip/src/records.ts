import { layout, magic, size64le, u16le, u32le } from "@ctrkit/core";

/** What a 32-bit size or offset holds when the real one is in a zip64 record. */
export const IN_ZIP64 = 0xffffffff;

export const STORED = 0;
export const DEFLATED = 8;

export const FLAG_ENCRYPTED = 1 << 0;
export const FLAG_UTF8 = 1 << 11;

export const ATTRIBUTE_FOLDER = 0x10;

export const EXTRA_ZIP64 = 0x0001;
export const EXTRA_UNICODE_PATH = 0x7075;

export const LOCAL_MAGIC = "PK\x03\x04";
export const END_MAGIC = "PK\x05\x06";
export const LOCATOR_MAGIC = "PK\x06\x07";

export const LocalHeader = layout("zip file header", 30, {
  magic: [0, magic(LOCAL_MAGIC)],
  versionNeeded: [4, u16le],
  flags: [6, u16le],
  date: [12, u16le],
  crc: [14, u32le],
  packedSize: [18, u32le],
  size: [22, u32le],
  nameSize: [26, u16le],
  extraSize: [28, u16le],
});

export const DirectoryEntry = layout("zip directory entry", 46, {
  magic: [0, magic("PK\x01\x02")],
  madeBy: [4, u16le],
  versionNeeded: [6, u16le],
  flags: [8, u16le],
  method: [10, u16le],
  date: [14, u16le],
  crc: [16, u32le],
  packedSize: [20, u32le],
  size: [24, u32le],
  nameSize: [28, u16le],
  extraSize: [30, u16le],
  commentSize: [32, u16le],
  attributes: [38, u32le],
  offset: [42, u32le],
});

export const End = layout("zip end record", 22, {
  magic: [0, magic(END_MAGIC)],
  disk: [4, u16le],
  countOnDisk: [8, u16le],
  count: [10, u16le],
  directorySize: [12, u32le],
  directoryOffset: [16, u32le],
  commentSize: [20, u16le],
});

export const End64Locator = layout("zip64 locator", 20, {
  magic: [0, magic(LOCATOR_MAGIC)],
  offset: [8, size64le],
  disks: [16, u32le],
});

export const End64 = layout("zip64 end record", 56, {
  magic: [0, magic("PK\x06\x06")],
  restSize: [4, size64le],
  madeBy: [12, u16le],
  versionNeeded: [14, u16le],
  disk: [16, u32le],
  countOnDisk: [24, size64le],
  count: [32, size64le],
  directorySize: [40, size64le],
  directoryOffset: [48, size64le],
});
