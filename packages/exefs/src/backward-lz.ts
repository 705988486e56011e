/**
 * Packed code is a head that is stored as it is, then a stream, padding and the footer. The console's loader unpacks it
 * in place, from the last byte towards the first. In that direction, the stream is a flag byte and then eight items,
 * over and over. The highest flag comes first: 0 for a literal byte, 1 for a match. A match is 16 bits, little-endian:
 * its length in the top four and its distance in the rest, each less its minimum. It copies from higher addresses.
 */
import { layout, u8, u32le, type Field } from "@ctrkit/core";

export const MIN_LENGTH = 3;
export const MAX_LENGTH = 18;
export const MIN_DISTANCE = 3;
export const MAX_DISTANCE = 0x1002;

/** A process's code must fit below address 0x04000000. */
export const MAX_CODE_SIZE = 64 * 2 ** 20;
export const MAX_PACKED_SIZE = 0xffffff;

const u24le: Field<number> = {
  size: 3,
  get: (view, offset) => view.getUint16(offset, true) | (view.getUint8(offset + 2) << 16),
  set(view, offset, value) {
    view.setUint16(offset, value & 0xffff, true);
    view.setUint8(offset + 2, value >> 16);
  },
};

export const Footer = layout("footer of the compressed code", 8, {
  /** The stream, the padding and the footer. */
  packedSize: [0, u24le],
  /** The padding and the footer. */
  trailerSize: [3, u8],
  /** What unpacking adds to the size. */
  growth: [4, u32le],
});
