import CRC32 from "crc-32";

/** The CRC-32 of zip, PNG and BPS, without a sign. `before` is the checksum of what precedes `data`. */
export function crc32(data: Uint8Array, before = 0): number {
  return CRC32.buf(data, before) >>> 0;
}
