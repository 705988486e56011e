import { array, ascii, bytes, layout, u32le } from "@ctrkit/core";

export const MAX_FILES = 10;
/** Every file starts at a multiple of this. */
export const ALIGNMENT = 0x200;

const Slot = layout("ExeFS entry", 0x10, {
  name: [0x0, ascii(8)],
  /** Counted from the end of the header. */
  offset: [0x8, u32le],
  size: [0xc, u32le],
});

export const Header = layout("ExeFS header", 0x200, {
  slots: [0x00, array(Slot, MAX_FILES)],
  reserved: [0xa0, bytes(0x20)],
  /** In reverse: the last belongs to the first slot. */
  hashes: [0xc0, array(bytes(0x20), MAX_FILES)],
});

/** Whether a name fits a slot and cannot lead out of the folder that it is extracted to. */
export function isValidName(name: string): boolean {
  return /^[ -~]{1,8}$/.test(name) && !/[/\\]|^\.\.?$/.test(name);
}
